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
from hullsure.jobs.reliability.plans.design_points import Located, nearest_beta, nearest_mode
from hullsure.jobs.reliability.plans.sampling import Estimator, Stop, sampled_answer, sampling_plan
from hullsure.jobs.reliability.plans.subset import subset_plan
from hullsure.jobs.reliability.plans.work import Work
from hullsure.jobs.reliability.solution import Solution, Solved
from hullsure.jobs.reliability.tasks.sampling import line_batch
from hullsure.planning.steps import Failure, Plan, call
from hullsure.reliability.lines import CLOSE_STATIONS, sparse_stations

_FIRST_LINES, _FIRST_LINES_WITH_MODELS = 1000, 100
_ROOT_EVALUATIONS = 8
_CHECK_COV, _CHECK_SAMPLES = 0.03, 1_000_000
# Two estimates of one probability differ by this many standard errors once in 15,000 times.
_STANDARD_ERRORS = 4.0
_MAY_MISS = "This estimator can miss a whole region of failure, and its interval would not show it."


def needs_design_points(work: Work, method: CheckedSampling) -> bool:
    """Whether the estimator, or the check of it, starts from FORM's design points."""
    has_variable = isinstance(method, ConditionalExpectation) and method.variable
    return not (isinstance(method, Subset) or has_variable) or _is_checked(work, method)


def estimator_plan(work: Work, located: Located, method: CheckedSampling, stop: Stop) -> Plan[Solved]:
    """The answer of the estimator that the job names, checked by `method: auto` where that is affordable."""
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

    affordable = work.samples_left is None or work.samples_left >= _CHECK_SAMPLES
    if _is_checked(work, method) and affordable and not answer.spent:
        warnings = yield from _check_plan(work, located, answer, explanation)
    else:
        warnings = [*answer.warnings, f"{_MAY_MISS} It was not checked; method: auto looks for such regions."]
    if explanation:
        answer.result["explanation"] = explanation
    return answer._replace(warnings=warnings)


def _check_plan(work: Work, located: Located, answer: Solved, explanation: list[str]) -> Plan[list[str]]:
    """The answer's warnings after a second opinion. One that agrees is added to the explanation instead."""
    try:
        check = (yield from Choice(work, located, Stop(None, _CHECK_COV)).plan()).result
    except AnalysisError as error:
        return [*answer.warnings, f"{_MAY_MISS} The check by method: auto failed: {error}."]
    outcome = f"A check by method: auto gave {check['interval'][0]:.3g} to {check['interval'][1]:.3g}"
    if not _agree(answer.result, check):
        return [f"{outcome}, which disagrees. {_MAY_MISS} Do not rely on this pf.", *answer.warnings]
    explanation.append(f"{outcome}, which agrees.")
    return list(answer.warnings)


def _is_checked(work: Work, method: CheckedSampling) -> bool:
    """Whether to check. With a model the default is not to, since the check may cost the most."""
    return not work.problem.models if method.check is None else method.check


def _agree(first: Solution, second: Solution) -> bool:
    if second["pf_is_upper_limit"]:
        return bool(first["interval"][0] <= second["pf"])
    errors = [(high - low) / 3.92 for low, high in (first["interval"], second["interval"])]
    return bool(abs(first["pf"] - second["pf"]) <= _STANDARD_ERRORS * math.hypot(*errors))


def _most_important(work: Work, located: Located) -> str:
    """The variable to integrate. One that no model takes is preferred, since models then run once a line."""
    problem = work.problem
    inputs = problem.model_inputs
    if not (nearest := nearest_mode(located)):
        raise AnalysisError(
            "FORM found no design point by which to choose a variable; name one in method.variable"
        )
    importance = dict(zip(problem.laws, nearest.points[0]["importance"], strict=True))
    return max(
        problem.random, key=lambda name: (name not in inputs and importance[name] > 0.01, importance[name])
    )


def _from_design_points(work: Work, located: Located, *, lines: bool) -> Estimator:
    for mode, solution in located.items():
        if isinstance(solution, Failure):
            raise AnalysisError(f"FORM found no design point of {mode} to sample around: {solution.reason}")
    nearest = nearest_mode(located)
    if not lines or nearest is None:
        return around_design_points(work, located)
    beta, alpha = nearest.planes(work.problem)[0]
    return _lines(work, alpha, beta=beta, antithetic=False)


def _lines(work: Work, along: str | list[float], *, beta: float, antithetic: bool) -> Estimator:
    """Line sampling `along` a named variable, or a direction."""
    inputs = work.problem.model_inputs
    # A model whose inputs do not change along a line is run once for the line.
    reruns_models = bool(inputs) and (not isinstance(along, str) or along in inputs)
    stations = CLOSE_STATIONS
    if reruns_models:
        stations = sparse_stations(None if isinstance(along, str) else beta)
    line_seconds = work.transformed_seconds
    if reruns_models or not inputs:
        line_seconds *= len(stations) + _ROOT_EVALUATIONS
    return Estimator(
        lambda seconds, draw: call(
            line_batch, seconds, work.model, along=along, stations=stations, antithetic=antithetic, **draw
        ),
        float(special.log_ndtr(-min(beta, 37))),
        seconds=2 * line_seconds if antithetic else line_seconds,
        first=_FIRST_LINES_WITH_MODELS if work.problem.models else _FIRST_LINES,
    )
