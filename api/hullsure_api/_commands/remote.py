"""The commands that talk to a service. The token is HULLSURE_TOKEN: others can read a command line."""

from __future__ import annotations

import itertools
import sys
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from hullsure import InvalidJobError
from hullsure_api._commands.ending import FAILED, clear_errors, deliver, interruptible
from hullsure_api._commands.options import AsJson, Out

if TYPE_CHECKING:
    from hullsure_api._client import Client, JobStatus

Url = Annotated[
    str | None,
    typer.Option("--url", metavar="URL", help="The service.", show_default="HULLSURE_URL, or port 8000 here"),
]
JobId = Annotated[str, typer.Argument(metavar="ID")]
JobIds = Annotated[list[str], typer.Argument(metavar="ID...")]
Wait = Annotated[bool, typer.Option("--wait", help="Wait for the end.")]
_SUFFIXES = (".yaml", ".yml", ".json")
_GOES_ON = "What was queued goes on; `hullsure jobs` shows it."


def submit(
    paths: Annotated[list[Path], typer.Argument(metavar="JOB...", help="Job files, or folders of them.")],
    wait: Wait = False,
    priority: Annotated[int, typer.Option(metavar="N", help="From -100 to 100; higher runs first.")] = 0,
    key: Annotated[
        str | None,
        typer.Option("--key", metavar="TEXT", help="With the same key, a second call queues nothing."),
    ] = None,
    as_json: AsJson = False,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="With --wait, write the results here.")
    ] = None,
    url: Url = None,
) -> None:
    """Queue jobs with their data files: all of them, or none if one is invalid."""
    from hullsure_api import _export, _listing

    with _connected(url) as client:
        if out and not wait:
            raise InvalidJobError("needs --wait", field="--out")
        if out:
            _export.require_writable(out)
        files = _job_files(paths)
        queued = client.submit_all(files, priority=priority, idempotency_key=key)
        for job, file in zip(queued, files, strict=True):
            if as_json and not wait:
                _listing.print_json(job)
            else:
                print(f"{job.id}  {file}", file=sys.stderr if wait else sys.stdout, flush=True)
        if not wait:
            return
        statuses, stems = [], Counter(file.stem.casefold() for file in files)
        for job, file in zip(queued, files, strict=True):
            if len(files) > 1 and not as_json:
                print(f"\n{file}")
            folder = file.stem if stems[file.stem.casefold()] == 1 else f"{file.stem}-{job.id}"
            _watch(client, job.id)
            statuses.append(_fetch(client, job.id, as_json, out / folder if out and len(files) > 1 else out))
    raise typer.Exit(FAILED if FAILED in statuses else max(statuses))


def jobs(
    status: Annotated[
        list[str] | None, typer.Option("--status", metavar="STATUS", help="Only these.")
    ] = None,
    kind: Annotated[str | None, typer.Option("--kind", metavar="KIND")] = None,
    name: Annotated[str | None, typer.Option(metavar="TEXT", help="Any part of the name.")] = None,
    limit: Annotated[int, typer.Option(metavar="N", min=1)] = 50,
    as_json: AsJson = False,
    url: Url = None,
) -> None:
    """List jobs, the newest first."""
    from hullsure_api import _listing

    with _connected(url) as client:
        found = list(itertools.islice(client.jobs(status=status or (), kind=kind, name=name), limit + 1))
    if as_json:
        for job in found[:limit]:
            _listing.print_json(job)
    else:
        _listing.print_table(found[:limit])
    if len(found) > limit:
        print("There are more; --limit shows them.", file=sys.stderr)


def status(job_id: JobId, as_json: AsJson = False, url: Url = None) -> None:
    """Show a job's progress, and its estimate so far."""
    from hullsure_api import _listing

    with _connected(url) as client:
        (_listing.print_json if as_json else _listing.print_details)(client.status(job_id))


def result(
    job_id: JobId, wait: Wait = False, as_json: AsJson = False, out: Out = None, url: Url = None
) -> None:
    """Show a job's result, as `run` would."""
    from hullsure_api import _export

    with _connected(url) as client:
        if out:
            _export.require_writable(out)
        if wait:
            _watch(client, job_id)
        raise typer.Exit(_fetch(client, job_id, as_json, out))


def cancel(job_ids: JobIds, url: Url = None) -> None:
    """Stop jobs. Their finished tasks are kept for `retry`."""
    with _connected(url) as client:
        _apply(client.cancel, job_ids, "cancelled")


def retry(job_ids: JobIds, url: Url = None) -> None:
    """Queue failed, partial or cancelled jobs again."""
    with _connected(url) as client:
        _apply(client.retry, job_ids, "queued again")


def delete(job_ids: JobIds, url: Url = None) -> None:
    """Delete jobs that have ended, with their files and results."""
    with _connected(url) as client:
        _apply(client.delete, job_ids, "deleted")


def _apply(action: Callable[[str], object], job_ids: list[str], done: str) -> None:
    from hullsure_api._client import ServiceError

    status = 0
    for job_id in job_ids:
        try:
            action(job_id)
            print(f"Job {job_id} is {done}.")
        except ServiceError as error:
            # One job that is refused does not spare the others.
            if error.status_code not in (404, 409):
                raise
            print(f"error: {job_id}: {error}", file=sys.stderr)
            status = FAILED
    raise typer.Exit(status)


@contextmanager
def _connected(url: str | None) -> Iterator[Client]:
    from hullsure_api._client import Client

    with clear_errors(), interruptible(_GOES_ON), Client(url) as client:
        yield client


def _job_files(paths: list[Path]) -> list[Path]:
    files = []
    for path in paths:
        if not path.is_dir():
            files.append(path)
            continue
        try:
            named = [
                each for each in path.iterdir() if each.suffix.lower() in _SUFFIXES and each.name[0] != "."
            ]
        except OSError as error:
            raise InvalidJobError(f"cannot be read: {error.strerror}", file=str(path)) from None
        if not (found := sorted(each for each in named if not each.is_dir())):
            raise InvalidJobError(f"holds no {', '.join(_SUFFIXES)} file", file=str(path))
        files += found
    return list({file.absolute(): file for file in files}.values())


def _watch(client: Client, job_id: str) -> None:
    from hullsure_api import _progress

    with _progress.display() as listener:

        def show(job: JobStatus) -> None:
            if not job.done:
                listener(job.progress)

        client.wait(job_id, progress=show)


def _fetch(client: Client, job_id: str, as_json: bool, out: Path | None) -> int:
    from hullsure_api._client import ServiceError
    from hullsure_scheduler import JobFailedError

    try:
        report = client.result(job_id, timeout=0)
    except JobFailedError as failure:
        report = failure.report
    except (ServiceError, TimeoutError) as error:
        # One job that was cancelled or deleted does not cost the results of the others.
        print(f"error: {error}" + "; --wait waits for it" * isinstance(error, TimeoutError), file=sys.stderr)
        return FAILED
    return deliver(report, as_json=as_json, out=out, page=lambda: client.report(job_id))
