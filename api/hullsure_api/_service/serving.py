"""`hullsure serve`: the HTTP API, and beside it a scheduler in a process of its own."""

import logging
import socket
import threading
from contextlib import nullcontext

import uvicorn

from hullsure.errors import InvalidJobError, RunError, quoted
from hullsure_api._http.app import create_app
from hullsure_api._loopback import is_loopback
from hullsure_api._service.lifetime import child, open_store, stop_signal
from hullsure_api._service.logs import start_logging
from hullsure_api._service.scheduling import engine_of
from hullsure_api._service.settings import Settings
from hullsure_workers.models.registry import registered

_BACKLOG = 2048
_log = logging.getLogger(__name__)


def serve(settings: Settings) -> None:
    if not (settings.tokens or is_loopback(settings.host)):
        raise InvalidJobError(
            f"{quoted(settings.host)} can be reached from other machines, so the service needs tokens; "
            "set HULLSURE_TOKENS=NAME:SECRET",
            field="host",
        )
    if settings.scheduler:
        engine_of(settings)
    start_logging("api")
    stop = stop_signal()
    with (
        registered(settings.models if settings.scheduler else None),
        _listen(settings.host, settings.port) as listener,
        open_store(settings) as database,
        child("scheduler", settings) if settings.scheduler else nullcontext() as scheduler,
    ):
        app = create_app(database, settings.tokens, stop)
        options = uvicorn.Config(
            app, log_config=None, access_log=False, backlog=_BACKLOG, timeout_graceful_shutdown=5
        )
        server = uvicorn.Server(options)
        thread = threading.Thread(target=server.run, args=([listener],), name="http")
        host, port = listener.getsockname()[:2]
        thread.start()
        try:
            _log.info(
                "Serving on http://%s:%d with the store %s.",
                f"[{host}]" if ":" in host else host,
                port,
                database.name,
            )
            while not stop.wait(0.2):
                if not thread.is_alive():
                    raise RunError("the HTTP server has stopped; its messages are above")
                if scheduler and scheduler.revive():
                    _log.warning("The scheduler died, and was started again.")
        finally:
            stop.set()
            server.should_exit = True
            thread.join()


def _listen(host: str, port: int) -> socket.socket:
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        listener = socket.create_server((host, port), family=family, backlog=_BACKLOG)
    except (OSError, TypeError) as error:
        raise RunError(f"cannot listen on {quoted(host)}, port {port}: {error}") from None
    # Connections inherit it. Without it each answer waits 40 ms for an acknowledgement.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener
