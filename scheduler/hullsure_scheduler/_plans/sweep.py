"""Run any kind's plan on every case of a sweep."""

import itertools
import logging
import math
from collections.abc import Callable, Iterator
from typing import Any

from hullsure._errors import AnalysisError
from hullsure.jobs import Job
from hullsure.jobs._sweep import Sweep
from hullsure_scheduler._steps import Answer, Failure, Plan, Round, Task, reply_to, resume

_SLICE = 2048
# A case whose round is lighter than this shares its trip to a worker with other cases.
_LIGHT_SECONDS = 0.05
_WARNINGS_SHOWN = 10


def sweep_plan(sweep: Sweep, plan: Callable[[Job], Plan[Answer]]) -> Plan[Answer]:
    def slices() -> Iterator[Plan[list[dict[str, Any]]]]:
        cases = iter(sweep)
        while chosen := list(itertools.islice(cases, _SLICE)):
            yield _slice([parameters for parameters, _ in chosen], [plan(job) for _, job in chosen])

    parts = yield Round(slices(), size=math.ceil(sweep.size / _SLICE))
    cases = list(itertools.chain.from_iterable(parts))
    return Answer({"cases": cases}, _gathered_warnings(cases))


def _slice(parameters: list[dict[str, Any]], plans: list[Plan[Answer]]) -> Plan[list[dict[str, Any]]]:
    outcomes: list[Any] = [None] * len(plans)
    yield from _in_step(plans, {case: _resume(plan, None) for case, plan in enumerate(plans)}, outcomes)
    return [
        {"parameters": values, "status": "failed", "result": None, "warnings": [], "error": outcome.reason}
        if isinstance(outcome, Failure)
        else {
            "parameters": values,
            "status": "succeeded",
            "result": outcome.result,
            "warnings": outcome.warnings,
        }
        for values, outcome in zip(parameters, outcomes, strict=True)
    ]


def _in_step(plans: list[Plan[Answer]], states: dict[int, Any], outcomes: list[Any]) -> Plan[None]:
    """Advance light cases together, so that their tasks are bundled; a heavy one goes its own way."""
    while True:
        light: dict[int, Round] = {}
        heavy: dict[int, Round] = {}
        for case, state in states.items():
            if isinstance(state, Round):
                (light if _is_light(state) else heavy)[case] = state
            else:
                outcomes[case] = state
        if heavy:
            alone = [_alone(plans[case], state, outcomes, case) for case, state in heavy.items()]
            yield Round([_in_step(plans, light, outcomes), *alone] if light else alone)
        if heavy or not light:
            return
        rounds = light.values()
        start, end = (sum(each.span[side] for each in rounds) / len(rounds) for side in (0, 1))
        # Sent as a stream, which is not spread thin: large bundles make the best arrays.
        tasks = [task for each in rounds for task in each.steps]
        results = iter((yield Round(iter(tasks), (start, end), size=len(tasks), tolerant=True)))
        states = {
            case: _resume(plans[case], reply_to(each, [next(results) for _ in each.steps]))
            for case, each in light.items()
        }


def _is_light(round_: Round) -> bool:
    steps = round_.steps if isinstance(round_.steps, list) else [None]
    return sum(step.seconds if isinstance(step, Task) else math.inf for step in steps) < _LIGHT_SECONDS


def _alone(plan: Plan[Answer], state: Any, outcomes: list[Any], case: int) -> Plan[None]:
    while isinstance(state, Round):
        try:
            reply: list[Any] | Failure = yield state
        except AnalysisError as error:
            reply = Failure(str(error))
        state = _resume(plan, reply)
    outcomes[case] = state


def _resume(plan: Plan[Answer], reply: list[Any] | Failure | None) -> Any:
    """Not even a fault in Hullsure may let one case cost the others."""
    try:
        return resume(plan, reply)
    except Exception as error:
        logging.getLogger(__name__).debug("a case's plan raised", exc_info=True)
        return Failure(f"internal error, {type(error).__name__}: {error}")


def _gathered_warnings(cases: list[dict[str, Any]]) -> list[str]:
    by_text: dict[str, list[int]] = {}
    for number, case in enumerate(cases, 1):
        for text in [f"Failed: {case['error']}."] if case["status"] == "failed" else case["warnings"]:
            by_text.setdefault(text, []).append(number)
    # Failures first, then the warnings that concern the most cases.
    ranked = sorted(by_text.items(), key=lambda item: (not item[0].startswith("Failed: "), -len(item[1])))
    warnings = [f"{_which(numbers, len(cases))}: {text}" for text, numbers in ranked[:_WARNINGS_SHOWN]]
    if len(ranked) > _WARNINGS_SHOWN:
        warnings.append(
            f"{len(ranked) - _WARNINGS_SHOWN:,} more warnings and errors are listed with their cases."
        )
    return warnings


def _which(numbers: list[int], cases: int) -> str:
    if len(numbers) == cases:
        return "Every case"
    more = f" and {len(numbers) - 5:,} more" if len(numbers) > 5 else ""
    return f"Case{'s' * (len(numbers) > 1)} {', '.join(map(str, numbers[:5]))}{more}"
