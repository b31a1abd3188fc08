"""Find the store's database, open it and bring its schema up to date."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import platformdirs
import sqlalchemy as sa
from sqlalchemy.exc import ArgumentError, DBAPIError

from hullsure._errors import InvalidJobError, RunError
from hullsure_scheduler._store.tables import REVISION

_BUSY_SECONDS = 60
MIGRATIONS = Path(__file__).with_name("migrations")


class Database:
    def __init__(self, location: str | os.PathLike[str] | None) -> None:
        self._url = _url(location)
        # SQLite's default rollback journal is kept: WAL is unsafe on the file systems of clusters.
        self._engine = sa.create_engine(self._url, connect_args={"timeout": _BUSY_SECONDS})
        sa.event.listen(self._engine, "connect", _configure)
        sa.event.listen(self._engine, "begin", _take_write_lock)
        try:
            with self.transaction() as connection:
                self._migrate(connection)
        except BaseException:
            self.close()
            raise

    @contextmanager
    def transaction(self) -> Iterator[sa.Connection]:
        try:
            with self._engine.begin() as connection:
                yield connection
        except DBAPIError as error:
            raise RunError(f"cannot use the store {self._url.database}: {error.orig}") from None

    def close(self) -> None:
        self._engine.dispose()

    def _migrate(self, connection: sa.Connection) -> None:
        tables = sa.inspect(connection).get_table_names()
        found = (
            connection.scalar(sa.text("SELECT version_num FROM alembic_version"))
            if "alembic_version" in tables
            else None
        )
        if found == REVISION:
            return
        # Alembic takes longer to import than a small job does to run.
        from alembic import command
        from alembic.config import Config
        from alembic.script import ScriptDirectory

        config = Config(attributes={"connection": connection})
        config.set_main_option("script_location", str(MIGRATIONS).replace("%", "%%"))
        known = {script.revision for script in ScriptDirectory.from_config(config).walk_revisions()}
        if tables and found not in known:
            raise RunError(
                f"{self._url.database} was written by a later Hullsure or by another program, and is left "
                "as it is; upgrade, or choose another store"
            )
        command.upgrade(config, "head")


def _url(location: str | os.PathLike[str] | None) -> sa.URL:
    default = platformdirs.user_data_path("hullsure") / "jobs.db"
    text = os.fspath(location or os.environ.get("HULLSURE_STORE") or default)
    try:
        url = sa.make_url(text) if "://" in text else sa.URL.create("sqlite", database=text)
    except (ArgumentError, ValueError):
        url = None
    if url is None or url.drivername != "sqlite" or url.host or url.port or url.username or url.password:
        raise InvalidJobError("must be a file's path, or a URL such as sqlite:///jobs.db", field="store")
    if url.database in (None, "", ":memory:"):
        return url
    path = Path(str(url.database)).expanduser()
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise RunError(f"cannot create the folder of the store {path}: {error.strerror}") from None
    return url.set(database=str(path))


def _configure(connection: Any, _: object) -> None:
    # The driver's own transactions leave out schema changes, so a kill could strand half a migration.
    connection.isolation_level = None
    connection.execute("PRAGMA foreign_keys = ON")


def _take_write_lock(connection: sa.Connection) -> None:
    # A reader that later writes fails at once if another process got there first. A writer waits.
    connection.exec_driver_sql("BEGIN IMMEDIATE")
