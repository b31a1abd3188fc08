"""Claim queued jobs, run them side by side on one engine, and save what they achieve."""

import logging
import threading
import time
import uuid
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress

from hullsure.errors import RunError, StoreError
from hullsure.planning.memory import fewer_collections
from hullsure_scheduler._dispatcher import Dispatcher
from hullsure_scheduler.engines.engine import Engine
from hullsure_scheduler.service.held_job import HeldJob
from hullsure_scheduler.service.places import TURN_SECONDS, admissions, places, takes_suspects
from hullsure_scheduler.service.trouble import Trouble
from hullsure_scheduler.store.database import Database
from hullsure_scheduler.store.leases import Leases
from hullsure_scheduler.store.upkeep import Vitals, announce, prune

_POLL_SECONDS = 0.05
_SAVE_SECONDS = 0.5
_PAUSE_SECONDS = 1.0
_RESTART_SECONDS = 3.0
_PRUNE_SECONDS = 60.0
_RENEWALS_PER_LEASE = 4
# A scheduler whose loop has not turned for this long lets its leases lapse, and fails its health check.
_STUCK_SECONDS = 600.0
_log = logging.getLogger(__name__)


def schedule(
    database: Database,
    engine: str,
    start_engine: Callable[[], Engine],
    *,
    stop: threading.Event,
    lease_seconds: float,
    keep_days: float | None,
    on_healthy: Callable[[], None],
) -> None:
    """Run until `stop` is set, through any outage of the store or the workers."""
    while not stop.is_set():
        try:
            with fewer_collections(), start_engine() as pool:
                _Scheduler(database, engine, pool, lease_seconds, keep_days, on_healthy).run(stop)
        except RunError as error:
            _log.error("The %s engine will be started again: %s", engine, error)
            stop.wait(_RESTART_SECONDS)


