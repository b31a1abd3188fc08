"""Encounter and exceedance curves, the seas that contribute, responses in a storm, and fatigue."""

from collections.abc import Iterator, Mapping

import numpy as np
from matplotlib.ticker import PercentFormatter

from hullsure.jobs import FatigueJob, FatigueResult, LongTermResult, RouteJob, RouteResult, SeaStateResult
from hullsure.jobs._voyage_result import Contributions, Sailing
from hullsure_api._html.pictures.canvas import (
    COLOURS,
    GREY,
    Picture,
    chart,
    legend,
    logarithmic,
    moment_unit,
    picture,
    short,
)
from hullsure_api._html.pictures.reliability import importance
from hullsure_api._html.pictures.world import route_map

_LEAST_PROBABILITY = 1e-6
_MOST_RESPONSES = 4


def of_route(result: RouteResult, job: object) -> Iterator[Picture]:
    years: dict[str, float] = {}
    for row in (row for route in result.routes.values() for row in route.zones):
        years[row.zone] = max(years.get(row.zone, 0), row.years)
    yield from route_map({name: route.sailing for name, route in result.routes.items()}, years, job)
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
    axes.set_ylim(min(max(min(chances), top * _LEAST_PROBABILITY), top / 10) / 1.5, top * 1.5)
    logarithmic(axes, "y")
    caption = (
        f"With a correlation of {correlation:g} between zones. Bands are the bounds for any correlation."
    )
    if isinstance(job, RouteJob) and job.target_probability:
        axes.axhline(job.target_probability, color=GREY, linestyle="--", linewidth=1)
        caption += " The broken line gives the design storm."
    if len(routes) > 1:
        legend(axes, loc="lower left")
    yield picture(
        axes,
        "Encounter probability",
        caption + " Only the roughest are drawn." * (len(routes) > len(COLOURS)),
    )


def _scaled(greatest: float, unit: str) -> tuple[float, str]:
    return moment_unit(greatest) if unit == "kN·m" else (1, unit)


def of_sea_state(result: SeaStateResult, _: object) -> Iterator[Picture]:
    axes_of = {
        "tz_s": "Tz, s",
        "heading_deg": "heading, degrees (180 is head seas)",
        "wave_height_m": "Hs, m",
    }
    for name, part in result._parts()[::-1][:_MOST_RESPONSES]:
        scale, unit = _scaled(part.worst.design, part.unit)
        title = f"Extremes of {name}" if len(result.responses) > 1 else "Extremes"
        varied = [key for key in axes_of if len({getattr(row, key) for row in part.conditions}) > 1]
        kinds = ["most_probable", "design"] + ["design_hog", "design_sag"] * (
            part.worst.design_hog is not None
        )
        for key in varied[:2]:
            axes = chart(axes_of[key], unit)
            for kind in kinds:
                greatest: dict[float, float] = {}
                for row in part.conditions:
                    greatest[getattr(row, key)] = max(greatest.get(getattr(row, key), 0), getattr(row, kind))
                places, values = np.array(sorted(greatest.items())).T
                axes.plot(places, values / scale, ".-", label=kind.replace("_", " "))
            axes.set_ylim(bottom=0)
            legend(axes)
            yield picture(axes, title, "At each value, the worst of the conditions that are listed.")
        if not varied:
            axes, values = chart("", unit), np.array([getattr(part.worst, kind) / scale for kind in kinds])
            axes.bar_label(
                axes.bar([kind.replace("_", " ") for kind in kinds], values, width=0.5), fmt="%.4g"
            )
            axes.grid(visible=False, axis="x")
            yield picture(axes, title, "In the worst condition.")


def of_long_term(result: LongTermResult, job: object) -> Iterator[Picture]:
    yield from _sailed(result.sailing, job)
    yield exceedance({"": result})
    yield contributions(result.contributions, "the extreme")


def _sailed(sailing: Sailing | None, job: object) -> Iterator[Picture]:
    return route_map({"": sailing}, sailing.zone_years, job) if sailing else iter(())


def exceedance(lives: Mapping[str, LongTermResult]) -> Picture:
    first = next(iter(lives.values()))
    scale, unit = _scaled(first.most_probable_extreme, first.unit)
    axes = chart(f"level, {unit}", "probability of exceeding it in the life")
    for (name, life), colour in zip(lives.items(), COLOURS, strict=False):
        rows = sorted(life.exceedance, key=lambda row: row.level)
        styles = {"probability_hog": ("hogging", "--"), "probability_sag": ("sagging", "-")}
        for key, (sense, style) in (styles if life.hog else {"probability": ("linear", "-")}).items():
            chances = np.maximum([getattr(row, key) for row in rows], 1e-300)
            label = f"{short(name, 18)}, {sense}" if name else sense
            axes.plot(
                [row.level / scale for row in rows],
                chances,
                style,
                color=colour,
                label=label,
                marker="." * (len(rows) < 9),
            )
    axes.set_ylim(_LEAST_PROBABILITY, 2)
    logarithmic(axes, "y")
    legend(axes, loc="lower left")
    return picture(axes, "Exceedance", "Of the greatest wave load, without still water or slamming.")


def contributions(found: Contributions, what: str) -> Picture:
    periods, heights, shares = np.array([(s.tz_s, s.wave_height_m, s.share) for s in found.sea_states]).T
    axes = chart("Tz, s", "Hs, m")
    dots = axes.scatter(periods, heights, 20 + 200 * shares / shares.max(), shares, cmap="viridis_r", vmin=0)
    axes.margins(0.15)
    axes.figure.colorbar(dots, ax=axes, format=PercentFormatter(1), label="share")
    caption = f"These {len(shares)} give {shares.sum():.0%} of {what}."
    return picture(axes, "The seas that contribute most", caption)


def of_fatigue(result: FatigueResult, job: object) -> Iterator[Picture]:
    axes = chart("years in service", "β")
    rows = sorted((row.years, row.beta) for row in result.by_years)
    axes.plot(*np.array(rows, float).T, "o-", markersize=3, label="β")
    if isinstance(job, FatigueJob) and job.target_beta is not None:
        axes.axhline(job.target_beta, color=COLOURS[1], linestyle="--", label="target")
        legend(axes)
    yield picture(axes, "β against age", "For a crack by that age.")
    factors = {name.replace("_", " "): each.alpha**2 for name, each in result.sensitivities.items()}
    yield importance(factors, "α² in the lognormal format.")
    if result.contributions:
        yield contributions(result.contributions, "the damage")
    yield from _sailed(result.sailing, job)
