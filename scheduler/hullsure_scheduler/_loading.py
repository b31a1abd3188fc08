"""From a path, a dict or a job object to a job that is valid in every case."""

import os
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeAlias

from hullsure._errors import FieldError, unknown
from hullsure.formats._document import Document
from hullsure.formats._job_file import read_job_file
from hullsure.jobs import Job
from hullsure.jobs._sweep import Sweep
from hullsure.jobs._validation import validate
from hullsure_scheduler._kinds import KINDS
from hullsure_scheduler._plans.sweep import sweep_plan
from hullsure_scheduler._steps import Answer, Plan

JobSource: TypeAlias = str | os.PathLike[str] | Mapping[str, Any] | Job


@dataclass(frozen=True)
class LoadedJob:
    document: Document
    kind: str
    work: Job | Sweep

    @property
    def cases(self) -> int:
        return self.work.size if isinstance(self.work, Sweep) else 1

    def plan(self) -> Plan[Answer]:
        plan = KINDS[self.kind].plan
        return sweep_plan(self.work, plan) if isinstance(self.work, Sweep) else plan(self.work)


def check(job: JobSource) -> None:
    """Raise `hullsure.InvalidJobError` unless the job, and every case of its sweep, is valid."""
    load(job)


def load(job: JobSource) -> LoadedJob:
    if isinstance(job, Job):
        document = Document.from_python(job.model_dump(by_alias=True, exclude_none=True))
    elif isinstance(job, str | os.PathLike):
        document = read_job_file(Path(job))
    else:
        document = Document.from_python(job)
    try:
        kind = _kind(document.data)
        return LoadedJob(document, kind, _work(KINDS[kind].schema, document.data))
    except FieldError as error:
        raise document.invalid(error.problem, error.path) from None


def _kind(data: Any) -> str:
    if not isinstance(data, dict):
        found = "is empty" if data is None else "is not a mapping of keys to values"
        raise FieldError(f"the job {found}; `hullsure init KIND` writes an example")
    if data.get("kind") is None:
        raise FieldError(f"is missing; choose from {', '.join(KINDS)}", "kind")
    if str(data["kind"]) not in KINDS:
        raise FieldError(unknown("kind", data["kind"], KINDS), "kind")
    return str(data["kind"])


def _work(schema: type[Job], data: dict[str, Any]) -> Job | Sweep:
    if data.get("sweep") is None:
        return validate(schema, data)
    return Sweep(schema, data)
