"""Check the settings of an engine. Its library is imported only when it starts."""

import os
from collections.abc import Callable
from functools import partial
from importlib import import_module

from hullsure._errors import InvalidJobError, quoted, unknown
from hullsure_scheduler._engines.engine import Engine

ENGINES = ("inline", "local", "dask", "celery")
_MOST_WORKERS = 4096


def choose_engine(name: str, *, workers: int | None, address: str | None) -> Callable[[], Engine]:
    if name not in ENGINES:
        raise InvalidJobError(unknown("engine", name, ENGINES))
    if workers is not None and not (isinstance(workers, int) and 1 <= workers <= _MOST_WORKERS):
        raise InvalidJobError(f"must be from 1 to {_MOST_WORKERS}, not {quoted(workers)}", field="workers")
    if address is not None and name not in ("dask", "celery"):
        raise InvalidJobError(f"is for the dask and celery engines, not for {name}", field="address")
    if address is not None and name == "celery" and not address.startswith(("redis://", "rediss://")):
        raise InvalidJobError("must be a Redis URL, such as redis://host:6379/0", field="address")
    return partial(_create, name, workers or _cores(), address)


def _create(name: str, workers: int, address: str | None) -> Engine:
    module = import_module(f"{__package__}.{name}")
    engine: Engine = getattr(module, f"{name.capitalize()}Engine")(workers, *([address] if address else []))
    return engine


def _cores() -> int:
    # On a cluster node the affinity mask, not the node's size, is what the batch job was given.
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
