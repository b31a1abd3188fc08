"""Run bundles on a Dask cluster: one at an address, one from a batch system, or one on loopback."""

from __future__ import annotations

import logging
import math
import time
from typing import Any

import dask.config
from distributed import Client, Future, KilledWorker, LocalCluster

from hullsure.errors import RunError
from hullsure_scheduler.engines.batch_system import BatchSystem, start_cluster
from hullsure_scheduler.engines.engine import Done, Engine, Lost
from hullsure_scheduler.engines.supervised import Supervised
from hullsure_workers.dask import execute_unless_cancelled
from hullsure_workers.worker import answer

_CONNECT_SECONDS = 10
_FETCH_SECONDS = 30
_LOOK_SECONDS = 0.004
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
        self._unsent: dict[str, str] = {}
        self._futures: dict[str, Future[str]] = {}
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
        self._unsent[ticket] = message

    def flush(self) -> None:
        """Dask's cost is mostly for each call, and little for each task in it."""
        if not self._unsent:
            return
        self._require_connection()
        # Someone else's worker may hold their data, or never be started again.
        function = answer if self._address else execute_unless_cancelled
        keys = [f"hullsure-{ticket}" for ticket in self._unsent]
        futures = self._client.map(function, list(self._unsent.values()), key=keys, pure=False)
        self._futures.update(zip(self._unsent, futures, strict=True))
        self._unsent.clear()

    def poll(self, timeout: float) -> list[Done | Lost]:
        for worker in self._workers:
            worker.revive()
        deadline = time.monotonic() + timeout
        # Looking costs less than a callback for each future, and lets replies be fetched together.
        while not (tickets := [ticket for ticket, future in self._futures.items() if future.done()]):
            if time.monotonic() >= deadline:
                break
            time.sleep(_LOOK_SECONDS if self._futures else timeout)
        self._require_connection()
        if not self._workers:
            self._count_workers()
        ended = {ticket: self._futures.pop(ticket) for ticket in tickets}
        replies = self._fetch(
            {ticket: future for ticket, future in ended.items() if future.status == "finished"}
        )
        events = [
            Done(ticket, replies[ticket]) if ticket in replies else _lost(ticket, future)
            for ticket, future in ended.items()
        ]
        for future in ended.values():
            future.release()
        return events

    def cancel(self, ticket: str) -> None:
        self._unsent.pop(ticket, None)
        if future := self._futures.pop(ticket, None):
            future.release()

    def _fetch(self, futures: dict[str, Future[str]]) -> dict[str, str]:
        """All the replies, or none if a worker has died with one."""

        async def gather() -> Any:
            return await self._client.gather(futures, asynchronous=True)

        try:
            return dict(self._client.sync(gather, callback_timeout=_FETCH_SECONDS)) if futures else {}
        except Exception:
            return {}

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

    def _require_connection(self) -> None:
        if self._client.status != "running":
            raise RunError("the connection to the Dask scheduler was lost")


def _lost(ticket: str, future: Future[str]) -> Lost:
    error = future.exception() if future.status == "error" else None
    if error and not isinstance(error, KilledWorker):
        raise RunError(f"a Dask worker could not run Hullsure; is it installed there? {error}")
    return Lost(ticket, started=error is not None)
