"""The replies to a job's finished bundles, from which it resumes."""

from collections.abc import Iterable

import sqlalchemy as sa

from hullsure_scheduler.store.database import Database
from hullsure_scheduler.store.tables import journal


class Journal:
    def __init__(self, database: Database, job_id: str) -> None:
        self.job_id = job_id
        # Replies are pure, so one that is used before it is saved can at worst be computed again.
        self.unsaved: dict[str, str] = {}
        self._database = database
        self._earlier: set[str] = set()

    def find_earlier(self, connection: sa.Connection) -> None:
        self._earlier = set(connection.scalars(sa.select(journal.c.key).filter_by(job_id=self.job_id)))

    def recall(self, key: str) -> str | None:
        """The reply that an earlier run recorded, if any."""
        if key not in self._earlier:
            return None
        with self._database.reading() as connection:
            reply: str | None = connection.scalar(
                sa.select(journal.c.reply).filter_by(job_id=self.job_id, key=key)
            )
        return reply

    def record(self, key: str, reply: str) -> None:
        self.unsaved.setdefault(key, reply)

    def save(self) -> None:
        if self.unsaved:
            with self._database.writing() as connection:
                write_journals(self._database, connection, [self])
            self.unsaved.clear()


def write_journals(database: Database, connection: sa.Connection, journals: Iterable[Journal]) -> None:
    """The first reply to a key wins. The caller clears `unsaved` once the transaction has committed."""
    rows = [
        {"job_id": each.job_id, "key": key, "reply": reply}
        for each in journals
        for key, reply in each.unsaved.items()
    ]
    if rows:
        connection.execute(database.insert_new(journal), rows)
