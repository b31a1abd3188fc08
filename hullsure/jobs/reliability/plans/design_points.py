"""Find each limit state's design points: from one start, and from several if that looks unsafe."""

from typing import Any

from hullsure.errors import AnalysisError
from hullsure.jobs.reliability.methods import DesignPointSearch
from hullsure.jobs.reliability.plans.work import Reply, Work, is_out_of_time
from hullsure.jobs.reliability.tasks.design_points import search_widely
from hullsure.jobs.reliability.tasks.reliability import solve_form
from hullsure.planning.steps import Failure, Plan, Round, Task
from hullsure.probability.joint import law_data
from hullsure.probability.laws import Constant
from hullsure.probability.parser import parse_expression

# Each mode's `points`, nearest first, with the `evaluations` that they took; or why there is none.
Located = dict[str, Reply | Failure]

_SECONDS_PER_VARIABLE, _WIDE_SEARCH_SECONDS = 5e-6, 0.02
_MOST_QUICK_VARIABLES = 2000
# Finite differences cannot give a direction to many digits.
_TOLERANCE, _TOLERANCE_WITH_MODELS = 1e-7, 2e-4


def locate(work: Work, search: DesignPointSearch, *, until: float) -> Plan[Located]:
    problem = work.problem
    tolerance = search.tolerance or (_TOLERANCE_WITH_MODELS if problem.models else _TOLERANCE)
    settings = {"tolerance": tolerance, "max_iterations": search.max_iterations}
    located: Located = {}

    # This task solves the cases of a sweep together, as arrays. It carries all the variables for each mode.
    small = not problem.models and len(problem.laws) * len(problem.modes) <= _MOST_QUICK_VARIABLES
    quick = [
        (mode, text)
        for mode, text in problem.modes.items()
        if small and (search.starts == 1 or (not search.starts and parse_expression(text).smooth))
    ]
    if quick:
        laws = [law_data(law) for law in problem.laws.values()]
        shared = {"names": list(problem.laws), "laws": laws, "pairs": problem.pairs, **settings}
        tasks = [
            Task(solve_form, {"limit_state": text, **shared}, _SECONDS_PER_VARIABLE * len(laws))
            for _, text in quick
        ]
        for (mode, _), point in zip(quick, (yield Round(tasks, (0.0, until), tolerant=True)), strict=True):
            if isinstance(point, Failure):
                if search.starts:
                    located[mode] = point
            elif search.starts or not point["doubtful"]:
                work.evaluations += point["evaluations"]
                located[mode] = {"points": [point], "evaluations": point["evaluations"], "quick": True}
        if len(located) == len(problem.modes):
            return located

    left = {mode: index for index, mode in enumerate(problem.modes) if mode not in located}
    seconds = _WIDE_SEARCH_SECONDS + 200 * work.sample_seconds
    steps = [
        work.step(search_widely, {"mode": index, "starts": search.starts, **settings}, seconds)
        for index in left.values()
    ]
    for mode, reply in zip(left, (yield Round(steps, (until, until), tolerant=True)), strict=True):
        try:
            located[mode] = reply if isinstance(reply, Failure) else work.noted(reply)
        except AnalysisError as error:
            if is_out_of_time(error):
                raise
            located[mode] = Failure(str(error))
    return {mode: located[mode] for mode in problem.modes}


def planes(work: Work, solution: Reply) -> list[tuple[float, list[float]]]:
    """β and α of each design point, with an entry in α for each variable that is not a constant."""
    alphas: list[Any] = [point["alpha"] for point in solution["points"]]
    if "quick" in solution:
        alphas = [
            [
                a
                for a, law in zip(alphas[0], work.problem.laws.values(), strict=True)
                if type(law) is not Constant
            ]
        ]
    return [(point["beta"], alpha) for point, alpha in zip(solution["points"], alphas, strict=True)]


def design_points(work: Work, located: Located) -> list[list[float]]:
    """Those of every mode, in standard normal space, nearest first."""
    found = [
        plane for each in located.values() if not isinstance(each, Failure) for plane in planes(work, each)
    ]
    return [[beta * a for a in alpha] for beta, alpha in sorted(found, key=lambda plane: abs(plane[0]))]


def solved_modes(located: Located) -> list[Reply]:
    """Those that have a design point, the nearest first."""
    solved = [each for each in located.values() if not isinstance(each, Failure)]
    return sorted(solved, key=lambda each: abs(each["points"][0]["beta"]))


def nearest_beta(located: Located) -> float:
    """Or a typical one, if no mode has a design point."""
    return next((float(each["points"][0]["beta"]) for each in solved_modes(located)), 3.0)
