"""Two workers against one, on 20 s of one worker's work.

To set start-up aside, a short job is timed too, and subtracted from one that is 20 s longer.
"""

import statistics

import common
from hullsure_scheduler import run

JOB_SECONDS, PAIRS = 20, 3
# Enough for each worker to load the compiled sampler.
SHORT = 24_000_000


def _seconds(samples, engine, workers):
    return run(common.with_samples(samples), engine, workers=workers).run.seconds


def _net_seconds(samples, engine, workers):
    return _seconds(SHORT + samples, engine, workers) - _seconds(SHORT, engine, workers)


def measure():
    _seconds(SHORT, "inline", 1)
    samples = round(JOB_SECONDS * 4 * SHORT / _seconds(4 * SHORT, "inline", 1))
    for engine in ("local", "dask", "celery"):
        _seconds(SHORT, engine, 2)
        pairs = [[_net_seconds(samples, engine, workers) for workers in (1, 2)] for _ in range(PAIRS)]
        one, two = zip(*pairs, strict=True)
        ratio, spread = common.median_ratio(one, two)
        detail = f"{statistics.median(one):.1f} s against {statistics.median(two):.1f} s; {spread}"
        yield common.Figure(f"Two workers to one, {engine}", ratio, 1.8, detail)
