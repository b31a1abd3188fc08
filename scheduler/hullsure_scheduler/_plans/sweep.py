"""Run any kind's plan on every case of a sweep."""

import itertools
import math
from collections.abc import Callable, Iterator, Sized
from typing import Any

from hullsure.jobs import Job
from hullsure.jobs._schema import Rank
from hullsure.jobs._sweep import Sweep
from hullsure_scheduler._plans.sweep_cases import Cases
from hullsure_scheduler._plans.together import contained, together
from hullsure_scheduler._steps import (
    UNFINISHED,
    Answer,
    Failure,
    OutOfTime,
    Plan,
    Round,
)

# Cases are started a slice at a time. These bound its memory, and how long it keeps other jobs waiting.
_FEWEST_CASES, _MOST_CASES = 64, 2048
_SLICE_CHARACTERS, _SLICE_TASKS = 1_000_000, 4096
_SLICES_AT_ONCE = 4


def sweep_plan(sweep: Sweep, plan: Callable[[Job], Plan[Answer]]) -> Plan[Cases]:
    size = _slice_size(sweep, plan)
    tally = {"cases": sweep.size, "cases_done": 0, "cases_failed": 0}

    def slices() -> Iterator[Plan[Cases]]:
        cases = iter(sweep)
        while chosen := list(itertools.islice(cases, size)):
            plans = [plan(job) for _, job in chosen]
            yield _slice([parameters for parameters, _ in chosen], plans, tally, sweep.rank)

    cases = Cases(rank=sweep.rank)
    for part in (
        yield Round(
            slices(),
            size=math.ceil(sweep.size / size),
            out_of_time=OutOfTime.CUT,
            estimate=lambda _: dict(tally),
            at_once=_SLICES_AT_ONCE,
        )
    ):
        cases.extend(part)
    unreached = sweep.parameters(cases.count)
    while parameters := list(itertools.islice(unreached, _MOST_CASES)):
        cases.extend(Cases.of(parameters, [UNFINISHED] * len(parameters), sweep.rank))
    return cases


def _slice_size(sweep: Sweep, plan: Callable[[Job], Plan[Answer]]) -> int:
    _, job = next(iter(sweep))
    first = contained(plan(job), None)
    tasks = len(first.steps) if isinstance(first, Round) and isinstance(first.steps, Sized) else 1
    size = min(_MOST_CASES, _SLICE_CHARACTERS // sweep.case_characters, _SLICE_TASKS // max(tasks, 1))
    return max(size, _FEWEST_CASES)


def _slice(
    parameters: list[dict[str, Any]], plans: list[Plan[Answer]], tally: dict[str, int], rank: Rank | None
) -> Plan[Cases]:
    def count(outcome: Answer | Failure) -> None:
        tally["cases_done"] += 1
        tally["cases_failed"] += isinstance(outcome, Failure)

    return Cases.of(parameters, (yield from together(plans, count)), rank)
