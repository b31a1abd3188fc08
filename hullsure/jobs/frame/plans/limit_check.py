"""The check of a ductile frame: explore, sample to learn the mechanisms that were missed, and sample again.

Only the last stage's samples are in the estimate, since they alone do not depend on one another.
"""

import math
from collections.abc import Callable, Iterable
from typing import Any

from scipy import special

from hullsure.frames.exploring import FARTHEST, horizon
from hullsure.frames.tally import Tally
from hullsure.jobs.frame.plans.sampling import USUAL_COV, Checked, Goal, batches, sampling_plan, tallied
from hullsure.jobs.frame.plans.screening import mechanisms_of
from hullsure.jobs.frame.plans.work import Collapse, Reply, Span, Work, collapses_in, part_of, ranked
from hullsure.jobs.frame.tasks.frame_checks import explore_directions, explore_strands, sample_limits
from hullsure.planning.steps import Model, OutOfTime, Plan, Round, Task

_MOST_UNZIPPED, _MOST_ADDED = 1500, 2500
# The guessed work of exploring one load case, and the analyses that one direction takes.
_EXPLORING_SECONDS, _ANALYSES_PER_DIRECTION = 15.0, 5
_SLOW_ANALYSIS = 0.007
_LEARNING_STAGES, _MOST_EFFORT = 8, 8.0
# Learning ends when the known mechanisms miss less than this many times the target COV.
_LEARNT = 4.0
_MOST_ANALYSES_FIRST, _MOST_GAPS = 1500, 400


class _Known:
    """The mechanisms that samples are tested against, and aimed at."""

    def __init__(self, work: Work, cases: list[int], unzipped: list[Collapse], goal: Goal) -> None:
        self._work, self._cases, self._streams = work, cases, goal.streams()
        self._unzipped = unzipped[:_MOST_UNZIPPED]
        self._keys = {each.mechanism.key for each in self._unzipped}
        self.added: list[Collapse] = []
        self.gaps: list[float] = []
        # The time that goes to analyses, over that which goes to drawing samples.
        self._effort = 1.0

    @property
    def beta(self) -> float:
        return min((each.beta for each in self._unzipped[:1] + self.added[:1]), default=math.inf)

    def add(self, found: Iterable[Collapse]) -> None:
        for each in found:
            if each.mechanism.key not in self._keys:
                self._keys.add(each.mechanism.key)
                self.added.append(each)
        self.added = ranked(self.added)

    def rebalance(self, tally: Tally) -> None:
        """Neyman's allocation between the two sources of scatter: the samples, and which are analysed."""
        by_analyses = tally.missed.squares
        by_samples = max(tally.scores.squares - by_analyses - tally.scores.total * tally.scores.mean, 1e-300)
        self._effort = min(max(math.sqrt(self._effort * by_analyses / by_samples), 1.0), _MOST_EFFORT)

    def so_far(self, _: list[Any]) -> Reply | None:
        count = len(self._unzipped) + len(self.added)
        return {"pf_at_least": float(special.ndtr(-self.beta)), "mechanisms": count} if count else None

    def stage(self, log_unit: float, *, revealed: int) -> tuple[Callable[[int], Task], float, float]:
        """What makes a batch, the time of one sample, and the share of them that are analysed."""
        work, reach = self._work, horizon(self.beta)
        unzipped, added = (
            [each for each in some if each.beta <= reach] for some in (self._unzipped, self.added)
        )
        mechanisms = mechanisms_of(unzipped + added[:_MOST_ADDED])
        model = Model.of({"frame": work.model.text, "mechanisms": mechanisms, "unzipped": len(unzipped)})
        seconds = work.sample_seconds(len(mechanisms))
        analysed = min(self._effort * seconds / (work.analysis_seconds * len(self._cases)), 1)
        seconds += analysed * work.analysis_seconds * len(self._cases)
        shared = {"cases": self._cases, "gaps": self.gaps, "log_unit": log_unit, "seed": work.seed}
        shared |= {"analysed": analysed, "revealed": revealed}

        def make(count: int) -> Task:
            arguments = shared | {"batch": next(self._streams), "count": count}
            return Task(sample_limits, arguments, seconds * count, model)

        return make, seconds, analysed


