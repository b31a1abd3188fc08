"""Let any number of requests wait for jobs to end, at the cost of one query at a time."""

import asyncio
import threading
from contextlib import suppress

from hullsure.errors import StoreError
from hullsure_scheduler.store.database import Database
from hullsure_scheduler.store.queue import Queue

_POLL_SECONDS = 0.05


class Waiting:
    def __init__(self, database: Database, stop: threading.Event) -> None:
        self._queue = Queue(database, None)
        self._stop = stop
        self._waiters: dict[asyncio.Event, str] = {}
        self._watcher: asyncio.Task[None] | None = None

    async def until_ended(self, job_id: str, seconds: float) -> None:
        """Also returns when the time is up, or the service is stopping."""
        ended = asyncio.Event()
        self._waiters[ended] = job_id
        if self._watcher is None or self._watcher.done():
            self._watcher = asyncio.create_task(self._watch())
        try:
            with suppress(TimeoutError):
                await asyncio.wait_for(ended.wait(), seconds)
        finally:
            del self._waiters[ended]

    async def _watch(self) -> None:
        while self._waiters:
            await asyncio.sleep(_POLL_SECONDS)
            waiters = dict(self._waiters)
            unfinished = set() if self._stop.is_set() else set(waiters.values())
            with suppress(StoreError):
                unfinished = await asyncio.to_thread(self._queue.unfinished_among, list(unfinished))
            for ended, job_id in waiters.items():
                if job_id not in unfinished:
                    ended.set()
