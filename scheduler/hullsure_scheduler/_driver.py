"""Drive one job's plan: replay its journal, offer the rest to be run, and offer again what is lost."""

import logging
import time
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from hullsure.errors import StoreError
from hullsure.jobs.conclusion import failure_of_plan
from hullsure.planning.budget import stop_if_out_of_time
from hullsure.planning.bundle import Bundle, results_of
from hullsure.planning.encoding import decode
from hullsure.planning.steps import UNFINISHED, Plan
from hullsure.planning.tree import Place, PlanTree
from hullsure_scheduler.engines.engine import Done, Lost
from hullsure_scheduler.store.journal import Journal

TRIES = 3
_log = logging.getLogger(__name__)


@dataclass
class Dispatch:
    bundle: Bundle
    place: Place
    deaths: int = 0
    models_wanted: bool = False

    @property
    def runs_alone(self) -> bool:
        """On its last try nothing else is in flight, so no task is condemned for a neighbour's crime."""
        return self.deaths >= TRIES - 1


class Driver:
    def __init__(
        self,
        plan: Plan[Any],
        journal: Journal,
        *,
        seconds_allowed: float | None = None,
        seconds_used: float = 0.0,
    ) -> None:
        self.tree = PlanTree(plan)
        self.journal = journal
        self.tasks = 0
        self.tasks_replayed = 0
        # The share of the plan that came from the journal, and so says nothing about speed.
        self.fraction_replayed = 0.0
        # Whether the job met a fault or a time limit that another run might not.
        self.could_do_better = False
        # The time for which the job has had bundles in flight.
        self.seconds_used = seconds_used
        self.flying: dict[str, Dispatch] = {}
        self._waiting: deque[Dispatch] = deque()
        self._caught_up = False
        self._seconds_allowed = seconds_allowed

    @property
    def on_last_try(self) -> bool:
        # A last try is only sent when nothing else is in flight, so it would be the first.
        first = next(iter(self.flying.values()), None)
        return bool(first and first.runs_alone) or any(dispatch.runs_alone for dispatch in self._waiting)

    def prepare(self, until: float) -> bool:
        """Whether a bundle is ready for `take`. Replays the journal until one is, or until this time."""
        with self._contained():
            while not self.tree.done and time.monotonic() < until:
                if not self._waiting:
                    if not (ready := self.tree.next_bundle()):
                        break
                    self._waiting.append(Dispatch(*ready))
                if (reply := self.journal.recall(self._waiting[0].bundle.key)) is None:
                    return True
                before = self.tree.fraction()
                self._deliver(self._waiting.popleft(), decode(reply)["outcomes"])
                self.tasks_replayed += 1
                self.fraction_replayed += self.tree.fraction() - before
        return False

    def take(self, ticket: str) -> Dispatch:
        self._caught_up = True
        self.flying[ticket] = self._waiting.popleft()
        return self.flying[ticket]

    def hear(self, event: Done | Lost) -> None:
        dispatch = self.flying.pop(event.ticket)
        if self.tree.done:
            return
        with self._contained():
            if isinstance(event, Lost):
                self._retry(dispatch, died=event.started)
            elif (outcomes := decode(event.reply).get("outcomes")) is None:
                dispatch.models_wanted = True
                self._waiting.append(dispatch)
            else:
                if any("crash" in outcome for outcome in outcomes):
                    self.could_do_better = True
                else:
                    self.journal.record(dispatch.bundle.key, event.reply)
                self._deliver(dispatch, outcomes)

    def keep_to_budget(self) -> list[str]:
        """Gives up the bundles that there is no time for, and returns the tickets of those in flight."""
        # A job that resumes when its time is nearly up first gets back what is in its journal.
        if not self._caught_up or not stop_if_out_of_time(
            self.tree, seconds_used=self.seconds_used, seconds_allowed=self._seconds_allowed
        ):
            return []
        self.could_do_better = True
        tickets = [ticket for ticket, dispatch in self.flying.items() if not self.tree.wanted(dispatch.place)]
        given_up = [self.flying.pop(ticket) for ticket in tickets]
        given_up += [dispatch for dispatch in self._waiting if not self.tree.wanted(dispatch.place)]
        self._waiting = deque(dispatch for dispatch in self._waiting if self.tree.wanted(dispatch.place))
        with self._contained():
            for dispatch in given_up:
                self.tree.deliver(dispatch.place, [UNFINISHED] * len(dispatch.bundle.tasks))
        return tickets

    def _retry(self, dispatch: Dispatch, *, died: bool) -> None:
        dispatch.deaths += died
        tasks, place = dispatch.bundle.tasks, dispatch.place
        fate = "died with its worker" if died else "was lost on its way"
        _log.info("Task %s %s.", tasks[0].function.name, fate, extra={"job_id": self.journal.job_id})
        if dispatch.deaths < TRIES:
            self._waiting.append(dispatch)
        elif len(tasks) > 1:
            # Halve the bundle until the task that kills its worker is alone.
            half = len(tasks) // 2
            self._waiting.append(Dispatch(Bundle(tasks[:half]), place, TRIES - 1))
            self._waiting.append(Dispatch(Bundle(tasks[half:]), place.shifted(half), TRIES - 1))
        else:
            self.could_do_better = True
            reason = f"the worker died each of the {TRIES} times that task {tasks[0].function.name} was tried"
            self._deliver(dispatch, [{"crash": f"{reason}; it may have run out of memory"}])

    def _deliver(self, dispatch: Dispatch, outcomes: list[dict[str, Any]]) -> None:
        self.tasks += 1
        self.tree.deliver(dispatch.place, results_of(outcomes))

    @contextmanager
    def _contained(self) -> Iterator[None]:
        """A fault in a plan ends its own job, and not the scheduler that runs others beside it."""
        try:
            yield
        except StoreError:
            raise
        except Exception as error:
            _log.info("The plan raised.", exc_info=True, extra={"job_id": self.journal.job_id})
            self.could_do_better = self.tree.done = True
            self.tree.outcome = failure_of_plan(error)
