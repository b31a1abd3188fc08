"""`hullsure worker`, and what it shares with the intake's Celery worker."""

import logging
import os
from typing import Any

from celery import Celery, bootsteps, signals

from hullsure_api._service.logs import start_logging
from hullsure_api._service.settings import Settings
from hullsure_scheduler.engines.choice import cores
from hullsure_workers.celery import create_app, start_worker
from hullsure_workers.models.registry import registered

_HEALTH_SECONDS = 5.0


def run_worker(settings: Settings) -> None:
    start_logging("worker")
    app = create_app(settings.require_broker())
    with registered(settings.models):
        run_celery(app, settings, f"--concurrency={settings.workers or cores()}")


def run_celery(app: Celery, settings: Settings, *options: str) -> None:
    class Health(bootsteps.StartStopStep):  # type: ignore[misc]
        """Runs only while the worker is connected, and its event loop turns."""

        requires = ("celery.worker.consumer.tasks:Tasks",)
        timer: Any = None

        def start(self, consumer: Any) -> None:
            logging.getLogger(__name__).info("Listening on the queue %s.", app.conf.task_default_queue)
            settings.touch_health_file()
            self.timer = consumer.timer.call_repeatedly(_HEALTH_SECONDS, settings.touch_health_file)

        def stop(self, consumer: Any) -> None:
            if self.timer:
                self.timer.cancel()

    app.steps["consumer"].add(Health)
    # Any receiver of this signal keeps Celery from replacing the log's handlers.
    signals.setup_logging.connect(lambda **_: None, weak=False)
    start_worker(app, f"--hostname={app.main}-{os.getpid()}@%h", *options)
