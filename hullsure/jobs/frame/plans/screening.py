"""Choose the mechanisms that enter Ditlevsen's bounds, when there are too many for every pair.

The likeliest are not the best choice: a finely divided beam has thousands that are nearly one event, which
would crowd out a different one. So mechanisms are taken by what they add to those already held.
"""

from typing import NamedTuple

import numpy as np
from scipy import special

from hullsure.arrays import Floats
from hullsure.jobs.frame.plans.work import Collapse, Work, mechanisms_of, ranked
from hullsure.jobs.frame.tasks.frames import screen_mechanisms
from hullsure.planning.steps import OutOfTime, Plan, replies

_FIRST, _EACH_PASS, _MOST = 100, 300, 1000
_PER_TASK = 2000
# Mechanisms that together add less than this share of the likeliest one's probability are let go.
_MINOR = 1e-5


class Selection(NamedTuple):
    """The mechanisms that enter the bounds, and what the others can add."""

    # Likeliest first.
    held: list[Collapse]
    # The most that the others can add to the probability of those.
    remainder: float
    out_of_time: bool = False


def screening_plan(work: Work, collapses: list[Collapse], *, at: float) -> Plan[Selection]:
    """Choose among `collapses`, which have the likeliest first. `at` is the share of the job that is done."""
    singles = special.ndtr([-collapse.beta for collapse in collapses])
    minor = _MINOR * singles[0]
    rest, remainder = _without_minor(collapses, singles, minor)
    if len(rest) <= _MOST or singles[0] == 1:
        return Selection(rest[:_MOST], remainder)

    held, rest = rest[:_FIRST], rest[_FIRST:]
    while rest:
        parts = (rest[start : start + _PER_TASK] for start in range(0, len(rest), _PER_TASK))
        tasks = [
            work.task(screen_mechanisms, 1.0, held=mechanisms_of(held), others=mechanisms_of(part))
            for part in parts
        ]
        screened = yield from replies(tasks, (at, at), out_of_time=OutOfTime.CUT)
        if len(screened) < len(tasks):
            unscreened = float(special.ndtr([-collapse.beta for collapse in rest]).sum())
            return Selection(ranked(held), remainder + unscreened, out_of_time=True)
        added = np.concatenate(screened)
        rest, let_go = _without_minor(rest, added, minor if len(held) < _MOST else np.inf)
        remainder += let_go
        held, rest = held + rest[:_EACH_PASS], rest[_EACH_PASS:]
    return Selection(ranked(held), remainder)


def _without_minor(collapses: list[Collapse], weights: Floats, minor: float) -> tuple[list[Collapse], float]:
    """The collapses by falling weight, less the last ones that weigh under `minor`; and what those weigh."""
    order = np.argsort(-weights, kind="stable")
    major = np.cumsum(weights[order][::-1])[::-1] >= minor
    return [collapses[index] for index in order[major]], float(weights[order[~major]].sum())
