"""FORM's result for each limit state, and the system of their planes."""

import math
from collections.abc import Iterator
from typing import Any

from hullsure.errors import AnalysisError, prefixed
from hullsure.jobs.reliability.plans.design_points import Located, planes
from hullsure.jobs.reliability.plans.work import UNDERFLOW_WARNING, Reply, Work
from hullsure.jobs.reliability.problem import ONLY_MODE, Problem
from hullsure.jobs.reliability.tasks.systems import integrate_system
from hullsure.notes import Note
from hullsure.planning.steps import Answer, Failure, OutOfTime, Plan, Round, Task
from hullsure.probability.laws import Constant, all_normal
from hullsure.probability.parser import parse_expression

# The code of the warning that any result of FORM or SORM has, unless the approximation is exact.
APPROXIMATION_UNCHECKED = "approximation_unchecked"


def probability(beta: float) -> float:
    return 0.5 * math.erfc(beta * math.sqrt(0.5))


def first_order_plan(work: Work, located: Located, *, rough: bool = False, at: float = 0.5) -> Plan[Answer]:
    problem = work.problem
    modes = {mode: described(problem, required(mode, solution)) for mode, solution in located.items()}
    warnings = list(approximation_warnings(problem, located, modes, "FORM"))
    return Answer((yield from combined(work, located, modes, rough=rough, at=at)), warnings)


def required(mode: str, solution: Reply | Failure) -> Reply:
    if isinstance(solution, Failure):
        raise AnalysisError(prefixed(f"FORM found no design point for {mode}: ", solution.reason))
    return solution


def described(problem: Problem, solution: Reply) -> dict[str, Any]:
    points = [
        {
            "pf": probability(point["beta"]),
            "beta": point["beta"],
            "design_point": dict(zip(problem.laws, point["x"], strict=True)),
            "importance": dict(zip(problem.laws, point["importance"], strict=True)),
        }
        for point in solution["points"]
    ]
    nearest = points[0] | {
        "iterations": solution["points"][0]["iterations"],
        "evaluations": solution["evaluations"],
    }
    if len(points) > 1:
        nearest |= {"design_points": points, "pf_of_all_points": probability(solution["beta_of_all"])}
    return nearest


def combined(
    work: Work, located: Located, modes: dict[str, Reply], *, at: float, rough: bool = False
) -> Plan[Reply]:
    """The result of the only mode, or of the system of the modes' planes."""
    if work.problem.system is None:
        return modes[ONLY_MODE]
    nearest = {
        mode: (modes[mode]["beta"], planes(work, required(mode, each))[0][1])
        for mode, each in located.items()
    }
    arguments = {
        "system": work.problem.system,
        "modes": nearest,
        "variables": work.problem.random,
        "rough": rough,
    }
    task = Task(integrate_system, arguments, 0.02 + 1e-3 * len(modes))
    [system] = yield Round([task], (at, at), out_of_time=OutOfTime.FINISH)
    return {**system, "evaluations": sum(mode["evaluations"] for mode in modes.values()), "modes": modes}


def approximation_warnings(
    problem: Problem, located: Located, modes: dict[str, Any], method: str
) -> Iterator[str]:
    if not is_exact(problem):
        shape = "its tangent plane" if method == "FORM" else "a paraboloid"
        scope = "" if problem.system is None else ", and its bounds enclose only that linearised system"
        yield Note(
            f"{method} replaces a limit state by {shape} at one design point{scope}. "
            "The error of that is not known; method: auto measures it.",
            APPROXIMATION_UNCHECKED,
        )
    if cornered := [mode for mode, text in problem.modes.items() if not parse_expression(text).smooth]:
        yield (
            f"With min, max, abs, where or a comparison, {', '.join(cornered)} may fail in several separate "
            f"ways. {method} uses only the nearest that it finds, so Pf may be far too low."
        )
    for name, mode in modes.items():
        if place := required(name, located[name]).get("undefined_at"):
            yield (
                f"{name} is undefined (NaN) about as near as its design point, or nearer, as at {place}. "
                f"{method} leaves that out of Pf; method: auto says how likely it is."
            )
        if "design_points" in mode:
            yield (
                f"{name} has at least {len(mode['design_points'])} design points. The nearest, which is "
                f"used, gives a Pf of {mode['pf']:.3g}; together they give {mode['pf_of_all_points']:.3g}."
            )
    if any(mode["pf"] == 0 for mode in modes.values()):
        yield UNDERFLOW_WARNING


def is_exact(problem: Problem) -> bool:
    if problem.models or not all_normal(problem.laws.values()):
        return False
    fixed = {name: float(law.value) for name, law in problem.laws.items() if isinstance(law, Constant)}
    return all(parse_expression(text).linear_form(fixed) for text in problem.modes.values())
