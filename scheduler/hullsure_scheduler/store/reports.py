"""End jobs with their reports, and read those back a part at a time."""

import itertools
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import UTC, datetime
from typing import Any, NamedTuple

import sqlalchemy as sa

from hullsure.errors import StoreError
from hullsure_scheduler.store.database import Database
from hullsure_scheduler.store.tables import jobs, journal, reports

_PARTS_AT_ONCE = 8


class Finished(NamedTuple):
    # The report without its result.
    outline: Mapping[str, Any]
    parts: Iterable[bytes]
    # Whether another run could do better, and so has a use for the journal.
    resumable: bool


def finish(connection: sa.Connection, finished: Sequence[Finished]) -> None:
    if not finished:
        return
    changes = [
        {
            "job": each.outline["id"],
            "status": each.outline["status"],
            # PostgreSQL cannot hold a NUL, and a refused write would pause every job.
            "error": each.outline.get("error", "").replace("\0", "") or None,
            "budget_spent": each.outline.get("budget_spent"),
            "resumable": each.resumable,
        }
        for each in finished
    ]
    ending = (
        jobs.update()
        .filter_by(id=sa.bindparam("job"))
        .values(finished_at=datetime.now(UTC), lease_until=None)
    )
    connection.execute(ending, changes)
    ids = [each.outline["id"] for each in finished]
    closed = [each.outline["id"] for each in finished if not each.resumable]
    connection.execute(journal.delete().where(journal.c.job_id.in_(closed)))
    connection.execute(reports.delete().where(reports.c.job_id.in_(ids)))
    rows = (
        {"job_id": each.outline["id"], "part": part, "text": text.decode()}
        for each in finished
        for part, text in enumerate(each.parts)
    )
    while some := list(itertools.islice(rows, _PARTS_AT_ONCE)):
        connection.execute(reports.insert(), some)


def read_report(database: Database, job_id: str) -> Iterator[bytes] | None:
    """Each part has its own transaction, so that a slow reader holds up no one."""
    of_job = sa.select(jobs.c.finished_at, reports.c.text).join(reports).where(jobs.c.id == job_id)
    count = sa.select(sa.func.count()).select_from(reports).filter_by(job_id=job_id).correlate(None)
    with database.reading() as connection:
        first = connection.execute(of_job.add_columns(count.scalar_subquery()).filter_by(part=0)).first()
    if first is None:
        return None
    finished_at, text, parts = first

    def read() -> Iterator[bytes]:
        yield text.encode()
        for part in range(1, parts):
            with database.reading() as connection:
                row = connection.execute(of_job.filter_by(part=part)).first()
            if row is None or row.finished_at != finished_at:
                raise StoreError(f"job {job_id} was deleted or retried while its report was being read")
            yield row.text.encode()

    return read()
