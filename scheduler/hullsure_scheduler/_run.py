"""Run one job from start to end in this process."""

import gc
import os
import platform
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import asdict
from importlib import metadata
from typing import Any

import numpy as np
import scipy

import hullsure
from hullsure_scheduler._driver import Driver
from hullsure_scheduler._engines.choice import choose_engine
from hullsure_scheduler._loading import JobSource, load
from hullsure_scheduler._report import FORMAT, JobFailedError, Progress, Report, RunRecord
from hullsure_scheduler._steps import Answer, Failure
from hullsure_scheduler._store.store import Store

_OBJECTS_BETWEEN_COLLECTIONS = 200_000


@contextmanager
def _fewer_collections() -> Iterator[None]:
    """A sweep makes millions of objects and no cycles. Searching them for cycles doubled its time."""
    before = gc.get_threshold()
    raised = 0 < before[0] < _OBJECTS_BETWEEN_COLLECTIONS
    if raised:
        gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS, *before[1:])
    try:
        yield
    finally:
        if raised:
            gc.set_threshold(*before)


@_fewer_collections()
def run(
    job: JobSource,
    engine: str = "local",
    *,
    workers: int | None = None,
    address: str | None = None,
    store: str | os.PathLike[str] | None = None,
    fresh: bool = False,
    progress: Callable[[Progress], None] | None = None,
) -> Report:
    """Run a job, or resume it if an earlier run was cut short.

    Args:
        job: The path of a job file, the same content as a dict, or an object from `hullsure.jobs`.
        engine: `inline`, `local`, `dask` or `celery`. The result does not depend on it.
        workers: How many worker processes. By default, one for each core.
        address: A running Dask scheduler or Redis broker. Without it the engine starts its own.
        store: The SQLite file or URL that keeps finished tasks. By default, HULLSURE_STORE, or else a
            file in the user's data folder.
        fresh: Ignore what an interrupted run left.
        progress: Called several times a second while the job runs.

    Raises:
        InvalidJobError: The job or a setting is wrong. Nothing was queued.
        JobFailedError: The job has no answer. A sweep fails only if every case does.
        RunError: The store or the workers could not be used.
    """
    started = time.monotonic()
    start_engine = choose_engine(engine, workers=workers, address=address)
    loaded = load(job)
    with Store(store) as records:
        job_id = records.begin(loaded.kind, loaded.document.data, fresh=fresh)
        with start_engine() as pool:
            driver = Driver(loaded.plan(), pool, records.journal(job_id))
            notify = _notifier(driver, progress) if progress else lambda: None
            outcome = driver.run(notify)
            notify()
        seconds = round(time.monotonic() - started, 3)
        document = {
            "format": FORMAT,
            "id": job_id,
            "kind": loaded.kind,
            **_ending(outcome),
            "run": asdict(RunRecord(engine, driver.tasks, driver.tasks_replayed, seconds, _versions())),
        }
        document["warnings"] = [*loaded.document.warnings, *document["warnings"]]
        report = Report(document)
        records.finish(job_id, report.status, report.to_json(), resumable=driver.faulted)
    if report.status == "failed":
        raise JobFailedError(report)
    return report


def _ending(outcome: Answer | Failure) -> dict[str, Any]:
    if isinstance(outcome, Failure):
        return {"status": "failed", "result": None, "warnings": [], "error": outcome.reason}
    cases = outcome.result.get("cases", ())
    errors = [case["error"] for case in cases if case["status"] == "failed"]
    ending = {"status": "partial" if errors else "succeeded", **outcome._asdict()}
    if errors and len(errors) == len(cases):
        ending |= {"status": "failed", "error": f"every case failed; the first because {errors[0]}"}
    return ending


def _notifier(driver: Driver, listener: Callable[[Progress], None]) -> Callable[[], None]:
    # Time and progress when the first new result came, so that start-up does not count as work.
    first: tuple[float, float] | None = None

    def notify() -> None:
        nonlocal first
        now, fraction = time.monotonic(), driver.tree.fraction()
        worked = fraction - driver.fraction_replayed
        if first is None and driver.tasks > driver.tasks_replayed:
            first = now, worked
        left = None
        if first and worked > first[1] and now > first[0] + 0.5:
            left = (1 - fraction) * (now - first[0]) / (worked - first[1])
        listener(Progress(fraction, driver.tasks, driver.tasks_replayed, left))

    return notify


def _versions() -> dict[str, str]:
    """What must be the same for two results to have the same bits."""
    extensions = np.show_config(mode="dicts").get("SIMD Extensions", {}).get("found", [])
    return {
        "hullsure": hullsure.__version__,
        "python": platform.python_version(),
        "numpy": np.__version__,
        "scipy": scipy.__version__,
        "numba": metadata.version("numba"),
        "cpu": " ".join([platform.machine(), *extensions]),
    }
