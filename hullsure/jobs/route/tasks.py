"""A passage through the zones, and slices of a sweep over routes, wave heights and correlations."""

from typing import Any

import numpy as np

from hullsure.planning.task import task
from hullsure.sea.chart import Chart
from hullsure.sea.encounter import Exposure
from hullsure.sea.lanes import inland_calls, lanes_between
from hullsure.sea.tracks import Track, Waypoint


def _chart(data: dict[str, Any]) -> Chart:
    return Chart(data["own"], built_in=data["built_in"])


@task("routes.follow_waypoints", version=2, prepare=_chart)
def follow_waypoints(chart: Chart, *, points: list[list[Any]]) -> dict[str, Any]:
    return chart.follow(list(map(Waypoint._make, points)))


@task("routes.follow_lanes", version=2, prepare=_chart)
def follow_lanes(chart: Chart, *, points: list[list[Any]], avoid: list[str]) -> dict[str, Any]:
    calls = list(map(Waypoint._make, points))
    lane = lanes_between(calls, avoid)
    passage = chart.follow(lane.waypoints) | {"straits": lane.straits, "inland_calls": inland_calls(calls)}
    if avoid:
        passed_otherwise = lanes_between(calls, ()).straits
        passage["avoided_in_vain"] = [] if set(avoid) & set(passed_otherwise) else avoid
    if "corinth" in lane.straits:
        around = lanes_between(calls, [*avoid, "corinth"]).waypoints
        passage["around_corinth_nm"] = float(Track(around).legs_nm.sum())
    return passage


def _exposure(data: dict[str, Any]) -> Exposure:
    years, scale_m, shape, location_m = np.array(data.pop("zones")).T
    return Exposure(years=years, scale_m=scale_m, shape=shape, location_m=location_m, **data)


@task("routes.meet_height", version=1, prepare=_exposure)
def meet_height(route: Exposure, *, height_m: float, correlations: list[float]) -> dict[str, Any]:
    return {
        "bounds": route.bounds(height_m),
        "probabilities": [route.encounter(height_m, correlation) for correlation in correlations],
        "return_periods": route.return_periods_years(height_m).tolist(),
        "zone_probabilities": route.zone_encounters(height_m).tolist(),
    }


@task("routes.find_design_height", version=1, prepare=_exposure)
def find_design_height(route: Exposure, *, target: float, correlation: float) -> float:
    return route.design_height_m(target, correlation)
