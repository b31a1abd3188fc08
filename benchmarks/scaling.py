"""Two workers against one, on a job that takes one worker 20 s.

Start-up is the time of a job of two tiny tasks on the same engine and workers, and is subtracted.
"""

import common
from hullsure_scheduler import run

JOB_SECONDS, PAIRS = 20, 3
TINY = common.with_samples(1000) | {"sweep": {"seed": [1, 2]}}


def _seconds(job, engine, workers):
    start_up = run(TINY, engine, workers=workers).run.seconds
    return run(job, engine, workers=workers).run.seconds - start_up


def measure():
    run(TINY, "inline")
    trial = 20_000_000
    job = common.with_samples(
        round(trial * JOB_SECONDS / run(common.with_samples(trial), "inline").run.seconds)
    )
    for engine in ("local", "dask", "celery"):
        run(TINY, engine)
        one, two = zip(
            *[[_seconds(job, engine, workers) for workers in (1, 2)] for _ in range(PAIRS)], strict=True
        )
        ratio, spread = common.median_ratio(one, two)
        detail = f"{sum(one) / PAIRS:.1f} s against {sum(two) / PAIRS:.1f} s; {spread}"
        yield common.Figure(f"Two workers to one, {engine}", ratio, 1.8, detail)
