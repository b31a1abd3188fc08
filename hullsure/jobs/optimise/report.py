"""What the report of an `optimise` job shows: its pictures, its words on trust and its citations."""

import itertools
from collections.abc import Iterator

import numpy as np
from matplotlib.ticker import MaxNLocator, PercentFormatter

from hullsure.jobs._common.citations import Method
from hullsure.jobs._common.drawing.canvas import (
    BLUE,
    GREEN,
    GREY,
    RED,
    Picture,
    chart,
    legend,
    picture,
    short,
)
from hullsure.jobs._registry import report_of
from hullsure.jobs.optimise.parts import is_number
from hullsure.jobs.optimise.prepare import PreparedOptimise
from hullsure.jobs.optimise.result import Candidate, ConstraintState, OptimiseResult

_MOST_PAIRS, _MOST_BARS = 3, 12
_STEP_NAMES = {"pu": "cycle", "genetic": "generation"}
# A picture says these better, or another table repeats them.
TABLES_LEFT_TO_CSV = ("candidates",)


def pictures(result: OptimiseResult, prepared: PreparedOptimise | None) -> Iterator[Picture]:
    """The pictures of the search, and then those of the chosen design's own analysis."""
    names = list(result.objectives)
    for pair in list(itertools.combinations(names, 2))[:_MOST_PAIRS]:
        yield _front(result, pair, joined=len(names) == 2)
    for name in names[:2] if result.history else ():
        yield _history(result, name)
    for name in names[:2] if result.effects else ():
        yield _effects(result, name)
    if result.constraints:
        yield _constraints(result)
    yield from _before_and_after(result)
    if result.analysis:
        chosen = prepared.space.job(result.design, seed=0, searching=False, noise={}) if prepared else None
        yield from report_of(result.analysis).pictures(result.analysis, chosen)


def _front(result: OptimiseResult, pair: tuple[str, str], *, joined: bool) -> Picture:
    axes = chart(*pair, wide=joined, height=3.6 if joined else 3.1)

    def draw(candidates: list[Candidate], label: str, style: str, colour: str, size: float) -> None:
        analysed = [candidate for candidate in candidates if not candidate.error]
        if points := [[candidate.objectives[name] for name in pair] for candidate in analysed]:
            axes.plot(
                *np.array(points).T,
                style,
                color=colour,
                markersize=size,
                label=label,
                rasterized=len(points) > 1000,
            )

    infeasible = [candidate for candidate in result.candidates if not candidate.feasible]
    draw(infeasible, "infeasible", "x", "#c4c9cf", 4)
    draw([candidate for candidate in result.candidates if candidate.feasible], "feasible", "o", GREY, 3)
    draw(result.front, "the front", "o-" if joined else "o", BLUE, 4)
    draw([result.before], "before", "s", GREEN, 7)
    axes.plot(*(result.objectives[name] for name in pair), "*", color=RED, markersize=13, label="chosen")
    legend(axes)
    return picture(
        axes, "Pareto front", "No design that was tried beats one of the front in every objective."
    )


def _history(result: OptimiseResult, name: str) -> Picture:
    steps = [step for step in result.history if name in step.objectives]
    axes = chart(_STEP_NAMES.get(result.method, "iteration"), name)
    axes.plot([step.step for step in steps], [step.objectives[name] for step in steps], color=BLUE)
    for step in steps:
        fill = BLUE if step.feasible else "white"
        axes.plot(step.step, step.objectives[name], "o", color=BLUE, markerfacecolor=fill, markersize=5)
        if result.method == "pu" and step.beta is not None:
            axes.annotate(
                f"β {step.beta:.2f}",
                (step.step, step.objectives[name]),
                (4, 6),
                textcoords="offset points",
                fontsize=7,
            )
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    axes.margins(0.12)
    caption = (
        "The best feasible value so far."
        if result.method == "genetic"
        else "A hollow dot breaks a constraint."
    )
    return picture(axes, "History", caption)


def _effects(result: OptimiseResult, name: str) -> Picture:
    axes, variables = chart("", name, wide=True), list(result.design)
    for place, variable in enumerate(variables):
        means = [effect.objectives[name] for effect in result.effects if effect.variable == variable]
        axes.plot(place + np.linspace(-0.3, 0.3, len(means)), means, "o-", color=BLUE, markersize=3)
    labels = [short(variable, 20) for variable in variables]
    axes.set_xticks(range(len(variables)), labels, rotation=90 if len(variables) > 7 else 0)
    return picture(
        axes,
        "Main effects",
        "The mean over the runs at each level of a variable, from its lowest to its highest.",
    )


