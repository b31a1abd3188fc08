"""Run one job from start to end in this process."""

import io
import os
import time
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

from hullsure.errors import InvalidJobError
from hullsure.jobs.loading import JobSource, load
from hullsure.planning.function_models import FunctionModels
from hullsure.planning.memory import fewer_collections
from hullsure_scheduler._dispatcher import Dispatcher
from hullsure_scheduler._driver import Driver
from hullsure_scheduler._ending import conclude, versions
from hullsure_scheduler._models import inline_engine, registered_models, require_one_process
from hullsure_scheduler._pace import Pace
from hullsure_scheduler._report import JobFailedError, Progress, Report, RunRecord
from hullsure_scheduler.engines.choice import choose_engine
from hullsure_scheduler.engines.engine import Engine
from hullsure_scheduler.store.database import Database
from hullsure_scheduler.store.reports import Finished, finish
from hullsure_scheduler.store.runs import begin_run

_POLL_SECONDS = 0.2
# A commit takes longer than a small task, so replies are saved together.
_SAVE_SECONDS = 0.2


@fewer_collections()
def run(
    job: JobSource,
    engine: str = "local",
    *,
    workers: int | None = None,
    address: str | None = None,
    cluster: str | os.PathLike[str] | None = None,
    models: str | os.PathLike[str] | Mapping[str, Any] | None = None,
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
        cluster: A file that tells `dask` how to get workers from Slurm or PBS.
        models: A file that registers users' models with the workers that this call starts, or a dict from
            their names to such settings or to Python functions. A function is never sent anywhere: the job
            then runs in this process, on the `inline` engine, and is never resumed.
        store: The SQLite file, or the SQLite or PostgreSQL URL, that keeps finished tasks. By default,
            HULLSURE_STORE, or else a file in the user's data folder.
        fresh: Ignore what an interrupted run left.
        progress: Called several times a second while the job runs.

    Raises:
        InvalidJobError: The job or a setting is wrong. Nothing was queued.
        JobFailedError: The job has no answer. A sweep fails only if every case does.
        RunError: The store or the workers could not be used.
    """
    started = time.monotonic()
    start_engine = choose_engine(engine, workers=workers, address=address, cluster=cluster)
    if models and address:
        raise InvalidJobError(
            "cannot reach workers that are already running; give it to them", field="models"
        )
    functions = FunctionModels(models if isinstance(models, Mapping) else {})
    if functions.models:
        require_one_process(engine, workers)
        engine, start_engine = "inline", partial(inline_engine, functions)
    loaded = load(job)
    with registered_models(models, functions) as identity, Database(store) as database:
        journal = begin_run(database, loaded.inputs, fresh=fresh, models=identity)
        driver = Driver(loaded.plan(), journal, seconds_allowed=loaded.seconds_allowed)
        pace = Pace(driver)
        with start_engine() as pool:
            outcome = drive(driver, pool, lambda: progress(pace.progress()) if progress else None)
        seconds = round(time.monotonic() - started, 3)
        record = RunRecord(engine, driver.tasks, driver.tasks_replayed, seconds, versions())
        ending = conclude(journal.job_id, loaded.inputs, functions.fault or outcome, record)
        resumable = driver.could_do_better and not functions.models
        with database.writing() as connection:
            finish(connection, [Finished(ending.outline, ending.json(), resumable)])
    # Unlike a join, this never holds the pieces beside the whole.
    text = io.BytesIO()
    text.writelines(ending.json())
    report = Report._written(ending.outline, text.getvalue(), loaded.inputs)
    if report.status == "failed":
        raise JobFailedError(report) from functions.exception
    return report


def drive(driver: Driver, engine: Engine, on_change: Callable[[], None] = lambda: None) -> Any:
    """The plan's result, or its Failure."""
    dispatcher = Dispatcher(engine)
    dispatcher.add(driver)
    saved = time.monotonic()
    try:
        dispatcher.fill()
        while not driver.tree.done:
            on_change()
            dispatcher.collect(_POLL_SECONDS)
            dispatcher.fill()
            if time.monotonic() - saved > _SAVE_SECONDS:
                driver.journal.save()
                saved = time.monotonic()
    finally:
        dispatcher.remove(driver)
        driver.journal.save()
    on_change()
    return driver.tree.outcome
