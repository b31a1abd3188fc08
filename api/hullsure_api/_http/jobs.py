"""The routes that show and manage queued jobs."""

import threading
from collections.abc import Iterator
from datetime import UTC, datetime
from typing import Annotated, Literal

from fastapi import APIRouter, Depends, Query, Request, Response
from fastapi.concurrency import run_in_threadpool
from fastapi.responses import HTMLResponse, StreamingResponse
from pydantic import BaseModel, Field

from hullsure.errors import InvalidJobError, quoted, unknown
from hullsure.jobs import SweepResult
from hullsure_api._export import csv_bytes, report_tables
from hullsure_api._http.access import CallersQueue
from hullsure_api._http.pages import HEADERS
from hullsure_api._http.refusals import documented
from hullsure_api._status import JobStatus, Status, status_of
from hullsure_api._stored import stored_page
from hullsure_scheduler import Report
from hullsure_scheduler.store.queue import ConflictError, JobRow
from hullsure_scheduler.store.reports import read_report
from hullsure_scheduler.store.tables import UNFINISHED

router = APIRouter(prefix="/v1/jobs")
# A table or a page needs its whole report in memory, as objects.
_ONE_REPORT_AT_A_TIME = threading.Lock()


class JobPage(BaseModel):
    jobs: list[JobStatus]
    next: int | None = Field(description="The `cursor` of the next page, if there is one.")


async def _awaited_job(
    request: Request,
    queue: CallersQueue,
    job_id: str,
    wait: Annotated[float, Query(ge=0, le=3600, description="Seconds to wait for the job to end.")] = 0,
) -> JobRow:
    job = await run_in_threadpool(queue.get, job_id)
    request.state.job_id = job_id
    if wait and job["status"] in UNFINISHED:
        await request.app.state.waiting.until_ended(job_id, wait)
        job = await run_in_threadpool(queue.get, job_id)
    return job


AwaitedJob = Annotated[JobRow, Depends(_awaited_job)]


@router.get("", responses=documented())
def list_jobs(
    queue: CallersQueue,
    status: Annotated[list[Status] | None, Query(description="Any of these.")] = None,
    kind: str | None = None,
    name: Annotated[str | None, Query(max_length=255, description="Any part of the name.")] = None,
    since: Annotated[
        datetime | None, Query(description="Submitted then or later. UTC unless it has an offset.")
    ] = None,
    limit: Annotated[int, Query(ge=1, le=1000)] = 100,
    cursor: Annotated[int | None, Query(ge=0, le=2**31 - 1)] = None,
) -> JobPage:
    """The newest first. Jobs that arrive between two pages shift nothing."""
    for field, text in (("kind", kind), ("name", name)):
        if text and not text.isprintable():
            raise InvalidJobError(f"{quoted(text)} has a control character", field=field)
    try:
        since = since and since.replace(tzinfo=since.tzinfo or UTC).astimezone(UTC)
    except OverflowError:
        raise InvalidJobError("is outside the calendar", field="since") from None
    rows = queue.page(
        limit=limit + 1, before=cursor, statuses=status or (), kind=kind, name=name, since=since
    )
    return JobPage(
        jobs=[status_of(row) for row in rows[:limit]],
        next=rows[limit - 1]["number"] if rows[limit:] else None,
    )


@router.get("/{job_id}", responses=documented(404))
async def job_status(job: AwaitedJob) -> JobStatus:
    """The job's status, its progress and the estimate so far."""
    return status_of(job)


@router.get(
    "/{job_id}/result",
    responses={
        200: {"content": {"application/json": {"schema": {"type": "object"}}, "text/csv": {}}},
        **documented(404, 409),
    },
)
def job_result(
    request: Request,
    job: AwaitedJob,
    format: Annotated[
        Literal["json", "csv"] | None, Query(description="By default, as `Accept` asks.")
    ] = None,
    table: Annotated[str | None, Query(description="For CSV. By default `cases`, or else `summary`.")] = None,
) -> Response:
    """The report that `hullsure run --json` prints, or one of the tables of `--out`."""
    parts = None if job["status"] in UNFINISHED else read_report(request.app.state.database, job["id"])
    if parts is None:
        raise ConflictError(f"the job is {job['status']}, and has no result")
    if format == "csv" or (
        not format and (table or request.headers.get("accept", "").startswith("text/csv"))
    ):
        return _table(parts, table)
    if table:
        raise InvalidJobError("is for CSV, and not for JSON", field="table")
    if job["cases"] == 1:
        return Response(b"".join(parts), media_type="application/json")
    return StreamingResponse(parts, media_type="application/json")


def _main_table(report: Report) -> str:
    if report.result is None:
        return "notes"
    return "cases" if isinstance(report.result, SweepResult) else "summary"


def _table(parts: Iterator[bytes], name: str | None) -> Response:
    with _ONE_REPORT_AT_A_TIME:
        report = Report.from_json(b"".join(parts))
        name = name or _main_table(report)
        names = []
        for table in report_tables(report):
            if table.name == name:
                saved_as = {"Content-Disposition": f'attachment; filename="{name}.csv"'}
                return Response(csv_bytes(table), media_type="text/csv", headers=saved_as)
            names.append(table.name)
    raise InvalidJobError(unknown("table", name, names), field="table")


@router.get(
    "/{job_id}/report",
    response_class=Response,
    responses={200: {"content": {"text/html": {}}}, **documented(404, 409)},
)
def job_report(request: Request, job: AwaitedJob) -> Response:
    """The report as one page that needs no network."""
    with _ONE_REPORT_AT_A_TIME:
        return HTMLResponse(stored_page(request.app.state.database, job), headers=HEADERS)


@router.post("/{job_id}/cancel", responses=documented(404, 409, 507))
def cancel_job(request: Request, queue: CallersQueue, job_id: str) -> JobStatus:
    """Stop the job. Its finished tasks are kept for a retry."""
    job = queue.cancel(job_id)
    request.state.job_id = job_id
    return status_of(job)


@router.post("/{job_id}/retry", status_code=202, responses=documented(404, 409, 429, 507))
def retry_job(request: Request, queue: CallersQueue, job_id: str) -> JobStatus:
    """Queue a failed, partial or cancelled job again, with its whole time budget."""
    job = queue.retry(job_id)
    request.state.job_id = job_id
    return status_of(job)


@router.delete("/{job_id}", status_code=204, responses=documented(404, 409, 507))
def delete_job(request: Request, queue: CallersQueue, job_id: str) -> None:
    """Delete a job that has ended, with its files and its report."""
    queue.delete(job_id)
    request.state.job_id = job_id