class _Scheduler:
    def __init__(
        self,
        database: Database,
        engine_name: str,
        engine: Engine,
        lease_seconds: float,
        keep_days: float | None,
        on_healthy: Callable[[], None],
    ) -> None:
        self._id = uuid.uuid4().hex
        self._database = database
        self._engine_name = engine_name
        self._engine = engine
        self._lease_seconds = lease_seconds
        self._keep_days = keep_days
        self._on_healthy = on_healthy
        self._leases = Leases(database, lease_seconds)
        self._dispatcher = Dispatcher(engine)
        self._held: dict[str, HeldJob] = {}
        # Replaced and never changed, since the thread that renews leases reads it.
        self._epochs: dict[str, int] = {}
        self._save_due = self._admission_due = self._prune_due = 0.0
        self._turned = time.monotonic()

    def run(self, stop: threading.Event) -> None:
        _log.info("Scheduler %s is running on the %s engine.", self._id, self._engine_name)
        trouble = Trouble("Jobs are paused")
        try:
            with self._renewing():
                while not stop.is_set():
                    self._turned = time.monotonic()
                    try:
                        self._step()
                        trouble.clear()
                    except StoreError as error:
                        # What is not yet saved stays in memory, so an outage costs only its own length.
                        trouble.report(error)
                        stop.wait(_PAUSE_SECONDS)
        finally:
            # If the store is out of reach, the leases lapse instead.
            with suppress(StoreError):
                self._hand_back(list(self._held.values()))
                announce(self._database, self._vitals(), seconds=0)

    def _step(self) -> None:
        if time.monotonic() >= self._save_due:
            self._save(list(self._held.values()))
            self._save_due = time.monotonic() + _SAVE_SECONDS
        else:
            self._save([job for job in self._held.values() if job.driver.tree.done])
        self._admit()
        self._prune()
        self._dispatcher.fill()
        ended = any(job.driver.tree.done for job in self._held.values())
        self._dispatcher.collect(0 if ended else _POLL_SECONDS)
        self._dispatcher.fill()

    def _save(self, jobs: Sequence[HeldJob]) -> None:
        if not jobs:
            return
        news = [job.news() for job in jobs]
        kept = self._leases.save(news)
        for job, each in zip(jobs, news, strict=True):
            if job.lease.id not in kept:
                self._drop(job, "The job was cancelled, or taken over by another scheduler.")
            elif each.finished:
                outline = each.finished.outline
                cause = f": {outline['error']}" if "error" in outline else ""
                self._drop(job, f"The job ended with status {outline['status']}{cause}.")

    def _admit(self) -> None:
        if time.monotonic() < self._admission_due:
            return
        held, most = self._held.values(), places(self._engine.slots)
        room = most - len(held)
        if room <= 0 and all(job.seconds_held < TURN_SECONDS for job in held):
            return
        # Jobs are left to a scheduler that can run them.
        if self._engine.reachable:
            candidates = self._leases.candidates(most, held=self._held, suspects=takes_suspects(held))
            admitted, displaced = admissions(candidates, held, room)
            self._hand_back(displaced)
            self._claim([candidate.id for candidate in admitted])
        self._admission_due = time.monotonic() + (_POLL_SECONDS if room > 0 else _PAUSE_SECONDS)

    def _claim(self, ids: Sequence[str]) -> None:
        leases = self._leases.claim(ids) if ids else []
        self._epochs = self._epochs | {lease.id: lease.epoch for lease in leases}
        for lease in leases:
            verb = "taken over" if lease.takeovers else "started"
            _log.info("The job was %s by scheduler %s.", verb, self._id, extra={"job_id": lease.id})
            job = self._held[lease.id] = HeldJob(lease, self._engine_name)
            self._dispatcher.add(job.driver, owner=lease.owner, priority=lease.priority)

    def _hand_back(self, jobs: Sequence[HeldJob]) -> None:
        self._save(jobs)
        jobs = [job for job in jobs if job.lease.id in self._held]
        self._leases.release({job.lease.id: job.lease.epoch for job in jobs})
        for job in jobs:
            self._drop(job, "The job went back to the queue.")

    def _drop(self, job: HeldJob, why: str) -> None:
        _log.info("%s", why, extra={"job_id": job.lease.id})
        self._dispatcher.remove(job.driver)
        del self._held[job.lease.id]
        self._epochs = {job_id: epoch for job_id, epoch in self._epochs.items() if job_id != job.lease.id}
        self._admission_due = (
            min(self._admission_due, time.monotonic() + _POLL_SECONDS) if self._held else 0.0
        )

    def _prune(self) -> None:
        if self._keep_days and time.monotonic() >= self._prune_due:
            pruned = prune(self._database, days=self._keep_days)
            self._prune_due = time.monotonic() + (_PAUSE_SECONDS if pruned else _PRUNE_SECONDS)
            for job_id in pruned:
                _log.info("The job was deleted for its age.", extra={"job_id": job_id})

    def _vitals(self) -> Vitals:
        counts = self._dispatcher.tasks_done, self._dispatcher.tasks_lost
        return Vitals(self._id, self._engine.reachable, self._engine.slots, *counts)

    def _renew(self) -> None:
        self._leases.renew(self._epochs)
        announce(self._database, self._vitals(), seconds=self._lease_seconds)
        if self._engine.reachable:
            self._on_healthy()

    @contextmanager
    def _renewing(self) -> Iterator[None]:
        """From a thread, so that no long step of a plan costs the leases."""
        done, trouble = threading.Event(), Trouble("Leases cannot be renewed")

        def renew() -> None:
            while not done.is_set():
                if time.monotonic() - self._turned < _STUCK_SECONDS:
                    try:
                        self._renew()
                        trouble.clear()
                    except StoreError as error:
                        trouble.report(error)
                done.wait(self._lease_seconds / _RENEWALS_PER_LEASE)

        thread = threading.Thread(target=renew, name="leases", daemon=True)
        thread.start()
        try:
            yield
        finally:
            done.set()
            thread.join()
