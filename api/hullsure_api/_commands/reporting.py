"""`hullsure report`: a finished job's report as one HTML file."""

from pathlib import Path
from typing import Annotated

import typer

from hullsure import InvalidJobError, RunError
from hullsure_api._commands.ending import clear_errors
from hullsure_api._commands.options import Store
from hullsure_api._commands.remote import JobId, Url


def report(
    job_id: JobId,
    out: Annotated[
        Path, typer.Option(metavar="PATH", help="An HTML file, or a folder for report.html.")
    ] = Path(),
    store: Store = None,
    url: Url = None,
) -> None:
    """Write a job's HTML report, from this machine's store or else from the service."""
    from hullsure_api import _export

    path = out if out.suffix.lower() in (".html", ".htm") else out / "report.html"
    with clear_errors():
        if store and url:
            raise InvalidJobError("cannot go with --store; give one of them", field="--url")
        _export.require_writable(path.parent)
        _export.write_page((None if url else _from_store(job_id, store)) or _from_service(job_id, url), path)
    print(f"Wrote {path}.")


def _from_store(job_id: str, store: str | None) -> str | None:
    from hullsure_api._stored import stored_page
    from hullsure_scheduler.store.database import Database
    from hullsure_scheduler.store.queue import Queue, UnknownJobError

    with Database(store) as database:
        try:
            return stored_page(database, Queue(database, None).get(job_id))
        except UnknownJobError:
            if store:
                raise RunError(f"the store {database.name} has no such job") from None
    return None


def _from_service(job_id: str, url: str | None) -> str:
    from hullsure_api._client import Client, ServiceError

    with Client(url) as client:
        try:
            return client.report(job_id, timeout=0)
        except (ServiceError, TimeoutError) as error:
            raise RunError(
                str(error) if url else f"the job is not in this machine's store, and {error}"
            ) from None
