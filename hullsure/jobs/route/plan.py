"""The plan of a `route` job: a task for each route and wave height, and one for each design height."""

import itertools
import math
from collections.abc import Iterator
from functools import partial
from typing import Any

from hullsure.errors import AnalysisError
from hullsure.jobs.route.plans.sailing import fits_of, sail
from hullsure.jobs.route.prepare import PreparedRoute
from hullsure.jobs.route.schema import RouteJob
from hullsure.jobs.route.tasks import find_design_height, meet_height
from hullsure.notes import Notes
from hullsure.planning.steps import UNFINISHED, Answer, Model, OutOfTime, Plan, Round, Spent, Task
from hullsure.sea.weibull_fit import HeightLaw

_ROOT_STEPS = 15


def route_plan(prepared: PreparedRoute) -> Plan[Answer]:
    job, notes = prepared.job, Notes()
    sailed = yield from sail(job, prepared.zones, job.routes, prepared.ways, job.speed_knots, notes)
    zones = {name: each.years for name, each in sailed.items()}
    climates = {zone: prepared.zones.climate_in(zone) for years in zones.values() for zone in years}
    laws = {zone: climate.law for zone, climate in climates.items() if climate.law}
    # The bounds on the design height are its values for independent and for fully correlated zones.
    designed = list(dict.fromkeys([*job.correlation, 0.0, 1.0])) if job.target_probability else []
    tasks = [task for years in zones.values() for task in _tasks(job, years, laws, designed)]
    each_route = len(job.wave_heights_m) + len(designed)
    finished = yield Round(tasks, out_of_time=OutOfTime.CUT, estimate=partial(_so_far, job, each_route))
    zones = dict(itertools.islice(zones.items(), len(finished) // each_route))
    if not zones:
        raise AnalysisError(UNFINISHED.reason)

    results = iter(finished)
    routes = {}
    for name, years in zones.items():
        heights = list(itertools.islice(results, len(job.wave_heights_m)))
        routes[name] = _route(job, years, heights, {correlation: next(results) for correlation in designed})
        routes[name]["observed_to_m"] = max(laws[zone].observed_to_m for zone in years)
        routes[name]["sailing"] = sailed[name].record
    fits = fits_of(climates.items(), notes)
    notes.assume("Sea states are independent of each other, and the ship avoids no storm.")
    spent: Spent | None = "seconds" if len(routes) < len(job.routes) else None
    result = {"routes": routes, "fits": fits, "assumptions": notes.assumptions}
    return Answer(result, [*_warnings(job, routes), *notes.warnings], spent)


def _so_far(job: RouteJob, each_route: int, finished: list[Any]) -> dict[str, Any]:
    return {"routes": len(job.routes), "routes_done": len(finished) // each_route}


def _tasks(
    job: RouteJob, years: dict[str, float], laws: dict[str, HeightLaw], designed: list[float]
) -> Iterator[Task]:
    rows = [(time, *laws[zone][:3]) for zone, time in years.items()]
    model = Model.of(
        {
            "zones": rows,
            "sea_states_per_year": job.sea_states_per_year,
            "by_return_period": job.formula == "return_period",
        }
    )
    seconds = 1e-4 + 1e-5 * len(rows)
    for height_m in job.wave_heights_m:
        arguments = {"height_m": height_m, "correlations": job.correlation}
        yield Task(meet_height, arguments, seconds * len(job.correlation), model)
    for correlation in designed:
        arguments = {"target": job.target_probability, "correlation": correlation}
        yield Task(find_design_height, arguments, seconds * _ROOT_STEPS, model)


def _route(
    job: RouteJob, years: dict[str, float], heights: list[dict[str, Any]], design_m: dict[float, float]
) -> dict[str, Any]:
    met = list(zip(job.wave_heights_m, heights, strict=True))
    design = [
        {
            "correlation": rho,
            "lower_m": design_m[1.0],
            "wave_height_m": design_m[rho],
            "upper_m": design_m[0.0],
        }
        for rho in (job.correlation if design_m else ())
    ]
    return {
        "years_at_sea": math.fsum(years.values()),
        "encounter": [
            {
                "wave_height_m": height_m,
                "correlation": correlation,
                "lower": row["bounds"][0],
                "probability": row["probabilities"][column],
                "upper": row["bounds"][1],
            }
            for column, correlation in enumerate(job.correlation)
            for height_m, row in met
        ],
        "zones": [
            {
                "zone": zone,
                "years": time,
                "wave_height_m": height_m,
                "return_period_years": row["return_periods"][column],
                "probability": row["zone_probabilities"][column],
            }
            for column, (zone, time) in enumerate(years.items())
            for height_m, row in met
        ],
        "design": design,
        "design_wave_height_m": max((row["wave_height_m"] for row in design), default=None),
    }


def _warnings(job: RouteJob, routes: dict[str, Any]) -> Iterator[str]:
    if len(routes) < len(job.routes):
        yield f"Only the first {len(routes):,} of the {len(job.routes):,} routes were reached."
    beyond = [
        f"{route['observed_to_m']:.1f} m on {name}"
        for name, route in routes.items()
        if max(*job.wave_heights_m, route["design_wave_height_m"] or 0) > route["observed_to_m"]
    ]
    if beyond:
        listed = ", ".join(beyond[:5]) + (
            f" and on {len(beyond) - 5:,} more routes" if len(beyond) > 5 else ""
        )
        yield (
            f"The wave climate is extrapolated above {listed}, where its observations end. "
            "The bounds cover the correlation between zones, not that extrapolation."
        )
    for name, route in routes.items():
        if route["years_at_sea"] > 100:
            yield f"{name} adds up to {route['years_at_sea']:g} years at sea. Are its zones given in years?"
