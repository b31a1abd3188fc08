"""What the report of a `reliability` job shows: its pictures, its words on trust and its citations."""

from collections.abc import Iterator, Mapping

from matplotlib.axes import Axes

from hullsure.jobs._common.citations import DITLEVSEN, FORM, SORM, SSC_398, TEXTBOOK, Method
from hullsure.jobs._common.drawing.canvas import (
    COLOURS,
    GREY,
    Picture,
    chart,
    picture,
    short,
)
from hullsure.jobs._common.drawing.charts import convergence, importance
from hullsure.jobs._common.trust import OF_THE_MODEL, interval_text
from hullsure.jobs.reliability.estimate import Estimate
from hullsure.jobs.reliability.prepare import PreparedReliability
from hullsure.jobs.reliability.result import ReliabilityResult

_MOST_MODES = 15


def pictures(result: ReliabilityResult, _: PreparedReliability | None) -> Iterator[Picture]:
    """How the estimate settled, which variables matter most, and the least indices."""
    parts = result.conditions or {"": result}
    yield from convergence({name: part.convergence or [] for name, part in parts.items()})
    name, leading = max(parts.items(), key=lambda pair: pair[1].pf * (pair[1].share or 1))
    where = f" In the condition {name}, which adds most." if name else ""
    linear = leading.form or leading
    if linear.importance:
        yield importance(linear.importance, f"FORM's α² at the nearest design point.{where}")
    elif margin := linear.equivalent_margin:
        factors = {variable: alpha**2 for variable, alpha in margin.alpha.items()}
        yield importance(factors, f"α² of the linearised system's equivalent margin.{where}")
    yield from _least_indices("Modes", leading.modes or {}, where)
    yield from _least_indices("Loading conditions", result.conditions or {}, "")


def _least_indices(title: str, estimates: Mapping[str, Estimate], where: str) -> Iterator[Picture]:
    betas = {name: estimate.beta for name, estimate in estimates.items() if estimate.beta is not None}
    limits = {name for name, estimate in estimates.items() if estimate.pf_is_upper_limit}
    if betas:
        grey = " A grey one is only a lower limit." if limits else ""
        yield picture(_index_bars(betas, limits), title, f"The least indices.{grey}{where}")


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


def trust(result: ReliabilityResult) -> Iterator[str]:
    """Sentences on how far the result can be trusted."""
    if result.pf_is_upper_limit:
        yield "Too few samples failed for an estimate, so Pf is only an upper limit."
    elif result.interval:
        interval = interval_text(result.interval)
        yield f"Pf was sampled, and has {interval}. That covers the sampling error alone."
    elif "exact" in (result.method, result.estimator):
        yield "Pf is exact, to the precision of a numerical integral."
    else:
        yield (
            "Pf rests on an approximation of the limit state, and has no interval. Sampling would measure "
            "its error."
        )
    yield from result.explanation or ()
    yield OF_THE_MODEL


_ESTIMATORS = {
    "form": FORM,
    "sorm": SORM,
    "fosm": Method("The mean-value second-moment index", f"{SSC_398}, section 2.3.4"),
    "exact": Method("The strength of a bundle", "H. E. Daniels, Proc. R. Soc. A 183, 1945"),
    "monte_carlo": Method("Monte Carlo sampling", TEXTBOOK),
    "importance_sampling": Method("Importance sampling", TEXTBOOK),
    "subset": Method("Subset simulation", "S.-K. Au and J. L. Beck, Probab. Eng. Mech. 16, 2001"),
    "line_sampling": Method(
        "Line sampling",
        "P. S. Koutsourelakis, H. J. Pradlwarter and G. I. Schuëller, Probab. Eng. Mech. 19, 2004",
    ),
    "conditional_expectation": Method(
        "Conditional expectation with antithetic variates",
        "B. M. Ayyub and A. Haldar, J. Struct. Eng. 110, 1984",
    ),
}


def methods(result: ReliabilityResult) -> Iterator[Method]:
    """The published methods behind the result."""
    if estimator := _ESTIMATORS.get(result.estimator or result.method):
        yield estimator
    if result.form:
        yield FORM
    if (result.form or result).bounds_by == "ditlevsen":
        yield DITLEVSEN
    for condition in (result.conditions or {}).values():
        yield from methods(condition)
