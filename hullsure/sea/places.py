"""The tables of ports, seas and coasts that come with Hullsure."""

from functools import cache
from importlib.resources import files
from typing import NamedTuple

import numpy as np

from hullsure.arrays import Floats


class EnclosedSea(NamedTuple):
    """Water that only `zones` may give their climate to, since land parts it from the others nearby."""

    zones: list[str]
    # Longitudes and latitudes of its corners.
    outline: list[list[float]]


def table_lines(name: str) -> list[str]:
    """The lines of a file in `places`, without its remarks."""
    text = files("hullsure.sea").joinpath("data", "places", name).read_text(encoding="utf-8")
    return [line for line in text.splitlines() if not line.startswith("#")]


@cache
def seas() -> dict[str, EnclosedSea]:
    """The enclosed seas by name."""
    rows = (line.split(",") for line in table_lines("seas.csv")[1:])
    return {
        name: EnclosedSea(zones.split(), [list(map(float, corner.split())) for corner in corners.split(";")])
        for name, zones, corners in rows
    }


@cache
def coasts() -> list[Floats]:
    """The outline of each continent and large island, as rows of longitude and latitude."""
    return [np.array(line.split(), float).reshape(-1, 2) / 10 for line in table_lines("land.txt")]
