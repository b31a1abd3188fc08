"""A passage through the zones, and slices of a sweep over routes, wave heights and correlations."""

from collections.abc import Sequence
from typing import NotRequired, TypedDict, cast

import numpy as np

from hullsure.planning.task import task
from hullsure.sea.chart import Chart, FollowedTrack, Outline
from hullsure.sea.encounter import Exposure
from hullsure.sea.lanes import inland_calls, lanes_between
from hullsure.sea.tracks import PlainWaypoint, Track, Waypoint


class PlainChart(TypedDict):
    """The outlines of the job's own zones, and whether the nautical zones lie under them."""

    own: dict[str, Outline]
    built_in: bool


class FollowedPassage(FollowedTrack):
    """What lies along a passage. Only one that follows the lanes between ports has these further keys."""

    straits: NotRequired[list[str]]
    # The number, from 0, of each call that is ashore and on no lane, and its miles from the lanes.
    inland_calls: NotRequired[list[tuple[int, float]]]
    # The straits that the passage avoids, if the shortest lane would have passed none of them.
    avoided_in_vain: NotRequired[list[str]]
    # The length of the passage without the Corinth Canal, if it takes that.
    around_corinth_nm: NotRequired[float]


def _chart(plain: PlainChart) -> Chart:
    return Chart(plain["own"], built_in=plain["built_in"])


@task("routes.follow_waypoints", version=2, prepare=_chart)
def follow_waypoints(chart: Chart, *, points: Sequence[PlainWaypoint]) -> FollowedPassage:
    """Follow a passage from waypoint to waypoint."""
    return cast(FollowedPassage, chart.follow(list(map(Waypoint._make, points))))


@task("routes.follow_lanes", version=2, prepare=_chart)
def follow_lanes(chart: Chart, *, points: Sequence[PlainWaypoint], avoid: Sequence[str]) -> FollowedPassage:
    """Follow the shortest shipping lanes from call to call, without the straits in `avoid`."""
    calls = list(map(Waypoint._make, points))
    lane = lanes_between(calls, avoid)
    passage = cast(FollowedPassage, chart.follow(lane.waypoints))
    passage["straits"] = lane.straits
    passage["inland_calls"] = inland_calls(calls)
    if avoid:
        passed_otherwise = lanes_between(calls, ()).straits
        passage["avoided_in_vain"] = [] if set(avoid) & set(passed_otherwise) else list(avoid)
    if "corinth" in lane.straits:
        around = lanes_between(calls, [*avoid, "corinth"]).waypoints
        passage["around_corinth_nm"] = float(Track(around).legs_nm.sum())
    return passage


class PlainExposure(TypedDict):
    """A route's `Exposure` as plain data."""

    # The years in each zone, and the scale, shape and location of its wave heights.
    zones: list[tuple[float, float, float, float]]
    sea_states_per_year: float
    by_return_period: bool


class HeightMet(TypedDict):
    """How likely a route is to meet one wave height."""

    # For fully correlated zones, and for independent ones.
    bounds: tuple[float, float]
    # For each correlation.
    probabilities: list[float]
    # For each zone. Return periods are in years.
    return_periods: list[float]
    zone_probabilities: list[float]


def _exposure(plain: PlainExposure) -> Exposure:
    years, scale_m, shape, location_m = np.array(plain["zones"]).T
    return Exposure(
        years=years,
        scale_m=scale_m,
        shape=shape,
        location_m=location_m,
        sea_states_per_year=plain["sea_states_per_year"],
        by_return_period=plain["by_return_period"],
    )


@task("routes.meet_height", version=1, prepare=_exposure)
def meet_height(route: Exposure, *, height_m: float, correlations: list[float]) -> HeightMet:
    """The probability of meeting a significant wave height, on the route and in each of its zones."""
    return {
        "bounds": route.bounds(height_m),
        "probabilities": [route.encounter(height_m, correlation) for correlation in correlations],
        "return_periods": route.return_periods_years(height_m).tolist(),
        "zone_probabilities": route.zone_encounters(height_m).tolist(),
    }


@task("routes.find_design_height", version=1, prepare=_exposure)
def find_design_height(route: Exposure, *, target: float, correlation: float) -> float:
    """The significant wave height, in metres, that the route meets with the target probability."""
    return route.design_height_m(target, correlation)
