"""Run any kind's plan on every case of a sweep."""

import itertools
import logging
import math
from collections.abc import Callable, Iterator, Sized
from typing import Any

from hullsure._errors import AnalysisError
from hullsure.jobs import Job
from hullsure.jobs._schema import Rank
from hullsure.jobs._sweep import Sweep
from hullsure_scheduler._plans.sweep_cases import Cases
from hullsure_scheduler._steps import (
    UNFINISHED,
    Answer,
    Failure,
    OutOfTime,
    Plan,
    Round,
    Task,
    internal_error,
    reply_to,
    resume,
)

# Cases are started a slice at a time. These bound its memory, and how long it keeps other jobs waiting.
_FEWEST_CASES, _MOST_CASES = 64, 2048
_SLICE_CHARACTERS, _SLICE_TASKS = 1_000_000, 4096
_SLICES_AT_ONCE = 4
# A case whose round is lighter than this shares its trip to a worker with other cases.
_LIGHT_SECONDS = 0.05


class _Outcomes:
    """Those of one slice's cases. They are counted in `tally`, which all slices share."""

    def __init__(self, cases: int, tally: dict[str, int]) -> None:
        self.all: list[Any] = [None] * cases
        self._tally = tally

    def set(self, case: int, outcome: Answer | Failure) -> None:
        self.all[case] = outcome
        self._tally["cases_done"] += 1
        self._tally["cases_failed"] += isinstance(outcome, Failure)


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
    first = _resume(plan(job), None)
    tasks = len(first.steps) if isinstance(first, Round) and isinstance(first.steps, Sized) else 1
    size = min(_MOST_CASES, _SLICE_CHARACTERS // sweep.case_characters, _SLICE_TASKS // max(tasks, 1))
    return max(size, _FEWEST_CASES)


def _slice(
    parameters: list[dict[str, Any]], plans: list[Plan[Answer]], tally: dict[str, int], rank: Rank | None
) -> Plan[Cases]:
    outcomes = _Outcomes(len(plans), tally)
    yield from _in_step(plans, {case: _resume(plan, None) for case, plan in enumerate(plans)}, outcomes)
    return Cases.of(parameters, outcomes.all, rank)


def _in_step(plans: list[Plan[Answer]], states: dict[int, Any], outcomes: _Outcomes) -> Plan[None]:
    """Advance light cases together, so that their tasks are bundled; a heavy one goes its own way."""
    while True:
        light: dict[int, Round] = {}
        heavy: dict[int, Round] = {}
        for case, state in states.items():
            if isinstance(state, Round):
                (light if _is_light(state) else heavy)[case] = state
            else:
                outcomes.set(case, state)
        if heavy:
            alone = [_alone(plans[case], state, outcomes, case) for case, state in heavy.items()]
            yield Round([_in_step(plans, light, outcomes), *alone] if light else alone)
        if heavy or not light:
            return
        # Rounds that outlast the time budget cannot share a round with those that do not.
        finishing = {case: each for case, each in light.items() if each.out_of_time is OutOfTime.FINISH}
        chosen = finishing or light
        start, end = (sum(each.span[side] for each in light.values()) / len(light) for side in (0, 1))
        # Sent as a stream, which is not spread thin: large bundles make the best arrays.
        tasks = [task for each in chosen.values() for task in each.steps]
        late = OutOfTime.FINISH if finishing else OutOfTime.CUT
        try:
            replies = yield Round(iter(tasks), (start, end), size=len(tasks), tolerant=True, out_of_time=late)
        except AnalysisError:
            replies = []
        results = itertools.chain(replies, itertools.repeat(UNFINISHED))
        states = light | {
            case: _resume(plans[case], reply_to(each, [next(results) for _ in each.steps]))
            for case, each in chosen.items()
        }


def _is_light(round_: Round) -> bool:
    steps = round_.steps if isinstance(round_.steps, list) else [None]
    return sum(step.seconds if isinstance(step, Task) else math.inf for step in steps) < _LIGHT_SECONDS


def _alone(plan: Plan[Answer], state: Any, outcomes: _Outcomes, case: int) -> Plan[None]:
    while isinstance(state, Round):
        try:
            reply: list[Any] | Failure = yield state
        except AnalysisError as error:
            reply = Failure(str(error))
        state = _resume(plan, reply)
    outcomes.set(case, state)


def _resume(plan: Plan[Answer], reply: list[Any] | Failure | None) -> Any:
    """Not even a fault in Hullsure may let one case cost the others."""
    try:
        return resume(plan, reply)
    except Exception as error:
        logging.getLogger(__name__).debug("a case's plan raised", exc_info=True)
        return internal_error(error)
