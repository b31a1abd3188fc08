"""Run bundles on a Dask cluster: the one at an address, or one on loopback that lasts for the job."""

from __future__ import annotations

import logging
from queue import SimpleQueue

import dask.config
from distributed import Client, Future, KilledWorker, LocalCluster

from hullsure._errors import RunError
from hullsure_scheduler._engines.engine import Done, Engine, Lost, drain
from hullsure_scheduler._engines.processes import Supervised
from hullsure_workers._execute import execute

_CONNECT_SECONDS = 10


class DaskEngine(Engine):
    def __init__(self, slots: int, address: str | None = None) -> None:
        super().__init__(slots)
        self._address = address
        self._workers: list[Supervised] = []
        self._futures: dict[str, Future[str]] = {}
        self._finished: SimpleQueue[Future[str]] = SimpleQueue()

    def _start(self) -> None:
        address = self._address or self._start_cluster()
        try:
            self._client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            raise RunError(f"cannot reach the Dask scheduler: {error}") from None
        self._cleanup.callback(self._client.close)

    def _start_cluster(self) -> str:
        # The driver counts the deaths, so Dask must report the first and not try again itself.
        with dask.config.set({"distributed.scheduler.allowed-failures": 0}):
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
        return str(cluster.scheduler_address)

    def submit(self, ticket: str, message: str) -> None:
        self._require_connection()
        future = self._client.submit(execute, message, key=f"hullsure-{ticket}")
        self._futures[ticket] = future
        future.add_done_callback(self._finished.put)

    def poll(self, timeout: float) -> list[Done | Lost]:
        for worker in self._workers:
            worker.revive()
        finished = drain(self._finished, timeout)
        self._require_connection()
        if self._address:
            self.slots = max(1, self._client.scheduler_info().get("total_threads", self.slots))
        tickets = [str(future.key).removeprefix("hullsure-") for future in finished]
        return [
            self._event(ticket, self._futures.pop(ticket)) for ticket in tickets if ticket in self._futures
        ]

    def cancel(self, ticket: str) -> None:
        if future := self._futures.pop(ticket, None):
            future.release()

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
