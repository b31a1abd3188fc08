"""Run any kind's plan on every case of a sweep."""

import itertools
import math
from collections.abc import Callable, Iterator, Sized
from typing import Any, Protocol, TypeVar

from hullsure.planning.steps import UNFINISHED, Answer, Failure, OutOfTime, Plan, Round
from hullsure.planning.sweep_cases import Cases, Rank
from hullsure.planning.together import contained, together

# Cases are started a slice at a time. These bound its memory, and how long it keeps other jobs waiting.
_FEWEST_CASES, _MOST_CASES = 64, 2048
_SLICE_CHARACTERS, _SLICE_TASKS = 1_000_000, 4096
_SLICES_AT_ONCE = 4


Case = TypeVar("Case", covariant=True)


class SweptCases(Protocol[Case]):
    """The cases of a sweep, which are made as they are needed."""

    size: int
    # A measure of the time and memory that one case takes to check and to hold.
    case_characters: int

    @property
    def rank(self) -> Rank | None: ...

    def __iter__(self) -> Iterator[tuple[dict[str, Any], Case]]:
        """Each case's parameters, and what its plan takes."""

    def parameters(self, first: int) -> Iterator[dict[str, Any]]:
        """The parameters alone, from the case at this place on."""


def sweep_plan(sweep: SweptCases[Case], plan: Callable[[Case], Plan[Answer]]) -> Plan[Cases]:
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


def _slice_size(sweep: SweptCases[Case], plan: Callable[[Case], Plan[Answer]]) -> int:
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
