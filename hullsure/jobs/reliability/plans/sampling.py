"""Batches of any unbiased estimator, to a number of samples or a coefficient of variation."""

import math
from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

from scipy import special

from hullsure.errors import AnalysisError, describe_point
from hullsure.jobs._common.convergence import Convergence
from hullsure.jobs.reliability.methods import DEFAULT_TARGET_COV
from hullsure.jobs.reliability.plans.monte_carlo import BATCHES_PER_ROUND, UNDEFINED_ADVICE, unseen_modes
from hullsure.jobs.reliability.plans.work import BATCH_SECONDS, UNDERFLOW_WARNING, AnalysisTask, Stream, Work
from hullsure.jobs.reliability.solution import Solution, Solved
from hullsure.jobs.reliability.tasks.sampling import ScoredBatch
from hullsure.limits import Limit
from hullsure.planning.steps import UNFINISHED, Answer, Plan, Spent
from hullsure.probability.multinormal import safety_index
from hullsure.reliability.scores import DOMINANT, FEW_FAILURES, Batch, Scores

_GROWTH = 8
_USUAL_SECONDS, _LEAST_SAMPLES = 60.0, 100_000


class Draw(Stream):
    """The arguments that the batches of all estimators have in common."""

    log_unit: float
    count: int


class Estimator(NamedTuple):
    """A way to draw independent, unbiased scores of a probability, in units of exp(`log_unit`)."""

    # Makes the task of one batch, which is guessed to take so many seconds.
    task: Callable[[float, Draw], AnalysisTask[ScoredBatch]]
    log_unit: float
    # A guess at the time of one score.
    seconds: float
    # The scores of the first round.
    first: int
    # The samples that one score counts as.
    samples: int = 1
    # Whether the scores are of survival, because that is the rare event.
    of_survival: bool = False


class Stop(NamedTuple):
    """When sampling ends: at this many samples or at this COV, whichever comes first."""

    samples: int | None
    target_cov: float | None

    def most(self, sample_seconds: float) -> int:
        """The most samples to draw: the job's number, or about a minute of work at the usual target."""
        seconds = _USUAL_SECONDS * max((DEFAULT_TARGET_COV / (self.target_cov or 1)) ** 2, 1)
        return self.samples or int(
            min(max(seconds / sample_seconds, _LEAST_SAMPLES), Limit.SAMPLES.allowed())
        )


class Patience(NamedTuple):
    """Sampling is abandoned when one score has more of the squares, or the rest would take longer."""

    dominance: float
    seconds: float


class Sampled(NamedTuple):
    """All the scores that were drawn, and why the drawing ended early if it did."""

    estimator: Estimator
    batch: Batch
    spent: Spent | None
    abandoned: bool
    convergence: Convergence

    @property
    def log_probability(self) -> float:
        return self.batch.log_probability(self.estimator.log_unit)


