"""Batches of either check, to a number of samples or a coefficient of variation."""

import itertools
import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from functools import partial
from typing import NamedTuple, TypeVar

from hullsure.frames.tally import Batch, Tally
from hullsure.jobs._common.convergence import Convergence, ConvergencePoint
from hullsure.jobs.frame.answer import Entry, SampledPf
from hullsure.jobs.frame.plans.work import Collapse
from hullsure.jobs.reliability.plans.work import BATCH_SECONDS
from hullsure.planning.spans import Span, part_of
from hullsure.planning.steps import OutOfTime, Plan, Spent, Task, replies
from hullsure.probability.multinormal import safety_index
from hullsure.reliability.scores import FEW_FAILURES, Scores

# By default a check aims for the first COV while it is cheap, and then for the second.
_FINE_COV, _FINE_SECONDS = 0.005, 20.0
USUAL_COV, _USUAL_SECONDS = 0.01, 240.0
_GROWTH, _BATCHES_PER_ROUND = 8, 1024
_STREAMS_PER_CHECK = 2**32

AnyBatch = TypeVar("AnyBatch", bound=Batch)


class CheckGoal(NamedTuple):
    """When a check ends. `allowed` is its share of the job's budget of samples."""

    samples: int | None
    target_cov: float | None
    allowed: int | None
    # Checks with different numbers draw different samples.
    number: int = 0

    @property
    def cov(self) -> float:
        """The COV that the check aims for while it is cheap."""
        return self.target_cov or _FINE_COV

    def streams(self) -> Iterator[int]:
        """The numbers of its batches' random streams, which no other check has."""
        return itertools.count(self.number * _STREAMS_PER_CHECK)

    def needed(self, scores: Scores, *, first: int, seconds_each: float) -> int:
        """The samples needed in all, by the scores so far. `first` is the size of the first round."""
        if self.samples:
            return min(_needed(scores, self.target_cov), self.samples) if self.target_cov else self.samples
        cov = self.target_cov or USUAL_COV
        most = int(_USUAL_SECONDS * max((USUAL_COV / cov) ** 2, 1) / seconds_each)
        fine = 0 if self.target_cov else min(_needed(scores, _FINE_COV), int(_FINE_SECONDS / seconds_each))
        return max(min(_needed(scores, cov), most), fine, first)


def widened_cov(scores: Scores) -> float:
    """The COV, raised where so few samples decide it that it is itself a guess."""
    return scores.log_half_width() / 1.96 if scores.hits >= 2 else math.inf


def _needed(scores: Scores, cov: float) -> int:
    factor = min(max((widened_cov(scores) / cov) ** 2, FEW_FAILURES / max(scores.hits, 1)), 1e9)
    # A little extra, or every other round would end just short.
    return scores.count if factor <= 1 else math.ceil(1.05 * factor * scores.count)


@dataclass
class CheckOutcome:
    """What a sampled check has counted, and what that took."""

    # None until the check has samples, and for good if it finds nothing that can collapse.
    tally: Tally | None = None
    # The logarithm of the probability that is the unit of the scores.
    log_unit: float = 0.0
    # All that were drawn or solved, of which the tally has those of the last stage.
    samples: int = 0
    analyses: int = 0
    # The mechanisms that it found beside unzipping's, and the directions that were too many to explore.
    added: list[Collapse] = field(default_factory=list)
    unexplored: int = 0
    spent: Spent | None = None
    convergence: list[ConvergencePoint] = field(default_factory=list)

    def estimate(self) -> SampledPf | None:
        """The probability of collapse; None if fewer than two samples collapsed."""
        return _estimate(self.tally, self.log_unit)


def _estimate(tally: Tally | None, log_unit: float) -> SampledPf | None:
    if tally is None or tally.scores.hits < 2:
        return None
    pf, interval = tally.probability(log_unit)
    return SampledPf(pf=pf, beta=safety_index(pf), interval=interval)


def batch_tasks(
    make_batch: Callable[[int], Task[AnyBatch]], count: int, seconds_each: float
) -> list[Task[AnyBatch]]:
    """Tasks for `count` samples: at least two, so that a short stage is shared too."""
    parts = min(max(math.ceil(count * seconds_each / BATCH_SECONDS), 2), count)
    return [make_batch((count + part) // parts) for part in range(parts)]


def tallied(batches: Iterable[Batch], start: Tally | None = None) -> Tally | None:
    """The sum of the batches' tallies, added in their order to `start`."""
    for batch in batches:
        tally = Tally.from_data(batch["tally"])
        start = tally if start is None else start + tally
    return start


def sampling_plan(
    check: CheckOutcome,
    goal: CheckGoal,
    make_batch: Callable[[int], Task[AnyBatch]],
    *,
    first: int,
    seconds_each: float,
    span: Span,
) -> Plan[list[AnyBatch]]:
    """Sample until the goal is met, and put the tally in `check`. It returns the first round's batches.

    `make_batch` makes a task of so many samples, and `first` is the size of the first round.
    """
    tally: Tally | None = None
    first_batches: list[AnyBatch] = []
    done, convergence = 0, Convergence()

    def so_far(batches: list[AnyBatch]) -> Entry | None:
        estimate = _estimate(tallied(batches, tally), check.log_unit) or check.estimate()
        return None if estimate is None else dict(estimate)

    left = math.inf if goal.allowed is None else goal.allowed - check.samples
    needed = min(first, goal.samples or first)
    while needed > done and not check.spent:
        widest = done + max(int(_BATCHES_PER_ROUND * BATCH_SECONDS / seconds_each), 1)
        reach = int(min(needed, max(first, _GROWTH * done), widest, left))
        if reach <= done:
            check.spent = "samples"
            break
        tasks = batch_tasks(make_batch, reach - done, seconds_each)
        shares = (0.2 + 0.8 * done / needed, 0.2 + 0.8 * reach / needed) if done else (0.0, 0.2)
        batches = yield from replies(
            tasks, part_of(span, *shares), out_of_time=OutOfTime.CUT, estimate=so_far
        )
        check.spent = "seconds" if len(batches) < len(tasks) else None
        for batch in batches:
            tally = tallied([batch], tally)
            assert tally is not None
            convergence.note(tally.scores.count, partial(_estimate, tally, check.log_unit))
        if tally is not None:
            first_batches, done = first_batches or batches, tally.scores.count
            needed = goal.needed(tally.scores, first=first, seconds_each=seconds_each)
    if tally is not None:
        check.samples += tally.scores.count
        check.analyses += tally.solves
        if not (check.spent and check.tally and check.tally.scores.cov < tally.scores.cov):
            check.tally = tally
            if final := check.estimate():
                check.convergence = convergence.up_to(tally.scores.count, final)
    return first_batches
