"""Run bundles in the calling process, one at a time."""

import time
from collections.abc import Mapping

from hullsure.planning.in_process import one_blas_thread
from hullsure.planning.response_models import SuppliedModel
from hullsure_scheduler.engines.engine import Done, Engine, Lost
from hullsure_workers.models.hosting import stop_hosts
from hullsure_workers.worker import answer


class InlineEngine(Engine):
    def __init__(self, slots: int, functions: Mapping[str, SuppliedModel] | None = None) -> None:
        super().__init__(slots)
        self._functions = functions

    def _start(self) -> None:
        self.slots = 1
        self._waiting: dict[str, str] = {}
        self._cleanup.enter_context(one_blas_thread())
        self._cleanup.callback(stop_hosts)

    def submit(self, ticket: str, message: str) -> None:
        self._waiting[ticket] = message

    def poll(self, timeout: float) -> list[Done | Lost]:
        if (ticket := next(iter(self._waiting), None)) is None:
            time.sleep(timeout)
            return []
        return [Done(ticket, answer(self._waiting.pop(ticket), self._functions))]

    def cancel(self, ticket: str) -> None:
        self._waiting.pop(ticket, None)
