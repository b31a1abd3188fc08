"""A Dask cluster whose workers are jobs of Slurm or PBS, and grow and shrink with the work."""

import logging
import os
from collections.abc import Callable
from contextlib import ExitStack, suppress
from importlib.util import find_spec
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from hullsure.errors import FieldError, RunError
from hullsure.formats.job_file import read_job_file
from hullsure.formats.schema import Count, Schema
from hullsure.formats.validation import validate

# A worker that took an hour of queueing to get is not given back for a pause between two rounds.
_IDLE_SECONDS = 60


class BatchSystem(Schema):
    system: Literal["slurm", "pbs"]
    minimum_jobs: Annotated[int, Field(ge=0)] = 0
    maximum_jobs: Count
    # The arguments of dask-jobqueue's SLURMCluster or PBSCluster.
    options: dict[str, Any]

    @model_validator(mode="after")
    def _check_range(self) -> Self:
        if self.minimum_jobs > self.maximum_jobs:
            raise FieldError("must not exceed maximum_jobs", "minimum_jobs")
        return self


def read_batch_system(path: str | os.PathLike[str]) -> BatchSystem:
    document = read_job_file(Path(path))
    try:
        settings = validate(BatchSystem, document.data)
    except FieldError as error:
        raise document.invalid(error.problem, error.path) from None
    if not (find_spec("dask_jobqueue") and find_spec("cryptography")):
        raise RunError(
            "a batch system needs `pip install dask-jobqueue cryptography` (Hullsure's `cluster` extra)"
        )
    return settings


def start_cluster(settings: BatchSystem, in_flight: Callable[[], int], cleanup: ExitStack) -> Any:
    import dask_jobqueue
    from distributed import Adaptive

    class ByWindow(Adaptive):
        async def target(self) -> int:
            # Dask sees only the driver's window. While that is full, there may be any amount behind it.
            full = in_flight() >= 2 * max(len(self.observed), 1)
            return max(in_flight(), 2 * len(self.plan)) if full else in_flight()

    async def submit_first_job() -> None:
        await cluster.scale(jobs=1)
        await cluster

    options = _with_defaults(settings.options)
    try:
        cluster: Any = getattr(dask_jobqueue, f"{settings.system.upper()}Cluster")(**options)
        cleanup.callback(_close, cluster)
        # Later submissions only log their errors, which would leave a wrong setting waiting all night.
        cluster.sync(submit_first_job)
    except (OSError, RuntimeError, TypeError, ValueError) as error:
        raise RunError(f"cannot start workers through {settings.system}: {_last_lines(error)}") from None
    cluster.adapt(
        ByWindow,
        minimum_jobs=settings.minimum_jobs,
        maximum_jobs=settings.maximum_jobs,
        interval="1s",
        wait_count=_IDLE_SECONDS,
        worker_key=_batch_job if (options["processes"] or 1) > 1 else None,
    )
    return cluster


def _close(cluster: Any) -> None:
    # Having cancelled its jobs, Dask asserts that all were cancelled, even those that were never accepted.
    with suppress(AssertionError):
        cluster.close()


def _with_defaults(given: dict[str, Any]) -> dict[str, Any]:
    # Whoever can reach a Dask scheduler can run code as its user, so it gets TLS keys of its own.
    defaults = {"security": True, "shared_temp_directory": ".", "silence_logs": logging.CRITICAL}
    scheduler = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    workers = ["--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    return {
        **defaults,
        # Tasks hold the interpreter's lock, so a thread is no substitute for a process.
        "processes": given.get("cores"),
        **given,
        "scheduler_options": scheduler | given.get("scheduler_options", {}),
        "worker_extra_args": [*workers, *given.get("worker_extra_args", [])],
    }


def _batch_job(worker: Any) -> str:
    """The workers of one batch job can only be given back together."""
    return str(worker.name).rpartition("-")[0]


def _last_lines(error: Exception) -> str:
    return " ".join(str(error).rpartition("stderr:")[2].split())
