"""The tasks of overhead.py, in a module that its workers import."""

import os
import time

from redis import Redis

from hullsure.planning.task import task
from hullsure_workers.celery import BROKER_VARIABLE, create_app


@task("overhead_tasks.echo", version=1)
def echo(*, x, seconds):
    if seconds:
        time.sleep(seconds)
    return x


def bare_echo(x):
    return x


def bare_app(url):
    """One set of workers serves both sides."""
    app, replies = create_app(url), Redis.from_url(url)

    @app.task(name="bare", shared=False)
    def bare(x):
        replies.rpush("bare", x)

    return app


if BROKER_VARIABLE in os.environ:
    app = bare_app(os.environ[BROKER_VARIABLE])
