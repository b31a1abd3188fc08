"""What the report of a `section` job shows: its pictures, its words on trust and its citations."""

from collections.abc import Iterator

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.colors import Normalize

from hullsure.jobs._common.citations import Method
from hullsure.jobs._common.drawing.canvas import (
    BLUE,
    GREY,
    RED,
    Picture,
    chart,
    legend,
    moment_unit,
    picture,
    sheet,
)
from hullsure.jobs.section.prepare import PreparedSection
from hullsure.jobs.section.result import SectionResult
from hullsure.sections.accuracy import TEST_BIAS_SUMMARY

_UPRIGHT = {"hog": ("hogging", 1, BLUE), "sag": ("sagging", -1, RED)}
# A picture says these better, or another table repeats them.
TABLES_LEFT_TO_CSV = ("curves", "elements", "failures")


def pictures(result: SectionResult, _: PreparedSection | None) -> Iterator[Picture]:
    yield _order_of_failure(result)
    yield _curves(result)
    if solved := sorted(
        (row for row in result.combined if row.moment_knm), key=lambda row: row.angle_deg % 360
    ):
        moments = np.array([(row.horizontal_knm, row.vertical_knm) for row in solved], float)
        scale, unit = moment_unit(np.abs(moments).max())
        axes = chart(f"horizontal moment, {unit}", f"vertical moment, {unit}")
        axes.plot(*moments.T / scale, "o-", markersize=3)
        yield picture(axes, "Combined bending", "The ultimate moment in each direction; hogging is positive.")


def _order_of_failure(result: SectionResult) -> Picture:
    lines = np.array([line for element in result.elements for line in element.lines]).reshape(-1, 2, 2)
    owners = np.array([element.element for element in result.elements for _ in element.lines])
    width, height = np.ptp(lines.reshape(-1, 2), axis=0)
    figure = sheet(wide=True, height=float(np.clip(4 * height / width, 1.2, 4)) + 0.8)
    panels = figure.subplots(1, 2, sharey=True, subplot_kw={"aspect": "equal", "xlabel": "y, m (to port)"})
    for axes, (sense, (title, _, _)) in zip(panels, _UPRIGHT.items(), strict=True):
        failed = [failure for failure in result.failures[sense] if failure.before_collapse]
        peak = getattr(result.ultimate_curvature_per_m, sense)
        when = {failure.element: failure.curvature_per_m / peak for failure in failed}
        shares = np.array([when.get(owner, np.nan) for owner in owners])
        gone = ~np.isnan(shares)
        axes.add_collection(LineCollection(list(lines[~gone]), colors="#c4c9cf", linewidths=1))
        coloured = LineCollection(list(lines[gone]), array=shares[gone], cmap="plasma", linewidths=1.8)
        axes.add_collection(coloured)
        axes.axhline(result.neutral_axis_m, color=GREY, linestyle="-.", linewidth=0.7)
        axes.set_title(f"{title}: {len(failed):,} of {len(result.elements):,} elements fail")
        axes.autoscale_view()
        axes.grid(visible=False)
    drawn = [axes.collections[1] for axes in panels]
    first = min(
        (collection.get_array().min() for collection in drawn if collection.get_array().size), default=0
    )
    for collection in drawn:
        collection.set_norm(Normalize(min(first, 0.9), 1.08))
    panels[0].set_ylabel("z, m")
    bar = figure.colorbar(drawn[0], ax=panels, shrink=0.8, label="share of the curvature at collapse")
    bar.ax.set_ylim(top=1)
    caption = (
        "Dark elements fail first, and grey ones are whole at collapse. The broken line is the neutral axis."
    )
    return picture(figure, "Order of failure", caption)


def _curves(result: SectionResult) -> Picture:
    scale, unit = moment_unit(result.plastic_moment_knm)
    axes = chart("curvature, 1/km", f"moment, {unit}")
    for sense, (title, sign, colour) in _UPRIGHT.items():
        points = np.array([(0, 0)] + [(p.curvature_per_m, p.moment_knm) for p in result.curves[sense]], float)
        moment = getattr(result.ultimate_moment_knm, sense) / scale
        axes.plot(*(sign * points * [1e3, 1 / scale]).T, color=colour, label=f"{title}, {moment:.4g}")
        axes.plot(
            sign * 1e3 * getattr(result.ultimate_curvature_per_m, sense), sign * moment, "o", color=colour
        )
        axes.axhline(sign * result.plastic_moment_knm / scale, color=GREY, linestyle=":", linewidth=1)
        scatter = result.statistics[sense].curve if result.statistics else []
        if band := [(p.curvature_per_m, *p.quantiles_knm[1:4:2]) for p in scatter if p.quantiles_knm]:
            curvatures, lows, highs = sign * np.array(band, float).T
            axes.fill_between(
                1e3 * curvatures, lows / scale, highs / scale, color=colour, alpha=0.2, linewidth=0
            )
    legend(axes, loc="center left", bbox_to_anchor=(0, 0.75))
    caption = "Dots are the ultimate moments, and the dotted lines the fully plastic one."
    if result.statistics:
        caption += " Bands hold 90% of the samples."
    return picture(axes, "Moment and curvature", caption)


def trust(result: SectionResult) -> Iterator[str]:
    yield "The moments are nominal ones by the rule's method, with no safety factor and no model uncertainty."
    yield f"Against experiment, {TEST_BIAS_SUMMARY}."
    if result.csr_unchecked:
        yield f"The CSR check leaves out {'; '.join(result.csr_unchecked)}."


def methods(result: SectionResult) -> Iterator[Method]:
    yield Method(
        "The incremental-iterative ultimate moment",
        "IACS, Common Structural Rules for Bulk Carriers and Oil Tankers, Part 1, Chapter 5, Appendix 2",
    )
