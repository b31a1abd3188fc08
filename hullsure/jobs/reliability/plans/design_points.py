"""Find each limit state's design points: from one start, and from several if that looks unsafe."""

from collections.abc import Sequence
from dataclasses import dataclass

from hullsure.errors import AnalysisError
from hullsure.jobs._common.variables import laws_as_data
from hullsure.jobs.reliability.methods import DesignPointSearch
from hullsure.jobs.reliability.plans.work import Work
from hullsure.jobs.reliability.problem import Problem
from hullsure.jobs.reliability.tasks.analysis import FailedAnalysis
from hullsure.jobs.reliability.tasks.design_points import Plane, WideSearch, search_widely
from hullsure.jobs.reliability.tasks.reliability import FormCase, PointData, QuickPoint, solve_form
from hullsure.planning.steps import Failure, Plan, Round, Task, call
from hullsure.probability.laws import Constant
from hullsure.probability.parser import parse_expression

_SECONDS_PER_VARIABLE, _WIDE_SEARCH_SECONDS = 5e-6, 0.02
_MOST_QUICK_VARIABLES = 2000
# Finite differences cannot give a direction to many digits.
_TOLERANCE, _TOLERANCE_WITH_MODELS = 1e-7, 2e-4
_TYPICAL_BETA = 3.0


@dataclass(slots=True)
class ModePoints:
    """The design points of one mode, nearest first, with the evaluations that they took."""

    points: Sequence[PointData]
    evaluations: int
    # The index of all the points together, if there are several.
    beta_of_all: float | None = None
    # A place near them where the limit state has no value, in words.
    undefined_at: str | None = None

    def planes(self, problem: Problem) -> list[Plane]:
        """The tangent plane at each point."""
        return [(point["beta"], _without_constants(point["alpha"], problem)) for point in self.points]


# Each mode's design points, or why it has none.
Located = dict[str, ModePoints | Failure]


def locate(work: Work, search: DesignPointSearch, *, until: float) -> Plan[Located]:
    """Search for the design points of every mode. `until` is the share of the plan that is then done."""
    problem = work.problem
    tolerance = search.tolerance or (_TOLERANCE_WITH_MODELS if problem.models else _TOLERANCE)
    located: Located = {}
    if quick := _quick_tasks(problem, search, tolerance):
        points: list[QuickPoint | Failure] = yield Round(list(quick.values()), (0.0, until), tolerant=True)
        for mode, point in zip(quick, points, strict=True):
            # A job that asks for one start gets what that gives. Otherwise any doubt widens the search.
            if isinstance(point, Failure):
                if search.starts:
                    located[mode] = point
            elif search.starts or not point["doubtful"]:
                work.evaluations += point["evaluations"]
                located[mode] = ModePoints((point,), point["evaluations"])
        if len(located) == len(problem.modes):
            return located
    return (yield from _search_the_rest(work, located, search, tolerance, at=until))


def _search_the_rest(
    work: Work, located: Located, search: DesignPointSearch, tolerance: float, *, at: float
) -> Plan[Located]:
    """Search from several starts for each mode that is not yet located."""
    problem = work.problem
    left = {mode: index for index, mode in enumerate(problem.modes) if mode not in located}
    seconds = _WIDE_SEARCH_SECONDS + 200 * work.sample_seconds
    tasks = [
        call(
            search_widely,
            seconds,
            work.model,
            mode=index,
            starts=search.starts,
            tolerance=tolerance,
            max_iterations=search.max_iterations,
        )
        for index in left.values()
    ]
    searches: list[WideSearch | FailedAnalysis | Failure] = yield Round(
        [work.step(task) for task in tasks], (at, at), tolerant=True
    )
    for mode, reply in zip(left, searches, strict=True):
        located[mode] = reply if isinstance(reply, Failure) else _points_of(work, reply)
    return {mode: located[mode] for mode in problem.modes}


def _quick_tasks(
    problem: Problem, search: DesignPointSearch, tolerance: float
) -> dict[str, Task[QuickPoint]]:
    """A search from one start for each mode that suits it. A sweep's cases are then solved as arrays."""
    tasks: dict[str, Task[QuickPoint]] = {}
    # Each of these tasks carries all the variables.
    if problem.models or len(problem.laws) * len(problem.modes) > _MOST_QUICK_VARIABLES:
        return tasks
    names, laws = list(problem.laws), laws_as_data(problem.variables, problem.laws)
    for mode, text in problem.modes.items():
        if search.starts == 1 or (not search.starts and parse_expression(text).smooth):
            case: FormCase = {
                "limit_state": text,
                "names": names,
                "laws": laws,
                "pairs": problem.pairs,
                "tolerance": tolerance,
                "max_iterations": search.max_iterations,
            }
            tasks[mode] = Task(solve_form, dict(case), _SECONDS_PER_VARIABLE * len(laws))
    return tasks


def _points_of(work: Work, reply: WideSearch | FailedAnalysis) -> ModePoints | Failure:
    try:
        search = work.noted(reply)
    except AnalysisError as error:
        return Failure(error.problem)
    return ModePoints(search["points"], search["evaluations"], search["beta_of_all"], search["undefined_at"])


def _without_constants(alpha: list[float], problem: Problem) -> list[float]:
    """The α of a search from one start has entries for the constants, and that of a wide search has none."""
    if len(alpha) < len(problem.laws):
        return alpha
    laws = problem.laws.values()
    return [entry for entry, law in zip(alpha, laws, strict=True) if type(law) is not Constant]


def design_points(problem: Problem, located: Located) -> list[list[float]]:
    """The design points of every mode, in standard normal space, nearest first."""
    solved = [mode for mode in located.values() if not isinstance(mode, Failure)]
    planes = [plane for mode in solved for plane in mode.planes(problem)]
    planes.sort(key=lambda plane: abs(plane[0]))
    return [[beta * entry for entry in alpha] for beta, alpha in planes]


def nearest_mode(located: Located) -> ModePoints | None:
    """The mode whose design point is nearest to the origin, if any mode has one."""
    solved = [mode for mode in located.values() if not isinstance(mode, Failure)]
    return min(solved, key=lambda mode: abs(mode.points[0]["beta"]), default=None)


def nearest_beta(located: Located) -> float:
    """The β of the nearest design point, or a typical one if there is none."""
    mode = nearest_mode(located)
    return float(mode.points[0]["beta"]) if mode else _TYPICAL_BETA
