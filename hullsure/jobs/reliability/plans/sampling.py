"""Batches of any unbiased estimator, to a number of samples or a coefficient of variation."""

import math
from collections.abc import Iterator
from functools import partial, reduce
from typing import Any, NamedTuple

from scipy import special

from hullsure.errors import AnalysisError, describe_point
from hullsure.jobs._common.convergence import Convergence
from hullsure.jobs.reliability.methods import DEFAULT_TARGET_COV
from hullsure.jobs.reliability.plans.monte_carlo import (
    BATCHES_PER_ROUND,
    FEW_FAILURES,
    UNDEFINED_ADVICE,
    UNDEFINED_SHARE,
    unseen_modes,
)
from hullsure.jobs.reliability.plans.work import BATCH_SECONDS, UNDERFLOW_WARNING, Reply, Work
from hullsure.limits import Limit
from hullsure.planning.steps import UNFINISHED, Answer, Plan, Spent
from hullsure.planning.task import TaskFunction
from hullsure.probability.multinormal import safety_index
from hullsure.reliability.scores import Batch, Scores

# One score's share of the squares beyond which sampling goes on, whatever the COV seems to be.
_DOMINANT = 0.2
_GROWTH = 8
_USUAL_SECONDS, _LEAST_SAMPLES = 60.0, 100_000


class Estimator(NamedTuple):
    function: TaskFunction
    arguments: dict[str, Any]
    log_unit: float
    # A guess at the time of one score, the samples that it counts as, and the scores of the first round.
    seconds: float
    samples: int
    first: int

    @property
    def of_survival(self) -> bool:
        return bool(self.arguments.get("survival"))


class Stop(NamedTuple):
    """Sampling ends at whichever comes first."""

    samples: int | None
    target_cov: float | None

    def most(self, sample_seconds: float) -> int:
        """Without a number from the job, about a minute of work at the usual target."""
        seconds = _USUAL_SECONDS * max((DEFAULT_TARGET_COV / (self.target_cov or 1)) ** 2, 1)
        return self.samples or int(
            min(max(seconds / sample_seconds, _LEAST_SAMPLES), Limit.SAMPLES.allowed())
        )


class Patience(NamedTuple):
    """Sampling is abandoned when one score has more of the squares, or the rest would take longer."""

    dominance: float
    seconds: float


class Sampled(NamedTuple):
    estimator: Estimator
    batch: Batch
    spent: Spent | None
    abandoned: bool
    convergence: Convergence

    @property
    def log_probability(self) -> float:
        return min(math.log(self.batch.scores.mean) + self.estimator.log_unit, 0.0)


