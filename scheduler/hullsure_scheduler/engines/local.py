"""A pool of processes on this machine.

One thread tends each process, so a death costs exactly the bundle that the process held. In a
ProcessPoolExecutor it would fail every bundle in flight.
"""

import contextlib
import threading
import time
from concurrent.futures import Future, ThreadPoolExecutor
from queue import Empty, SimpleQueue

from hullsure_scheduler.engines.engine import Done, Engine, Lost
from hullsure_workers.lifetime import CANCEL_SECONDS
from hullsure_workers.processes import kill
from hullsure_workers.spare import local_worker


class _Worker:
    def __init__(self) -> None:
        self.process = local_worker()
        self.ticket: str | None = None

    def ask(self, message: str) -> str | None:
        """The reply, or None if the process died."""
        assert self.process.stdin
        assert self.process.stdout
        with contextlib.suppress(BrokenPipeError):
            self.process.stdin.write(message.encode() + b"\n")
            self.process.stdin.flush()
        line = self.process.stdout.readline()
        return line[:-1].decode() if line.endswith(b"\n") else None

    def close(self) -> None:
        kill(self.process)
        with contextlib.suppress(BrokenPipeError), self.process:
            pass


class LocalEngine(Engine):
    def _start(self) -> None:
        self._finished: SimpleQueue[Future[Done | Lost]] = SimpleQueue()
        self._futures: dict[str, Future[Done | Lost]] = {}
        # Each thread's process. One starts only when there is work for it, so a small job starts few.
        self._workers: dict[int, _Worker] = {}
        # When to kill the process of each cancelled bundle, if it is still at it.
        self._doomed: dict[str, float] = {}
        self._lock = threading.Lock()
        self._stopped = False
        self._threads = ThreadPoolExecutor(self.slots, thread_name_prefix="hullsure-worker")
        self._cleanup.callback(self._stop)

    def submit(self, ticket: str, message: str) -> None:
        self._futures[ticket] = self._threads.submit(self._run, ticket, message)
        self._futures[ticket].add_done_callback(self._finished.put)

    def poll(self, timeout: float) -> list[Done | Lost]:
        events = [future.result() for future in _drain(self._finished, timeout) if not future.cancelled()]
        for event in events:
            self._futures.pop(event.ticket, None)
        for ticket in [ticket for ticket, due in self._doomed.items() if due < time.monotonic()]:
            del self._doomed[ticket]
            with self._lock:
                for worker in self._workers.values():
                    if worker.ticket == ticket:
                        kill(worker.process)
        return events

    def cancel(self, ticket: str) -> None:
        if (future := self._futures.pop(ticket, None)) and not future.cancel():
            self._doomed[ticket] = time.monotonic() + CANCEL_SECONDS

    def _run(self, ticket: str, message: str) -> Done | Lost:
        thread = threading.get_ident()
        with self._lock:
            if self._stopped:
                return Lost(ticket, started=False)
            # A process that died while it was idle is no fault of the next bundle.
            if thread in self._workers and self._workers[thread].process.poll() is not None:
                self._workers.pop(thread).close()
            if thread not in self._workers:
                self._workers[thread] = _Worker()
            worker = self._workers[thread]
            worker.ticket = ticket
        reply, worker.ticket = worker.ask(message), None
        if reply is not None:
            return Done(ticket, reply)
        with self._lock:
            self._workers.pop(thread).close()
        return Lost(ticket, started=True)

    def _stop(self) -> None:
        with self._lock:
            self._stopped = True
            for worker in self._workers.values():
                kill(worker.process)
        self._threads.shutdown(cancel_futures=True)
        for worker in self._workers.values():
            worker.close()


def _drain(queue: SimpleQueue[Future[Done | Lost]], timeout: float) -> list[Future[Done | Lost]]:
    try:
        items = [queue.get(timeout=timeout)]
    except Empty:
        return []
    return items + [queue.get() for _ in range(queue.qsize())]
