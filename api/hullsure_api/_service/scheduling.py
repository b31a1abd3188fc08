"""`hullsure scheduler`."""

from collections.abc import Callable

from hullsure_api._service.lifetime import open_store, stop_signal
from hullsure_api._service.logs import start_logging
from hullsure_api._service.settings import Settings
from hullsure_scheduler.engines.choice import choose_engine
from hullsure_scheduler.engines.engine import Engine
from hullsure_scheduler.service.scheduler import schedule
from hullsure_workers.models.registry import registered


def engine_of(settings: Settings) -> tuple[str, Callable[[], Engine]]:
    implied = "dask" if settings.cluster or settings.address else "celery" if settings.broker_url else "local"
    name, address = settings.engine or implied, settings.address
    if name == "celery" and settings.broker_url and not address:
        address = settings.require_broker()
    return name, choose_engine(name, workers=settings.workers, address=address, cluster=settings.cluster)


def run_scheduler(settings: Settings) -> None:
    start_logging("scheduler")
    stop, (name, start_engine) = stop_signal(), engine_of(settings)
    with registered(settings.models), open_store(settings) as database:
        schedule(
            database,
            name,
            start_engine,
            stop=stop,
            lease_seconds=settings.lease_seconds,
            keep_days=settings.keep_days,
            on_healthy=settings.touch_health_file,
        )
