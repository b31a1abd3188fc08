"""The cost of a task that does next to nothing: through a scheduler, and through Celery or Dask alone.

Both sides use the same two workers. Hullsure's side is a queued job in a real scheduler, with its plan, its
window, its leases and its journal in SQLite. The bare side sends every task at once and keeps nothing.
"""

import contextlib
import os
import statistics
import sys
import tempfile
import threading
import time
from pathlib import Path
from subprocess import DEVNULL

import common
import service
from hullsure.jobs import ReliabilityJob
from hullsure_scheduler import _kinds
from hullsure_scheduler._engines.broker import _server
from hullsure_scheduler._engines.choice import choose_engine
from hullsure_scheduler._loading import load
from hullsure_scheduler._service.scheduler import schedule
from hullsure_scheduler._steps import Answer, Round, Task
from hullsure_scheduler._store.database import Database
from hullsure_scheduler._store.queue import Queue, Submission
from overhead_tasks import bare_app, bare_echo, echo

TASKS, PAIRS = 2000, 5
QUIET = {"stderr": DEVNULL, "env": os.environ | {"PYTHONPATH": str(Path(__file__).parent)}}


def _plan(_):
    # Each claims to be long, so that none is bundled with another.
    values = yield Round([Task(echo, {"x": x}, 1.0) for x in range(TASKS)])
    common.require(values == list(range(TASKS)), "a task gave the wrong value")
    return Answer({}, [])


@contextlib.contextmanager
def _scheduler(engine, address):
    """Gives a function that queues a job of empty tasks, and waits for its end."""
    stop, start_engine = threading.Event(), choose_engine(engine, workers=2, address=address)
    options = {"stop": stop, "lease_seconds": 10, "keep_days": None, "on_healthy": lambda: None}
    job, real = Submission(load(common.HULL_MARGIN).inputs), _kinds.KINDS["reliability"]
    _kinds.KINDS["reliability"] = _kinds.Kind(ReliabilityJob, _plan, real.result)

    def run_job():
        [row] = queue.submit([job])
        while queue.unfinished_among([row["id"]]):
            time.sleep(0.05)
        common.require(queue.get(row["id"])["status"] == "succeeded", "the job failed")

    with tempfile.TemporaryDirectory() as folder, Database(f"{folder}/jobs.db") as database:
        queue = Queue(database, None)
        thread = threading.Thread(target=schedule, args=(database, engine, start_engine), kwargs=options)
        thread.start()
        try:
            yield run_job
        finally:
            stop.set()
            thread.join()
            _kinds.KINDS["reliability"] = real


def _cost(function):
    """Milliseconds a task: on the clock, and of this process's processor time."""
    used = time.process_time()
    seconds, _ = common.timed(function)
    return 1000 * seconds / TASKS, 1000 * (time.process_time() - used) / TASKS


def _compare(name, bare, ours):
    bare(), ours()
    theirs, mine = zip(*[(_cost(bare), _cost(ours)) for _ in range(PAIRS)], strict=True)
    for index, measure in enumerate(("Time", "Sender's processor time")):
        our_costs, bare_costs = [cost[index] for cost in mine], [cost[index] for cost in theirs]
        ratio, spread = common.median_ratio(our_costs, bare_costs)
        detail = (
            f"{statistics.median(our_costs):.2f} ms against {statistics.median(bare_costs):.2f} ms; {spread}"
        )
        yield common.Figure(f"{measure} a task, to bare {name}", ratio, 2, detail, at_most=True)


def _celery():
    from redis import Redis

    port = service.unused_port()
    url = QUIET["env"]["HULLSURE_BROKER_URL"] = f"redis://127.0.0.1:{port}/0"
    worker = ["-m", "celery", "-A", "overhead_tasks:app", "worker", "--concurrency=2", "--without-gossip"]
    app, replies = bare_app(url), Redis.from_url(url)

    def bare():
        """With replies on a Redis list, which is quicker than Celery's result backend."""
        for x in range(TASKS):
            app.send_task("bare", (x,))
        common.require(
            sorted(int(replies.blpop("bare")[1]) for _ in range(TASKS)) == list(range(TASKS)), "lost"
        )

    with (
        service.started(_server(), "--bind", "127.0.0.1", "--port", port, "--save", ""),
        service.started(sys.executable, *worker, **QUIET),
    ):
        time.sleep(5)
        with _scheduler("celery", url) as ours:
            yield from _compare("Celery", bare, ours)


def _dask():
    from distributed import Client

    dask, port = Path(sys.executable).with_name("dask"), service.unused_port()
    address = f"tcp://127.0.0.1:{port}"
    loopback = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    workers = ["worker", address, "--nworkers", 2, "--nthreads", 1, "--preload", "overhead_tasks"]

    def bare():
        futures = [client.submit(bare_echo, x, pure=False) for x in range(TASKS)]
        common.require(client.gather(futures) == list(range(TASKS)), "lost")

    with (
        service.started(dask, "scheduler", "--port", port, *loopback, **QUIET),
        service.started(dask, *workers, *loopback, **QUIET),
        Client(address, set_as_default=False) as client,
    ):
        client.wait_for_workers(2)
        with _scheduler("dask", address) as ours:
            yield from _compare("Dask", bare, ours)


def measure():
    yield from _celery()
    yield from _dask()
