"""Which zones a track passes through."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, NamedTuple, TypeAlias, TypedDict

import numpy as np

from hullsure.arrays import Flags, Floats, Indices
from hullsure.sea._land import is_inland
from hullsure.sea.atlas import nautical_zones
from hullsure.sea.places import seas
from hullsure.sea.tracks import EARTH_RADIUS_NM, Track, Waypoint, unit_vectors

if TYPE_CHECKING:
    from scipy.spatial import KDTree

# Polygons, each a list of rings of longitude and latitude: first its edge, and then any holes.
Outline: TypeAlias = list[list[list[list[float]]]]

# A track is cut into pieces of a mile, unless that gives too many.
_PIECE_NM, _MOST_PIECES = 1.0, 200_000
# The spacing of the points on a zone's edge that distances are measured to.
_EDGE_STEP_DEG = 0.1
_DRAWN_POINTS = 60
# Land is looked for at every tenth piece of a track.
_LAND_STEP = 10


class FollowedTrack(TypedDict):
    """What lies along a track. If its legs have no speeds, the hours are those at one knot."""

    distance_nm: float
    # By zone, in the order in which they are entered.
    hours: dict[str, float]
    # By zone, pairs of a speed in knots and the hours at it.
    hours_by_speed: dict[str, list[list[float]]]
    # The share of the miles that are in no zone, and the greatest distance from them to the nearest one.
    outside_share: float
    farthest_nm: float
    overland_nm: float
    # The number of the leg, from 1, and its miles over land.
    leg_most_overland: tuple[int, float]
    # Latitudes and longitudes, evenly spaced along it.
    track: list[list[float]]


class _ZonesOfPoints(NamedTuple):
    # A row for each zone, and a column for each point.
    counts_for: Flags
    in_own_zone: Flags
    # The points that are in no zone, and the greatest distance from one of them to its nearest zone.
    outside: Indices
    farthest_nm: float


class Chart:
    """The areas of the zones that have a wave climate.

    The user's own zones lie on top of the built-in ones, and replace those that have the same name.
    """

    def __init__(self, own_outlines: Mapping[str, Outline], *, built_in: bool) -> None:
        import shapely

        atlas = {name: [[zone.outline]] for name, zone in nautical_zones().items() if built_in}
        outlines = {**atlas, **own_outlines}
        self._names = list(outlines)
        self._is_own = np.array([name in own_outlines for name in outlines])
        self._shapes = [
            shapely.union_all([shapely.Polygon(edge, holes) for edge, *holes in outline])
            for outline in outlines.values()
        ]
        shapely.prepare(self._shapes)
        edges = shapely.segmentize(shapely.boundary(self._shapes), _EDGE_STEP_DEG)
        points, self._edge_zones = shapely.get_coordinates(edges, return_index=True)
        self._edge_points = unit_vectors(points[:, ::-1])
        self._edge_trees: dict[int, KDTree] = {}
        enclosed_seas = list(seas().values()) if built_in else []
        self._seas = [shapely.Polygon(sea.outline) for sea in enclosed_seas]
        shapely.prepare(self._seas)
        # Which zones may serve each sea. The last row is the open ocean's.
        self._serving = np.array(
            [
                *(self._is_own | np.isin(self._names, sea.zones) for sea in enclosed_seas),
                np.ones_like(self._is_own),
            ]
        )

    def follow(self, waypoints: Sequence[Waypoint]) -> FollowedTrack:
        """The time that a track spends in each zone, and how much of it is in none or on land."""
        track = Track(waypoints)
        distance_nm = float(track.legs_nm.sum())
        middles, miles, legs = track.pieces(
            max(min(_PIECE_NM, distance_nm / 1000), distance_nm / _MOST_PIECES)
        )
        speeds, speed_of_leg = np.unique(
            [point.speed_knots or 1.0 for point in waypoints[1:]], return_inverse=True
        )
        speed_of_piece = speed_of_leg[legs]
        counts_for, in_own_zone, outside, farthest_nm = self._zones_of(middles)
        # Where zones overlap or meet, they share the miles.
        shared_hours = miles / speeds[speed_of_piece] / counts_for.sum(axis=0)

        hours, hours_by_speed = {}, {}
        entered = np.flatnonzero(counts_for.any(axis=1))
        for zone in sorted(entered, key=lambda zone: counts_for[zone].argmax()):
            name, pieces = self._names[zone], counts_for[zone]
            hours[name] = float(shared_hours[pieces].sum())
            at_speeds = np.bincount(speed_of_piece[pieces], shared_hours[pieces], len(speeds))
            hours_by_speed[name] = np.column_stack([speeds, at_speeds])[at_speeds > 0].tolist()

        sampled = slice(_LAND_STEP // 2, None, _LAND_STEP)
        # A zone of the user's own may well be a lake or a river.
        ashore = is_inland(middles[sampled]) & ~in_own_zone[sampled]
        overland_nm = _LAND_STEP * np.bincount(legs[sampled], miles[sampled] * ashore)
        drawn = np.searchsorted(np.cumsum(miles), np.linspace(0, 1 - 1e-9, _DRAWN_POINTS) * distance_nm)
        return {
            "distance_nm": distance_nm,
            "hours": hours,
            "hours_by_speed": hours_by_speed,
            "outside_share": float(miles[outside].sum() / distance_nm),
            "farthest_nm": farthest_nm,
            "overland_nm": float(overland_nm.sum()),
            "leg_most_overland": (int(overland_nm.argmax()) + 1, float(overland_nm.max())),
            "track": middles[drawn].round(2).tolist(),
        }

    def _zones_of(self, points: Floats) -> _ZonesOfPoints:
        """The zones that each point counts for: those that it is in, or else the nearest."""
        in_sea = self._sea_of(points)
        counts_for = self._inside(points)
        counts_for[:, in_sea >= 0] &= self._serving[in_sea[in_sea >= 0]].T
        in_own_zone = counts_for[self._is_own].any(axis=0)
        outside = np.flatnonzero(~counts_for.any(axis=0))
        chords, nearest = self._nearest_zones(points[outside], in_sea[outside])
        counts_for[nearest, outside] = True
        farthest_nm = float(2 * EARTH_RADIUS_NM * np.arcsin(min(np.max(chords, initial=0) / 2, 1)))
        return _ZonesOfPoints(counts_for, in_own_zone, outside, farthest_nm)

    def _sea_of(self, points: Floats) -> Indices:
        """The number of the sea that each point is in, or −1 in the open ocean."""
        import shapely

        lat, lon = points.T.copy()
        numbers = np.full(len(points), -1)
        for number, shape in reversed(list(enumerate(self._seas))):
            west, south, east, north = shape.bounds
            near = np.flatnonzero((south <= lat) & (lat <= north) & (west <= lon) & (lon <= east))
            numbers[near[shapely.intersects_xy(shape, lon[near], lat[near])]] = number
        return numbers

    def _nearest_zones(self, points: Floats, in_sea: Indices) -> tuple[Floats, Indices]:
        """The chord on a unit sphere to the nearest zone that may serve each point, and its number."""
        from scipy.spatial import KDTree

        chords, zones = np.zeros(len(points)), np.zeros(len(points), dtype=int)
        for sea in np.unique(in_sea).tolist():
            serving = self._serving[sea, self._edge_zones]
            if sea not in self._edge_trees:
                self._edge_trees[sea] = KDTree(self._edge_points[serving])
            here = in_sea == sea
            chords[here], nearest = self._edge_trees[sea].query(unit_vectors(points[here]))
            zones[here] = self._edge_zones[serving][nearest]
        return chords, zones

    def _inside(self, points: Floats) -> Flags:
        """Whether each point, as a column, is in each zone, as a row."""
        import shapely

        # Rounded, so that a track along an edge is on it, and not now on one side and now on the other.
        lat, lon = points.round(7).T
        inside = np.zeros((len(self._shapes), len(lat)), dtype=bool)
        for row, shape in zip(inside, self._shapes, strict=True):
            west, south, east, north = shape.bounds
            for turn in (-360, 0, 360):
                near = (south <= lat) & (lat <= north) & (west <= lon + turn) & (lon + turn <= east)
                row[near] |= shapely.intersects_xy(shape, lon[near] + turn, lat[near])
        inside[np.ix_(~self._is_own, inside[self._is_own].any(axis=0))] = False
        return inside


def fault_of(outline: Outline) -> str | None:
    """Why an outline bounds no area, or None if it does."""
    import shapely

    for edge, *holes in outline:
        if any(len(ring) < 3 for ring in (edge, *holes)):
            return "needs at least three corners"
        if not (shape := shapely.Polygon(edge, holes)).is_valid:
            return f"is not a simple area: {shapely.is_valid_reason(shape).lower()}"
    return None
