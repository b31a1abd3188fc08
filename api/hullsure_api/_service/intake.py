"""`hullsure intake`: take jobs from a Celery queue into the store.

No scheduler knows such a job yet, so here alone the broker must not lose a message. It is acknowledged only
once the job is in the store or has been refused, and the idempotency key makes a second delivery harmless.
"""

import logging
import time
from collections.abc import Callable
from typing import Any, TypeVar

from celery import Celery

from hullsure.errors import InvalidJobError, StoreError
from hullsure_api._service.lifetime import child, open_store, stop_signal
from hullsure_api._service.logs import start_logging
from hullsure_api._service.outcomes import ReplyTo, send_invalid, start_sending
from hullsure_api._service.requests import checked, job_request, submission
from hullsure_api._service.settings import Settings
from hullsure_api._service.working import run_celery
from hullsure_scheduler.service.trouble import Trouble
from hullsure_scheduler.store.queue import ConflictError, Queue, QueueFullError
from hullsure_workers.celery import BROKER_FAULTS, base_app

TASK = QUEUE = "hullsure.submit"
OWNER = "queue"
_REDELIVERY_SECONDS = 20
_log = logging.getLogger(__name__)
T = TypeVar("T")


def run_intake(settings: Settings) -> None:
    """A Celery worker that acknowledges late may exit when the broker restarts, so it is supervised."""
    settings.require_broker()
    start_logging("intake")
    stop = stop_signal()
    with open_store(settings):
        pass
    with child("intake", settings) as worker:
        while not stop.wait(0.2):
            if worker.revive():
                _log.warning("The intake's worker died, and was started again.")


def consume(settings: Settings) -> None:
    start_logging("intake")
    app = base_app("hullsure-intake", settings.require_broker(), QUEUE)
    app.conf.task_acks_late = True
    app.conf.broker_transport_options = {
        "visibility_timeout": _REDELIVERY_SECONDS,
        "unacked_restore_interval": 1,
        "unacked_restore_throttle": 1,
        "unacked_mutex_expire": _REDELIVERY_SECONDS,
        # With the usual keys, that short timeout would redeliver other programs' tasks too.
        **{f"unacked{part}_key": f"hullsure:unacked{part}" for part in ("", "_index", "_mutex")},
    }
    with _patiently(lambda: open_store(settings)) as database:

        def submit(task: Any, /, *arguments: Any, **options: Any) -> None:
            _accept(app, Queue(database, OWNER), task.request.id, arguments, options)

        app.task(name=TASK, bind=True, shared=False)(submit)
        start_sending(app, database)
        run_celery(app, settings, "--pool=solo", "--concurrency=1")


def _accept(
    app: Celery, queue: Queue, task_id: str, arguments: tuple[Any, ...], options: dict[str, Any]
) -> None:
    options = dict(zip(("job", "idempotency_key"), arguments, strict=False)) | options
    key = options["idempotency_key"] = options.get("idempotency_key") or task_id
    addressed = {name: options.pop(name) for name in ReplyTo.model_fields if name in options}
    reply_to = None
    try:
        if given := {name: value for name, value in addressed.items() if value is not None}:
            reply_to = checked(ReplyTo, given)
        if len(arguments) > 2:
            raise InvalidJobError("only the job and the idempotency key may be given by position")
        request = job_request({"job": None} | options)
        ready = submission(request, reply_to=reply_to.model_dump_json() if reply_to else None)
        [job] = _patiently(lambda: queue.submit([ready]))
    except (InvalidJobError, ConflictError) as error:
        refusal = str(error)
    except Exception as error:
        _log.exception("Task %s raised.", task_id)
        refusal = f"internal error, {type(error).__name__}: {error}"
    else:
        _log.info("The job was queued by task %s.", task_id, extra={"job_id": job["id"], "owner": OWNER})
        return
    _log.warning("The job of task %s was refused: %s", task_id, refusal)
    if reply_to:
        _patiently(lambda: send_invalid(app, reply_to, key, refusal))


def _patiently(action: Callable[[], T]) -> T:
    """Meanwhile the messages behind this one wait on the broker."""
    trouble = Trouble("The intake is paused")
    while True:
        try:
            return action()
        except (StoreError, QueueFullError, *BROKER_FAULTS) as error:
            trouble.report(error)
            time.sleep(1)
