"""Bring a store's schema up to date."""

from pathlib import Path

import sqlalchemy as sa

from hullsure.errors import RunError
from hullsure_scheduler.store.tables import metadata

MIGRATIONS = Path(__file__).with_name("migrations")


def revision(connection: sa.Connection) -> str | None:
    if not sa.inspect(connection).has_table("alembic_version"):
        return None
    found: str | None = connection.scalar(sa.text("SELECT version_num FROM alembic_version"))
    return found


def upgrade(connection: sa.Connection, name: str) -> None:
    # Alembic takes longer to import than a small job does to run.
    from alembic import command
    from alembic.config import Config
    from alembic.script import ScriptDirectory

    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(MIGRATIONS).replace("%", "%%"))
    known = {script.revision for script in ScriptDirectory.from_config(config).walk_revisions()}
    tables = set(sa.inspect(connection).get_table_names())
    if connection.dialect.name == "postgresql":
        # A server's database may be shared with tables of other names.
        tables &= {*metadata.tables, "alembic_version"}
    if tables and revision(connection) not in known:
        raise RunError(
            f"{name} was written by a later Hullsure or by another program, and is left as it is; "
            "upgrade, or choose another store"
        )
    command.upgrade(config, "head")
