"""Talk to a running service."""

from __future__ import annotations

import base64
import logging
import math
import os
import re
import time
import uuid
from collections.abc import Callable, Iterable, Iterator
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

import httpx

from hullsure import InvalidJobError, RunError
from hullsure.notes import Note
from hullsure_api._loopback import is_loopback
from hullsure_api._status import JobStatus

if TYPE_CHECKING:
    from hullsure.jobs.loading import JobSource
    from hullsure_scheduler import Report

__all__ = ["Client", "JobStatus", "ServiceError"]

_DEFAULT_URL = "http://127.0.0.1:8000"
# The service checks every case of a sweep before it answers.
_TIMEOUT = httpx.Timeout(600, connect=10)
_LONG_POLL_SECONDS, _WATCH_SECONDS = 30.0, 0.5
_OUTAGES = (502, 503, 504)
_PAGE = 200


class ServiceError(RunError):
    """The service refused a request. `status_code` is None if it could not be reached."""

    def __init__(self, message: str, status_code: int | None = None) -> None:
        super().__init__(message)
        self.status_code = status_code


class Client:
    """A connection to a service. Threads may share it.

    Args:
        url: By default HULLSURE_URL, or else the address of a plain `hullsure serve`.
        token: By default HULLSURE_TOKEN.
        patience: For how many seconds to try again when a service that was there stops answering.
    """

    def __init__(self, url: str | None = None, token: str | None = None, *, patience: float = 600.0) -> None:
        self._url = _checked_url(url or os.environ.get("HULLSURE_URL") or _DEFAULT_URL)
        token = (token or os.environ.get("HULLSURE_TOKEN") or "").strip()
        if not (token.isascii() and token.isprintable()):
            raise InvalidJobError("must be printable ASCII", field="token")
        self._http = httpx.Client(
            base_url=self._url,
            headers={"Authorization": f"Bearer {token}"} if token else {},
            timeout=_TIMEOUT,
            # A proxy's loopback is not this machine's.
            trust_env=not is_loopback(self._url.host),
        )
        self._patience = patience
        self._was_there = False

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._http.close()

    def submit(
        self,
        job: JobSource,
        *,
        name: str | None = None,
        priority: int = 0,
        idempotency_key: str | None = None,
    ) -> JobStatus:
        """Queue a path, a dict or a job object, with the data files that it names."""
        body = _request(job, name, priority) | {"idempotency_key": idempotency_key or uuid.uuid4().hex}
        return JobStatus.model_validate(self._post_jobs("/v1/jobs", body, [body]))

    def submit_all(
        self, jobs: Iterable[JobSource], *, priority: int = 0, idempotency_key: str | None = None
    ) -> list[JobStatus]:
        """Queue every job, or none if one is refused."""
        requests = [_request(job, None, priority) for job in jobs]
        body = {"jobs": requests, "idempotency_key": idempotency_key or uuid.uuid4().hex}
        statuses = self._post_jobs("/v1/batches", body, requests)["jobs"]
        return [JobStatus.model_validate(status) for status in statuses]

    def jobs(
        self,
        *,
        status: str | Iterable[str] = (),
        kind: str | None = None,
        name: str | None = None,
        since: datetime | None = None,
    ) -> Iterator[JobStatus]:
        """The newest first. `name` is any part of a name."""
        statuses = [status] if isinstance(status, str) else list(status)
        filters = {
            "status": statuses,
            "kind": kind,
            "name": name,
            "since": since and since.astimezone().isoformat(),
        }
        query = {key: value for key, value in filters.items() if value} | {"limit": _PAGE}
        while True:
            page = self._json("GET", "/v1/jobs", params=query)
            yield from map(JobStatus.model_validate, page["jobs"])
            if page["next"] is None:
                return
            query["cursor"] = page["next"]

    def status(self, job: str | JobStatus) -> JobStatus:
        return JobStatus.model_validate(self._json("GET", _path(job)))

    def wait(
        self,
        job: str | JobStatus,
        *,
        timeout: float | None = None,
        progress: Callable[[JobStatus], None] | None = None,
    ) -> JobStatus:
        """Wait for the job to end in any way. Raises TimeoutError after `timeout` seconds."""
        deadline = math.inf if timeout is None else time.monotonic() + timeout
        while True:
            seconds = min(
                max(deadline - time.monotonic(), 0), _WATCH_SECONDS if progress else _LONG_POLL_SECONDS
            )
            status = JobStatus.model_validate(
                self._json("GET", _path(job), deadline, params={"wait": seconds})
            )
            if progress:
                progress(status)
            if status.done:
                return status
            if time.monotonic() >= deadline:
                raise TimeoutError(f"job {status.id} is still {status.status}")

    def result(self, job: str | JobStatus, *, timeout: float | None = None) -> Report:
        """Wait for the job's report. Like `hullsure_scheduler.run`, raises JobFailedError if it failed."""
        from hullsure_scheduler import JobFailedError, Report

        self.wait(job, timeout=timeout)
        report = Report.from_json(self._send("GET", f"{_path(job)}/result").content)
        if report.status == "failed":
            raise JobFailedError(report)
        return report

    def report(self, job: str | JobStatus, *, timeout: float | None = None) -> str:
        """Wait for the job, and return its report as one HTML page."""
        self.wait(job, timeout=timeout)
        return self._send("GET", f"{_path(job)}/report").text

    def cancel(self, job: str | JobStatus) -> JobStatus:
        return JobStatus.model_validate(self._json("POST", f"{_path(job)}/cancel"))

    def retry(self, job: str | JobStatus) -> JobStatus:
        """Queue a failed, partial or cancelled job again. It goes on from the tasks that it had finished."""
        return JobStatus.model_validate(self._json("POST", f"{_path(job)}/retry"))

    def delete(self, job: str | JobStatus) -> None:
        self._send("DELETE", _path(job))

    def _post_jobs(self, path: str, body: dict[str, Any], requests: list[dict[str, Any]]) -> Any:
        """`requests` are those of the single jobs in the `body`."""
        try:
            return self._json("POST", path, json=body)
        except InvalidJobError as error:
            if not re.fullmatch(r"(jobs\[\d+\]\.)?warnings", error.field or ""):
                raise
        # A service of release 0.1.0 does not know the key. The warnings have been logged here.
        for request in requests:
            request.pop("warnings", None)
        return self._json("POST", path, json=body)

    def _json(self, method: str, path: str, deadline: float = math.inf, **request: Any) -> Any:
        response = self._send(method, path, deadline, **request)
        try:
            return response.json()
        except ValueError:
            raise ServiceError(f"{self._address} is not a Hullsure service", response.status_code) from None

    def _send(self, method: str, path: str, deadline: float = math.inf, **request: Any) -> httpx.Response:
        """Every submission has an idempotency key, so a request whose answer was lost can be sent again."""
        first_fault, pause = None, 0.05
        while True:
            try:
                response = self._http.request(method, path, **request)
            except httpx.TransportError as error:
                fault: Exception = ServiceError(f"cannot reach the service at {self._address}: {error}")
                self._was_there |= (
                    isinstance(error, httpx.ReadError | httpx.RemoteProtocolError) and method == "POST"
                )
            else:
                self._was_there |= response.is_success
                if response.is_success:
                    return response
                fault = _refusal(response)
                if response.status_code not in _OUTAGES:
                    raise fault
            first_fault = first_fault or time.monotonic()
            if not self._was_there or time.monotonic() + pause > min(first_fault + self._patience, deadline):
                raise fault
            time.sleep(pause)
            pause = min(2 * pause, 2.0)

    @property
    def _address(self) -> httpx.URL:
        return self._url.copy_with(username=None, password=None)


