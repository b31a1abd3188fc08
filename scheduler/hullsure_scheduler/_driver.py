"""Drive a plan to its end: replay the journal, send the rest to an engine, and resend what is lost."""

import uuid
from collections import Counter, deque
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from hullsure_scheduler._bundle import Bundle
from hullsure_scheduler._engines.engine import Engine, Lost
from hullsure_scheduler._steps import Failure, Plan
from hullsure_scheduler._store.store import Journal
from hullsure_scheduler._tree import Place, PlanTree
from hullsure_workers._encoding import decode

TRIES = 3
_BUNDLES_PER_SLOT = 3
_POLL_SECONDS = 0.2
# Below this many characters, sending a model costs less than asking whether it is needed.
_SMALL_MODEL = 8192


@dataclass
class _Dispatch:
    bundle: Bundle
    place: Place
    deaths: int = 0
    models_wanted: bool = False

    @property
    def runs_alone(self) -> bool:
        """On its last try nothing else is in flight, so no task is condemned for a neighbour's crime."""
        return self.deaths >= TRIES - 1


class Driver:
    def __init__(self, plan: Plan[Any], engine: Engine, journal: Journal) -> None:
        self.tree = PlanTree(plan)
        self.tasks = 0
        self.tasks_replayed = 0
        # The share of the plan that came from the journal, and so says nothing about speed.
        self.fraction_replayed = 0.0
        # Whether a task failed for a reason that another run might not meet.
        self.faulted = False
        self._engine = engine
        self._journal = journal
        self._flying: dict[str, _Dispatch] = {}
        self._again: deque[_Dispatch] = deque()
        self._model_sends: Counter[str] = Counter()

    def run(self, on_change: Callable[[], None]) -> Any:
        """The plan's result, or its Failure."""
        try:
            self._fill()
            while not self.tree.done:
                on_change()
                self._collect()
                self._fill()
        finally:
            for ticket in self._flying:
                self._engine.cancel(ticket)
        return self.tree.outcome

    def _fill(self) -> None:
        while len(self._flying) < _BUNDLES_PER_SLOT * self._engine.slots:
            if self._flying and any(d.runs_alone for d in (next(iter(self._flying.values())), *self._again)):
                return
            if self._again:
                dispatch = self._again.popleft()
            elif ready := self.tree.next_bundle():
                dispatch = _Dispatch(*ready)
            else:
                return
            if (reply := self._journal.recall(dispatch.bundle.key)) is None:
                self._send(dispatch)
            else:
                before = self.tree.fraction()
                self._deliver(dispatch, decode(reply)["outcomes"])
                self.tasks_replayed += 1
                self.fraction_replayed += self.tree.fraction() - before

    def _send(self, dispatch: _Dispatch) -> None:
        large = [digest for digest, text in dispatch.bundle.models.items() if len(text) > _SMALL_MODEL]
        self._model_sends.update(large)
        known = bool(large) and all(self._model_sends[digest] > self._engine.slots for digest in large)
        # A ticket is never used twice, so a late or repeated reply finds no one waiting for it.
        ticket = uuid.uuid4().hex
        self._flying[ticket] = dispatch
        self._engine.submit(ticket, dispatch.bundle.message(with_models=dispatch.models_wanted or not known))

    def _collect(self) -> None:
        answered, keep = [], {}
        for event in self._engine.poll(_POLL_SECONDS):
            dispatch = self._flying.pop(event.ticket, None)
            if dispatch is None:
                continue
            if isinstance(event, Lost):
                self._retry(dispatch, died=event.started)
            elif (outcomes := decode(event.reply).get("outcomes")) is None:
                dispatch.models_wanted = True
                self._again.append(dispatch)
            else:
                answered.append((dispatch, outcomes))
                if any("crash" in outcome for outcome in outcomes):
                    self.faulted = True
                else:
                    keep[dispatch.bundle.key] = event.reply
        self._journal.record(keep)
        for dispatch, outcomes in answered:
            self._deliver(dispatch, outcomes)

    def _retry(self, dispatch: _Dispatch, *, died: bool) -> None:
        dispatch.deaths += died
        tasks, place = dispatch.bundle.tasks, dispatch.place
        if dispatch.deaths < TRIES:
            self._again.append(dispatch)
        elif len(tasks) > 1:
            # Halve the bundle until the task that kills its worker is alone.
            half = len(tasks) // 2
            self._again.append(_Dispatch(Bundle(tasks[:half]), place, TRIES - 1))
            self._again.append(_Dispatch(Bundle(tasks[half:]), place.shifted(half), TRIES - 1))
        else:
            self.faulted = True
            reason = f"the worker died each of the {TRIES} times that task {tasks[0].function.name} was tried"
            self._deliver(dispatch, [{"crash": f"{reason}; it may have run out of memory"}])

    def _deliver(self, dispatch: _Dispatch, outcomes: list[dict[str, Any]]) -> None:
        self.tasks += 1
        results = [
            outcome["value"] if "value" in outcome else Failure(outcome.get("error") or outcome["crash"])
            for outcome in outcomes
        ]
        self.tree.deliver(dispatch.place, results)
