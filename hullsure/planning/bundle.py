"""Tasks that travel to a worker together, and are journalled together."""

import math
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import Any

from hullsure.planning.encoding import digest, encode
from hullsure.planning.steps import Failure, Plan, Shared, T, Task
from hullsure.planning.task import message_of

_BUNDLE_SECONDS = 0.3
# A short round is still spread over this many bundles.
_SPREAD = 8


class Bundle:
    def __init__(self, tasks: Sequence[Task]) -> None:
        self.tasks = tasks
        self.models = {task.model.digest: task.model.text for task in tasks if task.model}

    @cached_property
    def _calls(self) -> str:
        return encode(
            [
                (task.function.name, task.function.version, task.model and task.model.digest, task.arguments)
                for task in self.tasks
            ]
        )

    @cached_property
    def key(self) -> str:
        """Covers all that the results depend on, so a journal can never answer a different question."""
        return digest(self._calls)

    def message(self, *, with_models: bool) -> str:
        return f'{{"calls":{self._calls},"models":{encode(self.models if with_models else {})}}}'


def task_sized(items: Sequence[T], seconds_each: float) -> Iterator[Sequence[T]]:
    """Slices of about a bundle's work, for a task that takes many items at once."""
    size = max(1, min(math.ceil(len(items) / _SPREAD), int(_BUNDLE_SECONDS / seconds_each)))
    return (items[start : start + size] for start in range(0, len(items), size))


def bundled(steps: Iterable[Task | Shared | Plan[Any]]) -> Iterator[Bundle | Shared | Plan[Any]]:
    """The steps in order, with neighbouring small tasks joined. Workers and clocks have no say in it."""
    budget = _BUNDLE_SECONDS
    if isinstance(steps, list):
        budget = min(budget, sum(step.seconds for step in steps if isinstance(step, Task)) / _SPREAD)
    tasks: list[Task] = []
    seconds = 0.0
    for step in steps:
        if tasks and not (isinstance(step, Task) and seconds + step.seconds / 2 < budget):
            yield Bundle(tasks)
            tasks, seconds = [], 0.0
        if isinstance(step, Task):
            tasks.append(step)
            seconds += step.seconds
        else:
            yield step
    if tasks:
        yield Bundle(tasks)


def results_of(outcomes: list[Any]) -> list[Any]:
    """What a plan is sent for the outcomes of a reply: each value, or a Failure."""
    return [
        outcome["value"] if "value" in outcome else Failure(outcome.get("crash") or message_of(outcome))
        for outcome in outcomes
    ]
