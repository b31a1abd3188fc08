"""Subset simulation: a pilot run, and then independent runs through its levels."""

from hullsure.errors import AnalysisError
from hullsure.jobs.reliability.plans.sampling import Estimator, Stop, sampled_answer, sampling_plan
from hullsure.jobs.reliability.plans.work import Work
from hullsure.jobs.reliability.solution import Solved
from hullsure.jobs.reliability.tasks.sampling import subset_batch, subset_pilot
from hullsure.planning.steps import Plan, call
from hullsure.reliability.scores import FEW_FAILURES

_MOST_LEVELS = 100
# Chains that accept less than this have hardly left their seeds.
_STUCK = 0.03
_SECONDS_PER_LEVEL = 5e-4


def subset_plan(work: Work, stop: Stop, *, samples_per_level: int, survival: bool = False) -> Plan[Solved]:
    """The answer by subset simulation. Raises AnalysisError if the pilot run reaches no failure."""
    level_seconds = _SECONDS_PER_LEVEL + samples_per_level * work.transformed_seconds
    # The pilot and two runs must fit in the budget.
    levels = _MOST_LEVELS if work.samples_left is None else work.samples_left // (3 * samples_per_level) - 1
    if levels < 0:
        raise AnalysisError("the sample budget is too small for three subset runs; lower samples_per_level")
    task = call(
        subset_pilot,
        5 * level_seconds,
        work.model,
        **work.stream(),
        samples=samples_per_level,
        survival=survival,
        most_levels=min(levels, _MOST_LEVELS),
    )
    [pilot] = yield from work.analyse([task], (0.0, 0.0))
    work.samples += pilot["evaluations"]
    count = len(pilot["levels"])
    acceptances = (acceptance for _, _, acceptance in pilot["levels"])
    stuck = ", ".join(str(level) for level, share in enumerate(acceptances, 1) if share < _STUCK)
    if not pilot["failures"]:
        cause = "failure may be impossible, or the limit state flat there; method: auto copes with both"
        if count == levels < _MOST_LEVELS:
            cause = "the sample budget allows no more"
        elif stuck:
            cause = f"its chains hardly moved at level {stuck}, so the limit state may be too rough for them"
        raise AnalysisError(
            f"subset simulation stalled after {count} levels, with the limit state no lower than "
            f"{pilot['lowest']:.3g}: {cause}"
        )
    estimator = Estimator(
        lambda seconds, draw: call(
            subset_batch,
            seconds,
            work.model,
            samples=samples_per_level,
            survival=survival,
            levels=pilot["levels"],
            **draw,
        ),
        pilot["log_probability"],
        seconds=(count + 1) * level_seconds,
        samples=(count + 1) * samples_per_level,
        first=FEW_FAILURES,
        of_survival=survival,
    )
    answer = sampled_answer(work, (yield from sampling_plan(work, estimator, stop)), stop.target_cov)
    if stuck:
        warning = f"The chains hardly moved at level {stuck}, so the runs may miss part of the failures."
        return answer._replace(warnings=[warning, *answer.warnings])
    return answer