def sampling_plan(
    work: Work, estimator: Estimator, stop: Stop, patience: Patience | None = None
) -> Plan[Sampled]:
    """Draw scores in growing rounds, until it is time to stop or `patience` is lost."""
    asked = max(stop.most(estimator.seconds / estimator.samples) // estimator.samples, 2)
    most = asked if work.samples_left is None else min(asked, work.samples_left // estimator.samples)
    size = max(int(BATCH_SECONDS / estimator.seconds), math.ceil(20 / estimator.samples))
    total, convergence = Batch(), Convergence()
    spent: Spent | None = None

    def needed_within(limit: int) -> int:
        return total.scores.needed(stop.target_cov, first=estimator.first, most=limit)

    needed, abandoned = needed_within(most), False
    while needed > total.scores.count and not (spent or abandoned):
        done = total.scores.count
        reach = min(needed, max(estimator.first, _GROWTH * done), done + size * BATCHES_PER_ROUND)
        counts = [min(size, reach - start) for start in range(done, reach, size)]
        draws: list[Draw] = [{"log_unit": estimator.log_unit, **work.stream(), "count": n} for n in counts]
        tasks = [estimator.task(draw["count"] * estimator.seconds, draw) for draw in draws]
        span = (0.1 + 0.9 * done / needed, 0.1 + 0.9 * reach / needed)
        replies = yield from work.batches(tasks, span, partial(_so_far, estimator, total))
        for reply in replies:
            total = _added(total, [reply])
            convergence.note(total.scores.count * estimator.samples, partial(_so_far, estimator, total, []))
        spent = "seconds" if len(replies) < len(tasks) else None
        if total.undefined >= FEW_FAILURES:
            _require_defined(estimator, total)
        needed = needed_within(most)
        if patience and not spent and 2 * total.scores.count <= most:
            seconds_left = (needed_within(10**18) - total.scores.count) * estimator.seconds
            abandoned = total.scores.dominance > patience.dominance or seconds_left > patience.seconds
    if not (spent or abandoned) and needed_within(asked) > needed:
        spent = "samples"
    work.samples += total.scores.count * estimator.samples
    return Sampled(estimator, total, spent, abandoned, convergence)


def sampled_answer(work: Work, sampled: Sampled, target_cov: float | None) -> Solved:
    """The answer that the scores give. Raises AnalysisError if they are too few, or largely undefined."""
    estimator, total, spent, _, convergence = sampled
    if total.scores.hits < 2:
        if spent == "seconds":
            raise AnalysisError(UNFINISHED.reason)
        samples = total.scores.count * estimator.samples
        raise AnalysisError(
            f"too few of {samples:,} samples reached the limit state for an estimate; draw more"
        )
    _require_defined(estimator, total)
    result = _estimate(estimator, total) | {
        "evaluations": work.evaluations,
        "undefined": total.undefined,
    }
    result["convergence"] = convergence.up_to(result["samples"], result)
    if total.modes:
        by_mode = zip(work.problem.modes, total.modes, strict=True)
        result["modes"] = {
            mode: _of_mode(estimator, scores, result["interval"][1]) for mode, scores in by_mode
        }
    return Answer(result, list(_warnings(sampled, result, None if spent else target_cov)), spent)


def _of_mode(estimator: Estimator, scores: Scores, whole: float) -> Solution:
    """One mode's estimate. Samples aimed at the system may show only that it is below the `whole`."""
    if scores.hits >= FEW_FAILURES and scores.dominance <= DOMINANT:
        return _estimate(estimator, Batch(scores)) | {"evaluations": scores.count}
    return {
        "pf": whole,
        "beta": safety_index(whole),
        "interval": (0.0, whole),
        "pf_is_upper_limit": True,
        "failures": scores.hits,
        "samples": scores.count,
        "evaluations": scores.count,
    }


def _added(total: Batch, replies: list[ScoredBatch]) -> Batch:
    return sum((Batch.from_data(reply["batch"]) for reply in replies), total)


def _so_far(estimator: Estimator, total: Batch, replies: list[ScoredBatch]) -> Solution | None:
    total = _added(total, replies)
    return _estimate(estimator, total) if total.scores.hits >= 2 and total.is_defined else None


def _estimate(estimator: Estimator, total: Batch) -> Solution:
    scores, log_mean = total.scores, total.log_probability(estimator.log_unit)
    mean, beta = math.exp(log_mean), -float(special.ndtri_exp(log_mean))
    low, high = total.interval(estimator.log_unit)
    estimate: Solution = {"pf": mean, "beta": beta, "interval": (low, high), "cov": scores.cov}
    failures = scores.hits
    if estimator.of_survival:
        cov = scores.cov * mean / max(1 - mean, 1e-300)
        estimate = {"pf": 1 - mean, "beta": -beta, "interval": (1 - high, 1 - low), "cov": cov}
        failures = scores.count - scores.hits
    # A score that stands for many samples is no count of their failures.
    if estimator.samples == 1:
        estimate["failures"] = failures
    return estimate | {"samples": scores.count * estimator.samples, "pf_is_upper_limit": False}


def _undefined_text(estimator: Estimator, total: Batch) -> str:
    probability = total.undefined_total / total.scores.count * math.exp(estimator.log_unit)
    return (
        f"the limit state is undefined (NaN) in {total.undefined:,} samples, which stand for a probability "
        f"of {probability:.2g}, first at {describe_point(total.undefined_at)}"
    )


def _require_defined(estimator: Estimator, total: Batch) -> None:
    if not total.is_defined:
        rest = (
            (total.scores.total - total.undefined_total) / total.scores.count * math.exp(estimator.log_unit)
        )
        raise AnalysisError(
            f"{_undefined_text(estimator, total)}. Without them Pf is about {max(rest, 0):.2g}, so they "
            f"would decide it, and none is given. {UNDEFINED_ADVICE}"
        )


def _warnings(sampled: Sampled, result: Solution, target_cov: float | None) -> Iterator[str]:
    scores = sampled.batch.scores
    if scores.hits < FEW_FAILURES or scores.dominance > DOMINANT:
        yield "A few samples decide this estimate, so even its interval is uncertain. Draw more."
    if target_cov and scores.cov > target_cov:
        yield (
            f"The target COV of {target_cov:g} was not reached in {result['samples']:,} samples; raise "
            "samples."
        )
    yield from unseen_modes(result.get("modes", {}))
    if sampled.batch.undefined:
        yield f"Counted as failed: {_undefined_text(sampled.estimator, sampled.batch)}."
    if result["pf"] == 0:
        yield UNDERFLOW_WARNING
