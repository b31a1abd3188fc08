"""The store as those who submit jobs use it."""

import json
import uuid
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Any, TypeAlias

import sqlalchemy as sa

from hullsure.errors import HullsureError, quoted
from hullsure.jobs.inputs import Inputs
from hullsure.limits import Limit
from hullsure_scheduler.store.database import Database
from hullsure_scheduler.store.inputs import save_inputs
from hullsure_scheduler.store.tables import UNFINISHED, jobs

JobRow: TypeAlias = sa.RowMapping

# The oldest SQLite that is still about takes no more than 999 values in a statement.
_IDS_AT_ONCE = 900


class UnknownJobError(HullsureError):
    def __init__(self) -> None:
        # The id is left out: one that was mistyped could be a token.
        super().__init__("there is no such job, or it belongs to another token")


class ConflictError(HullsureError):
    """The request does not fit the state of the job."""


class QueueFullError(HullsureError):
    """The owner has too many unfinished jobs. The same request can succeed later."""


@dataclass(frozen=True)
class Submission:
    inputs: Inputs
    name: str | None = None
    priority: int = 0
    idempotency_key: str | None = None
    reply_to: str | None = None

    @property
    def fingerprint(self) -> str:
        # A program that sends a job again may put its keys in another order.
        return self.inputs.fingerprint(json.dumps(self.inputs.job, sort_keys=True))


