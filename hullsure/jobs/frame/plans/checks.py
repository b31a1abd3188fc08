"""Choose the check that suits a frame, and run it for each load case and for all together."""

from collections.abc import Sequence
from typing import NamedTuple

from hullsure.frames.unzipping import Ending
from hullsure.jobs.frame.plans.limit_check import limit_check_plan
from hullsure.jobs.frame.plans.sampling import Checked, Goal
from hullsure.jobs.frame.plans.sequence_check import sequence_check_plan
from hullsure.jobs.frame.plans.work import Collapse, Reply, Span, Work, part_of
from hullsure.planning.steps import Plan, Round

# A load case's own probability may be this much less precise than that of the whole.
_CASE_COARSENESS = 4


class Unzipped(NamedTuple):
    collapses: Sequence[Collapse] = ()
    paths: Sequence[tuple[Ending, Reply]] = ()


def check_plan(
    work: Work,
    cases: list[int],
    goal: Goal,
    span: Span,
    unzipped: Unzipped,
    explored: list[Collapse] | None = None,
) -> Plan[Checked]:
    if work.ductile:
        own = [each for each in unzipped.collapses if each.mechanism.case in cases]
        return limit_check_plan(work, cases, goal, span, unzipped=own, explored=explored)
    return sequence_check_plan(
        work, cases, goal, span, paths=[pair for pair in unzipped.paths if pair[0].case in cases]
    )


def checks_plan(
    work: Work, goal: Goal, span: Span, unzipped: Unzipped
) -> Plan[tuple[Checked, list[Checked]]]:
    """That of the whole, and that of each load case."""
    if len(work.cases) == 1:
        whole = yield from check_plan(work, work.cases, goal, span, unzipped)
        return whole, [whole]
    coarse = Goal(None, min(_CASE_COARSENESS * goal.cov, max(goal.cov, 0.05)), goal.allowed)
    plans = [
        check_plan(work, [case], coarse._replace(number=1 + case), (0, 1), unzipped) for case in work.cases
    ]
    cases: list[Checked] = yield Round(plans, part_of(span, 0, 0.5))
    explored = [each for checked in cases for each in checked.added]
    whole = yield from check_plan(work, work.cases, goal, part_of(span, 0.5, 1), unzipped, explored)
    whole.samples += sum(checked.samples for checked in cases)
    whole.analyses += sum(checked.analyses for checked in cases)
    whole.unexplored += sum(checked.unexplored for checked in cases)
    whole.spent = whole.spent or next((checked.spent for checked in cases if checked.spent), None)
    return whole, cases