def sampling_plan(
    work: Work, estimator: Estimator, stop: Stop, patience: Patience | None = None
) -> Plan[Sampled]:
    asked = max(stop.most(estimator.seconds / estimator.samples) // estimator.samples, 2)
    most = asked if work.samples_left is None else min(asked, work.samples_left // estimator.samples)
    size = max(int(BATCH_SECONDS / estimator.seconds), math.ceil(20 / estimator.samples))
    total, arguments = Batch(), estimator.arguments | {"log_unit": estimator.log_unit}
    spent: Spent | None = None
    convergence = Convergence()
    needed, abandoned = _needed(total.scores, most, stop.target_cov, estimator.first), False
    while needed > total.scores.count and not (spent or abandoned):
        done = total.scores.count
        reach = min(needed, max(estimator.first, _GROWTH * done), done + size * BATCHES_PER_ROUND)
        counts = [min(size, reach - start) for start in range(done, reach, size)]
        steps = [
            work.step(
                estimator.function, {**arguments, **work.stream(), "count": count}, count * estimator.seconds
            )
            for count in counts
        ]
        span = (0.1 + 0.9 * done / needed, 0.1 + 0.9 * reach / needed)
        replies = yield from work.batches(steps, span, partial(_so_far, estimator, total))
        for reply in replies:
            total = _added(total, [reply])
            convergence.note(total.scores.count * estimator.samples, partial(_so_far, estimator, total, []))
        spent = "seconds" if len(replies) < len(steps) else None
        if total.undefined >= FEW_FAILURES:
            _require_defined(estimator, total)
        needed = _needed(total.scores, most, stop.target_cov, estimator.first)
        if patience and not spent and 2 * total.scores.count <= most:
            left = _needed(total.scores, 10**18, stop.target_cov, estimator.first) - total.scores.count
            abandoned = (
                total.scores.dominance > patience.dominance or left * estimator.seconds > patience.seconds
            )
    if not (spent or abandoned) and _needed(total.scores, asked, stop.target_cov, estimator.first) > needed:
        spent = "samples"
    work.samples += total.scores.count * estimator.samples
    return Sampled(estimator, total, spent, abandoned, convergence)


def sampled_answer(work: Work, sampled: Sampled, target_cov: float | None) -> Answer:
    estimator, total, spent, _, convergence = sampled
    if total.scores.hits < 2:
        if spent == "seconds":
            raise AnalysisError(UNFINISHED.reason)
        samples = total.scores.count * estimator.samples
        raise AnalysisError(
            f"too few of {samples:,} samples reached the limit state for an estimate; draw more"
        )
    _require_defined(estimator, total)
    result: Reply = _estimate(estimator, total) | {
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


def _of_mode(estimator: Estimator, scores: Scores, whole: float) -> Reply:
    """The samples were aimed at the system, and may say no more than that no mode is likelier."""
    if scores.hits >= FEW_FAILURES and scores.dominance <= _DOMINANT:
        return _estimate(estimator, Batch(scores)) | {"evaluations": scores.count}
    counts = {"failures": scores.hits, "samples": scores.count, "evaluations": scores.count}
    return {
        "pf": whole,
        "beta": safety_index(whole),
        "interval": (0.0, whole),
        "pf_is_upper_limit": True,
    } | counts


def _needed(scores: Scores, most: int, target_cov: float | None, first: int) -> int:
    if target_cov is None or scores.count < first:
        return most if target_cov is None else min(most, first)
    factor = max(
        (scores.cov / target_cov) ** 2, FEW_FAILURES / max(scores.hits, 1), scores.dominance / _DOMINANT
    )
    # A little extra, or every other round would end just short.
    return scores.count if factor <= 1 else math.ceil(min(most, 1.05 * factor * scores.count))


def _added(total: Batch, replies: list[Reply]) -> Batch:
    batches = (reply["batch"] for reply in replies)
    read = (
        Batch(**b | {"scores": Scores(**b["scores"]), "modes": [Scores(**m) for m in b["modes"]]})
        for b in batches
    )
    return reduce(Batch.__add__, read, total)


def _so_far(estimator: Estimator, total: Batch, replies: list[Reply]) -> Reply | None:
    total = _added(total, replies)
    return _estimate(estimator, total) if total.scores.hits >= 2 and _is_defined(total) else None


def _index(log_probability: float) -> float:
    return -float(special.ndtri_exp(log_probability))


def _estimate(estimator: Estimator, total: Batch) -> Reply:
    scores = total.scores
    log_mean, width = min(math.log(scores.mean) + estimator.log_unit, 0.0), scores.log_half_width()
    # The interval covers both readings of the undefined samples.
    low = math.exp(log_mean - width) * (1 - total.undefined_total / scores.total)
    mean, high = math.exp(log_mean), math.exp(min(log_mean + width, 0.0))
    estimate = {
        "pf": mean,
        "beta": _index(log_mean),
        "interval": (low, high),
        "cov": scores.cov,
        "failures": scores.hits,
    }
    if estimator.of_survival:
        estimate = {
            "pf": 1 - mean,
            "beta": -_index(log_mean),
            "interval": (1 - high, 1 - low),
            "cov": scores.cov * mean / max(1 - mean, 1e-300),
            "failures": scores.count - scores.hits,
        }
    if estimator.samples > 1:
        del estimate["failures"]
    return estimate | {"samples": scores.count * estimator.samples, "pf_is_upper_limit": False}


def _is_defined(total: Batch) -> bool:
    return total.undefined_total <= UNDEFINED_SHARE * total.scores.total


def _undefined_text(estimator: Estimator, total: Batch) -> str:
    chance = total.undefined_total / total.scores.count * math.exp(estimator.log_unit)
    return (
        f"the limit state is undefined (NaN) in {total.undefined:,} samples, which stand for a probability "
        f"of {chance:.2g}, first at {describe_point(total.undefined_at)}"
    )


def _require_defined(estimator: Estimator, total: Batch) -> None:
    if not _is_defined(total):
        rest = (
            (total.scores.total - total.undefined_total) / total.scores.count * math.exp(estimator.log_unit)
        )
        raise AnalysisError(
            f"{_undefined_text(estimator, total)}. Without them Pf is about {max(rest, 0):.2g}, so they "
            f"would decide it, and none is given. {UNDEFINED_ADVICE}"
        )


def _warnings(sampled: Sampled, result: Reply, target_cov: float | None) -> Iterator[str]:
    scores = sampled.batch.scores
    if scores.hits < FEW_FAILURES or scores.dominance > _DOMINANT:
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