class Queue:
    """One owner's jobs. An owner of None sees everyone's, as on a service without tokens."""

    def __init__(self, database: Database, owner: str | None) -> None:
        self._database = database
        self._owner = owner or ""
        self._visible = sa.true() if owner is None else jobs.c.owner == owner

    def submit(self, submissions: Sequence[Submission]) -> list[JobRow]:
        """Queue all or none. One whose idempotency key is known gives the job that it gave before."""
        rows = [self._new_row(submission) for submission in submissions]
        with self._database.writing(alone=True) as connection:
            keys = [row["idempotency_key"] for row in rows if row["idempotency_key"]]
            known = {
                row["idempotency_key"]: (row["id"], row["fingerprint"])
                for row in _select(connection, jobs.c.idempotency_key, keys, jobs.c.owner == self._owner)
            }
            ids, new = [], {}
            for submission, row in zip(submissions, rows, strict=True):
                key, own = submission.idempotency_key, (row["id"], row["fingerprint"])
                job_id, fingerprint = known.setdefault(key, own) if key else own
                if fingerprint != row["fingerprint"]:
                    raise ConflictError(f"the idempotency key {quoted(key)} was used for a different job")
                if job_id == row["id"]:
                    new[job_id] = submission.inputs
                elif submission.reply_to:
                    connection.execute(
                        jobs.update().filter_by(id=job_id).values(reply_to=submission.reply_to)
                    )
                ids.append(job_id)
            if new:
                self._require_room(connection, len(new))
                connection.execute(jobs.insert(), [row for row in rows if row["id"] in new])
                save_inputs(connection, new)
            by_id = {row["id"]: row for row in _select(connection, jobs.c.id, ids)}
        return [by_id[job_id] for job_id in ids]

    def get(self, job_id: str) -> JobRow:
        with self._database.reading() as connection:
            return self._find(connection, job_id)

    def page(
        self,
        *,
        limit: int,
        before: int | None,
        statuses: Collection[str],
        kind: str | None,
        name: str | None,
        since: datetime | None,
    ) -> Sequence[JobRow]:
        """The newest first. `before` is a job's `number`, and `name` is any part of a name."""
        query = jobs.select().where(self._visible).order_by(jobs.c.number.desc()).limit(limit)
        if before is not None:
            query = query.where(jobs.c.number < before)
        if statuses:
            query = query.where(jobs.c.status.in_(set(statuses)))
        if kind:
            query = query.filter_by(kind=kind)
        if name:
            query = query.where(jobs.c.name.icontains(name, autoescape=True))
        if since:
            query = query.where(jobs.c.created_at >= since)
        with self._database.reading() as connection:
            return connection.execute(query).mappings().all()

    def unfinished_among(self, ids: Sequence[str]) -> set[str]:
        with self._database.reading() as connection:
            rows = _select(connection, jobs.c.id, ids, self._visible, jobs.c.status.in_(UNFINISHED))
        return {row["id"] for row in rows}

    def cancel(self, job_id: str) -> JobRow:
        """The journal is kept for a retry."""
        with self._database.writing() as connection:
            job = self._find(connection, job_id, lock=True)
            if job["status"] == "cancelled":
                return job
            if job["status"] not in UNFINISHED:
                raise ConflictError(f"the job has already ended, with status {job['status']}")
            _require_managed(job)
            return self._change(connection, job, status="cancelled", finished_at=datetime.now(UTC))

    def retry(self, job_id: str) -> JobRow:
        """An earlier report is kept until the next replaces it."""
        with self._database.writing(alone=True) as connection:
            job = self._find(connection, job_id, lock=True)
            if job["status"] in (*UNFINISHED, "succeeded"):
                raise ConflictError(f"the job's status is {job['status']}, so there is nothing to retry")
            self._require_room(connection, 1)
            cleared = dict.fromkeys(("error", "budget_spent", "finished_at"))
            anew = {"managed": True, "resumable": True, "takeovers": 0, "seconds_used": 0.0}
            return self._change(connection, job, status="queued", **cleared, **anew)

    def delete(self, job_id: str) -> None:
        with self._database.writing() as connection:
            job = self._find(connection, job_id, lock=True)
            if job["status"] in UNFINISHED:
                _require_managed(job)
                raise ConflictError(f"the job is {job['status']}; cancel it first")
            connection.execute(jobs.delete().filter_by(id=job_id))

    def _new_row(self, submission: Submission) -> dict[str, Any]:
        return {
            "id": uuid.uuid4().hex,
            "kind": submission.inputs.kind,
            "name": submission.name,
            "cases": submission.inputs.cases,
            "status": "queued",
            "created_at": datetime.now(UTC),
            "fingerprint": submission.fingerprint,
            "resumable": True,
            "managed": True,
            "owner": self._owner,
            "priority": submission.priority,
            "idempotency_key": submission.idempotency_key,
            "reply_to": submission.reply_to,
        }

    def _require_room(self, connection: sa.Connection, more: int) -> None:
        unfinished = jobs.c.status.in_(UNFINISHED), jobs.c.owner == self._owner, jobs.c.managed
        present = connection.execute(sa.select(sa.func.count()).where(*unfinished)).scalar_one()
        if present + more > Limit.QUEUED_JOBS.allowed():
            raise QueueFullError(f"{present:,} jobs and {more:,} new would be {Limit.QUEUED_JOBS.refusal()}")

    def _find(self, connection: sa.Connection, job_id: str, *, lock: bool = False) -> JobRow:
        query = jobs.select().filter_by(id=job_id).where(self._visible)
        # PostgreSQL refuses even to look for text that holds a NUL.
        if job_id.isalnum() and (
            found := connection.execute(query.with_for_update() if lock else query).first()
        ):
            return found._mapping
        raise UnknownJobError

    def _change(self, connection: sa.Connection, job: JobRow, **values: Any) -> JobRow:
        """Takes the job from its scheduler, if it has one."""
        connection.execute(jobs.update().filter_by(id=job["id"]).values(epoch=job["epoch"] + 1, **values))
        return self._find(connection, job["id"])


def _require_managed(job: JobRow) -> None:
    if not job["managed"]:
        raise ConflictError("the job belongs to a `hullsure run` that is under way or waits to be resumed")


def _select(
    connection: sa.Connection,
    column: sa.Column[str],
    values: Sequence[str],
    *conditions: sa.ColumnElement[bool],
) -> list[JobRow]:
    rows: list[JobRow] = []
    for start in range(0, len(values), _IDS_AT_ONCE):
        query = jobs.select().where(column.in_(values[start : start + _IDS_AT_ONCE]), *conditions)
        rows += connection.execute(query).mappings()
    return rows
