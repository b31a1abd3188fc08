"""All that a job needs in order to run on any machine."""

import hashlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import sqlalchemy as sa

from hullsure_scheduler._store import tables
from hullsure_workers._encoding import decode, digest, encode


@dataclass(frozen=True)
class Inputs:
    kind: str
    job: dict[str, Any]
    files: Mapping[str, bytes]
    warnings: Sequence[str]
    cases: int | None

    def fingerprint(self, job_text: str) -> str:
        """Of the files' content, and of whichever text of the job is to count."""
        contents = (hashlib.sha256(self.files[name]).hexdigest() for name in sorted(self.files))
        return digest(job_text + "".join(contents))


def save_inputs(connection: sa.Connection, by_id: Mapping[str, Inputs]) -> None:
    jobs, files = [], []
    for job_id, inputs in by_id.items():
        jobs.append({"job_id": job_id, "job": encode(inputs.job), "warnings": encode(inputs.warnings)})
        for position, (name, content) in enumerate(inputs.files.items()):
            files.append({"job_id": job_id, "position": position, "name": name, "content": content})
    connection.execute(tables.inputs.insert(), jobs)
    if files:
        connection.execute(tables.files.insert(), files)


def read_inputs(connection: sa.Connection, ids: Sequence[str]) -> dict[str, Inputs]:
    jobs, inputs, files = tables.jobs, tables.inputs, tables.files
    contents: dict[str, dict[str, bytes]] = {job_id: {} for job_id in ids}
    for file in connection.execute(files.select().where(files.c.job_id.in_(ids))):
        contents[file.job_id][file.name] = file.content
    rows = connection.execute(
        sa.select(inputs, jobs.c.kind, jobs.c.cases).join(jobs).where(jobs.c.id.in_(ids))
    )
    return {
        row.job_id: Inputs(row.kind, decode(row.job), contents[row.job_id], decode(row.warnings), row.cases)
        for row in rows
    }
