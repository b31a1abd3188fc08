"""From a path, a dict or a job object to a job that is valid in every case."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any, Literal, TypeAlias

from hullsure.errors import FieldError, unknown
from hullsure.formats.data_files import DataFiles
from hullsure.formats.data_frames import FrameTables
from hullsure.formats.document import Document
from hullsure.formats.job_file import read_job_file
from hullsure.formats.schema import require_known
from hullsure.jobs._common.job import Job
from hullsure.jobs._common.preparing import PreparedJob
from hullsure.jobs._common.sources import Sources, at_its_source
from hullsure.jobs._common.sweep import Sweep
from hullsure.jobs._registry import KINDS
from hullsure.jobs._result_check import checked_plan
from hullsure.jobs.inputs import Inputs
from hullsure.planning.steps import Plan
from hullsure.planning.sweep import sweep_plan

JobSource: TypeAlias = str | os.PathLike[str] | Mapping[str, Any] | Job
# Whether the cases of a sweep are checked and kept, only checked, or taken as checked already.
CaseChecking: TypeAlias = Literal["keep", "check", "trust"]


@dataclass(frozen=True)
class LoadedJob:
    inputs: Inputs
    work: PreparedJob | Sweep
    # Those of the warnings that concern the text of the job's own file.
    text_warnings: Sequence[str] = ()

    @property
    def seconds_allowed(self) -> float | None:
        budget = _whole_job(self.work).budget
        return budget.seconds if budget else None

    def plan(self) -> Plan[Any]:
        """Returns an Answer, or the Cases of a sweep."""
        plan = partial(checked_plan, KINDS[self.inputs.kind])
        return sweep_plan(self.work, plan) if isinstance(self.work, Sweep) else plan(self.work)


def check(job: JobSource) -> None:
    """Raise `hullsure.InvalidJobError` unless the job, and every case of its sweep, is valid."""
    load(job)


def load(job: JobSource) -> LoadedJob:
    """A job of this machine's user, which may name any of their files."""
    if isinstance(job, str | os.PathLike):
        return load_document(read_job_file(Path(job)), DataFiles(Path(job).parent))
    data = job.model_dump(by_alias=True, exclude_none=True) if isinstance(job, Job) else job
    frames = FrameTables()
    with frames.naming_rows():
        loaded = load_document(Document.from_python(frames.replaced(data)), DataFiles(Path(), frames.files))
    frames.require_read(loaded.inputs.files)
    return loaded


def load_sent(job: object, files: Mapping[str, bytes]) -> Inputs:
    """A job from elsewhere. Nothing in it is ever taken for a path."""
    return load_uploaded(Document.from_python(job), files)


def load_uploaded(document: Document, files: Mapping[str, bytes]) -> Inputs:
    return load_document(document, DataFiles(files), cases="check").inputs


def load_stored(inputs: Inputs) -> LoadedJob:
    """A job whose cases were checked when it was queued."""
    loaded = load_document(Document(inputs.job), DataFiles(inputs.files), cases="trust")
    if inputs.files and not inputs.accounts:
        # An earlier release queued it, and said less of its files.
        warnings = list(dict.fromkeys([*inputs.warnings, *loaded.inputs.warnings]))
        inputs = replace(inputs, warnings=warnings, accounts=loaded.inputs.accounts)
    return LoadedJob(inputs, loaded.work)


def load_document(document: Document, files: DataFiles, *, cases: CaseChecking = "keep") -> LoadedJob:
    sources: Sources = {}
    try:
        data, sources = with_tables(document.data, files)
        work = checked_work(data, files, cases)
    except FieldError as error:
        raise at_its_source(error, sources) or document.invalid(error.problem, error.path) from None
    warnings = [*document.warnings, *files.warnings]
    kind, size = _kind(data), work.size if isinstance(work, Sweep) else 1
    return LoadedJob(
        Inputs(kind, document.data, files.used, warnings, size, files.accounts()), work, document.warnings
    )


def with_tables(data: Any, files: DataFiles) -> tuple[dict[str, Any], Sources]:
    """The job's data with the content of the tables that it names, and where each part came from."""
    kind = KINDS[_kind(data)]
    files.follow(data)
    return kind.with_tables(data, files)


def checked_work(data: dict[str, Any], files: DataFiles, cases: CaseChecking) -> PreparedJob | Sweep:
    """The prepared job or the sweep of data that has its tables. Raises FieldError at a fault."""
    kind = KINDS[_kind(data)]
    work: PreparedJob | Sweep
    if data.get("sweep") is None:
        work = kind.validate_and_prepare(data, files)
    else:
        work = Sweep(kind, data, files)
        if cases != "trust":
            work.check(keep=cases == "keep")
    if rank := _whole_job(work).rank:
        if not isinstance(work, Sweep):
            raise FieldError("ranks the cases of a sweep, and this job has none", "rank")
        require_known("key of the result", rank.key.partition(".")[0], kind.result.model_fields, "rank")
    return work


def _whole_job(work: PreparedJob | Sweep) -> Job | Sweep:
    """What has the `budget` and the `rank`."""
    return work if isinstance(work, Sweep) else work.job


def _kind(data: Any) -> str:
    if not isinstance(data, dict):
        found = "is empty" if data is None else "is not a mapping of keys to values"
        raise FieldError(f"the job {found}; `hullsure init KIND` writes an example")
    if data.get("kind") is None:
        raise FieldError(f"is missing; choose from {', '.join(KINDS)}", "kind")
    if str(data["kind"]) not in KINDS:
        raise FieldError(unknown("kind", data["kind"], KINDS), "kind")
    return str(data["kind"])
