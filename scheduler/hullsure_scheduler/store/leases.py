"""The store as a scheduler uses it.

A scheduler holds a job by a lease, which it renews. Once that lapses, any scheduler may claim the job, and
doing so raises its epoch. Every write checks the epoch under a lock, so one that comes late changes nothing.
"""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Any, NamedTuple

import sqlalchemy as sa

from hullsure.jobs.inputs import Inputs
from hullsure_scheduler.store.database import Database
from hullsure_scheduler.store.inputs import read_inputs
from hullsure_scheduler.store.journal import Journal, write_journals
from hullsure_scheduler.store.reports import Finished, finish
from hullsure_scheduler.store.tables import jobs

# A job that this many schedulers in a row have died with may be what kills them.
SUSPECT_TAKEOVERS = 2


class Candidate(NamedTuple):
    """A job that is waiting for a scheduler."""

    id: str
    owner: str
    priority: int
    number: int
    has_started: bool
    suspect: bool


@dataclass(frozen=True)
class Lease:
    id: str
    epoch: int
    owner: str
    priority: int
    number: int
    takeovers: int
    seconds_used: float
    inputs: Inputs
    journal: Journal


class News(NamedTuple):
    """What a scheduler has to save about one job."""

    lease: Lease
    progress: str
    seconds_used: float
    # Whether the job has done new work under this lease.
    advanced: bool
    finished: Finished | None


class Leases:
    def __init__(self, database: Database, seconds: float) -> None:
        self._database = database
        self._until = database.now + seconds
        lapsed = (jobs.c.status == "running") & (jobs.c.lease_until < database.now)
        self._waiting = jobs.c.managed & ((jobs.c.status == "queued") | lapsed)
        self._takeovers = jobs.c.takeovers + sa.case((jobs.c.status == "running", 1), else_=0)

    def candidates(self, most: int, *, held: Collection[str], suspects: bool) -> list[Candidate]:
        """The most deserving first: owners in turn, and for each its highest priority, then its newcomers."""
        suspect, has_started = self._takeovers >= SUSPECT_TAKEOVERS, jobs.c.started_at.is_not(None)
        order = jobs.c.priority.desc(), has_started, jobs.c.number
        turn = sa.func.row_number().over(partition_by=jobs.c.owner, order_by=order).label("turn")
        columns = jobs.c.id, jobs.c.owner, jobs.c.priority, jobs.c.number, has_started, suspect
        waiting = (
            sa.select(turn, *columns).where(self._waiting, sa.true() if suspects else ~suspect).subquery()
        )
        running = sa.select(jobs.c.owner).where(
            jobs.c.status == "running", jobs.c.lease_until >= self._database.now
        )
        with self._database.reading() as connection:
            rows = connection.execute(waiting.select().where(waiting.c.turn <= most)).all()
            shares = Counter(connection.scalars(running) if len({row.owner for row in rows}) > 1 else ())
        ranked = sorted(rows, key=lambda row: (row.turn + shares[row.owner], row.number))
        return [Candidate(*row[1:]) for row in ranked if row.id not in held][:most]

    def claim(self, ids: Sequence[str]) -> list[Lease]:
        """Those of the jobs that no other scheduler got first."""
        with self._database.writing() as connection:
            free = (
                sa.select(jobs.c.id)
                .where(jobs.c.id.in_(ids), self._waiting)
                .with_for_update(skip_locked=True)
            )
            if not (won := connection.scalars(free).all()):
                return []
            claimed = {
                "status": "running",
                "epoch": jobs.c.epoch + 1,
                "attempts": jobs.c.attempts + 1,
                "takeovers": self._takeovers,
                "lease_until": self._until,
                "started_at": sa.func.coalesce(jobs.c.started_at, datetime.now(UTC)),
            }
            connection.execute(jobs.update().where(jobs.c.id.in_(won)).values(claimed))
            inputs, leases = read_inputs(connection, won), []
            for job in connection.execute(
                jobs.select().where(jobs.c.id.in_(won)).order_by(jobs.c.number)
            ).all():
                journal = Journal(self._database, job.id)
                if job.attempts > 1:
                    journal.find_earlier(connection)
                standing = job.owner, job.priority, job.number, job.takeovers, job.seconds_used
                leases.append(Lease(job.id, job.epoch, *standing, inputs[job.id], journal))
        return leases

    def renew(self, epochs: Mapping[str, int]) -> None:
        self._change_held(epochs, {"lease_until": self._until})

    def release(self, epochs: Mapping[str, int]) -> None:
        self._change_held(epochs, {"status": "queued", "lease_until": None})

    def save(self, news: Sequence[News]) -> set[str]:
        """Returns the ids of the jobs that were still held. Nothing is written about the others."""
        with self._database.writing() as connection:
            held = _lock_held(connection, {each.lease.id: each.lease.epoch for each in news})
            if not (news := [each for each in news if each.lease.id in held]):
                return held
            changes = [
                {
                    "job": each.lease.id,
                    "progress": each.progress,
                    "seconds_used": each.seconds_used,
                    "takeovers": 0 if each.advanced else each.lease.takeovers,
                }
                for each in news
            ]
            # After an outage this write may come before the renewal does.
            renewed = jobs.update().filter_by(id=sa.bindparam("job")).values(lease_until=self._until)
            connection.execute(renewed, changes)
            journals = [each.lease.journal for each in news if not each.finished or each.finished.resumable]
            write_journals(self._database, connection, journals)
            finish(connection, [each.finished for each in news if each.finished])
        for journal in journals:
            journal.unsaved.clear()
        return held

    def _change_held(self, epochs: Mapping[str, int], values: Mapping[str, Any]) -> None:
        if epochs:
            with self._database.writing() as connection:
                held = _lock_held(connection, epochs)
                connection.execute(jobs.update().where(jobs.c.id.in_(held)).values(values))


def _lock_held(connection: sa.Connection, epochs: Mapping[str, int]) -> set[str]:
    # Always in one order, so that two writers cannot deadlock.
    query = sa.select(jobs.c.id, jobs.c.epoch, jobs.c.status).where(jobs.c.id.in_(epochs)).order_by(jobs.c.id)
    rows = connection.execute(query.with_for_update())
    return {job_id for job_id, epoch, status in rows if (epoch, status) == (epochs[job_id], "running")}
