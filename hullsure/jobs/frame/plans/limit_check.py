"""The check of a ductile frame: explore, sample to learn the mechanisms that were missed, and sample again.

Only the last stage's samples are in the estimate, since they alone do not depend on one another.
"""

import math
from collections.abc import Callable, Iterable
from typing import NamedTuple

from scipy import special

from hullsure.frames.check import LimitBatch
from hullsure.frames.exploring import FARTHEST, horizon
from hullsure.frames.tally import Tally
from hullsure.jobs.frame.answer import Entry
from hullsure.jobs.frame.plans.sampling import (
    USUAL_COV,
    CheckGoal,
    CheckOutcome,
    batch_tasks,
    sampling_plan,
    tallied,
)
from hullsure.jobs.frame.plans.work import Collapse, Work, collapses_in, mechanisms_of, ranked
from hullsure.jobs.frame.tasks.frame_checks import (
    Explored,
    LimitModel,
    explore_directions,
    explore_strands,
    sample_limits,
)
from hullsure.planning.spans import Span, part_of
from hullsure.planning.steps import Model, OutOfTime, Plan, Task, call, replies

_MOST_UNZIPPED, _MOST_ADDED = 1500, 2500
# The guessed work of exploring one load case, and the analyses that one direction takes.
_EXPLORING_SECONDS, _ANALYSES_PER_DIRECTION = 15.0, 5
_SLOW_ANALYSIS = 0.007
_LEARNING_STAGES, _MOST_EFFORT = 8, 8.0
# Learning ends when the known mechanisms miss less than this many times the target COV.
_LEARNT = 4.0
_MOST_ANALYSES_FIRST, _MOST_GAPS = 1500, 400


class _Stage(NamedTuple):
    """How samples are drawn while the known mechanisms stay the same."""

    make_batch: Callable[[int], Task[LimitBatch]]
    # The guessed time of one sample, and the share of the samples that get a limit analysis.
    seconds_each: float
    analysed: float


class _KnownMechanisms:
    """The mechanisms that samples are tested against, and aimed at."""

    def __init__(self, work: Work, cases: list[int], unzipped: list[Collapse], goal: CheckGoal) -> None:
        self._work, self._cases, self._streams = work, cases, goal.streams()
        self._unzipped = unzipped[:_MOST_UNZIPPED]
        self._keys = {collapse.mechanism.key for collapse in self._unzipped}
        self.added: list[Collapse] = []
        self.gaps: list[float] = []
        # The time that goes to analyses, over that which goes to drawing samples.
        self._effort = 1.0

    @property
    def beta(self) -> float:
        """The safety index of the likeliest of them."""
        return min((collapse.beta for collapse in self._unzipped[:1] + self.added[:1]), default=math.inf)

    def add(self, collapses: Iterable[Collapse]) -> None:
        """Take in those that are new."""
        for collapse in collapses:
            if collapse.mechanism.key not in self._keys:
                self._keys.add(collapse.mechanism.key)
                self.added.append(collapse)
        self.added = ranked(self.added)

    def rebalance(self, tally: Tally) -> None:
        """Share the next stage's time between samples and analyses, by the scatter that each left."""
        self._effort = min(max(tally.best_effort(self._effort), 1.0), _MOST_EFFORT)

    def so_far(self, _: object) -> Entry | None:
        """The frame is at least as likely to collapse as by its likeliest mechanism."""
        count = len(self._unzipped) + len(self.added)
        return {"pf_at_least": float(special.ndtr(-self.beta)), "mechanisms": count} if count else None

    def stage(self, log_unit: float, *, revealed: int) -> _Stage:
        """Sampling aimed at what is known by now. Each batch returns at most `revealed` new mechanisms."""
        work, reach, gaps = self._work, horizon(self.beta), self.gaps
        unzipped = [collapse for collapse in self._unzipped if collapse.beta <= reach]
        added = [collapse for collapse in self.added if collapse.beta <= reach]
        mechanisms = mechanisms_of(unzipped + added[:_MOST_ADDED])
        model = Model.of(LimitModel(frame=work.model.text, mechanisms=mechanisms, unzipped=len(unzipped)))
        seconds = work.sample_seconds(len(mechanisms))
        analysed = min(self._effort * seconds / (work.analysis_seconds * len(self._cases)), 1)
        seconds += analysed * work.analysis_seconds * len(self._cases)

        def make_batch(count: int) -> Task[LimitBatch]:
            return call(
                sample_limits,
                seconds * count,
                model,
                cases=self._cases,
                gaps=gaps,
                log_unit=log_unit,
                seed=work.seed,
                analysed=analysed,
                revealed=revealed,
                batch=next(self._streams),
                count=count,
            )

        return _Stage(make_batch, seconds, analysed)


