"""Whether a position is ashore, by coarse outlines of the land that leave out rivers and lakes."""

from functools import cache
from typing import Any

import numpy as np

from hullsure.arrays import Flags, Floats
from hullsure.sea.places import coasts

# The outlines cut across bays and straits, so a position must be this far within one to be ashore.
_MARGIN_DEG = 0.4


def is_inland(points: Floats) -> Flags:
    """Which of these rows of latitude and longitude are well within the coast.

    >>> is_inland(np.array([(40.4, -3.7), (51.9, 4.1), (45.0, 330.0)])).tolist()  # Madrid, Rotterdam, at sea
    [True, False, False]
    """
    import shapely

    land, shore = _land_and_shore()
    lat, lon = points[:, 0], (points[:, 1] + 180) % 360 - 180
    inland = np.asarray(shapely.contains_xy(land, lon, lat))
    inland[inland] = ~shapely.dwithin(shore, shapely.points(lon[inland], lat[inland]), _MARGIN_DEG)
    return inland


@cache
def _land_and_shore() -> tuple[Any, Any]:
    """The land and its boundary, as prepared geometries of Shapely."""
    import shapely

    land = shapely.MultiPolygon(list(map(shapely.Polygon, coasts())))
    shore = land.boundary
    shapely.prepare([land, shore])
    return land, shore
