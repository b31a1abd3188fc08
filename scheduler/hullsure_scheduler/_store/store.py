"""The record of jobs, and the journal from which an interrupted one resumes."""

import os
import uuid
from collections.abc import Mapping
from datetime import UTC, datetime
from typing import Any, Self

import sqlalchemy as sa
from sqlalchemy.dialects.sqlite import insert

from hullsure_scheduler._store.database import Database
from hullsure_scheduler._store.tables import jobs, journal
from hullsure_workers._encoding import digest, encode


class Journal:
    """The replies to one job's finished bundles, by key."""

    def __init__(self, database: Database, job_id: str) -> None:
        self._database = database
        self._job_id = job_id
        with database.transaction() as connection:
            self._earlier = set(connection.scalars(sa.select(journal.c.key).filter_by(job_id=job_id)))

    def recall(self, key: str) -> str | None:
        """The reply that an earlier run recorded, if any."""
        if key not in self._earlier:
            return None
        with self._database.transaction() as connection:
            reply: str | None = connection.scalar(
                sa.select(journal.c.reply).filter_by(job_id=self._job_id, key=key)
            )
        return reply

    def record(self, replies: Mapping[str, str]) -> None:
        """The first reply to a key wins."""
        if replies:
            rows = [{"job_id": self._job_id, "key": key, "reply": reply} for key, reply in replies.items()]
            with self._database.transaction() as connection:
                connection.execute(insert(journal).on_conflict_do_nothing(), rows)


class Store:
    def __init__(self, location: str | os.PathLike[str] | None) -> None:
        self._database = Database(location)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._database.close()

    def begin(self, kind: str, job: Mapping[str, Any], *, fresh: bool) -> str:
        """The id of the same job if it was cut short, or else of a new one."""
        text = encode(job)
        fingerprint = digest(text)
        with self._database.transaction() as connection:
            job_id = connection.scalar(
                sa.select(jobs.c.id).filter_by(fingerprint=fingerprint, resumable=True)
            )
            if job_id and not fresh:
                connection.execute(jobs.update().filter_by(id=job_id).values(status="running"))
                return str(job_id)
            if job_id:
                connection.execute(
                    jobs.update().filter_by(id=job_id, status="running").values(status="abandoned")
                )
                _close(connection, job_id)
            job_id = uuid.uuid4().hex
            row = {"id": job_id, "kind": kind, "job": text, "fingerprint": fingerprint, "status": "running"}
            connection.execute(jobs.insert().values(**row, resumable=True, created_at=datetime.now(UTC)))
            return job_id

    def journal(self, job_id: str) -> Journal:
        return Journal(self._database, job_id)

    def finish(self, job_id: str, status: str, report: str, *, resumable: bool) -> None:
        """Keep the report, and drop the journal unless another run could do better with it."""
        with self._database.transaction() as connection:
            ending = {"status": status, "report": report, "finished_at": datetime.now(UTC)}
            connection.execute(jobs.update().filter_by(id=job_id).values(ending))
            if not resumable:
                _close(connection, job_id)


def _close(connection: sa.Connection, job_id: str) -> None:
    connection.execute(jobs.update().filter_by(id=job_id).values(resumable=False))
    connection.execute(journal.delete().filter_by(job_id=job_id))
