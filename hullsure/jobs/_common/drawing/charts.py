"""The pictures of any estimate of a probability: its convergence, and its importance factors."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from hullsure.jobs._common.drawing.canvas import (
    COLOURS,
    Picture,
    chart,
    legend,
    logarithmic,
    picture,
    power_text,
    share_bars,
)
from hullsure.jobs._common.results import Interim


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
