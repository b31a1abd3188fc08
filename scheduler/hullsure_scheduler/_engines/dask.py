"""Run bundles on a Dask cluster: one at an address, one from a batch system, or one on loopback."""

from __future__ import annotations

import logging
import math
import time
from queue import SimpleQueue
from typing import Any

import dask.config
from distributed import Client, Future, KilledWorker, LocalCluster

from hullsure._errors import RunError
from hullsure_scheduler._engines.batch_system import BatchSystem, start_cluster
from hullsure_scheduler._engines.engine import Done, Engine, Lost, drain
from hullsure_scheduler._engines.processes import Supervised
from hullsure_workers._dask import execute_unless_cancelled
from hullsure_workers._execute import execute

_CONNECT_SECONDS = 10
_UNATTENDED_SECONDS = 60.0


class DaskEngine(Engine):
    # A worker may have several threads, and also holds the replies that have not been fetched.
    isolates_deaths = False

    def __init__(
        self, slots: int, address: str | None = None, batch_system: BatchSystem | None = None
    ) -> None:
        super().__init__(slots)
        self._address = address
        self._batch_system = batch_system
        self._workers: list[Supervised] = []
        self._futures: dict[str, Future[str]] = {}
        self._finished: SimpleQueue[Future[str]] = SimpleQueue()
        self._attended = self._count_due = time.monotonic()

    def _start(self) -> None:
        # The driver counts the deaths, so Dask must report the first and not try again itself.
        with dask.config.set({"distributed.scheduler.allowed-failures": 0}):
            if self._batch_system:
                cluster = start_cluster(self._batch_system, lambda: len(self._futures), self._cleanup)
            else:
                cluster = self._address or self._start_locally()
        try:
            self._client = Client(cluster, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            raise RunError(f"cannot reach the Dask scheduler: {error}") from None
        self._cleanup.callback(self._client.close)

    def _start_locally(self) -> Any:
        cluster = LocalCluster(
            n_workers=0,
            host="127.0.0.1",
            dashboard_address="127.0.0.1:0",
            scheduler_kwargs={"dashboard": False},
            silence_logs=logging.CRITICAL,
        )
        self._cleanup.callback(cluster.close)
        for _ in range(self.slots):
            self._workers.append(Supervised("hullsure_workers._dask_worker", cluster.scheduler_address))
            self._cleanup.callback(self._workers[-1].stop)
        return cluster.scheduler_address

    def submit(self, ticket: str, message: str) -> None:
        self._require_connection()
        # Someone else's worker may hold their data, or never be started again.
        function = execute if self._address else execute_unless_cancelled
        future = self._client.submit(function, message, key=f"hullsure-{ticket}")
        self._futures[ticket] = future
        future.add_done_callback(self._finished.put)

    def poll(self, timeout: float) -> list[Done | Lost]:
        for worker in self._workers:
            worker.revive()
        finished = drain(self._finished, timeout)
        self._require_connection()
        if not self._workers:
            self._count_workers()
        tickets = [str(future.key).removeprefix("hullsure-") for future in finished]
        return [
            self._event(ticket, self._futures.pop(ticket)) for ticket in tickets if ticket in self._futures
        ]

    def cancel(self, ticket: str) -> None:
        if future := self._futures.pop(ticket, None):
            future.release()

    def _count_workers(self) -> None:
        if time.monotonic() < self._count_due:
            return
        self._count_due = time.monotonic() + 1
        try:
            threads = sum(self._client.nthreads().values())
        except OSError:
            raise RunError("the connection to the Dask scheduler was lost") from None
        self.slots = max(1, threads)
        if threads or not self._futures:
            self._attended = time.monotonic()
        elif time.monotonic() - self._attended > _UNATTENDED_SECONDS:
            self._attended = math.inf
            logging.getLogger(__name__).warning("Still waiting for a Dask worker.")

    def _event(self, ticket: str, future: Future[str]) -> Done | Lost:
        try:
            return Done(ticket, future.result(timeout=_CONNECT_SECONDS))
        except KilledWorker:
            return Lost(ticket, started=True)
        except Exception as error:
            if future.status == "error":
                raise RunError(
                    f"a Dask worker could not run Hullsure; is it installed there? {error}"
                ) from None
            return Lost(ticket, started=False)
        finally:
            future.release()

    def _require_connection(self) -> None:
        if self._client.status != "running":
            raise RunError("the connection to the Dask scheduler was lost")
