"""The commands that start the service, or one part of it."""

from pathlib import Path
from typing import Annotated

import typer

from hullsure_api._commands.ending import clear_errors
from hullsure_api._commands.options import Address, Cluster, Models, Store, Workers

SettingsFile = Annotated[
    Path | None,
    typer.Option("--settings", metavar="FILE", help="A settings file.", show_default="HULLSURE_SETTINGS"),
]
Engine = Annotated[
    str | None,
    typer.Option(
        metavar="NAME", help="local, dask or celery.", show_default="celery if there is a broker, else local"
    ),
]


def serve(
    port: Annotated[int | None, typer.Option(metavar="N", show_default="8000")] = None,
    host: Annotated[
        str | None,
        typer.Option(metavar="ADDRESS", help="Any but loopback needs tokens.", show_default="127.0.0.1"),
    ] = None,
    store: Store = None,
    workers: Workers = None,
    engine: Engine = None,
    address: Address = None,
    cluster: Cluster = None,
    models: Models = None,
    no_scheduler: Annotated[bool, typer.Option("--no-scheduler", help="Serve the API alone.")] = False,
    file: SettingsFile = None,
) -> None:
    """Start the HTTP API, a scheduler and its workers."""
    from hullsure_api._service import serving
    from hullsure_api._service.settings import read_settings

    pool = {"workers": workers, "engine": engine, "address": address, "cluster": cluster and str(cluster)}
    pool["models"] = models and str(models)
    with clear_errors():
        serving.serve(
            read_settings(
                file, port=port, host=host, store=store, scheduler=False if no_scheduler else None, **pool
            )
        )


def scheduler(
    store: Store = None,
    workers: Workers = None,
    engine: Engine = None,
    address: Address = None,
    cluster: Cluster = None,
    models: Models = None,
    file: SettingsFile = None,
) -> None:
    """Run the jobs in a store. Several schedulers may share one."""
    from hullsure_api._service.scheduling import run_scheduler
    from hullsure_api._service.settings import read_settings

    with clear_errors():
        run_scheduler(
            read_settings(
                file,
                store=store,
                workers=workers,
                engine=engine,
                address=address,
                cluster=cluster and str(cluster),
                models=models and str(models),
            )
        )


def worker(workers: Workers = None, models: Models = None, file: SettingsFile = None) -> None:
    """Compute tasks from the broker at HULLSURE_BROKER_URL."""
    from hullsure_api._service.settings import read_settings
    from hullsure_api._service.working import run_worker

    with clear_errors():
        run_worker(read_settings(file, workers=workers, models=models and str(models)))


def intake(store: Store = None, file: SettingsFile = None) -> None:
    """Queue the jobs that other services send as the Celery task hullsure.submit."""
    from hullsure_api._service.intake import run_intake
    from hullsure_api._service.settings import read_settings

    with clear_errors():
        run_intake(read_settings(file, store=store))
