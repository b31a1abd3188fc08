"""FORM, SORM and the mean-value index of each limit state, and the system of their planes."""

import math
from collections.abc import Iterator
from typing import Any

from hullsure._errors import AnalysisError
from hullsure.jobs._methods import Sorm
from hullsure.jobs._problem import ONLY_MODE, Problem
from hullsure.jobs._variables import numbered_pairs
from hullsure.probability._joint import law_data
from hullsure.probability._laws import Constant, Law, Normal, all_normal
from hullsure.probability._nataf import moments
from hullsure.probability._parameters import stated_moments
from hullsure.probability._parser import parse_expression
from hullsure.probability._truncation import Truncated
from hullsure_scheduler._plans.reliability.design_points import Located, planes
from hullsure_scheduler._plans.reliability.work import Reply, Work
from hullsure_scheduler._plans.series import series_seconds
from hullsure_scheduler._steps import Answer, Failure, Model, OutOfTime, Plan, Round, Task
from hullsure_workers._tasks.design_points import fit_paraboloids, linearise_at_origin
from hullsure_workers._tasks.systems import integrate_system

SYSTEM_TOLERANCE = 1e-4
# The factor on Pf by which two second-order answers may differ unremarked.
_SECOND_ORDER_AGREEMENT = 1.25


def probability(beta: float) -> float:
    return 0.5 * math.erfc(beta * math.sqrt(0.5))


def first_order_plan(
    work: Work, located: Located, *, tolerance: float = SYSTEM_TOLERANCE, at: float = 0.5
) -> Plan[Answer]:
    problem = work.problem
    modes = {mode: _described(problem, _required(mode, solution)) for mode, solution in located.items()}
    warnings = list(_warnings(problem, modes, "FORM"))
    if problem.system is None:
        return Answer(modes[ONLY_MODE], warnings)
    return Answer((yield from _system(work, located, modes, tolerance=tolerance, at=at)), warnings)


def second_order_plan(work: Work, located: Located, method: Sorm) -> Plan[Answer]:
    problem = work.problem
    settings = {
        "by_points": method.fitting == "point",
        "forward": method.axes == "forward",
        "formula": method.formula,
    }
    solutions = {mode: _required(mode, solution) for mode, solution in located.items()}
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
        modes[mode] = _described(problem, second_order) | {"sorm": fitted["fits"][0]}
        warnings += _second_order_warnings(mode, beta, fitted)
    warnings = [*_warnings(problem, modes, "SORM"), *warnings]
    if problem.system is None:
        return Answer(modes[ONLY_MODE], warnings)
    return Answer((yield from _system(work, located, modes, tolerance=SYSTEM_TOLERANCE, at=0.8)), warnings)


def mean_value_plan(work: Work) -> Plan[Answer]:
    """It is FORM's first step, were the variables normal."""
    problem = work.problem
    laws = [law_data(_normal_twin(name, law)) for name, law in problem.laws.items()]
    twin = Model.of(work.data() | {"laws": laws, "pairs": numbered_pairs(problem.correlations, problem.laws)})
    steps = [
        work.step(linearise_at_origin, {"mode": index}, 1e-3, twin) for index in range(len(problem.modes))
    ]
    located: Located = {}
    modes = {}
    for mode, reply in zip(problem.modes, (yield Round(steps, (0.0, 0.5))), strict=True):
        located[mode] = solution = work.noted(reply)
        [point] = solution["points"]
        modes[mode] = {
            "pf": probability(point["beta"]),
            "beta": point["beta"],
            "margin_mean": solution["mean"],
            "margin_std": solution["std"],
            "importance": dict(zip(problem.laws, point["importance"], strict=True)),
            "evaluations": solution["evaluations"],
        }
    warning = (
        "The mean-value index ignores the shapes of the distributions, and changes with how the limit "
        "state is written. Its pf is only nominal, and may be wrong by orders of magnitude."
    )
    warnings = [] if _is_exact(problem) else [warning]
    if problem.system is None:
        return Answer(modes[ONLY_MODE], warnings)
    return Answer((yield from _system(work, located, modes, tolerance=SYSTEM_TOLERANCE, at=0.5)), warnings)


def _normal_twin(name: str, law: Law) -> Law:
    if isinstance(law, Constant):
        return law
    mean, std = moments(law) if isinstance(law, Truncated) else stated_moments(law)
    if not math.isfinite(std):
        raise AnalysisError(f"the mean-value index needs a variance, and {name} has none")
    return Normal(mean, std)


def _required(mode: str, solution: Reply | Failure) -> Reply:
    if isinstance(solution, Failure):
        raise AnalysisError(f"FORM found no design point for {mode}: {solution.reason}")
    return solution


def _described(problem: Problem, solution: Reply) -> dict[str, Any]:
    points = [
        {
            "pf": probability(point["beta"]),
            "beta": point["beta"],
            "design_point": dict(zip(problem.laws, point["x"], strict=True)),
            "importance": dict(zip(problem.laws, point["importance"], strict=True)),
        }
        for point in solution["points"]
    ]
    described = points[0] | {
        "iterations": solution["points"][0]["iterations"],
        "evaluations": solution["evaluations"],
    }
    if len(points) > 1:
        described |= {"design_points": points, "pf_of_all_points": probability(solution["beta_of_all"])}
    return described


def _system(
    work: Work, located: Located, modes: dict[str, Any], *, tolerance: float, at: float
) -> Plan[Reply]:
    nearest = {
        mode: (modes[mode]["beta"], planes(work, _required(mode, each))[0][1])
        for mode, each in located.items()
    }
    arguments = {
        "system": work.problem.system,
        "modes": nearest,
        "variables": work.problem.random,
        "tolerance": tolerance,
    }
    task = Task(integrate_system, arguments, series_seconds(len(modes)))
    [system] = yield Round([task], (at, at), out_of_time=OutOfTime.FINISH)
    return {**system, "evaluations": sum(mode["evaluations"] for mode in modes.values()), "modes": modes}


def _warnings(problem: Problem, modes: dict[str, Any], method: str) -> Iterator[str]:
    if not _is_exact(problem):
        shape = "its tangent plane" if method == "FORM" else "a paraboloid"
        scope = "" if problem.system is None else ", and its bounds enclose only that linearised system"
        yield (
            f"{method} replaces a limit state by {shape} at one design point{scope}. "
            "The error of that is not known; method: auto measures it."
        )
    if cornered := [mode for mode, text in problem.modes.items() if not parse_expression(text).smooth]:
        yield (
            f"With min, max, abs, where or a comparison, {', '.join(cornered)} may fail in several separate "
            f"ways. {method} uses only the nearest that it finds, so Pf may be far too low."
        )
    for name, mode in modes.items():
        if "design_points" in mode:
            yield (
                f"{name} has at least {len(mode['design_points'])} design points. The nearest, which is "
                f"used, gives a Pf of {mode['pf']:.3g}; together they give {mode['pf_of_all_points']:.3g}."
            )
    if any(mode["pf"] == 0 for mode in modes.values()):
        yield "A probability below 1e-308 is shown as 0. Its β is still meaningful."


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


def _is_exact(problem: Problem) -> bool:
    if problem.models or not all_normal(problem.laws.values()):
        return False
    fixed = {name: float(law.value) for name, law in problem.laws.items() if isinstance(law, Constant)}
    return all(parse_expression(text).linear_form(fixed) for text in problem.modes.values())
