"""Celery's settings, and the one task that carries every bundle.

The broker is treated as a lossy pipe. Celery's own redelivery has no cap on a task that kills its worker,
and its result backend does not survive a restart of Redis. So a worker reports on a Redis list that the
driver names: a beat each second while it works, then the reply. The driver resends what falls silent.
"""

import contextlib
from functools import cache

from billiard.process import current_process
from celery import Celery
from kombu.exceptions import OperationalError
from redis import Redis, RedisError

from hullsure.planning.encoding import encode
from hullsure_workers.lifetime import ending_if_cancelled
from hullsure_workers.worker import answer

BROKER_VARIABLE = "HULLSURE_BROKER_URL"
QUEUE = "hullsure.compute"
TASK = "hullsure.compute"
BROKER_FAULTS = (RedisError, OperationalError, OSError)
# A list whose driver has died is forgotten after this long.
_REPLY_SECONDS = 3600


def cancellation_key(ticket: str) -> str:
    return f"hullsure:cancelled:{ticket}"


def base_app(name: str, broker_url: str, queue: str) -> Celery:
    app = Celery(name, set_as_current=False)
    app.conf.update(
        # Unlike broker_url, these are not overridden by another program's CELERY_BROKER_URL.
        broker_read_url=broker_url,
        broker_write_url=broker_url,
        task_default_queue=queue,
        task_serializer="json",
        accept_content=["json"],
        task_ignore_result=True,
        worker_prefetch_multiplier=1,
        broker_connection_max_retries=None,
        broker_connection_retry_on_startup=True,
        # Without remote control a worker may stop consuming when the broker restarts.
        worker_enable_remote_control=True,
    )
    return app


def create_app(broker_url: str) -> Celery:
    app = base_app("hullsure", broker_url, QUEUE)
    # With emulated acknowledgements a worker may exit when the broker restarts.
    app.conf.update(task_acks_late=False, broker_transport_options={"ack_emulation": False})

    def compute(reply_list: str, ticket: str, message: str) -> None:
        _compute(_connection(broker_url), reply_list, ticket, message)

    app.task(name=TASK, shared=False)(compute)
    return app


def start_worker(app: Celery, *options: str) -> None:
    # Workers need not know of each other, and start a second sooner for it.
    app.start(["--quiet", "worker", "--without-gossip", "--without-mingle", "--without-heartbeat", *options])


@cache
def _connection(broker_url: str) -> Redis:
    return Redis.from_url(broker_url)


def _compute(redis: Redis, reply_list: str, ticket: str, message: str) -> None:
    def report(reply: str | None) -> bool:
        """Whether the bundle has been cancelled."""
        with contextlib.suppress(RedisError), redis.pipeline() as commands:
            commands.rpush(reply_list, encode([ticket, reply]))
            commands.expire(reply_list, _REPLY_SECONDS)
            commands.exists(cancellation_key(ticket))
            return bool(commands.execute()[-1])
        return False

    # Only a child of the prefork pool is replaced when it dies.
    replaceable = current_process().name != "MainProcess"
    if not report(None):
        with ending_if_cancelled(lambda: report(None) and replaceable):
            report(answer(message))
