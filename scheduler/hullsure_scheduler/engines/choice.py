"""Check the settings of an engine. Its library is imported only when it starts."""

import os
from collections.abc import Callable
from functools import partial
from importlib import import_module
from typing import Any

from hullsure.errors import InvalidJobError, quoted, unknown
from hullsure_scheduler.engines.batch_system import read_batch_system
from hullsure_scheduler.engines.engine import Engine

ENGINES = ("inline", "local", "dask", "celery")
MOST_WORKERS = 4096


def choose_engine(
    name: str, *, workers: int | None, address: str | None, cluster: str | os.PathLike[str] | None = None
) -> Callable[[], Engine]:
    if name not in ENGINES:
        raise InvalidJobError(unknown("engine", name, ENGINES))
    if workers is not None and not (isinstance(workers, int) and 1 <= workers <= MOST_WORKERS):
        raise InvalidJobError(f"must be from 1 to {MOST_WORKERS}, not {quoted(workers)}", field="workers")
    if address is not None and name not in ("dask", "celery"):
        raise InvalidJobError(f"is for the dask and celery engines, not for {name}", field="address")
    if address is not None and name == "celery":
        require_redis(address, field="address")
    if cluster is None:
        # The engine finds out how many workers there are at an address.
        options = {"address": address} if address else {}
        return partial(_create, name, workers or (1 if address else cores()), options)
    if name != "dask":
        raise InvalidJobError(f"is for the dask engine, not for {name}", field="cluster")
    if address or workers:
        raise InvalidJobError("cannot go with a cluster file", field="address" if address else "workers")
    return partial(_create, name, 1, {"batch_system": read_batch_system(cluster)})


def require_redis(url: str, *, field: str) -> None:
    if not url.startswith(("redis://", "rediss://")):
        raise InvalidJobError("must be a Redis URL, such as redis://host:6379/0", field=field)


def cores() -> int:
    # On a cluster node the affinity mask, not the node's size, is what the batch job was given.
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _create(name: str, workers: int, options: dict[str, Any]) -> Engine:
    module = import_module(f"{__package__}.{name}")
    engine: Engine = getattr(module, f"{name.capitalize()}Engine")(workers, **options)
    return engine
