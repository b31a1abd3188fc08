"""The way between waypoints, on a sphere. Points are rows of latitude and longitude in degrees."""

import math
from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

import numpy as np

from hullsure.arrays import Floats, Indices

EARTH_RADIUS_NM = 6371.0088 / 1.852


class Waypoint(NamedTuple):
    """A position, with the kind and the speed of the leg that leads to it if they are known."""

    lat: float
    lon: float
    rhumb: bool | None = None
    speed_knots: float | None = None


# A waypoint as it travels in plain data.
PlainWaypoint: TypeAlias = tuple[float, float, bool | None, float | None]


def unit_vectors(points: Floats) -> Floats:
    """The direction of each point from the centre of the earth, as rows of x, y and z."""
    lat, lon = np.radians(points).T
    return np.stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)], axis=-1)


def great_circle_nm(first: Floats, second: Floats) -> Floats:
    """The shortest distance between each pair of points, in nautical miles."""
    a, b = unit_vectors(first), unit_vectors(second)
    halves = np.arctan2(np.linalg.norm(a - b, axis=-1), np.linalg.norm(a + b, axis=-1))
    return np.asarray(2 * EARTH_RADIUS_NM * halves)


class Track:
    """Legs from waypoint to waypoint, each a great circle or a rhumb line. `legs_nm` are their lengths."""

    def __init__(self, waypoints: Sequence[Waypoint]) -> None:
        points = np.array([point[:2] for point in waypoints], dtype=float)
        self._starts, self._ends = points[:-1], points[1:]
        self._rhumb = np.array([bool(point.rhumb) for point in waypoints[1:]])
        self._east = (np.diff(points[:, 1]) + 180) % 360 - 180
        north, stretched = np.radians(np.diff(points[:, 0])), np.diff(_mercator(points[:, 0]))
        # A degree of longitude shrinks by the cosine of the latitude; this is its mean along the leg.
        level = np.abs(stretched) < 1e-9
        shrinking = np.where(level, np.cos(np.radians(points[1:, 0])), north / np.where(level, 1, stretched))
        rhumb_nm = EARTH_RADIUS_NM * np.hypot(north, shrinking * np.radians(self._east))
        self.legs_nm = np.where(self._rhumb, rhumb_nm, great_circle_nm(self._starts, self._ends))

    def pieces(self, longest_nm: float) -> tuple[Floats, Floats, Indices]:
        """Cut every leg into equal pieces: the middle of each, its length, and the number of its leg."""
        counts = np.ceil(self.legs_nm / longest_nm).astype(int)
        legs = np.repeat(np.arange(len(counts)), counts)
        shares = (np.arange(len(legs)) - np.repeat(np.cumsum(counts) - counts, counts) + 0.5) / counts[legs]
        middles = np.where(
            self._rhumb[legs, None], self._on_rhumb(legs, shares), self._on_great_circle(legs, shares)
        )
        middles[:, 1] = (middles[:, 1] + 180) % 360 - 180
        return middles, self.legs_nm[legs] / counts[legs], legs

    def _on_rhumb(self, legs: Indices, shares: Floats) -> Floats:
        start, end = self._starts[legs], self._ends[legs]
        lat = start[:, 0] + shares * (end[:, 0] - start[:, 0])
        whole = _mercator(end[:, 0]) - _mercator(start[:, 0])
        level = np.abs(whole) < 1e-9
        across = np.where(
            level, shares, (_mercator(lat) - _mercator(start[:, 0])) / np.where(level, 1, whole)
        )
        return np.column_stack([lat, start[:, 1] + across * self._east[legs]])

    def _on_great_circle(self, legs: Indices, shares: Floats) -> Floats:
        angles, shares = self.legs_nm[legs, None] / EARTH_RADIUS_NM, shares[:, None]
        a, b = unit_vectors(self._starts[legs]), unit_vectors(self._ends[legs])
        x, y, z = (np.sin((1 - shares) * angles) * a + np.sin(shares * angles) * b).T
        return np.degrees(np.column_stack([np.arctan2(z, np.hypot(x, y)), np.arctan2(y, x)]))


def _mercator(latitudes: Floats) -> Floats:
    """The northing of each latitude on Mercator's chart, in radii of the earth."""
    return np.arcsinh(np.tan(np.radians(latitudes) * (1 - 1e-12)))


def has_no_shortest_way(start: Waypoint, end: Waypoint) -> bool:
    """Whether a leg could as well go either way round the earth."""
    half_turn = math.isclose(abs((end.lon - start.lon) % 360), 180, abs_tol=1e-6)
    return half_turn and (bool(end.rhumb) or math.isclose(start.lat, -end.lat, abs_tol=1e-6))
