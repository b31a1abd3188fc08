"""The built-in climates: three scatter tables, and the 104 nautical zones of Global Wave Statistics."""

import csv
import math
from collections.abc import Mapping
from functools import cache
from importlib.resources import files
from typing import NamedTuple

import numpy as np

from hullsure.sea.climates import Modelled, Observed
from hullsure.sea.spectra import Period
from hullsure.sea.weibull_fit import HeightDistribution

# The kind of period in each scatter table, and its description.
TABLES: dict[str, tuple[Period, str]] = {
    "iacs-rec34-rev1": ("tz", "the North Atlantic table of IACS Recommendation 34, revision 1"),
    "iacs-rec34-rev2": ("t0m1", "the North Atlantic table of IACS Recommendation 34, revision 2"),
    "world-wide": ("tz", "DNV's table for world-wide trade"),
}
# The tables that go with a spectrum and a spreading of their own: JONSWAP's γ, and the power of the cosine.
OWN_SEAS = {"iacs-rec34-rev2": (1.5, 3.0)}
# The spreading of the other climates over a life at sea.
LONG_TERM_COSINE_POWER = 2
# The atlas counts in parts per thousand, so it holds no sea state rarer than this.
_RAREST_OBSERVED = 1e-3


class NauticalZone(NamedTuple):
    """One of the areas of Global Wave Statistics, with its all-year climate."""

    climate: Modelled
    # Longitudes and latitudes of its corners.
    outline: list[list[float]]


def _rows(name: str) -> list[list[str]]:
    lines = (
        files("hullsure.sea")
        .joinpath("data", "climates", f"{name}.csv")
        .read_text(encoding="utf-8")
        .splitlines()
    )
    return list(csv.reader(line for line in lines if not line.startswith("#")))


def box(south: float, north: float, west: float, east: float) -> list[list[float]]:
    """The corners of a box, as longitudes and latitudes."""
    return [[west, south], [east, south], [east, north], [west, north]]


def atlas_distribution(scale_m: float, shape: float, location_m: float = 0.0) -> HeightDistribution:
    """A published distribution of heights, taken to rest on observations as far as the atlas's do."""
    observed_to_m = location_m + scale_m * (-math.log(_RAREST_OBSERVED)) ** (1 / shape)
    return HeightDistribution(scale_m, shape, location_m, observed_to_m)


@cache
def nautical_zones() -> Mapping[str, NauticalZone]:
    """The nautical zones by their numbers, which are written as text."""
    zones = {}
    for name, *cells in _rows("nautical-zones")[1:]:
        scale_m, shape, a1, a2, b1, b2, *sides = map(float, cells)
        zones[name] = NauticalZone(
            Modelled(atlas_distribution(scale_m, shape), (a1, a2, b1, b2)), box(*sides)
        )
    return zones


@cache
def scatter_table(name: str) -> Observed:
    """The built-in scatter table of this name."""
    header, *body = _rows(name)
    table = np.array(body, dtype=float)
    return Observed.of_table(table[:, 0], np.array(header[1:], dtype=float), TABLES[name][0], table[:, 1:])
