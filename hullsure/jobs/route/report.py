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
    """A map of the routes, and the probability of meeting each wave height on them."""
    most_years: dict[str, float] = {}
    for route in result.routes.values():
        for row in route.zones:
            most_years[row.zone] = max(most_years.get(row.zone, 0), row.years)
    sailings = {name: route.sailing for name, route in result.routes.items()}
    yield from route_map(sailings, most_years, prepared.zones if prepared else None)
    yield _encounter_probability(result, prepared.job.target_probability if prepared else None)


def _encounter_probability(result: RouteResult, target: float | None) -> Picture:
    """A curve with its bounds for each of the roughest routes, at the least of the job's correlations."""
    axes = chart("significant wave height, m", "probability of meeting it")
    routes = sorted(result.routes.items(), key=lambda pair: -(pair[1].design_wave_height_m or 0))
    encounters = [row for _, route in routes for row in route.encounter]
    correlation = min(row.correlation for row in encounters)
    for (name, route), colour in zip(routes, COLOURS, strict=False):
        rows = sorted(
            (row.wave_height_m, row.lower, row.probability, row.upper)
            for row in route.encounter
            if row.correlation == correlation
        )
        heights, *probabilities = np.array(rows).T
        lower, middle, upper = np.maximum(probabilities, 1e-300)
        axes.plot(
            heights, middle, "o-", color=colour, markersize=2.5, label=name if len(routes) > 1 else None
        )
        axes.fill_between(heights, lower, upper, color=colour, alpha=0.15, linewidth=0)
    least = min(row.lower for row in encounters)
    top = max(row.upper for row in encounters) or 1.0
    axes.set_ylim(min(max(least, top * LEAST_PROBABILITY), top / 10) / 1.5, top * 1.5)
    logarithmic(axes, "y")

    caption = (
        f"With a correlation of {correlation:g} between zones. Bands are the bounds for any correlation."
    )
    if target:
        axes.axhline(target, color=GREY, linestyle="--", linewidth=1)
        caption += " The broken line gives the design storm."
    if len(routes) > 1:
        legend(axes, loc="lower left")
    if len(routes) > len(COLOURS):
        caption += " Only the roughest are drawn."
    return picture(axes, "Encounter probability", caption)


def trust(result: RouteResult) -> Iterator[str]:
    """What the bounds cover, and where the observations of the climate end."""
    yield "The bounds hold for any correlation between zones. They do not cover errors in the wave climate."
    if heights := [route.observed_to_m for route in result.routes.values() if route.observed_to_m]:
        where = " on the calmest route" if len(heights) > 1 else ""
        yield f"The climate is extrapolated above {min(heights):.1f} m{where}."


def methods(result: RouteResult) -> Iterator[Method]:
    """The published method behind the result."""
    yield Method("Encounter probability along a route", f"{SSC_398}, section 2.3.2")
