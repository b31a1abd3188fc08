"""Queue jobs for schedulers, and move their large columns to tables of their own."""

import json
from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    # SQLite cannot change a primary key, so the rows are set aside while the tables are made again.
    for table in ("journal", "jobs"):
        op.execute(f"CREATE TABLE old_{table} AS SELECT * FROM {table}")
        op.drop_table(table)
    _create_jobs()
    _create_part("inputs", _required("job", sa.Text()), _required("warnings", sa.Text()))
    _create_part(
        "files",
        _key("position", sa.Integer()),
        _required("name", sa.Text()),
        _required("content", sa.LargeBinary()),
    )
    _create_part("journal", _key("key", sa.String(64)), _required("reply", sa.Text()))
    _create_part("reports", _key("part", sa.Integer()), _required("text", sa.Text()))
    op.create_table(
        "schedulers",
        _key("id", sa.String(32)),
        _required("alive_until", sa.Double()),
        _required("reaches_workers", sa.Boolean()),
        _required("slots", sa.Integer()),
        _required("tasks_done", sa.BigInteger()),
        _required("tasks_lost", sa.BigInteger()),
    )
    _copy_rows()
    op.drop_table("old_journal")
    op.drop_table("old_jobs")


def _create_jobs() -> None:
    op.create_table(
        "jobs",
        _key("number", sa.Integer()),
        sa.Column("id", sa.String(32), nullable=False, unique=True),
        _required("kind", sa.String(40)),
        sa.Column("name", sa.Text),
        sa.Column("cases", sa.Integer),
        _required("status", sa.String(20)),
        sa.Column("error", sa.Text),
        sa.Column("budget_spent", sa.String(20)),
        _required("created_at", sa.DateTime(timezone=True)),
        sa.Column("started_at", sa.DateTime(timezone=True)),
        sa.Column("finished_at", sa.DateTime(timezone=True)),
        _required("fingerprint", sa.String(64)),
        _required("resumable", sa.Boolean()),
        _required("managed", sa.Boolean()),
        _required("owner", sa.String(64)),
        _required("priority", sa.Integer()),
        sa.Column("idempotency_key", sa.Text),
        _required("epoch", sa.Integer()),
        sa.Column("lease_until", sa.Double),
        _required("attempts", sa.Integer()),
        _required("takeovers", sa.Integer()),
        _required("seconds_used", sa.Double()),
        sa.Column("progress", sa.Text),
        sa.Column("reply_to", sa.Text),
    )
    op.create_index("ix_jobs_fingerprint", "jobs", ["fingerprint"])
    op.create_index("ix_jobs_status", "jobs", ["status", "owner"])
    op.create_index("ix_jobs_owner", "jobs", ["owner", "number"])
    op.create_index("ix_jobs_idempotency_key", "jobs", ["owner", "idempotency_key"], unique=True)
    op.create_index("ix_jobs_reply_to", "jobs", ["reply_to"])


def _copy_rows() -> None:
    op.execute(
        """
        INSERT INTO jobs (id, kind, status, created_at, started_at, finished_at, fingerprint, resumable,
                          managed, owner, priority, epoch, attempts, takeovers, seconds_used)
        SELECT id, kind, status, created_at, created_at, finished_at, fingerprint, resumable,
               false, '', 0, 0, 1, 0, 0
        FROM old_jobs ORDER BY created_at
        """
    )
    op.execute("INSERT INTO inputs SELECT id, job, '[]' FROM old_jobs")
    op.execute("INSERT INTO reports SELECT id, 0, report FROM old_jobs WHERE report IS NOT NULL")
    op.execute("INSERT INTO journal SELECT job_id, key, reply FROM old_journal")
    connection = op.get_bind()
    for job_id, report in connection.execute(
        sa.text("SELECT id, report FROM old_jobs WHERE status = 'failed'")
    ):
        change = sa.text("UPDATE jobs SET error = :error WHERE id = :id")
        connection.execute(change, {"id": job_id, "error": json.loads(report)["error"]})


def _create_part(name: str, *columns: sa.Column[Any]) -> None:
    job_id = sa.Column(
        "job_id", sa.String(32), sa.ForeignKey("jobs.id", ondelete="CASCADE"), primary_key=True
    )
    op.create_table(name, job_id, *columns)


def _key(name: str, type_: sa.types.TypeEngine[Any]) -> sa.Column[Any]:
    return sa.Column(name, type_, primary_key=True)


def _required(name: str, type_: sa.types.TypeEngine[Any]) -> sa.Column[Any]:
    return sa.Column(name, type_, nullable=False)
