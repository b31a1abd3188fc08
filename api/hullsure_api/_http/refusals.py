"""Turn each error into a status and a body that names the cause."""

import logging
from typing import Any

from fastapi import FastAPI, Request
from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse
from pydantic import BaseModel
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect

from hullsure.errors import InvalidJobError, StoreError
from hullsure_scheduler.store.queue import ConflictError, QueueFullError, UnknownJobError

_MEANINGS = {
    401: "The token is missing or not known.",
    403: "A service without tokens was asked by another name than localhost, or by another site's page.",
    404: "There is no such job, or it belongs to another token.",
    409: "The request does not fit the job's state, or its idempotency key was used for another job.",
    413: "The body is too large.",
    422: "The request or its job is invalid. Nothing was queued.",
    429: "The token has too many unfinished jobs.",
    503: "The store is out of reach.",
    507: "The store's disk is full.",
}
_STATUSES = {UnknownJobError: 404, ConflictError: 409, QueueFullError: 429, ClientDisconnect: 400}


class Refusal(BaseModel):
    """`detail` is the whole message. For an invalid job, the other keys are its parts."""

    detail: str
    problem: str | None = None
    code: str | None = None
    file: str | None = None
    line: int | None = None
    field: str | None = None


def documented(*statuses: int) -> dict[int | str, dict[str, Any]]:
    """These, and those that any request for jobs may meet."""
    every = sorted({401, 403, 422, 503, *statuses})
    return {status: {"model": Refusal, "description": _MEANINGS[status]} for status in every}


def install(app: FastAPI) -> None:
    for kind in (*_STATUSES, InvalidJobError, StoreError, RequestValidationError, HTTPException):
        app.add_exception_handler(kind, _refuse)


async def _refuse(request: Request, error: Exception) -> JSONResponse:
    if isinstance(error, RequestValidationError):
        fault = error.errors()[0]
        error = InvalidJobError(fault["msg"].replace("Input should", "must"), field=str(fault["loc"][1]))
    if isinstance(error, InvalidJobError):
        parts = {key: getattr(error, key) for key in ("problem", "code", "file", "line", "field")}
        return JSONResponse({"detail": str(error), **parts}, 422)
    if isinstance(error, HTTPException):
        return JSONResponse({"detail": error.detail}, error.status_code, error.headers)
    if isinstance(error, StoreError):
        logging.getLogger(__name__).error("%s", error)
        status = 507 if error.full else 503
    else:
        status = _STATUSES[type(error)]
    return JSONResponse(
        {"detail": str(error)}, status, {"Retry-After": "5"} if status in (429, 503) else None
    )
