"""What the report of a `route` job shows: its pictures, its words on trust and its citations."""

from collections.abc import Iterator

import numpy as np

from hullsure.jobs._common.citations import SSC_398, Method
from hullsure.jobs._common.drawing.canvas import COLOURS, GREY, Picture, chart, legend, logarithmic, picture
from hullsure.jobs._common.drawing.seas import LEAST_PROBABILITY
from hullsure.jobs._common.drawing.world import route_map
from hullsure.jobs.route.prepare import PreparedRoute
from hullsure.jobs.route.result import RouteResult


def pictures(result: RouteResult, prepared: PreparedRoute | None) -> Iterator[Picture]:
    years: dict[str, float] = {}
    for row in (row for route in result.routes.values() for row in route.zones):
        years[row.zone] = max(years.get(row.zone, 0), row.years)
    yield from route_map(
        {name: route.sailing for name, route in result.routes.items()},
        years,
        prepared.zones if prepared else None,
    )
    axes = chart("significant wave height, m", "probability of meeting it")
    routes = sorted(result.routes.items(), key=lambda pair: -(pair[1].design_wave_height_m or 0))
    correlation = min(row.correlation for row in routes[0][1].encounter)
    for (name, route), colour in zip(routes, COLOURS, strict=False):
        rows = sorted(
            (r.wave_height_m, r.lower, r.probability, r.upper)
            for r in route.encounter
            if r.correlation == correlation
        )
        heights, *chances = np.array(rows).T
        lower, middle, upper = np.maximum(chances, 1e-300)
        axes.plot(
            heights, middle, "o-", color=colour, markersize=2.5, label=name if len(routes) > 1 else None
        )
        axes.fill_between(heights, lower, upper, color=colour, alpha=0.15, linewidth=0)
    chances = [row.lower for _, route in routes for row in route.encounter] + [1.0]
    top = max(row.upper for _, route in routes for row in route.encounter) or 1.0
    axes.set_ylim(min(max(min(chances), top * LEAST_PROBABILITY), top / 10) / 1.5, top * 1.5)
    logarithmic(axes, "y")
    caption = (
        f"With a correlation of {correlation:g} between zones. Bands are the bounds for any correlation."
    )
    if prepared and prepared.job.target_probability:
        axes.axhline(prepared.job.target_probability, color=GREY, linestyle="--", linewidth=1)
        caption += " The broken line gives the design storm."
    if len(routes) > 1:
        legend(axes, loc="lower left")
    yield picture(
        axes,
        "Encounter probability",
        caption + " Only the roughest are drawn." * (len(routes) > len(COLOURS)),
    )


def trust(result: RouteResult) -> Iterator[str]:
    yield "The bounds hold for any correlation between zones. They do not cover errors in the wave climate."
    if heights := [route.observed_to_m for route in result.routes.values() if route.observed_to_m]:
        yield (
            f"The climate is extrapolated above {min(heights):.1f} "
            f"m{' on the calmest route' * (len(heights) > 1)}."
        )


def methods(result: RouteResult) -> Iterator[Method]:
    yield Method("Encounter probability along a route", f"{SSC_398}, section 2.3.2")
