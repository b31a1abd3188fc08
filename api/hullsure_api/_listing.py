"""Jobs' statuses as a person reads them."""

from collections.abc import Sequence
from datetime import datetime

import typer

from hullsure_api._progress import describe
from hullsure_api._status import JobStatus


def print_json(job: JobStatus) -> None:
    # JSON is UTF-8, whatever the console's encoding.
    typer.echo(job.model_dump_json().encode())


def print_table(jobs: Sequence[JobStatus]) -> None:
    rows = [("ID", "STATUS", "DONE", "KIND", "SUBMITTED", "NAME")]
    rows += [
        (
            job.id,
            job.status,
            f"{job.progress.fraction:4.0%}",
            job.kind,
            _local(job.created_at),
            job.name or "",
        )
        for job in jobs
    ]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        print("  ".join(map(str.ljust, row, widths)).rstrip())


def print_details(job: JobStatus) -> None:
    lines = {
        "id": job.id,
        "name": job.name,
        "kind": job.kind,
        "status": job.status,
        "progress": describe(job.progress).lstrip(),
        "so far": job.estimate
        and ", ".join(f"{key} {_figure(value)}" for key, value in job.estimate.items()),
        "budget spent": job.budget_spent,
        "error": job.error,
        "priority": job.priority,
        "submitted": _local(job.created_at),
        "started": job.started_at and _local(job.started_at),
        "ended": job.finished_at and _local(job.finished_at),
    }
    for label, text in lines.items():
        if text:
            print(f"{label:<13}{text}")


def _local(time: datetime) -> str:
    return f"{time.astimezone():%Y-%m-%d %H:%M:%S}"


def _figure(value: object) -> str:
    if isinstance(value, list):
        return " to ".join(map(_figure, value))
    return f"{value:.4g}" if isinstance(value, float) else str(value).lower()
