"""Pu's algorithm against the direct form on the SWATH's frame, and a search on two workers against one."""

import os
import statistics
from pathlib import Path

from common import Figure, median_ratio, require, timed
from hullsure_scheduler import run
from support import example

PAIRS = 3


def _net_seconds(workers):
    """Less the same job with a population of four, which is start-up and the two confirming analyses."""
    large, small = (
        timed(lambda method=method: run(_front(method), workers=workers))[0]
        for method in ({"population": 20, "generations": 1}, {"population": 4, "generations": 1})
    )
    return large - small


def _front(method):
    return example("ropax-front", method={"name": "genetic", **method})


def measure():
    os.chdir(Path(__file__).parents[1] / "configs")
    (quick, pu), (slow, direct) = (
        timed(lambda method=method: run(example("swath-design", method=method)).result)
        for method in ("pu", "sqp")
    )
    require(pu.feasible and direct.feasible, "a design misses its target")
    detail = "; ".join(
        f"{name}: {found.analyses} analyses, {found.objectives['weight']:.3f} t, "
        f"β {found.measures['beta']:.3f}, {seconds:.0f} s"
        for name, found, seconds in (("Pu", pu, quick), ("direct", direct, slow))
    )
    ratio = pu.analyses / direct.analyses
    yield Figure("System analyses, Pu's algorithm to the direct form", ratio, 0.1, detail, at_most=True)

    one, two = zip(*([_net_seconds(workers) for workers in (1, 2)] for _ in range(PAIRS)), strict=True)
    ratio, spread = median_ratio(one, two)
    detail = f"{statistics.median(one):.1f} s against {statistics.median(two):.1f} s; {spread}"
    yield Figure("A genetic search, two workers to one", ratio, 1.8, detail)