def limit_check_plan(
    work: Work,
    cases: list[int],
    goal: Goal,
    span: Span,
    *,
    unzipped: list[Collapse],
    explored: list[Collapse] | None = None,
) -> Plan[Checked]:
    """`unzipped` has the likeliest first. Cases that have been `explored` are not explored again."""
    known, checked = _Known(work, cases, unzipped, goal), Checked()
    if explored is None:
        yield from _exploring_plan(work, cases, known, checked, part_of(span, 0, 0.1))
    else:
        known.add(explored)
    if known.beta < FARTHEST and not checked.spent:
        checked.log_unit = float(special.log_ndtr(-known.beta))
        yield from _learning_plan(work, known, checked, goal, part_of(span, 0.1, 0.4))
        make, seconds, analysed = known.stage(checked.log_unit, revealed=5)
        first = math.ceil(_first_analyses(work, goal) / analysed)
        replies = yield from sampling_plan(
            checked, goal, make, first=first, seconds_each=seconds, span=part_of(span, 0.4, 1)
        )
        known.add(collapses_in(each for reply in replies for each in reply["revealed"]))
    checked.added = known.added
    return checked


def _first_analyses(work: Work, goal: Goal) -> float:
    """So many that a share of Pf as large as the interval could hardly go unseen."""
    cov = goal.target_cov or (USUAL_COV if work.analysis_seconds > _SLOW_ANALYSIS else goal.cov)
    return min(7.5 / cov, _MOST_ANALYSES_FIRST)


def _exploring_plan(work: Work, cases: list[int], known: _Known, checked: Checked, span: Span) -> Plan[None]:
    each = _ANALYSES_PER_DIRECTION * work.analysis_seconds
    most = math.ceil(_EXPLORING_SECONDS / each)
    seconds = each * min(most, len(work.data["laws"]) + work.data["loading"])
    parts = math.ceil(seconds / 2)
    tasks = [
        work.task(
            explore_directions, seconds / parts, case=case, beta=known.beta, most=most, part=part, parts=parts
        )
        for case in cases
        for part in range(parts)
    ]
    replies = yield from _found_plan(tasks, known, checked, part_of(span, 0, 0.7))
    checked.unexplored = sum(reply["skipped"] for reply in replies[::parts])
    if checked.unexplored and not checked.spent and known.beta < FARTHEST:
        seconds = len(work.data["members"]) * (0.01 + 8 * work.rating_seconds)
        parts = math.ceil(seconds / 2)
        tasks = [
            work.task(explore_strands, seconds / parts, case=case, beta=known.beta, part=part, parts=parts)
            for case in cases
            for part in range(parts)
        ]
        yield from _found_plan(tasks, known, checked, part_of(span, 0.7, 1))


def _found_plan(tasks: list[Task], known: _Known, checked: Checked, span: Span) -> Plan[list[Reply]]:
    replies = yield Round(tasks, span, out_of_time=OutOfTime.CUT, estimate=known.so_far)
    known.add(collapses_in(found for reply in replies for found in reply["found"]))
    checked.analyses += sum(reply["solves"] for reply in replies)
    checked.spent = "seconds" if len(replies) < len(tasks) else None
    return replies


def _learning_plan(work: Work, known: _Known, checked: Checked, goal: Goal, span: Span) -> Plan[None]:
    for stage in range(_LEARNING_STAGES):
        make, seconds, analysed = known.stage(checked.log_unit, revealed=1000)
        count = math.ceil(_first_analyses(work, goal) / 3 / analysed)
        if goal.allowed is not None:
            count = min(count, goal.allowed // (2 * _LEARNING_STAGES))
        tasks = batches(make, count, seconds)
        share = part_of(span, stage / _LEARNING_STAGES, (stage + 1) / _LEARNING_STAGES)
        replies = yield Round(tasks, share, out_of_time=OutOfTime.CUT, estimate=known.so_far)
        checked.spent = "seconds" if len(replies) < len(tasks) else None
        if (tally := tallied(replies)) is None:
            return
        known.add(collapses_in(each for reply in replies for each in reply["revealed"]))
        known.gaps = [gap for reply in replies for gap in reply["gaps"]][:_MOST_GAPS]
        known.rebalance(tally)
        checked.tally = tally
        checked.samples += tally.scores.count
        checked.analyses += tally.solves
        if checked.spent or tally.missed.total <= _LEARNT * goal.cov * tally.scores.total:
            return
