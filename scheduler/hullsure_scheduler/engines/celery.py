"""Run bundles on Celery workers: those on the broker at an address, or a set that lasts for the job."""

import contextlib
import logging
import time
import uuid
from dataclasses import dataclass
from tempfile import TemporaryDirectory

from redis import AuthenticationError, Redis, RedisError
from redis.backoff import NoBackoff
from redis.retry import Retry

from hullsure.errors import RunError
from hullsure.planning.encoding import decode
from hullsure_scheduler.engines.broker import start_broker
from hullsure_scheduler.engines.engine import Done, Engine, Lost
from hullsure_scheduler.engines.supervised import Supervised
from hullsure_workers.celery import BROKER_FAULTS, BROKER_VARIABLE, QUEUE, TASK, cancellation_key, create_app
from hullsure_workers.lifetime import BEAT_SECONDS

LEASE_SECONDS = 6 * BEAT_SECONDS
_START_SECONDS = 10.0
_OUTAGE_SECONDS = 600.0
_UNATTENDED_SECONDS = 30.0
_CANCELLATION_SECONDS = 600


@dataclass
class _Sent:
    at: float
    # When it was last seen in the queue, or last sent a beat.
    seen: float
    started: bool = False


class CeleryEngine(Engine):
    def __init__(self, slots: int, address: str | None = None) -> None:
        super().__init__(slots)
        self._address = address
        self._least_slots = slots
        self._processes: list[Supervised] = []
        self._sent: dict[str, _Sent] = {}
        self._cancelled: set[str] = set()
        self._reply_list = f"hullsure:replies:{uuid.uuid4().hex}"
        # When the newest bundle that a worker has started was sent.
        self._newest_started = 0.0
        self._last_heard = self._last_contact = self._last_check = time.monotonic()
        self._said_unattended = False

    def _start(self) -> None:
        url = self._address
        if url is None:
            broker, url = start_broker()
            self._adopt(broker)
        try:
            self._redis = Redis.from_url(
                url, decode_responses=True, retry=Retry(NoBackoff(), 0), socket_connect_timeout=5
            )
        except ValueError as error:
            raise RunError(f"the broker's address is not valid: {error}") from None
        self._cleanup.callback(self._redis.close)
        self._await_broker()
        if self._address is None:
            # Workers are stopped by SIGKILL, and so never clear away their own temporary files.
            scratch = self._cleanup.enter_context(TemporaryDirectory(prefix="hullsure-"))
            environment = {
                BROKER_VARIABLE: url,
                "TMPDIR": scratch,
                "C_FORCE_ROOT": "1",
                "PYTHONWARNINGS": "ignore",
            }
            self._adopt(
                Supervised("hullsure_workers._celery_worker", str(self.slots), environment=environment)
            )
        self._app = create_app(url)
        # A broker that falls silent must become an error, and not a wait without end.
        self._app.conf.broker_transport_options |= {"socket_timeout": 10, "socket_connect_timeout": 5}
        self._cleanup.callback(self._app.close)
        self._cleanup.callback(self._forget)

    def submit(self, ticket: str, message: str) -> None:
        now = time.monotonic()
        self._sent[ticket] = _Sent(now, now)
        # One that cannot be sent is found missing from the queue, like one that the broker loses.
        if self.reachable:
            arguments = self._reply_list, ticket, message
            try:
                self._app.send_task(TASK, arguments, task_id=ticket, argsrepr="", retry=False)
            except BROKER_FAULTS as error:
                self._lose_contact(error)

    def poll(self, timeout: float) -> list[Done | Lost]:
        for process in self._processes:
            process.revive()
        events: list[Done | Lost] = []
        try:
            if self._cancelled:
                self._withdraw()
            self._hear(timeout, events)
            events += self._missing()
            self._last_contact, self.reachable = time.monotonic(), True
        except BROKER_FAULTS as error:
            self._lose_contact(error)
            if time.monotonic() - self._last_contact > _OUTAGE_SECONDS:
                raise RunError(
                    f"the broker has been out of reach for {_OUTAGE_SECONDS:.0f} s: {error}"
                ) from None
            # Silence during an outage is not the task's doing.
            for sent in self._sent.values():
                sent.started = False
            time.sleep(timeout)
        if self._address:
            # The window is a multiple of this, so it widens until no more bundles start.
            self.slots = max(self._least_slots, sum(sent.started for sent in self._sent.values()))
        return events

    def cancel(self, ticket: str) -> None:
        if self._sent.pop(ticket, None):
            self._cancelled.add(ticket)

    def _withdraw(self) -> None:
        """Take cancelled bundles off the queue, and tell the workers that already have them."""
        with self._redis.pipeline() as commands:
            for message in self._queued():
                if _ticket(message) in self._cancelled:
                    commands.lrem(QUEUE, 1, message)
            for ticket in self._cancelled:
                commands.set(cancellation_key(ticket), "", ex=_CANCELLATION_SECONDS)
            commands.execute()
        self._cancelled.clear()

    def _lose_contact(self, error: Exception) -> None:
        if self.reachable and self._address:
            logging.getLogger(__name__).warning("Waiting for the broker: %s", error)
        self.reachable = False

    def _adopt(self, process: Supervised) -> None:
        self._processes.append(process)
        self._cleanup.callback(process.stop)

    def _await_broker(self) -> None:
        deadline = time.monotonic() + _START_SECONDS
        while True:
            try:
                self._redis.ping()
                return
            except RedisError as error:
                if self._address or isinstance(error, AuthenticationError) or time.monotonic() > deadline:
                    raise RunError(f"cannot reach the broker: {error}") from None
                time.sleep(0.02)

    def _hear(self, timeout: float, events: list[Done | Lost]) -> None:
        # To Redis a timeout of 0 is for ever.
        first = self._redis.blpop([self._reply_list], timeout) if timeout else None
        if timeout and not first:
            return
        with self._redis.pipeline() as commands:
            commands.lrange(self._reply_list, 0, -1)
            commands.delete(self._reply_list)
            others, _ = commands.execute()
        for report in [first[1], *others] if first else others:
            ticket, reply = decode(report)
            if sent := self._sent.get(ticket):
                sent.started, sent.seen = True, time.monotonic()
                self._last_heard, self._newest_started = sent.seen, max(self._newest_started, sent.at)
                if reply is not None:
                    del self._sent[ticket]
                    events.append(Done(ticket, reply))

    def _missing(self) -> list[Lost]:
        """Bundles whose lease has lapsed: they have stopped beating, or are neither queued nor started."""
        now = time.monotonic()
        if now - self._last_check < BEAT_SECONDS:
            return []
        self._last_check = now
        # The queue is read only when a bundle has waited long enough for the answer to matter.
        doubt = any(not sent.started and now - sent.seen > LEASE_SECONDS / 2 for sent in self._sent.values())
        queue = set(map(_ticket, self._queued())) if doubt else set()
        lost = []
        for ticket, sent in self._sent.items():
            # A busy worker holds its next bundle out of sight, until a later one overtakes it.
            held = sent.at >= self._newest_started and now - self._last_heard < 2 * BEAT_SECONDS
            if not sent.started and (held or ticket in queue):
                sent.seen = now
            elif now - sent.seen > LEASE_SECONDS:
                lost.append(Lost(ticket, sent.started))
        for event in lost:
            del self._sent[event.ticket]
        oldest = min((sent.at for sent in self._sent.values()), default=now)
        unattended = now - max(self._last_heard, oldest) > _UNATTENDED_SECONDS
        if unattended and not self._said_unattended:
            logging.getLogger(__name__).warning("Still waiting for a Celery worker on the queue %s.", QUEUE)
        self._said_unattended = unattended
        return lost

    def _queued(self) -> list[str]:
        return [str(message) for message in self._redis.lrange(QUEUE, 0, -1)]

    def _forget(self) -> None:
        with contextlib.suppress(*BROKER_FAULTS):
            self._withdraw()
            self._redis.delete(self._reply_list)


def _ticket(message: str) -> str | None:
    try:
        return str(decode(message)["headers"]["id"])
    except (ValueError, LookupError, TypeError):
        return None
