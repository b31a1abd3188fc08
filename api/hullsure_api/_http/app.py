"""Put the API together."""

import threading
from collections.abc import Sequence

from fastapi import FastAPI
from pydantic import SecretStr

import hullsure
from hullsure_api._http import jobs, monitoring, pages, refusals, submitting
from hullsure_api._http.access import Tokens
from hullsure_api._http.waiting import Waiting
from hullsure_scheduler.store.database import Database


def create_app(database: Database, tokens: Sequence[tuple[str, SecretStr]], stop: threading.Event) -> FastAPI:
    app = FastAPI(
        title="Hullsure",
        summary="How likely is a ship structure to fail, and why?",
        version=hullsure.__version__,
        # Those pages would run another site's scripts with the service's rights.
        docs_url=None,
        redoc_url=None,
        redirect_slashes=False,
        generate_unique_id_function=lambda route: route.name,
    )
    app.state.database = database
    app.state.tokens = Tokens(tokens)
    app.state.waiting = Waiting(database, stop)
    app.state.metrics = monitoring.Metrics(database)
    app.add_middleware(monitoring.Observer, metrics=app.state.metrics)
    refusals.install(app)
    for module in (submitting, jobs, monitoring, pages):
        app.include_router(module.router)
    return app
