"""Signs that the points in a file are not one ship's way in the order that it was sailed."""

import numpy as np

from hullsure.arrays import Floats
from hullsure.formats._route_times import readings_of
from hullsure.formats.data_files import DataFiles
from hullsure.formats.route_parts import NO_SHIP_KNOTS, SPEED_ADVICE, FoundRoute
from hullsure.sea.tracks import Waypoint, great_circle_nm

# A leg shorter than this hardly moves a ship between zones.
_SHORT_LEG_NM = 30
# Shares of the miles, or of the time, that are worth a warning.
_IN_ZIGZAGS, _IN_JUMPS, _AT_OTHER_SPEEDS = 0.25, 0.02, 0.15
_UNDER_WAY_KNOTS = 2
# Local time goes back by a day at the date line.
_DATE_LINE_HOURS = 24


def checked_points(route: FoundRoute, file: str, files: DataFiles) -> list[Waypoint]:
    """The route's points in the order of their times. What is still doubtful is warned of."""
    if len(route.points) < 2:
        return route.points
    points, places = route.points, places_of(route.points)
    # Of two ways to read the dates, the right one gives the shorter track, and then the shorter voyage.
    hours = min(
        readings_of(route.times),
        key=lambda hours: (_sorted_nm(places, hours), np.nanmax(hours) - np.nanmin(hours)),
        default=None,
    )
    if hours is None or np.isnan(hours).any():
        _check_order(
            places,
            np.array(route.numbers, dtype=float) if hours is None else hours,
            file,
            files,
            by="numbers" if hours is None else "times",
        )
        hours = None
    # Local times may run backwards at the date line, so they must also make the track shorter.
    elif _sorted_nm(places, hours) < (1 - _IN_JUMPS) * legs_nm(places).sum():
        files.warn(f"The points of {file} are not in the order of their times, and were put in that order.")
        order = np.argsort(hours, kind="stable")
        route = FoundRoute([points[number] for number in order])
        points, places, hours = route.points, places[order], hours[order]
    miles = legs_nm(places)
    if zigzags(places):
        files.warn(
            f"The track in {file} doubles back on itself again and again, over {miles.sum():,.0f} nautical "
            "miles. If the file holds several ships or is out of order, keep one ship's points, in order."
        )
    elif hours is not None and _runs_both_ways(hours) and not route.breaks:
        files.warn(
            f"The times in {file} go back by more than a day, as where a second ship's track begins. Its "
            f"points are sailed in the order of the file, over {miles.sum():,.0f} nautical miles."
        )
    elif hours is not None:
        _check_speeds(miles, np.abs(np.diff(hours)), file, files, timed=points[-1].speed_knots is not None)
    joins_nm = miles[[start - 1 for start in route.breaks]].sum()
    if joins_nm > max(_IN_JUMPS * miles.sum(), _SHORT_LEG_NM):
        files.warn(
            f"The {len(route.breaks) + 1} parts of the track in {file} do not meet. The ship is taken to "
            f"sail straight from each to the next, for {joins_nm:,.0f} of its {miles.sum():,.0f} nautical "
            "miles."
        )
    return points


def places_of(points: list[Waypoint]) -> Floats:
    return np.array([(point.lat, point.lon) for point in points], dtype=float)


def legs_nm(places: Floats) -> Floats:
    return great_circle_nm(places[:-1], places[1:])


def _sorted_nm(places: Floats, ranks: Floats) -> float:
    """The length of the track through the points that have a time or a number, in the order of those."""
    known = ~np.isnan(ranks)
    return float(legs_nm(places[known][np.argsort(ranks[known], kind="stable")]).sum())


def _check_order(places: Floats, ranks: Floats, file: str, files: DataFiles, *, by: str) -> None:
    """Numbers may only name the waypoints, and times may have gaps, so neither reorders a route."""
    if not len(ranks):
        return
    written_nm, sorted_nm = legs_nm(places[~np.isnan(ranks)]).sum(), _sorted_nm(places, ranks)
    if sorted_nm < (1 - _IN_JUMPS) * written_nm:
        files.warn(
            f"The points of {file} are sailed in the order of the file, over {written_nm:,.0f} nautical "
            f"miles. In the order of their {by} it would be {sorted_nm:,.0f}. Sort the file if that is meant."
        )


def _runs_both_ways(hours: Floats) -> bool:
    """Whether the times turn against their main direction. Some files have the newest point first."""
    steps = np.diff(hours)
    direction = np.sign(np.sign(steps).sum())
    return bool((direction * steps < -_DATE_LINE_HOURS).any())


def zigzags(places: Floats) -> bool:
    """Whether many of the miles lead to a point and straight back, as between two ships' positions."""
    if len(places) < 4:
        return False
    miles = legs_nm(places)
    shorter = np.minimum(miles[:-1], miles[1:])
    turns_back = (great_circle_nm(places[:-2], places[2:]) < 0.6 * shorter) & (shorter > _SHORT_LEG_NM)
    return bool(turns_back.sum() > 1 and shorter[turns_back].sum() > _IN_ZIGZAGS * miles.sum())


def _check_speeds(miles: Floats, hours: Floats, file: str, files: DataFiles, *, timed: bool) -> None:
    jumps = (miles > NO_SHIP_KNOTS * hours) & (miles > _SHORT_LEG_NM)
    # If every leg is too fast, the times are those at which the points were drawn.
    if jumps[miles > _SHORT_LEG_NM].all() and hours.sum() < 1:
        return
    if miles[jumps].sum() > _IN_JUMPS * miles.sum():
        files.warn(
            f"By the times in {file}, {miles[jumps].sum():,.0f} of its {miles.sum():,.0f} nautical miles are "
            f"sailed at over {NO_SHIP_KNOTS} knots. Look for a false position, or a second ship."
        )
        return
    under_way = (miles > _UNDER_WAY_KNOTS * hours) & (hours > 0)
    if timed or not under_way.any():
        return
    miles, hours = miles[under_way], hours[under_way]
    # Summed along the track, so that speeds which differ only from one fix to the next count for nothing.
    lead = np.cumsum(hours) / hours.sum() - np.cumsum(miles) / miles.sum()
    if (moved := np.ptp(lead)) > _AT_OTHER_SPEEDS:
        files.warn(
            f"The time at sea is shared out by distance. By the times in {file}, {moved:.0%} of it belongs "
            f"to another part of the track. {SPEED_ADVICE}"
        )
