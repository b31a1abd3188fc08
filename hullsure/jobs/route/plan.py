"""The plan of a `route` job: a task for each route and wave height, and one for each design height."""

import itertools
import math
from collections.abc import Iterator, Mapping, Sequence
from typing import cast

from hullsure.errors import AnalysisError
from hullsure.jobs._common.sea.climate import fitted_distribution
from hullsure.jobs.route.answer import DesignEntry, RouteAnswer, RouteEntry
from hullsure.jobs.route.plans.fits import fits_of
from hullsure.jobs.route.plans.sailing import SailedRoute, sail
from hullsure.jobs.route.prepare import PreparedRoute
from hullsure.jobs.route.schema import RouteJob
from hullsure.jobs.route.tasks import HeightMet, PlainExposure, find_design_height, meet_height
from hullsure.notes import Notes
from hullsure.planning.steps import UNFINISHED, Answer, Model, OutOfTime, Plan, Spent, Task, call, replies
from hullsure.sea.weibull_fit import HeightDistribution

# A design height takes about as long as this many wave heights.
_ROOT_STEPS = 15
_ROUTES_NAMED = 5
# More years at sea than this are likely to be days or per cent.
_LONGEST_LIFE_YEARS = 100


def route_plan(prepared: PreparedRoute) -> Plan[Answer[RouteAnswer]]:
    """Sail the routes, and find how likely each is to meet each wave height. Time may end the list early."""
    job, notes = prepared.job, Notes()
    sailed = yield from sail(job, prepared.zones, job.routes, prepared.ways, job.speed_knots, notes)
    climates = {zone: prepared.zones.climate_in(zone) for route in sailed.values() for zone in route.years}
    distributions = {zone: fitted_distribution(climate) for zone, climate in climates.items()}
    correlations = _design_correlations(job)
    height_count = len(job.wave_heights_m)
    tasks_a_route = height_count + len(correlations)
    finished = yield from replies(
        [task for route in sailed.values() for task in _tasks(job, route.years, distributions)],
        out_of_time=OutOfTime.CUT,
        estimate=lambda done: {"routes": len(job.routes), "routes_done": len(done) // tasks_a_route},
    )

    routes = {}
    for number, (name, route) in enumerate(itertools.islice(sailed.items(), len(finished) // tasks_a_route)):
        of_route = finished[number * tasks_a_route : (number + 1) * tasks_a_route]
        heights_met = cast(list[HeightMet], of_route[:height_count])
        design_heights_m = dict(zip(correlations, cast(list[float], of_route[height_count:]), strict=True))
        routes[name] = _route_entry(job, route, distributions, heights_met, design_heights_m)
    if not routes:
        raise AnalysisError(UNFINISHED.reason)
    fits = fits_of(climates, notes)
    notes.assume("Sea states are independent of each other, and the ship avoids no storm.")
    spent: Spent | None = "seconds" if len(routes) < len(job.routes) else None
    result: RouteAnswer = {"routes": routes, "fits": fits, "assumptions": notes.assumptions}
    return Answer(result, [*_warnings(job, routes), *notes.warnings], spent)


def _design_correlations(job: RouteJob) -> list[float]:
    """The correlations that need a design height: the job's, and 0 and 1 for the bounds."""
    return list(dict.fromkeys([*job.correlation, 0.0, 1.0])) if job.target_probability else []


def _tasks(
    job: RouteJob, years_by_zone: Mapping[str, float], distributions: Mapping[str, HeightDistribution]
) -> Iterator[Task[HeightMet | float]]:
    """The tasks of one route: first those of its wave heights, and then those of its design heights."""
    exposure: PlainExposure = {
        "zones": [(years, *distributions[zone][:3]) for zone, years in years_by_zone.items()],
        "sea_states_per_year": job.sea_states_per_year,
        "by_return_period": job.formula == "return_period",
    }
    model, seconds = Model.of(exposure), 1e-4 + 1e-5 * len(years_by_zone)
    for height_m in job.wave_heights_m:
        yield call(
            meet_height,
            seconds * len(job.correlation),
            model,
            height_m=height_m,
            correlations=job.correlation,
        )
    if target := job.target_probability:
        for correlation in _design_correlations(job):
            yield call(
                find_design_height, seconds * _ROOT_STEPS, model, target=target, correlation=correlation
            )


def _route_entry(
    job: RouteJob,
    route: SailedRoute,
    distributions: Mapping[str, HeightDistribution],
    heights_met: Sequence[HeightMet],
    design_heights_m: Mapping[float, float],
) -> RouteEntry:
    """One route's part of the result. The design heights are by correlation."""
    by_height = list(zip(job.wave_heights_m, heights_met, strict=True))
    design: list[DesignEntry] = [
        {
            "correlation": correlation,
            "lower_m": design_heights_m[1.0],
            "wave_height_m": design_heights_m[correlation],
            "upper_m": design_heights_m[0.0],
        }
        for correlation in job.correlation
        if design_heights_m
    ]
    return {
        "years_at_sea": math.fsum(route.years.values()),
        "encounter": [
            {
                "wave_height_m": height_m,
                "correlation": correlation,
                "lower": met["bounds"][0],
                "probability": met["probabilities"][column],
                "upper": met["bounds"][1],
            }
            for column, correlation in enumerate(job.correlation)
            for height_m, met in by_height
        ],
        "zones": [
            {
                "zone": zone,
                "years": years,
                "wave_height_m": height_m,
                "return_period_years": met["return_periods"][column],
                "probability": met["zone_probabilities"][column],
            }
            for column, (zone, years) in enumerate(route.years.items())
            for height_m, met in by_height
        ],
        "design": design,
        "design_wave_height_m": max((row["wave_height_m"] for row in design), default=None),
        "observed_to_m": max(distributions[zone].observed_to_m for zone in route.years),
        "sailing": route.sailing,
    }


def _warnings(job: RouteJob, routes: Mapping[str, RouteEntry]) -> Iterator[str]:
    if len(routes) < len(job.routes):
        yield f"Only the first {len(routes):,} of the {len(job.routes):,} routes were reached."
    extrapolated = [
        f"{route['observed_to_m']:.1f} m on {name}"
        for name, route in routes.items()
        if max(*job.wave_heights_m, route["design_wave_height_m"] or 0) > route["observed_to_m"]
    ]
    if extrapolated:
        listed = ", ".join(extrapolated[:_ROUTES_NAMED])
        if len(extrapolated) > _ROUTES_NAMED:
            listed += f" and on {len(extrapolated) - _ROUTES_NAMED:,} more routes"
        yield (
            f"The wave climate is extrapolated above {listed}, where its observations end. "
            "The bounds cover the correlation between zones, not that extrapolation."
        )
    for name, route in routes.items():
        if route["years_at_sea"] > _LONGEST_LIFE_YEARS:
            yield f"{name} adds up to {route['years_at_sea']:g} years at sea. Are its zones given in years?"
