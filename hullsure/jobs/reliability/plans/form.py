"""FORM's result for each limit state, and the system of their planes."""

from collections.abc import Mapping
from functools import cache
from typing import Literal

from hullsure.errors import AnalysisError, prefixed
from hullsure.jobs.reliability.plans.design_points import Located, ModePoints
from hullsure.jobs.reliability.plans.flat_inputs import flat_input_warnings
from hullsure.jobs.reliability.plans.work import UNDERFLOW_WARNING
from hullsure.jobs.reliability.problem import ONLY_MODE, Problem
from hullsure.jobs.reliability.solution import Solution, Solved
from hullsure.jobs.reliability.tasks.reliability import PointData
from hullsure.jobs.reliability.tasks.systems import integrate_system
from hullsure.notes import Note
from hullsure.planning.steps import Answer, Failure, OutOfTime, Plan, call, replies
from hullsure.probability.laws import Constant, all_normal
from hullsure.probability.parser import parse_expression
from hullsure.reliability.form import first_order_probability

# The code of the warning that any result of FORM or SORM has, unless the approximation is exact.
APPROXIMATION_UNCHECKED = "approximation_unchecked"


def first_order_plan(
    problem: Problem, located: Located, *, rough: bool = False, at: float = 0.5
) -> Plan[Solved]:
    """FORM's answer from the design points. A `rough` one is only for comparison with sampling."""
    points = required_points(located)
    modes: dict[str, Solution] = {}
    for mode in points:
        modes[mode] = mode_solution(problem, points[mode])
    warnings = approximation_warnings(problem, points, modes, "FORM")
    if problem.system is None:
        return Answer(modes[ONLY_MODE], warnings)
    alphas = nearest_alphas(problem, points)
    return Answer((yield from system_plan(problem, modes, alphas, rough=rough, at=at)), warnings)


def required_points(located: Located) -> dict[str, ModePoints]:
    """The design points of every mode. Raises AnalysisError if a mode has none."""
    required = {}
    for mode, points in located.items():
        if isinstance(points, Failure):
            raise AnalysisError(prefixed(f"FORM found no design point for {mode}: ", points.reason))
        required[mode] = points
    return required


def nearest_alphas(problem: Problem, points: Mapping[str, ModePoints]) -> dict[str, list[float]]:
    """The α of each mode's nearest design point."""
    return {mode: points[mode].planes(problem)[0][1] for mode in points}


def mode_solution(problem: Problem, mode: ModePoints) -> Solution:
    """The solution of one mode, which is that of its nearest design point."""
    solution = _point_solution(problem, mode.points[0])
    solution["iterations"] = mode.points[0]["iterations"]
    solution["evaluations"] = mode.evaluations
    if mode.beta_of_all is not None:
        solution["design_points"] = [_point_solution(problem, point) for point in mode.points]
        solution["pf_of_all_points"] = first_order_probability(mode.beta_of_all)
    return solution


def _point_solution(problem: Problem, point: PointData) -> Solution:
    return {
        "pf": first_order_probability(point["beta"]),
        "beta": point["beta"],
        "design_point": dict(zip(problem.laws, point["x"], strict=True)),
        "importance": dict(zip(problem.laws, point["importance"], strict=True)),
    }


def system_plan(
    problem: Problem,
    modes: dict[str, Solution],
    alphas: Mapping[str, list[float]],
    *,
    at: float,
    rough: bool = False,
) -> Plan[Solution]:
    """The solution of the system of the modes' planes, or that of the only mode if there is no system."""
    if problem.system is None:
        return modes[ONLY_MODE]
    task = call(
        integrate_system,
        0.02 + 1e-3 * len(modes),
        system=problem.system,
        modes={mode: (solution["beta"], alphas[mode]) for mode, solution in modes.items()},
        variables=problem.random,
        rough=rough,
    )
    [system] = yield from replies([task], (at, at), out_of_time=OutOfTime.FINISH)
    return {**system, "evaluations": sum(mode["evaluations"] for mode in modes.values()), "modes": modes}


def approximation_warnings(
    problem: Problem,
    points: Mapping[str, ModePoints],
    modes: Mapping[str, Solution],
    method: Literal["FORM", "SORM"],
) -> list[str]:
    """What may make an answer from design points wrong."""
    warnings: list[str] = [] if is_exact(problem) else [_unchecked(method, problem.system is not None)]
    if cornered := [mode for mode, text in problem.modes.items() if not parse_expression(text).smooth]:
        warnings.append(
            f"With min, max, abs, where or a comparison, {', '.join(cornered)} may fail in several separate "
            f"ways. {method} uses only the nearest that it finds, so Pf may be far too low."
        )
    underflows = False
    for name, mode in modes.items():
        if place := points[name].undefined_at:
            warnings.append(
                f"{name} is undefined (NaN) about as near as its design point, or nearer, as at {place}. "
                f"{method} leaves that out of Pf; method: auto says how likely it is."
            )
        if "design_points" in mode:
            warnings.append(
                f"{name} has at least {len(mode['design_points'])} design points. The nearest, which is "
                f"used, gives a Pf of {mode['pf']:.3g}; together they give {mode['pf_of_all_points']:.3g}."
            )
        underflows = underflows or mode["pf"] == 0
    if underflows:
        warnings.append(UNDERFLOW_WARNING)
    if problem.models:
        warnings += flat_input_warnings(problem, modes, method)
    return warnings


@cache
def _unchecked(method: str, of_system: bool, /) -> Note:
    """One object serves all the cases of a sweep."""
    shape = "its tangent plane" if method == "FORM" else "a paraboloid"
    scope = ", and its bounds enclose only that linearised system" if of_system else ""
    return Note(
        f"{method} replaces a limit state by {shape} at one design point{scope}. "
        "The error of that is not known; method: auto measures it.",
        APPROXIMATION_UNCHECKED,
    )


def is_exact(problem: Problem) -> bool:
    """Whether every limit state is linear in normal variables, so that its plane is no approximation."""
    if problem.models or not all_normal(problem.laws.values()):
        return False
    fixed = {name: float(law.value) for name, law in problem.laws.items() if isinstance(law, Constant)}
    return all(parse_expression(text).linear_form(fixed) for text in problem.modes.values())
