"""SORM: a paraboloid at each design point."""

import math
from collections.abc import Iterator

from hullsure.errors import AnalysisError
from hullsure.jobs.reliability.methods import Sorm
from hullsure.jobs.reliability.plans.design_points import Located, ModePoints
from hullsure.jobs.reliability.plans.form import (
    approximation_warnings,
    mode_solution,
    nearest_alphas,
    required_points,
    system_plan,
)
from hullsure.jobs.reliability.plans.work import Work
from hullsure.jobs.reliability.solution import SecondOrderFit, Solution, Solved
from hullsure.jobs.reliability.tasks.analysis import FailedAnalysis
from hullsure.jobs.reliability.tasks.design_points import Paraboloids, fit_paraboloids, fitted_index
from hullsure.planning.steps import Answer, Plan, Round, call
from hullsure.reliability.sorm import SORM_FORMULAS

# The factor on Pf by which two second-order answers may differ unremarked.
_SECOND_ORDER_AGREEMENT = 1.25


def second_order_plan(work: Work, located: Located, method: Sorm) -> Plan[Solved]:
    """SORM's answer from the design points. Raises AnalysisError if the formula fails at a nearest one."""
    problem, first_order = work.problem, required_points(located)
    tasks = [
        call(
            fit_paraboloids,
            0.003 + 50 * len(problem.laws) * work.sample_seconds,
            work.model,
            mode=index,
            planes=points.planes(problem),
            by_points=method.fitting == "point",
            forward=method.axes == "forward",
            formula=method.formula,
        )
        for index, points in enumerate(first_order.values())
    ]
    replies: list[Paraboloids | FailedAnalysis] = yield Round([work.step(task) for task in tasks], (0.5, 0.8))
    modes: dict[str, Solution] = {}
    warnings: list[str] = []
    for (mode, points), reply in zip(first_order.items(), replies, strict=True):
        fitted = work.noted(reply)
        nearest = fitted["fits"][0]
        if (beta := nearest[method.formula]) is None:
            raise AnalysisError(_not_applicable(mode, nearest, method))
        modes[mode] = mode_solution(problem, _corrected(points, fitted, method)) | {"sorm": nearest}
        warnings += _second_order_warnings(mode, beta, fitted)
    warnings = [*approximation_warnings(problem, first_order, modes, "SORM"), *warnings]
    alphas = nearest_alphas(problem, first_order)
    return Answer((yield from system_plan(problem, modes, alphas, at=0.8)), warnings)


def _corrected(mode: ModePoints, fitted: Paraboloids, method: Sorm) -> ModePoints:
    """A mode's design points with their second-order indices."""
    points = [
        point | {"beta": fitted_index(fit, method.formula)}
        for point, fit in zip(mode.points, fitted["fits"], strict=True)
    ]
    return ModePoints(points, mode.evaluations + fitted["evaluations"], fitted["beta_of_all"])


def _second_order_warnings(mode: str, beta: float, fitted: Paraboloids) -> Iterator[str]:
    others = {f"the formula of {name.capitalize()}": fitted["fits"][0][name] for name in SORM_FORMULAS}
    if "other_fitting" in fitted:
        others["the other fitting"] = fitted["other_fitting"]
    if missing := [name for name, other in others.items() if other is None]:
        yield (
            f"Not applicable to {mode}: {', '.join(missing)}. The limit state is too curved to rely on SORM."
        )
    # Pf changes by about this factor.
    gaps = {
        name: abs(other - beta) * max(abs(beta), 1) for name, other in others.items() if other is not None
    }
    if gaps[worst := max(gaps, key=gaps.__getitem__)] > math.log(_SECOND_ORDER_AGREEMENT):
        yield (
            f"For {mode}, {worst} gives β = {others[worst]:.3f}, and not {beta:.3f}. A paraboloid describes "
            "this limit state poorly."
        )


def _not_applicable(mode: str, fit: SecondOrderFit, method: Sorm) -> str:
    curvatures = [value for sides in fit["curvatures"] for value in sides]
    if all(map(math.isfinite, curvatures)):
        sharpest = min(curvatures) if fit["form_beta"] >= 0 else max(curvatures)
        cause = (
            f"it curves towards the origin too sharply ({sharpest:.3g}) for {method.formula.capitalize()}'s "
            "formula"
        )
    else:
        cause = "it is undefined, or does not pass, where the paraboloid is fitted"
    return (
        f"SORM is not applicable to {mode}: {cause}. FORM gives β = {fit['form_beta']:.4f}; method: auto "
        "gives Pf"
    )
