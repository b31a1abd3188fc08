"""The estimators that a job names itself, and the second opinion that keeps them honest."""

import math

from scipy import special

from hullsure.errors import AnalysisError
from hullsure.jobs.reliability.methods import (
    CheckedSampling,
    ConditionalExpectation,
    ImportanceSampling,
    LineSampling,
    Subset,
)
from hullsure.jobs.reliability.plans.adaptive import around_design_points
from hullsure.jobs.reliability.plans.choice import Choice
from hullsure.jobs.reliability.plans.design_points import Located, nearest_beta, planes, solved_modes
from hullsure.jobs.reliability.plans.sampling import Estimator, Stop, sampled_answer, sampling_plan
from hullsure.jobs.reliability.plans.subset import subset_plan
from hullsure.jobs.reliability.plans.work import Reply, Work
from hullsure.jobs.reliability.tasks.sampling import line_batch
from hullsure.planning.steps import Answer, Failure, Plan
from hullsure.reliability.lines import CLOSE_STATIONS

# Without models, and with.
_FIRST_LINES = (1000, 100)
_ROOT_EVALUATIONS = 8
_CHECK_COV, _CHECK_SAMPLES = 0.03, 1_000_000
# Two estimates of one probability differ by this many standard errors once in 15,000 times.
_STANDARD_ERRORS = 4.0


def needs_design_points(work: Work, method: CheckedSampling) -> bool:
    own = isinstance(method, Subset) or (isinstance(method, ConditionalExpectation) and method.variable)
    return not own or _is_checked(work, method)


def estimator_plan(work: Work, located: Located, method: CheckedSampling, stop: Stop) -> Plan[Answer]:
    if isinstance(method, ImportanceSampling) and method.adaptive:
        return (yield from Choice(work, located, stop, weighted=True).plan())
    explanation = []
    if isinstance(method, Subset):
        answer = yield from subset_plan(work, stop, samples_per_level=method.samples_per_level)
    else:
        if isinstance(method, ConditionalExpectation):
            variable = method.variable or _most_important(work, located)
            estimator = _lines(work, variable, beta=nearest_beta(located), antithetic=method.antithetic)
            pairs = ", in antithetic pairs that each count as one sample" if method.antithetic else ""
            explanation.append(
                f"The probability over {variable} was integrated, and the others were sampled{pairs}."
            )
        else:
            estimator = _from_design_points(work, located, lines=isinstance(method, LineSampling))
        answer = sampled_answer(work, (yield from sampling_plan(work, estimator, stop)), stop.target_cov)

    unchecked = "This estimator can miss a whole region of failure, and its interval would not show it."
    warnings = [*answer.warnings, f"{unchecked} It was not checked; method: auto looks for such regions."]
    affordable = work.samples_left is None or work.samples_left >= _CHECK_SAMPLES
    if _is_checked(work, method) and affordable and not answer.spent:
        try:
            other = (yield from Choice(work, located, Stop(None, _CHECK_COV)).plan()).result
        except AnalysisError as error:
            warnings[-1] = f"{unchecked} The check by method: auto failed: {error}."
        else:
            said = f"A check by method: auto gave {other['interval'][0]:.3g} to {other['interval'][1]:.3g}"
            if _agree(answer.result, other):
                explanation.append(f"{said}, which agrees.")
                warnings.pop()
            else:
                warnings = [f"{said}, which disagrees. {unchecked} Do not rely on this pf.", *answer.warnings]
    return Answer(
        answer.result | ({"explanation": explanation} if explanation else {}), warnings, answer.spent
    )


def _is_checked(work: Work, method: CheckedSampling) -> bool:
    """With a model, the check may cost more than the estimate."""
    return not work.problem.models if method.check is None else method.check


def _agree(first: Reply, second: Reply) -> bool:
    if second["pf_is_upper_limit"]:
        return bool(first["interval"][0] <= second["pf"])
    errors = [(each["interval"][1] - each["interval"][0]) / 3.92 for each in (first, second)]
    return bool(abs(first["pf"] - second["pf"]) <= _STANDARD_ERRORS * math.hypot(*errors))


def _most_important(work: Work, located: Located) -> str:
    """A variable that no model takes is preferred, since the models then run once for each sample."""
    problem = work.problem
    inputs = problem.model_inputs
    if not (solved := solved_modes(located)):
        raise AnalysisError(
            "FORM found no design point by which to choose a variable; name one in method.variable"
        )
    importance = dict(zip(problem.laws, solved[0]["points"][0]["importance"], strict=True))
    return max(
        problem.random, key=lambda name: (name not in inputs and importance[name] > 0.01, importance[name])
    )


def _from_design_points(work: Work, located: Located, *, lines: bool) -> Estimator:
    for mode, solution in located.items():
        if isinstance(solution, Failure):
            raise AnalysisError(f"FORM found no design point of {mode} to sample around: {solution.reason}")
    if not lines:
        return around_design_points(work, located)
    beta, alpha = planes(work, solved_modes(located)[0])[0]
    return _lines(work, alpha, beta=beta, antithetic=False)


def _lines(work: Work, along: str | list[float], *, beta: float, antithetic: bool) -> Estimator:
    problem = work.problem
    inputs = problem.model_inputs
    stations, seconds = CLOSE_STATIONS, work.transformed_seconds
    if inputs and (not isinstance(along, str) or along in inputs):
        stations = (
            [-6.0, -3.0, 0.0, 3.0, 6.0]
            if isinstance(along, str)
            else [beta - 4, beta - 1, beta + 1, beta + 4]
        )
    if not inputs or stations is not CLOSE_STATIONS:
        seconds *= len(stations) + _ROOT_EVALUATIONS
    arguments = {"along": along, "stations": stations, "antithetic": antithetic}
    first = _FIRST_LINES[bool(problem.models)]
    return Estimator(
        line_batch, arguments, float(special.log_ndtr(-min(beta, 37))), seconds * (1 + antithetic), 1, first
    )
