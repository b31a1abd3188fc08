"""Choose the check that suits a frame, and run it for each load case and for all together."""

from collections.abc import Sequence
from typing import NamedTuple

from hullsure.jobs.frame.plans.limit_check import limit_check_plan
from hullsure.jobs.frame.plans.paths import IntegratedPath
from hullsure.jobs.frame.plans.sampling import CheckGoal, CheckOutcome
from hullsure.jobs.frame.plans.sequence_check import sequence_check_plan
from hullsure.jobs.frame.plans.work import Collapse, Work
from hullsure.planning.spans import Span, part_of
from hullsure.planning.steps import Plan, replies

# A load case's own probability may be this much less precise than that of the whole.
_CASE_COARSENESS = 4


class Unzipped(NamedTuple):
    """What the search found: the mechanisms of a ductile frame, or the failure paths of another."""

    collapses: Sequence[Collapse] = ()
    paths: Sequence[IntegratedPath] = ()


def check_plan(
    work: Work,
    cases: list[int],
    goal: CheckGoal,
    span: Span,
    unzipped: Unzipped,
    explored: list[Collapse] | None = None,
) -> Plan[CheckOutcome]:
    """Estimate by sampling the probability that any of these load cases brings collapse.

    `explored` are the mechanisms that earlier checks of the same cases found, which spares looking again.
    """
    if work.ductile:
        collapses = [collapse for collapse in unzipped.collapses if collapse.mechanism.case in cases]
        return limit_check_plan(work, cases, goal, span, unzipped=collapses, explored=explored)
    paths = [path for path in unzipped.paths if path.ending.case in cases]
    return sequence_check_plan(work, cases, goal, span, paths=paths)


def checks_plan(
    work: Work, goal: CheckGoal, span: Span, unzipped: Unzipped
) -> Plan[tuple[CheckOutcome, list[CheckOutcome]]]:
    """The check of all load cases together, and the check of each alone."""
    if len(work.cases) == 1:
        whole = yield from check_plan(work, work.cases, goal, span, unzipped)
        return whole, [whole]
    coarse = CheckGoal(None, min(_CASE_COARSENESS * goal.cov, max(goal.cov, 0.05)), goal.allowed)
    plans = [
        check_plan(work, [case], coarse._replace(number=1 + case), (0, 1), unzipped) for case in work.cases
    ]
    cases = yield from replies(plans, part_of(span, 0, 0.5))
    explored = [collapse for check in cases for collapse in check.added]
    whole = yield from check_plan(work, work.cases, goal, part_of(span, 0.5, 1), unzipped, explored)
    whole.samples += sum(check.samples for check in cases)
    whole.analyses += sum(check.analyses for check in cases)
    whole.unexplored += sum(check.unexplored for check in cases)
    whole.spent = whole.spent or next((check.spent for check in cases if check.spent), None)
    return whole, cases
