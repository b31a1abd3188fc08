"""The cost of a task that does next to nothing: through a scheduler, and through Celery or Dask alone.

Both sides use the same two workers. Hullsure's side is a queued job in a real scheduler, with its plan, its
window, its leases and its journal in SQLite. The bare side sends every task at once and keeps nothing.
"""

import statistics
import time

from distributed import Client
from redis import Redis

import common
import pools
from overhead_tasks import bare_app, bare_echo

TASKS, PAIRS = 2000, 5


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
    def bare():
        """With replies on a Redis list, which is quicker than Celery's result backend."""
        for x in range(TASKS):
            app.send_task("bare", (x,))
        values = sorted(int(replies.blpop("bare")[1]) for _ in range(TASKS))
        common.require(values == list(range(TASKS)), "a task was lost")

    with (
        pools.celery(2) as url,
        bare_app(url) as app,
        Redis.from_url(url) as replies,
        pools.scheduler("celery", url, tasks=TASKS, seconds=0) as ours,
    ):
        yield from _compare("Celery", bare, ours)


def _dask():
    def bare():
        futures = [client.submit(bare_echo, x, pure=False) for x in range(TASKS)]
        common.require(client.gather(futures) == list(range(TASKS)), "a task was lost")

    with (
        pools.dask(2) as address,
        Client(address, set_as_default=False) as client,
        pools.scheduler("dask", address, tasks=TASKS, seconds=0) as ours,
    ):
        yield from _compare("Dask", bare, ours)


def measure():
    yield from _celery()
    yield from _dask()
