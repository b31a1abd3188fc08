"""Run many plans side by side, so that the tasks of light ones share their trips to the workers."""

import itertools
import logging
import math
from collections.abc import Callable, Sequence
from typing import Any

from hullsure.errors import AnalysisError
from hullsure.planning.steps import (
    UNFINISHED,
    Failure,
    OutOfTime,
    Plan,
    Round,
    Task,
    internal_error,
    reply_to,
    resume,
)

# A plan whose round is lighter than this shares its trip to a worker with other plans.
_LIGHT_SECONDS = 0.05
Ended = Callable[[int, Any], None]


def together(plans: Sequence[Plan[Any]], on_end: Callable[[Any], None] = lambda _: None) -> Plan[list[Any]]:
    """Each plan's result, or its Failure."""
    outcomes: list[Any] = [None] * len(plans)

    def ended(number: int, outcome: Any) -> None:
        outcomes[number] = outcome
        on_end(outcome)

    yield from _in_step(plans, {number: contained(plan, None) for number, plan in enumerate(plans)}, ended)
    return outcomes


def _in_step(plans: Sequence[Plan[Any]], states: dict[int, Any], ended: Ended) -> Plan[None]:
    """A heavy plan goes its own way."""
    while True:
        light: dict[int, Round] = {}
        heavy: dict[int, Round] = {}
        for number, state in states.items():
            if isinstance(state, Round):
                (light if _is_light(state) else heavy)[number] = state
            else:
                ended(number, state)
        if heavy:
            alone = [_alone(plans[number], state, ended, number) for number, state in heavy.items()]
            yield Round([_in_step(plans, light, ended), *alone] if light else alone)
        if heavy or not light:
            return
        # Rounds that outlast the time budget cannot share a round with those that do not.
        finishing = {number: each for number, each in light.items() if each.out_of_time is OutOfTime.FINISH}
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
            number: contained(plans[number], reply_to(each, [next(results) for _ in each.steps]))
            for number, each in chosen.items()
        }


def _is_light(round_: Round) -> bool:
    steps = round_.steps if isinstance(round_.steps, list) else [None]
    return sum(step.seconds if isinstance(step, Task) else math.inf for step in steps) < _LIGHT_SECONDS


def _alone(plan: Plan[Any], state: Any, ended: Ended, number: int) -> Plan[None]:
    while isinstance(state, Round):
        try:
            reply: list[Any] | Failure = yield state
        except AnalysisError as error:
            reply = Failure(str(error))
        state = contained(plan, reply)
    ended(number, state)


def contained(plan: Plan[Any], reply: list[Any] | Failure | None) -> Any:
    """Like `resume`, but not even a fault in Hullsure may let one plan cost the others."""
    try:
        return resume(plan, reply)
    except Exception as error:
        logging.getLogger(__name__).debug("a case's plan raised", exc_info=True)
        return internal_error(error)
