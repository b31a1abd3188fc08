"""FORM on each limit state, and bounds on their series system."""

from collections.abc import Iterator
from typing import Any

from hullsure._errors import AnalysisError
from hullsure.jobs._reliability import Form, Problem
from hullsure.probability._joint import law_data
from hullsure.probability._laws import Constant, all_normal
from hullsure.probability._parser import parse_expression
from hullsure_scheduler._plans.series import series_result, series_seconds
from hullsure_scheduler._steps import Answer, Failure, OutOfTime, Plan, Round, Task
from hullsure_workers._tasks.reliability import bound_series, solve_form

_SECONDS_PER_VARIABLE = 5e-6


def form_plan(problem: Problem, method: Form, *, is_system: bool) -> Plan[Answer]:
    names = list(problem.laws)
    shared = {
        "names": names,
        "laws": [law_data(law) for law in problem.laws.values()],
        "pairs": problem.pairs,
        "tolerance": method.tolerance,
        "max_iterations": method.max_iterations,
    }
    seconds = _SECONDS_PER_VARIABLE * len(names)
    tasks = [Task(solve_form, {"limit_state": text, **shared}, seconds) for text in problem.modes.values()]
    solutions = yield Round(tasks, (0.0, 0.5 if is_system else 1.0), tolerant=True)

    modes = {}
    for mode, solution in zip(problem.modes, solutions, strict=True):
        if isinstance(solution, Failure):
            raise AnalysisError(f"FORM found no design point for {mode}: {solution.reason}")
        modes[mode] = {
            "pf": solution["pf"],
            "beta": solution["beta"],
            "design_point": dict(zip(names, solution["x"], strict=True)),
            "importance": dict(zip(names, solution["importance"], strict=True)),
            "iterations": solution["iterations"],
            "evaluations": solution["evaluations"],
        }
    warnings = list(_warnings(problem, modes, is_system=is_system))
    if not is_system:
        return Answer(modes["limit_state"], warnings)

    planes = {"betas": [each["beta"] for each in solutions], "alphas": [each["alpha"] for each in solutions]}
    task = Task(bound_series, planes, series_seconds(len(modes)))
    [system] = yield Round([task], (0.5, 1.0), out_of_time=OutOfTime.FINISH)
    result = series_result(system)
    if not 0 < result["pf"] < 1:
        # The probability has run out of digits, which the index of the weakest mode has not.
        result["beta"] = min(planes["betas"])
    evaluations = sum(solution["evaluations"] for solution in solutions)
    return Answer({**result, "evaluations": evaluations, "modes": modes}, warnings)


def _warnings(problem: Problem, modes: dict[str, Any], *, is_system: bool) -> Iterator[str]:
    if not _is_exact(problem):
        scope = ", and its bounds enclose only that linearised system" if is_system else ""
        yield (
            f"FORM replaces a limit state by its tangent plane at one design point{scope}. "
            "The error of that is not known; method: monte_carlo measures it."
        )
    if cornered := [mode for mode, text in problem.modes.items() if not parse_expression(text).smooth]:
        yield (
            f"With min, max, abs, where or a comparison, {', '.join(cornered)} may fail in several separate "
            "ways. FORM sees only one, so Pf may be far too low."
        )
    if any(mode["pf"] == 0 for mode in modes.values()):
        yield "A probability below 1e-308 is shown as 0. Its β is still meaningful."


def _is_exact(problem: Problem) -> bool:
    if not all_normal(problem.laws.values()):
        return False
    fixed = {name: float(law.value) for name, law in problem.laws.items() if isinstance(law, Constant)}
    return all(parse_expression(text).linear_form(fixed) for text in problem.modes.values())
