"""What the service says about a job."""

from collections.abc import Mapping
from datetime import UTC, datetime
from typing import Any, Literal, TypeAlias

from pydantic import BaseModel, ConfigDict, Field
from pydantic_core import from_json

Status: TypeAlias = Literal["queued", "running", "succeeded", "partial", "failed", "cancelled", "abandoned"]


class JobProgress(BaseModel):
    """`fraction` and `seconds_left` are estimates."""

    model_config = ConfigDict(frozen=True)

    fraction: float = 0.0
    tasks: int = 0
    tasks_replayed: int = 0
    seconds_left: float | None = None


class JobStatus(BaseModel):
    """A job at one moment."""

    # Keys that a later service adds are ignored.
    model_config = ConfigDict(frozen=True, extra="ignore")

    id: str
    kind: str
    name: str | None
    status: Status
    priority: int
    cases: int | None
    created_at: datetime
    started_at: datetime | None
    finished_at: datetime | None
    attempts: int = Field(description="How often a scheduler has taken the job up.")
    progress: JobProgress
    estimate: dict[str, Any] | None = Field(description="The answer so far, until the job has a result.")
    error: str | None
    budget_spent: Literal["seconds", "samples"] | None

    @property
    def done(self) -> bool:
        return self.status not in ("queued", "running")


def status_of(row: Mapping[Any, Any]) -> JobStatus:
    progress = from_json(row["progress"] or "{}")
    if row["status"] != "running":
        progress["seconds_left"] = None
    if row["status"] in ("succeeded", "partial"):
        progress["fraction"] = 1.0
    # The store's times are in UTC, which SQLite does not say.
    times = {
        key: row[key] and row[key].replace(tzinfo=UTC) for key in ("created_at", "started_at", "finished_at")
    }
    return JobStatus.model_validate(
        {**row, **times, "progress": progress, "estimate": progress.get("estimate")}
    )