def _constraints(result: OptimiseResult) -> Picture:
    shown = sorted(result.constraints, key=lambda state: state.margin)[:_MOST_BARS]
    axes, colours = chart("margin", ""), [_colour_of(state) for state in shown]
    margins = np.clip([state.margin for state in shown], -1, 1)
    axes.hlines(range(len(shown)), 0, margins, colors=colours)
    axes.scatter(margins, range(len(shown)), color=colours, zorder=3)
    axes.axvline(0, color="black", linewidth=0.8)
    axes.set_yticks(
        range(len(shown)), [short(state.part or state.constraint, 30) for state in shown], fontsize=7.5
    )
    axes.set(
        ylim=(max(len(shown), 4) - 0.4, -0.6),
        xlim=(min(margins.min(), 0) - 0.03, max(margins.max(), 0.07) + 0.03),
    )
    axes.xaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    return picture(
        axes,
        "Constraints",
        "The tightest, up to 100% of their limits. Blue ones are active, and orange ones broken.",
    )


def _colour_of(state: ConstraintState) -> str:
    if not state.met:
        return RED
    return BLUE if state.active else GREY


def _before_and_after(result: OptimiseResult) -> Iterator[Picture]:
    before, after = result.before.design | result.before.objectives, result.design | result.objectives
    numeric = [name for name in after if is_number(before.get(name)) and is_number(after[name])]
    changes = {name: (after[name] - before[name]) / abs(before[name]) for name in numeric if before[name]}
    if not (shown := list(changes)[-_MOST_BARS:]):
        return
    axes, colours = chart("change", ""), [GREEN if name in result.objectives else BLUE for name in shown]
    bars = axes.barh(range(len(shown)), [changes[name] for name in shown], height=0.6, color=colours)
    axes.bar_label(bars, [f"{changes[name]:+z.1%}" for name in shown], padding=3)
    axes.set_yticks(range(len(shown)), [short(name, 24) for name in shown])
    axes.set_ylim(max(len(shown), 4) - 0.4, -0.6)
    axes.use_sticky_edges = False
    axes.margins(x=0.25)
    axes.xaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    yield picture(
        axes,
        "Before and after",
        "From the design in the job to the one that is chosen. Objectives are green.",
    )


def trust(result: OptimiseResult) -> Iterator[str]:
    """Sentences on how far the search, and the chosen design's analysis, can be trusted."""
    if result.method == "exhaustive" and not result.failed:
        yield "Each design is a combination from the catalogues. No other sizes were tried."
    else:
        yield f"This is the best of the {result.evaluations:,} designs tried. A better one may exist."
    if result.analysis:
        yield "Its figures are from a fresh analysis, on random numbers that the search did not use."
        yield from report_of(result.analysis).trust(result.analysis)
    else:
        yield "It was not analysed afresh, so its figures are those that the search chose it for."
    yield "An optimum leans on every gap in the model: whatever is not a constraint has not been checked."


_SQP = Method("Sequential quadratic programming", "D. Kraft, DFVLR-FB 88-28, 1988, as in SciPy")
_ARRAYS = Method(
    "Orthogonal arrays", "A. S. Hedayat, N. J. A. Sloane and J. Stufken, Orthogonal Arrays, 1999"
)
_SEARCHES = {
    "sqp": [_SQP],
    "pu": [
        Method(
            "Design by targets for components", "Y. Pu's thesis, University of Glasgow, 1995, section 6.4"
        ),
        _SQP,
    ],
    "genetic": [Method("The genetic search", "J. Blank and K. Deb, pymoo, IEEE Access 8, 2020")],
    "orthogonal_array": [_ARRAYS],
    "fractional_factorial": [_ARRAYS],
}
_SAATY = Method("Weights from pairwise comparisons", "T. L. Saaty, The Analytic Hierarchy Process, 1980")
_TAGUCHI = Method("The signal-to-noise ratio", "G. Taguchi, Introduction to Quality Engineering, 1986")


def methods(result: OptimiseResult) -> Iterator[Method]:
    """The published methods behind the search and the chosen design's analysis."""
    yield from _SEARCHES.get(result.method, ())
    if result.preference and result.preference.consistency_ratio is not None:
        yield _SAATY
    if "signal_to_noise" in result.measures:
        yield _TAGUCHI
    if result.analysis:
        yield from report_of(result.analysis).methods(result.analysis)
