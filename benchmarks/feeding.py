"""How busy one scheduler keeps a large pool. Its tasks sleep for a bundle's time, so they need no cores."""

import common
import pools

TASK_SECONDS, TASKS_EACH = 0.3, 100
POOLS = (("celery", pools.celery, 100), ("dask", pools.dask, 50))


def measure():
    for engine, pool, workers in POOLS:
        tasks = workers * TASKS_EACH
        with (
            pool(workers) as address,
            pools.scheduler(engine, address, tasks=tasks, seconds=TASK_SECONDS) as job,
        ):
            seconds, _ = common.timed(job)
        busy = TASKS_EACH * TASK_SECONDS / seconds
        yield common.Figure(
            f"Share of {workers} {engine} workers' time in use", busy, 0.85, f"{seconds:.1f} s"
        )
