"""SORM: a paraboloid at each design point."""

import math
from collections.abc import Iterator
from typing import Any

from hullsure.errors import AnalysisError
from hullsure.jobs.reliability.methods import Sorm
from hullsure.jobs.reliability.plans.design_points import Located, planes
from hullsure.jobs.reliability.plans.form import approximation_warnings, combined, described, required
from hullsure.jobs.reliability.plans.work import Reply, Work
from hullsure.jobs.reliability.tasks.design_points import fit_paraboloids
from hullsure.planning.steps import Answer, Plan, Round

# The factor on Pf by which two second-order answers may differ unremarked.
_SECOND_ORDER_AGREEMENT = 1.25


def second_order_plan(work: Work, located: Located, method: Sorm) -> Plan[Answer]:
    problem = work.problem
    settings = {
        "by_points": method.fitting == "point",
        "forward": method.axes == "forward",
        "formula": method.formula,
    }
    solutions = {mode: required(mode, solution) for mode, solution in located.items()}
    seconds = 0.003 + 50 * len(problem.laws) * work.sample_seconds
    steps = [
        work.step(fit_paraboloids, {"mode": index, "planes": planes(work, solution), **settings}, seconds)
        for index, solution in enumerate(solutions.values())
    ]
    modes: dict[str, Any] = {}
    warnings: list[str] = []
    for (mode, solution), reply in zip(solutions.items(), (yield Round(steps, (0.5, 0.8))), strict=True):
        fitted = work.noted(reply)
        if (beta := fitted["fits"][0][method.formula]) is None:
            raise AnalysisError(_not_applicable(mode, fitted["fits"][0], method))
        # A further point at which the formula does not apply keeps its first-order index.
        points = [
            point | {"beta": point["beta"] if fit[method.formula] is None else fit[method.formula]}
            for point, fit in zip(solution["points"], fitted["fits"], strict=True)
        ]
        evaluations = solution["evaluations"] + fitted["evaluations"]
        second_order = {"points": points, "beta_of_all": fitted["beta_of_all"], "evaluations": evaluations}
        modes[mode] = described(problem, second_order) | {"sorm": fitted["fits"][0]}
        warnings += _second_order_warnings(mode, beta, fitted)
    warnings = [*approximation_warnings(problem, located, modes, "SORM"), *warnings]
    return Answer((yield from combined(work, located, modes, at=0.8)), warnings)


def _second_order_warnings(mode: str, beta: float, fitted: Reply) -> Iterator[str]:
    fit = fitted["fits"][0]
    others = {
        f"the formula of {name.capitalize()}": fit[name] for name in ("breitung", "hohenbichler", "tvedt")
    }
    others |= {"the other fitting": fitted["other_fitting"]} if "other_fitting" in fitted else {}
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


def _not_applicable(mode: str, fit: Reply, method: Sorm) -> str:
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