def _checked_url(text: str) -> httpx.URL:
    try:
        if (url := httpx.URL(text)).scheme in ("http", "https") and url.host:
            return url
    except httpx.InvalidURL:
        pass
    raise InvalidJobError(f"must be an address such as {_DEFAULT_URL}", field="url")


def _path(job: str | JobStatus) -> str:
    job_id = job if isinstance(job, str) else job.id
    # Anything else could lead to another route.
    if not (job_id.isascii() and job_id.isalnum()):
        raise ServiceError("there is no such job; an id has only letters and digits", 404)
    return f"/v1/jobs/{job_id}"


def _request(job: JobSource, name: str | None, priority: int) -> dict[str, Any]:
    """Checking the job here finds the files that it names, and gives an error its line."""
    from hullsure.jobs.loading import load

    loaded = load(job)
    inputs = loaded.inputs
    if isinstance(job, str | os.PathLike):
        name = name or "".join(mark if mark.isprintable() else "?" for mark in Path(job).name)
    for warning in inputs.warnings:
        logging.getLogger(__name__).warning("%s: %s", name or "warning", warning)
    files = {file: {"base64": base64.b64encode(content).decode()} for file, content in inputs.files.items()}
    request = {"job": inputs.job, "files": files, "name": name, "priority": priority}
    # The service reads the data files again, but never sees the text of the job's own file.
    return request | ({"warnings": list(loaded.text_warnings)} if loaded.text_warnings else {})


def _refusal(response: httpx.Response) -> Exception:
    try:
        refusal = response.json()
        detail = str(refusal["detail"])
    except (ValueError, LookupError, TypeError):
        return ServiceError(
            f"the service answered {response.status_code} {response.reason_phrase}", response.status_code
        )
    if response.status_code == 422:
        place = {key: refusal.get(key) for key in ("file", "line", "field")}
        # An older service sends no code.
        problem = Note(refusal.get("problem") or detail, refusal.get("code") or "")
        return InvalidJobError(problem, **place)
    return ServiceError(detail, response.status_code)
