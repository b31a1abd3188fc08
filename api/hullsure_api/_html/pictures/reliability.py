"""Convergence, importance factors, the modes of a system, and a formula against its tests."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np
from matplotlib.axes import Axes

from hullsure.jobs import CalibrationResult, ReliabilityResult
from hullsure.jobs._results import Interim
from hullsure_api._html.pictures.canvas import (
    COLOURS,
    GREY,
    Picture,
    chart,
    legend,
    logarithmic,
    picture,
    power_text,
    share_bars,
    short,
)

_MOST_MODES = 15


def of_reliability(result: ReliabilityResult, _: object) -> Iterator[Picture]:
    parts = result.conditions or {"": result}
    yield from convergence({name: each.convergence or [] for name, each in parts.items()})
    name, leading = max(parts.items(), key=lambda pair: pair[1].pf * (pair[1].share or 1))
    where = f" In the condition {name}, which adds most." if name else ""
    linear = leading.form or leading
    if linear.importance:
        yield importance(linear.importance, f"FORM's α² at the nearest design point.{where}")
    elif margin := linear.equivalent_margin:
        factors = {variable: alpha**2 for variable, alpha in margin.alpha.items()}
        yield importance(factors, f"α² of the linearised system's equivalent margin.{where}")
    for title, own in (("Modes", leading.modes), ("Loading conditions", result.conditions)):
        known = {key: each.beta for key, each in (own or {}).items() if each.beta is not None}
        limits = {key for key, each in (own or {}).items() if each.pf_is_upper_limit}
        if known:
            caption = "The least indices." + " A grey one is only a lower limit." * bool(limits)
            yield picture(_index_bars(known, limits), title, caption + where * (title == "Modes"))


def importance(factors: Mapping[str, float], caption: str) -> Picture:
    return picture(share_bars(factors, "share of the variance"), "Importance factors", caption)


def convergence(courses: Mapping[str, Sequence[Interim]], of: str = "") -> Iterator[Picture]:
    courses = {name: course for name, course in courses.items() if course and course[-1].pf > 0}
    if not courses:
        return
    axes = chart("samples", "Pf")
    for (name, course), colour in zip(courses.items(), COLOURS, strict=False):
        samples, pfs = np.array([(each.samples, each.pf) for each in course]).T
        lows, highs = np.array([each.interval for each in course]).T
        axes.fill_between(samples, lows, highs, color=colour, alpha=0.15, linewidth=0)
        axes.errorbar(
            samples, pfs, np.abs([pfs - lows, highs - pfs]), fmt="none", color=colour, linewidth=0.8
        )
        axes.plot(samples, pfs, "o-", color=colour, markersize=3, label=name or None)
    counts = [each.samples for course in courses.values() for each in course]
    axes.set_xlim(min(counts) / 1.6, max(counts) * 1.6)
    logarithmic(axes, "x")
    finals = [course[-1].pf for course in courses.values()]
    if max(finals) > 5 * min(finals):
        logarithmic(axes, "y")
    else:
        axes.yaxis.set_major_formatter(lambda value, _: power_text(value) if value > 0 else "0")
    if any(courses):
        legend(axes)
    yield picture(axes, "Convergence", f"The estimate{of} and its 95% interval, as batches were added.")


def _index_bars(betas: Mapping[str, float], limits: set[str]) -> Axes:
    ranked = sorted(betas.items(), key=lambda pair: pair[1])[:_MOST_MODES]
    axes = chart("β", "")
    colours = [GREY if name in limits else COLOURS[0] for name, _ in ranked]
    bars = axes.barh(range(len(ranked)), [beta for _, beta in ranked], height=0.6, color=colours)
    axes.bar_label(bars, fmt="%.2f", padding=3)
    axes.set_yticks(range(len(ranked)), [short(name, 24) for name, _ in ranked])
    axes.set_ylim(max(len(ranked), 4) - 0.4, -0.6)
    axes.margins(x=0.15)
    axes.grid(visible=False, axis="y")
    return axes


def of_calibration(result: CalibrationResult, _: object) -> Iterator[Picture]:
    predicted, observed = np.array([(each.predicted, each.observed) for each in result.tests]).T
    axes, ends = chart("predicted", "observed"), np.array([0, 1.05 * predicted.max()])
    axes.plot(ends, ends, color=GREY, linestyle="--", label="no bias")
    axes.plot(ends, result.bias * ends, label=f"bias {result.bias:.3g}")
    axes.scatter(predicted, observed, s=14, color=COLOURS[1], zorder=3, rasterized=len(observed) > 2000)
    legend(axes)
    yield picture(axes, "Tests against the formula")
