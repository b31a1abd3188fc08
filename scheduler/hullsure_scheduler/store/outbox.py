"""The outcomes that callers on the queue have yet to hear."""

from collections.abc import Sequence

from hullsure_scheduler.store.database import Database
from hullsure_scheduler.store.queue import JobRow
from hullsure_scheduler.store.tables import UNFINISHED, jobs


def unheard(database: Database) -> Sequence[JobRow]:
    # Unlike IS NOT NULL, a range makes SQLite use the index.
    query = jobs.select().where(jobs.c.reply_to > "", jobs.c.status.not_in(UNFINISHED))
    with database.reading() as connection:
        return connection.execute(query).mappings().all()


def mark_heard(database: Database, job: JobRow) -> None:
    """Unless the job has been retried, or asked for by someone else, in the meantime."""
    unchanged = jobs.update().filter_by(id=job["id"], epoch=job["epoch"], reply_to=job["reply_to"])
    with database.writing() as connection:
        connection.execute(unchanged.values(reply_to=None))
