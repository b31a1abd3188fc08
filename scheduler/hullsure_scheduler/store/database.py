"""Transactions on the store, and all that differs between SQLite and PostgreSQL."""

import os
import sqlite3
import threading
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from typing import Any, Self

import sqlalchemy as sa
from sqlalchemy import exc

from hullsure.errors import StoreError
from hullsure_scheduler.store import schema
from hullsure_scheduler.store.location import store_url
from hullsure_scheduler.store.tables import REVISION

_BUSY_SECONDS = 60
# A server that falls silent must become an error, and not a wait without end.
_POSTGRESQL_PATIENCE = {"connect_timeout": "5", "keepalives_idle": "10", "tcp_user_timeout": "30000"}
_POSTGRESQL_DISK_FULL = "53100"
_ADVISORY_LOCK = int.from_bytes(b"hullsure")


class Database:
    def __init__(self, location: str | os.PathLike[str] | None) -> None:
        self.url = url = store_url(location)
        self._is_sqlite = url.drivername == "sqlite"
        self._turn: AbstractContextManager[Any]
        # Seconds since 1970 on the database's clock, which all hosts share.
        self.now: sa.ColumnElement[float]
        if self._is_sqlite:
            self.name = str(url.database)
            # The default rollback journal is kept: WAL is unsafe on the file systems of clusters.
            self._engine = sa.create_engine(url, connect_args={"timeout": _BUSY_SECONDS})
            # SQLite waits for a lock by sleeping, so the threads of one process queue here instead.
            self._turn = threading.Lock()
            self.now = sa.literal_column("((julianday('now') - 2440587.5) * 86400.0)", sa.Double)
        else:
            self.name = f"{url.database or url.username} on {url.host or 'this machine'}"
            url = url.set(query={**_POSTGRESQL_PATIENCE, **url.query})
            # A connection beyond the pool's size would be opened anew for every transaction.
            pool = {"pool_size": 8, "max_overflow": 0, "pool_timeout": _BUSY_SECONDS}
            self._engine = sa.create_engine(url, pool_pre_ping=True, **pool)
            self._turn = nullcontext()
            self.now = sa.literal_column("date_part('epoch', clock_timestamp())", sa.Double)
        sa.event.listen(self._engine, "connect", _set_up_sqlite if self._is_sqlite else _set_up_postgresql)
        try:
            self._migrate()
        except BaseException:
            self._engine.dispose()
            raise

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._engine.dispose()

    def reading(self) -> AbstractContextManager[sa.Connection]:
        return self._transaction("BEGIN" if self._is_sqlite else None)

    def writing(self, *, alone: bool = False) -> AbstractContextManager[sa.Connection]:
        """Transactions that are `alone` run one after another, as all writers do on SQLite."""
        if self._is_sqlite:
            # A reader that later writes fails at once if another process got there first. A writer waits.
            return self._transaction("BEGIN IMMEDIATE")
        return self._transaction(f"SELECT pg_advisory_xact_lock({_ADVISORY_LOCK})" if alone else None)

    def insert_new(self, table: sa.Table) -> sa.Insert:
        """An insert that leaves a row alone if its key is there already."""
        if self._is_sqlite:
            return table.insert().prefix_with("OR IGNORE")
        from sqlalchemy.dialects.postgresql import insert

        return insert(table).on_conflict_do_nothing()

    @contextmanager
    def _transaction(self, opening: str | None) -> Iterator[sa.Connection]:
        try:
            with self._turn, self._engine.begin() as connection:
                if opening:
                    connection.exec_driver_sql(opening)
                yield connection
        except (exc.DBAPIError, exc.TimeoutError) as error:
            raise self._explained(getattr(error, "orig", error)) from None

    def _explained(self, error: BaseException) -> StoreError:
        code = getattr(error, "sqlite_errorcode", None) or getattr(error, "sqlstate", None)
        cause = " ".join(str(error).split())
        if code == sqlite3.SQLITE_IOERR_WRITE:
            cause += "; the disk or your quota may be full"
        full = code in (sqlite3.SQLITE_FULL, _POSTGRESQL_DISK_FULL)
        return StoreError(f"cannot use the store {self.name}: {cause}", full=full)

    def _migrate(self) -> None:
        with self.reading() as connection:
            if schema.revision(connection) == REVISION:
                return
        with self.writing(alone=True) as connection:
            schema.upgrade(connection, self.name)


def _set_up_sqlite(connection: Any, _: object) -> None:
    # The driver's own transactions leave out schema changes, so a kill could strand half a migration.
    connection.isolation_level = None
    connection.execute("PRAGMA foreign_keys = ON")


def _set_up_postgresql(connection: Any, _: object) -> None:
    # A scheduler that freezes in a transaction would otherwise keep its jobs locked against a takeover.
    connection.execute("SET idle_in_transaction_session_timeout = '30s'")
    connection.execute("SET timezone = 'UTC'")
    connection.commit()
