"""The routes that queue jobs."""

import json
import logging
from typing import Annotated, Any

from fastapi import APIRouter, Header, Query, Request, Response
from fastapi.concurrency import run_in_threadpool
from pydantic import BaseModel

from hullsure.jobs.kinds import KIND_NAMES
from hullsure_api._http.access import CallersQueue
from hullsure_api._http.body import parse_json, read_body
from hullsure_api._http.refusals import documented
from hullsure_api._service.requests import (
    BatchRequest,
    JobRequest,
    batch_submissions,
    checked,
    job_request,
    submission,
)
from hullsure_api._service.uploads import Upload, upload_submission
from hullsure_api._status import JobStatus, status_of
from hullsure_scheduler.store.queue import JobRow

router = APIRouter(prefix="/v1", responses=documented(409, 413, 429, 507))
Priority = Annotated[
    int | None, Query(ge=-100, le=100, description="Among one token's jobs, higher runs first.")
]
Key = Annotated[str | None, Header(description="The same key gives the same job again, and queues nothing.")]

_EXAMPLE = {
    "kind": "reliability",
    "variables": {
        "R": {"dist": "normal", "mean": 25, "std": 3},
        "S": {"dist": "normal", "mean": 10, "std": 4},
    },
    "limit_state": "R - S",
    "method": "form",
}
_UPLOAD = {"job_file": "margin.json", "files": {"margin.json": json.dumps(_EXAMPLE)}}
# Jobs have shorthands and rules that no JSON Schema states, so the body is checked by the job's own loader.
_JOB = {
    "title": "Job",
    "description": "What a job file holds.",
    "type": "object",
    "required": ["kind"],
    "properties": {"kind": {"enum": list(KIND_NAMES)}},
    "examples": [_EXAMPLE],
}
_WRAPPED = JobRequest.model_json_schema()
_WRAPPED["properties"]["job"] = _JOB
_ONE = {"anyOf": [_JOB, _WRAPPED]}
_MANY = BatchRequest.model_json_schema()
_MANY["properties"]["jobs"] |= {"items": _ONE, "minItems": 1}


class Batch(BaseModel):
    jobs: list[JobStatus]


def _body(schema: dict[str, Any], example: object) -> dict[str, Any]:
    return {
        "requestBody": {
            "required": True,
            "content": {"application/json": {"schema": schema, "example": example}},
        }
    }


@router.post("/jobs", status_code=202, openapi_extra=_body(_ONE, _EXAMPLE))
async def submit_job(
    request: Request,
    response: Response,
    queue: CallersQueue,
    name: str | None = None,
    priority: Priority = None,
    idempotency_key: Key = None,
) -> JobStatus:
    """Queue a job. It is in the store when the answer is sent."""
    body = await read_body(request)

    def accept() -> list[JobRow]:
        asked = job_request(parse_json(body), name=name, priority=priority, idempotency_key=idempotency_key)
        return queue.submit([submission(asked)])

    [job] = await run_in_threadpool(accept)
    request.state.job_id = job["id"]
    response.headers["Location"] = f"/v1/jobs/{job['id']}"
    return status_of(job)


@router.post("/uploads", status_code=202, openapi_extra=_body(Upload.model_json_schema(), _UPLOAD))
async def upload_job(request: Request, queue: CallersQueue) -> JobStatus:
    """Queue a job file as it is, in YAML or JSON, so that an error has its line."""
    body = await read_body(request)
    [job] = await run_in_threadpool(
        lambda: queue.submit([upload_submission(checked(Upload, parse_json(body)))])
    )
    request.state.job_id = job["id"]
    return status_of(job)


@router.post("/batches", status_code=202, openapi_extra=_body(_MANY, {"jobs": [_EXAMPLE]}))
async def submit_batch(
    request: Request, queue: CallersQueue, priority: Priority = None, idempotency_key: Key = None
) -> Batch:
    """Queue every job, or none if one is refused."""
    body = await read_body(request)

    def accept() -> Batch:
        data = parse_json(body)
        batch = checked(
            BatchRequest, {"idempotency_key": idempotency_key} | data if isinstance(data, dict) else data
        )
        jobs = queue.submit(batch_submissions(batch, priority=priority))
        for job in jobs:
            details = {"job_id": job["id"], "owner": request.state.owner}
            logging.getLogger(__name__).info("The job was queued in a batch.", extra=details)
        return Batch(jobs=[status_of(job) for job in jobs])

    return await run_in_threadpool(accept)
