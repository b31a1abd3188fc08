"""Tell callers on the queue how their jobs ended. The store remembers who has yet to hear."""

import json
import logging
import threading
import time
from contextlib import suppress
from typing import Annotated, Any

from celery import Celery
from pydantic import AfterValidator

from hullsure.errors import FieldError, StoreError
from hullsure.formats.schema import Schema
from hullsure_api._service.requests import Label
from hullsure_scheduler.store.database import Database
from hullsure_scheduler.store.outbox import mark_heard, unheard
from hullsure_scheduler.store.queue import JobRow
from hullsure_scheduler.store.reports import read_report
from hullsure_workers.celery import BROKER_FAULTS

_LARGEST_REPORT = 10_000_000
_POLL_SECONDS, _RETRY_SECONDS = 0.2, 5.0
_log = logging.getLogger(__name__)


def _not_ours(queue: str) -> str:
    if queue.startswith(("hullsure.compute", "hullsure.submit", "hullsure:")):
        raise FieldError("is one of Hullsure's own")
    return queue


class ReplyTo(Schema):
    reply_task: Label
    reply_queue: Annotated[Label, AfterValidator(_not_ours)] = "celery"


def send_invalid(app: Celery, to: ReplyTo, key: object, error: str) -> None:
    try:
        _send(
            app, to, {"id": None, "idempotency_key": key, "status": "invalid", "error": error, "report": None}
        )
    except BROKER_FAULTS:
        # If the broker answers, the fault is the queue's, and waiting for it would hold up every other job.
        with app.connection_for_write() as connection:
            connection.ensure_connection(max_retries=0).default_channel.client.ping()
        _log.exception("The refusal could not be sent to the queue %s.", to.reply_queue)


def start_sending(app: Celery, database: Database) -> None:
    def send_for_ever() -> None:
        postponed: dict[str, float] = {}
        while True:
            time.sleep(_POLL_SECONDS)
            postponed = {job_id: due for job_id, due in postponed.items() if due > time.monotonic()}
            with suppress(StoreError):
                for job in unheard(database):
                    if job["id"] not in postponed and not _tell(app, database, job):
                        postponed[job["id"]] = time.monotonic() + _RETRY_SECONDS

    threading.Thread(target=send_for_ever, name="outcomes", daemon=True).start()


def _tell(app: Celery, database: Database, job: JobRow) -> bool:
    outcome = {key: job[key] for key in ("id", "idempotency_key", "status", "error")}
    try:
        _send(app, ReplyTo.model_validate_json(job["reply_to"]), outcome | {"report": _report(database, job)})
    except Exception as error:
        _log.warning("The outcome will be sent later: %s", error, extra={"job_id": job["id"]})
        return False
    mark_heard(database, job)
    _log.info("The outcome was sent.", extra={"job_id": job["id"]})
    return True


def _report(database: Database, job: JobRow) -> Any:
    text = bytearray()
    for part in read_report(database, job["id"]) or ():
        text += part
        if len(text) > _LARGEST_REPORT:
            return None
    return json.loads(text) if text else None


def _send(app: Celery, to: ReplyTo, outcome: dict[str, Any]) -> None:
    app.send_task(to.reply_task, [outcome], queue=to.reply_queue, argsrepr="", retry=False)
