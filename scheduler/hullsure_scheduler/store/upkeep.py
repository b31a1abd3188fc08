"""The state of the service as a whole: its schedulers, its backlog and its old jobs."""

from collections.abc import Sequence
from datetime import UTC, datetime, timedelta
from typing import NamedTuple

import sqlalchemy as sa

from hullsure_scheduler.store.database import Database
from hullsure_scheduler.store.tables import jobs, schedulers

_PRUNED_AT_ONCE = 200


class Vitals(NamedTuple):
    """A scheduler's."""

    id: str
    reaches_workers: bool
    slots: int
    tasks_done: int
    tasks_lost: int


def announce(database: Database, vitals: Vitals, *, seconds: float) -> None:
    with database.writing() as connection:
        # Rows that another scheduler is clearing away are left to it.
        stale = (schedulers.c.id == vitals.id) | (schedulers.c.alive_until < database.now)
        ids = sa.select(schedulers.c.id).where(stale).with_for_update(skip_locked=True)
        connection.execute(schedulers.delete().where(schedulers.c.id.in_(ids)))
        row = {**vitals._asdict(), "alive_until": database.now + seconds}
        connection.execute(database.insert_new(schedulers).values(row))


def living_schedulers(database: Database) -> list[Vitals]:
    query = sa.select(*(schedulers.c[name] for name in Vitals._fields)).where(
        schedulers.c.alive_until > database.now
    )
    with database.reading() as connection:
        return [Vitals(*row) for row in connection.execute(query)]


def backlog(database: Database) -> tuple[dict[str, int], float]:
    """How many jobs have each status, and the age in seconds of the oldest that has never started."""
    counts = sa.select(jobs.c.status, sa.func.count()).group_by(jobs.c.status)
    waiting = sa.select(sa.func.min(jobs.c.created_at)).filter_by(status="queued", started_at=None)
    with database.reading() as connection:
        by_status = {row[0]: row[1] for row in connection.execute(counts)}
        oldest = connection.scalar(waiting)
    return by_status, (datetime.now(UTC) - oldest.replace(tzinfo=UTC)).total_seconds() if oldest else 0.0


def prune(database: Database, *, days: float) -> Sequence[str]:
    """Delete some of the jobs that ended longer ago than this, and return their ids."""
    old = jobs.c.finished_at < datetime.now(UTC) - timedelta(days=days), jobs.c.reply_to.is_(None)
    query = sa.select(jobs.c.id).where(*old, jobs.c.managed).limit(_PRUNED_AT_ONCE)
    with database.writing() as connection:
        ids = connection.scalars(query.with_for_update(skip_locked=True)).all()
        connection.execute(jobs.delete().where(jobs.c.id.in_(ids)))
    return ids