def limit_check_plan(
    work: Work,
    cases: list[int],
    goal: CheckGoal,
    span: Span,
    *,
    unzipped: list[Collapse],
    explored: list[Collapse] | None = None,
) -> Plan[CheckOutcome]:
    """Check a ductile frame, starting from the `unzipped` mechanisms, which have the likeliest first.

    If earlier checks have `explored` these load cases, their mechanisms are taken in place of a new search.
    """
    known, check = _KnownMechanisms(work, cases, unzipped, goal), CheckOutcome()
    if explored is None:
        yield from _exploring_plan(work, cases, known, check, part_of(span, 0, 0.1))
    else:
        known.add(explored)
    if known.beta < FARTHEST and not check.spent:
        check.log_unit = float(special.log_ndtr(-known.beta))
        yield from _learning_plan(work, known, check, goal, part_of(span, 0.1, 0.4))
        make_batch, seconds, analysed = known.stage(check.log_unit, revealed=5)
        first = math.ceil(_first_analyses(work, goal) / analysed)
        batches = yield from sampling_plan(
            check, goal, make_batch, first=first, seconds_each=seconds, span=part_of(span, 0.4, 1)
        )
        known.add(collapses_in(row for batch in batches for row in batch["revealed"]))
    check.added = known.added
    return check


def _first_analyses(work: Work, goal: CheckGoal) -> float:
    """The limit analyses of the first round: enough to see a share of Pf as large as the interval."""
    cov = goal.target_cov or (USUAL_COV if work.analysis_seconds > _SLOW_ANALYSIS else goal.cov)
    return min(7.5 / cov, _MOST_ANALYSES_FIRST)


def _exploring_plan(
    work: Work, cases: list[int], known: _KnownMechanisms, check: CheckOutcome, span: Span
) -> Plan[None]:
    """Look for mechanisms in every direction, or member by member where the directions are too many."""
    seconds_each = _ANALYSES_PER_DIRECTION * work.analysis_seconds
    most = math.ceil(_EXPLORING_SECONDS / seconds_each)
    seconds = seconds_each * min(most, len(work.data["laws"]) + work.data["loading"])
    parts = math.ceil(seconds / 2)
    tasks = [
        work.task(
            explore_directions, seconds / parts, case=case, beta=known.beta, most=most, part=part, parts=parts
        )
        for case in cases
        for part in range(parts)
    ]
    explored = yield from _exploring_round(tasks, known, check, part_of(span, 0, 0.7))
    check.unexplored = sum(part["skipped"] for part in explored[::parts])
    if check.unexplored and not check.spent and known.beta < FARTHEST:
        seconds = len(work.data["members"]) * (0.01 + 8 * work.rating_seconds)
        parts = math.ceil(seconds / 2)
        tasks = [
            work.task(explore_strands, seconds / parts, case=case, beta=known.beta, part=part, parts=parts)
            for case in cases
            for part in range(parts)
        ]
        yield from _exploring_round(tasks, known, check, part_of(span, 0.7, 1))


def _exploring_round(
    tasks: list[Task[Explored]], known: _KnownMechanisms, check: CheckOutcome, span: Span
) -> Plan[list[Explored]]:
    explored = yield from replies(tasks, span, out_of_time=OutOfTime.CUT, estimate=known.so_far)
    known.add(collapses_in(row for part in explored for row in part["found"]))
    check.analyses += sum(part["solves"] for part in explored)
    check.spent = "seconds" if len(explored) < len(tasks) else None
    return explored


def _learning_plan(
    work: Work, known: _KnownMechanisms, check: CheckOutcome, goal: CheckGoal, span: Span
) -> Plan[None]:
    """Sample in short stages, each aimed at what the last revealed, until little is missed."""
    for stage in range(_LEARNING_STAGES):
        make_batch, seconds, analysed = known.stage(check.log_unit, revealed=1000)
        count = math.ceil(_first_analyses(work, goal) / 3 / analysed)
        if goal.allowed is not None:
            count = min(count, goal.allowed // (2 * _LEARNING_STAGES))
        tasks = batch_tasks(make_batch, count, seconds)
        share = part_of(span, stage / _LEARNING_STAGES, (stage + 1) / _LEARNING_STAGES)
        batches = yield from replies(tasks, share, out_of_time=OutOfTime.CUT, estimate=known.so_far)
        check.spent = "seconds" if len(batches) < len(tasks) else None
        if (tally := tallied(batches)) is None:
            return
        known.add(collapses_in(row for batch in batches for row in batch["revealed"]))
        known.gaps = [gap for batch in batches for gap in batch["gaps"]][:_MOST_GAPS]
        known.rebalance(tally)
        check.tally = tally
        check.samples += tally.scores.count
        check.analyses += tally.solves
        if check.spent or tally.missed.total <= _LEARNT * goal.cov * tally.scores.total:
            return
