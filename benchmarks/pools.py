"""Celery and Dask workers that know the tasks of overhead_tasks.py, and a real scheduler to feed them."""

import contextlib
import os
import sys
import tempfile
import threading
import time
from pathlib import Path
from subprocess import DEVNULL
from types import SimpleNamespace

from distributed import Client

import common
import service
from hullsure.jobs import _registry
from hullsure.jobs.loading import load
from hullsure.planning.steps import Answer, Round, Task
from hullsure_scheduler.engines.broker import _server, unused_port
from hullsure_scheduler.engines.choice import choose_engine
from hullsure_scheduler.service.scheduler import schedule
from hullsure_scheduler.store.database import Database
from hullsure_scheduler.store.queue import Queue, Submission
from overhead_tasks import bare_app, echo


def _started(*command, **variables):
    environment = os.environ | {"PYTHONPATH": str(Path(__file__).parent)} | variables
    return service.started(*command, stderr=DEVNULL, env=environment)


@contextlib.contextmanager
def celery(slots):
    """Gives the broker's URL."""
    port = unused_port()
    url = f"redis://127.0.0.1:{port}/0"
    worker = [
        "-m",
        "celery",
        "-A",
        "overhead_tasks:app",
        "worker",
        f"--concurrency={slots}",
        "--without-gossip",
    ]
    with (
        _started(_server(), "--bind", "127.0.0.1", "--port", port, "--save", ""),
        _started(sys.executable, *worker, HULLSURE_BROKER_URL=url),
    ):
        with bare_app(url) as app:
            while not app.control.ping():
                pass
        yield url


@contextlib.contextmanager
def dask(slots):
    """Gives the address of a scheduler with two worker processes."""
    program, port = Path(sys.executable).with_name("dask"), unused_port()
    address = f"tcp://127.0.0.1:{port}"
    loopback = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    workers = ["worker", address, "--nworkers", 2, "--nthreads", slots // 2, "--preload", "overhead_tasks"]
    with _started(program, "scheduler", "--port", port, *loopback), _started(program, *workers, *loopback):
        with Client(address, set_as_default=False) as client:
            client.wait_for_workers(2)
        yield address


@contextlib.contextmanager
def scheduler(engine, address, *, tasks, seconds):
    """Gives a function that queues a job of tasks which sleep for this long, and waits for its end."""

    def plan(_):
        # Each claims to be long, so that none is bundled with another.
        values = yield Round([Task(echo, {"x": x, "seconds": seconds}, 1.0) for x in range(tasks)])
        common.require(values == list(range(tasks)), "a task gave the wrong value")
        return Answer({"method": "form", "pf": 0.5, "beta": 0.0}, [])

    def run_job():
        [row] = queue.submit([job])
        while queue.unfinished_among([row["id"]]):
            time.sleep(0.05)
        common.require(queue.get(row["id"])["status"] == "succeeded", "the job failed")

    stop, start_engine = threading.Event(), choose_engine(engine, workers=None, address=address)
    options = {"stop": stop, "lease_seconds": 10, "keep_days": None, "on_healthy": lambda: None}
    job, real = Submission(load(common.HULL_MARGIN).inputs), _registry.KINDS["reliability"]
    _registry.KINDS["reliability"] = SimpleNamespace(
        schema=real.schema,
        result=real.result,
        with_tables=real.with_tables,
        validate_and_prepare=real.validate_and_prepare,
        plan=plan,
    )
    with tempfile.TemporaryDirectory() as folder, Database(f"{folder}/jobs.db") as database:
        queue = Queue(database, None)
        thread = threading.Thread(target=schedule, args=(database, engine, start_engine), kwargs=options)
        thread.start()
        try:
            yield run_job
        finally:
            stop.set()
            thread.join()
            _registry.KINDS["reliability"] = real
