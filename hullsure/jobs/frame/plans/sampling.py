"""Batches of either check, to a number of samples or a coefficient of variation."""

import itertools
import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import partial
from typing import Any, NamedTuple

from hullsure.frames.tally import Tally
from hullsure.jobs._common.convergence import Convergence
from hullsure.jobs.frame.plans.work import Collapse, Reply, Span, part_of
from hullsure.jobs.reliability.plans.monte_carlo import FEW_FAILURES
from hullsure.jobs.reliability.plans.work import BATCH_SECONDS
from hullsure.planning.steps import OutOfTime, Plan, Round, Spent, Task
from hullsure.probability.multinormal import safety_index
from hullsure.reliability.scores import Scores

# By default a check aims for the first COV while it is cheap, and then for the second.
_FINE_COV, _FINE_SECONDS = 0.005, 20.0
USUAL_COV, _USUAL_SECONDS = 0.01, 240.0
_GROWTH, _BATCHES_PER_ROUND = 8, 1024
_STREAMS_PER_CHECK = 2**32


class Goal(NamedTuple):
    """When a check ends. `allowed` is its share of the job's budget of samples."""

    samples: int | None
    target_cov: float | None
    allowed: int | None
    # Checks with different numbers draw different samples.
    number: int = 0

    @property
    def cov(self) -> float:
        return self.target_cov or _FINE_COV

    def streams(self) -> Iterator[int]:
        return itertools.count(self.number * _STREAMS_PER_CHECK)

    def needed(self, scores: Scores, *, first: int, seconds_each: float) -> int:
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
class Checked:
    """`tally` is None until a check has samples, and stays so if it finds nothing that can collapse."""

    tally: Tally | None = None
    log_unit: float = 0.0
    # All that were drawn or solved, of which the tally has those of the last stage.
    samples: int = 0
    analyses: int = 0
    added: list[Collapse] = field(default_factory=list)
    unexplored: int = 0
    spent: Spent | None = None
    convergence: list[Reply] = field(default_factory=list)

    def estimate(self) -> Reply | None:
        return _estimate(self.tally, self.log_unit)


def _estimate(tally: Tally | None, log_unit: float) -> Reply | None:
    if tally is None or tally.scores.hits < 2:
        return None
    scores = tally.scores
    pf = min(scores.mean * math.exp(log_unit), 1.0)
    # By the rule of three, what no sample showed may still be there, and so may what no analysis showed.
    width = max(scores.log_half_width(), 3 / scores.count)
    high = pf * math.exp(math.hypot(width, 3 / max(tally.solves, 1)))
    return {"pf": pf, "beta": safety_index(pf), "interval": (pf * math.exp(-width), min(high, 1.0))}


def batches(make: Callable[[int], Task], count: int, seconds_each: float) -> list[Task]:
    """At least two, so that a short stage is shared too."""
    parts = min(max(math.ceil(count * seconds_each / BATCH_SECONDS), 2), count)
    return [make((count + part) // parts) for part in range(parts)]


def tallied(replies: list[Reply], start: Tally | None = None) -> Tally | None:
    for reply in replies:
        tally = Tally.from_data(reply["tally"])
        start = tally if start is None else start + tally
    return start


def sampling_plan(
    checked: Checked, goal: Goal, make: Callable[[int], Task], *, first: int, seconds_each: float, span: Span
) -> Plan[list[Reply]]:
    """The last stage, whose tally replaces any in `checked`. It returns the first round's replies."""
    tally, kept, done, convergence = None, list[Reply](), 0, Convergence()

    def so_far(replies: list[Any]) -> Reply | None:
        return _estimate(tallied(replies, tally), checked.log_unit) or checked.estimate()

    left = math.inf if goal.allowed is None else goal.allowed - checked.samples
    needed = min(first, goal.samples or first)
    while needed > done and not checked.spent:
        widest = done + max(int(_BATCHES_PER_ROUND * BATCH_SECONDS / seconds_each), 1)
        reach = int(min(needed, max(first, _GROWTH * done), widest, left))
        if reach <= done:
            checked.spent = "samples"
            break
        tasks = batches(make, reach - done, seconds_each)
        shares = (0.2 + 0.8 * done / needed, 0.2 + 0.8 * reach / needed) if done else (0.0, 0.2)
        replies = yield Round(tasks, part_of(span, *shares), out_of_time=OutOfTime.CUT, estimate=so_far)
        checked.spent = "seconds" if len(replies) < len(tasks) else None
        for reply in replies:
            tally = tallied([reply], tally)
            assert tally is not None
            convergence.note(tally.scores.count, partial(_estimate, tally, checked.log_unit))
        if tally is not None:
            kept, done = kept or replies, tally.scores.count
            needed = goal.needed(tally.scores, first=first, seconds_each=seconds_each)
    if tally is not None:
        checked.samples += tally.scores.count
        checked.analyses += tally.solves
        if not (checked.spent and checked.tally and checked.tally.scores.cov < tally.scores.cov):
            checked.tally = tally
            if final := checked.estimate():
                checked.convergence = convergence.up_to(tally.scores.count, final)
    return kept
