"""Drive a plan to its end in this process, with no journal and no engine."""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from importlib import import_module
from typing import Any

from threadpoolctl import threadpool_limits

from hullsure.planning.budget import stop_if_out_of_time
from hullsure.planning.bundle import results_of
from hullsure.planning.encoding import decode
from hullsure.planning.steps import Plan
from hullsure.planning.tree import PlanTree

# For each thread that is in a job, what gives BLAS its threads back.
_blas_limits: dict[int, AbstractContextManager[object]] = {}
_blas_lock = threading.Lock()


@contextmanager
def one_blas_thread() -> Iterator[None]:
    """Tasks set BLAS to one thread. This gives the caller's program its threads back afterwards."""
    thread = threading.get_ident()
    if thread in _blas_limits:
        # A limit state is solving a job of its own.
        yield
        return
    # SciPy has a BLAS of its own, and only one that is loaded by now is put back.
    import_module("scipy.special")
    with _blas_lock:
        # Jobs that overlap share the first one's limit, since only that saw the program's own setting.
        limit = next(iter(_blas_limits.values())) if _blas_limits else threadpool_limits(1)
        _blas_limits[thread] = limit
    try:
        with limit:
            yield
    finally:
        with _blas_lock:
            del _blas_limits[thread]


def drive_in_process(plan: Plan[Any], answer: Callable[[str], str], *, seconds_allowed: float | None) -> Any:
    """The plan's result, or its Failure. `answer` gives the reply to a bundle's message."""
    tree, started = PlanTree(plan), None
    try:
        with one_blas_thread():
            while not tree.done and (ready := tree.next_bundle()):
                bundle, place = ready
                started = started or time.monotonic()
                reply = decode(answer(bundle.message(with_models=True)))
                tree.deliver(place, results_of(reply["outcomes"]))
                seconds_used = time.monotonic() - started
                stop_if_out_of_time(tree, seconds_used=seconds_used, seconds_allowed=seconds_allowed)
    finally:
        tree.abandon()
    return tree.outcome
