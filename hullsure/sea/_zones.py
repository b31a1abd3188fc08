"""The built-in wave climate: the 104 nautical zones of Global Wave Statistics."""

import csv
from collections.abc import Mapping
from functools import cache
from importlib.resources import files
from typing import NamedTuple


class Climate(NamedTuple):
    """P(Hs > h) = exp(−(h/scale)^shape), over all seasons and directions."""

    scale_m: float
    shape: float


@cache
def nautical_zones() -> Mapping[str, Climate]:
    lines = files("hullsure.sea").joinpath("nautical_zones.csv").read_text(encoding="utf-8").splitlines()
    rows = csv.DictReader(line for line in lines if not line.startswith("#"))
    return {row["zone"]: Climate(float(row["scale_m"]), float(row["shape"])) for row in rows}
