"""Run bundles in the calling process, one at a time."""

import time

from threadpoolctl import threadpool_limits

from hullsure_scheduler.engines.engine import Done, Engine, Lost
from hullsure_workers.models.hosting import stop_hosts
from hullsure_workers.worker import answer


class InlineEngine(Engine):
    def _start(self) -> None:
        self.slots = 1
        self._waiting: dict[str, str] = {}
        # Tasks set BLAS to one thread; this gives the caller's program its threads back afterwards.
        self._cleanup.enter_context(threadpool_limits(1))
        self._cleanup.callback(stop_hosts)

    def submit(self, ticket: str, message: str) -> None:
        self._waiting[ticket] = message

    def poll(self, timeout: float) -> list[Done | Lost]:
        if (ticket := next(iter(self._waiting), None)) is None:
            time.sleep(timeout)
            return []
        return [Done(ticket, answer(self._waiting.pop(ticket)))]

    def cancel(self, ticket: str) -> None:
        self._waiting.pop(ticket, None)
