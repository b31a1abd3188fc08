"""Celery's settings, and the one task that carries every bundle.

The broker is treated as a lossy pipe. Celery's own redelivery has no cap on a task that kills its worker,
and its result backend does not survive a restart of Redis. So a worker reports on a Redis list that the
driver names: a beat each second while it works, then the reply. The driver resends what falls silent.
"""

import contextlib
import threading
from functools import cache

from celery import Celery
from redis import Redis, RedisError

from hullsure_workers._encoding import encode
from hullsure_workers._execute import execute

BROKER_VARIABLE = "HULLSURE_BROKER_URL"
QUEUE = "hullsure.compute"
TASK = "hullsure.compute"
BEAT_SECONDS = 1.0
# A list whose driver has died is forgotten after this long.
_REPLY_SECONDS = 3600


def create_app(broker_url: str) -> Celery:
    app = Celery("hullsure", set_as_current=False)
    app.conf.update(
        # Unlike broker_url, these are not overridden by another program's CELERY_BROKER_URL.
        broker_read_url=broker_url,
        broker_write_url=broker_url,
        task_default_queue=QUEUE,
        task_serializer="json",
        accept_content=["json"],
        task_ignore_result=True,
        task_acks_late=False,
        worker_prefetch_multiplier=1,
        broker_connection_max_retries=None,
        broker_connection_retry_on_startup=True,
        # With emulated acknowledgements a worker may exit when the broker restarts.
        broker_transport_options={"ack_emulation": False},
        # Without remote control a worker may stop consuming when the broker restarts.
        worker_enable_remote_control=True,
    )

    def compute(reply_list: str, ticket: str, message: str) -> None:
        _compute(_connection(broker_url), reply_list, ticket, message)

    app.task(name=TASK, shared=False)(compute)
    return app


@cache
def _connection(broker_url: str) -> Redis:
    return Redis.from_url(broker_url)


def _compute(redis: Redis, reply_list: str, ticket: str, message: str) -> None:
    def report(reply: str | None) -> None:
        with contextlib.suppress(RedisError), redis.pipeline() as commands:
            commands.rpush(reply_list, encode([ticket, reply]))
            commands.expire(reply_list, _REPLY_SECONDS)
            commands.execute()

    def beat() -> None:
        while not finished.wait(BEAT_SECONDS):
            report(None)

    finished = threading.Event()
    report(None)
    threading.Thread(target=beat, name="beat", daemon=True).start()
    try:
        report(execute(message))
    finally:
        finished.set()
