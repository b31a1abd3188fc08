"""What an operator watches: health, readiness, metrics and a log line for each request."""

import logging
import time
from collections.abc import Iterator
from typing import get_args

from fastapi import APIRouter, HTTPException, Request, Response
from prometheus_client import CONTENT_TYPE_LATEST, CollectorRegistry, Histogram, generate_latest
from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, Metric
from prometheus_client.registry import Collector
from pydantic import BaseModel, Field
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from hullsure.errors import StoreError
from hullsure_api._http.access import CallersQueue
from hullsure_api._http.refusals import Refusal, documented
from hullsure_api._status import Status
from hullsure_scheduler.store.database import Database
from hullsure_scheduler.store.upkeep import backlog, living_schedulers

router = APIRouter()
_UNLOGGED = ("/healthz", "/readyz", "/metrics", "/v1/workers")
_METHODS = ("GET", "POST", "DELETE")
_log = logging.getLogger(__name__)


class Metrics(Collector):
    """Those of jobs and schedulers come from the store, so every API process gives the same."""

    def __init__(self, database: Database) -> None:
        self._database = database
        self.registry = CollectorRegistry()
        self.registry.register(self)
        labels = ("method", "route", "status_code")
        self.requests = Histogram(
            "hullsure_http_request_seconds", "Time to answer.", labels, registry=self.registry
        )

    def collect(self) -> Iterator[Metric]:
        try:
            (counts, oldest), schedulers = backlog(self._database), living_schedulers(self._database)
        except StoreError:
            counts = None
        yield GaugeMetricFamily("hullsure_store_up", "Whether the store answers.", counts is not None)
        if counts is None:
            return
        jobs = GaugeMetricFamily("hullsure_jobs", "Jobs in the store.", labels=["status"])
        for status in get_args(Status):
            jobs.add_metric([status], counts.get(status, 0))
        yield jobs
        yield GaugeMetricFamily(
            "hullsure_longest_wait_seconds", "Age of the oldest job not yet started.", oldest
        )
        ready = [scheduler for scheduler in schedulers if scheduler.reaches_workers]
        yield GaugeMetricFamily("hullsure_schedulers", "Schedulers that can run jobs.", len(ready))
        yield GaugeMetricFamily(
            "hullsure_slots", "Workers that they feed.", sum(each.slots for each in ready)
        )
        tasks = CounterMetricFamily(
            "hullsure_tasks", "Tasks that came back or were lost.", labels=["scheduler", "fate"]
        )
        for scheduler in schedulers:
            tasks.add_metric([scheduler.id, "done"], scheduler.tasks_done)
            tasks.add_metric([scheduler.id, "lost"], scheduler.tasks_lost)
        yield tasks


class Observer:
    """Records a request by its route. The path, query and headers that a caller wrote could hold a token."""

    def __init__(self, app: ASGIApp, metrics: Metrics) -> None:
        self._app = app
        self._metrics = metrics

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)
        started, status = time.monotonic(), 500

        async def noting_status(message: Message) -> None:
            nonlocal status
            status = message.get("status", status)
            await send(message)

        try:
            await self._app(scope, receive, noting_status)
        finally:
            seconds, route = time.monotonic() - started, getattr(scope.get("route"), "path", "other")
            method = scope["method"] if scope["method"] in _METHODS else "other"
            self._metrics.requests.labels(method, route, status).observe(seconds)
            if route not in _UNLOGGED:
                details = {
                    "method": method,
                    "route": route,
                    "status_code": status,
                    "seconds": round(seconds, 3),
                }
                _log.info("%s %s %d", method, route, status, extra=details | scope.get("state", {}))


@router.get("/healthz")
async def health() -> dict[str, str]:
    """The API's process answers. Needs no token."""
    return {"status": "ok"}


@router.get("/readyz", responses={503: {"model": Refusal, "description": "Jobs cannot be run just now."}})
def readiness(request: Request) -> dict[str, str]:
    """The store answers, and a scheduler can run jobs. Needs no token."""
    try:
        schedulers = living_schedulers(request.app.state.database)
    except StoreError as error:
        # The cause names hosts and paths, which are not for callers without a token.
        _log.error("%s", error)
        raise HTTPException(503, "the store is out of reach") from None
    if not any(scheduler.reaches_workers for scheduler in schedulers):
        raise HTTPException(
            503, "no scheduler reaches its broker" if schedulers else "no scheduler is running"
        )
    return {"status": "ready"}


class SchedulerStatus(BaseModel):
    reaches_workers: bool
    workers: int
    tasks_done: int
    tasks_lost: int


class Workers(BaseModel):
    workers: int = Field(description="How many the schedulers feed, each by its own count.")
    schedulers: list[SchedulerStatus]


@router.get("/v1/workers", responses=documented())
def list_workers(request: Request, _: CallersQueue) -> Workers:
    """The schedulers that are alive, and their workers."""
    living = living_schedulers(request.app.state.database)
    return Workers(
        workers=sum(each.slots for each in living if each.reaches_workers),
        schedulers=[SchedulerStatus(**each._asdict(), workers=each.slots) for each in living],
    )


@router.get("/metrics", responses={200: {"content": {"text/plain": {}}}, **documented()})
def metrics(request: Request, _: CallersQueue) -> Response:
    """For Prometheus."""
    return Response(generate_latest(request.app.state.metrics.registry), media_type=CONTENT_TYPE_LATEST)
