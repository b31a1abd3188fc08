"""Stop on a signal, and keep a part of the service running in a process of its own."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from hullsure.errors import InvalidJobError
from hullsure_api._service.settings import Settings
from hullsure_scheduler.engines.supervised import Supervised
from hullsure_scheduler.store.database import Database
from hullsure_scheduler.store.location import in_memory, store_url

SETTINGS_VARIABLE = "HULLSURE_PARENT_SETTINGS"
# Time for a scheduler to save its jobs and hand them back.
_STOP_SECONDS = 8.0


def stop_signal() -> threading.Event:
    """Set by Ctrl-C or SIGTERM."""
    stop = threading.Event()
    for number in (signal.SIGINT, signal.SIGTERM):
        # From a thread, since the handler may interrupt a `wait` that holds the event's lock.
        signal.signal(number, lambda *_: threading.Thread(target=stop.set).start())
    return stop


def open_store(settings: Settings) -> Database:
    if in_memory(store_url(settings.store)):
        raise InvalidJobError("a service cannot keep its jobs in memory; give a file or a URL", field="store")
    return Database(settings.store)


@contextmanager
def child(part: str, settings: Settings) -> Iterator[Supervised]:
    # In the environment, since other users of the machine can read a command line.
    environment = {SETTINGS_VARIABLE: settings.model_dump_json(exclude={"tokens"}), "HULLSURE_TOKENS": ""}
    process = Supervised("hullsure_api._service.child", part, environment=environment)
    try:
        yield process
    finally:
        process.stop(_STOP_SECONDS)
