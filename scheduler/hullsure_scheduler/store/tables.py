"""The store's tables as they are now. A change here needs a migration.

What is large stays out of `jobs`, since SQLite rewrites a whole row to change one column.
"""

from sqlalchemy import (
    BigInteger,
    Boolean,
    Column,
    DateTime,
    Double,
    ForeignKey,
    Index,
    Integer,
    LargeBinary,
    MetaData,
    String,
    Table,
    Text,
)

REVISION = "0002"
UNFINISHED = ("queued", "running")
metadata = MetaData()


def _job_id() -> Column[str]:
    return Column("job_id", String(32), ForeignKey("jobs.id", ondelete="CASCADE"), primary_key=True)


jobs = Table(
    "jobs",
    metadata,
    # The order of arrival.
    Column("number", Integer, primary_key=True),
    Column("id", String(32), nullable=False, unique=True),
    Column("kind", String(40), nullable=False),
    Column("name", Text),
    Column("cases", Integer),
    Column("status", String(20), nullable=False),
    Column("error", Text),
    Column("budget_spent", String(20)),
    Column("created_at", DateTime(timezone=True), nullable=False),
    Column("started_at", DateTime(timezone=True)),
    Column("finished_at", DateTime(timezone=True)),
    # By this digest `hullsure run` finds the interrupted job to resume, and the queue knows a repeat.
    Column("fingerprint", String(64), nullable=False, index=True),
    Column("resumable", Boolean, nullable=False),
    # Whether schedulers run it, and not `hullsure run`.
    Column("managed", Boolean, nullable=False, default=False),
    Column("owner", String(64), nullable=False, default=""),
    Column("priority", Integer, nullable=False, default=0),
    Column("idempotency_key", Text),
    # Raised whenever the job changes hands. A scheduler's writes count only while it has the latest.
    Column("epoch", Integer, nullable=False, default=0),
    # In seconds on the database's clock.
    Column("lease_until", Double),
    Column("attempts", Integer, nullable=False, default=0),
    # How many schedulers have died with the job since it last made progress.
    Column("takeovers", Integer, nullable=False, default=0),
    Column("seconds_used", Double, nullable=False, default=0.0),
    Column("progress", Text),
    # The Celery task and queue that are to hear the outcome, until they have.
    Column("reply_to", Text),
    Index("ix_jobs_status", "status", "owner"),
    Index("ix_jobs_owner", "owner", "number"),
    Index("ix_jobs_idempotency_key", "owner", "idempotency_key", unique=True),
    Index("ix_jobs_reply_to", "reply_to"),
)

# The job and the warnings from reading it, as JSON.
inputs = Table(
    "inputs",
    metadata,
    _job_id(),
    Column("job", Text, nullable=False),
    Column("warnings", Text, nullable=False),
)

files = Table(
    "files",
    metadata,
    _job_id(),
    Column("position", Integer, primary_key=True),
    Column("name", Text, nullable=False),
    Column("content", LargeBinary, nullable=False),
)

journal = Table(
    "journal",
    metadata,
    _job_id(),
    Column("key", String(64), primary_key=True),
    Column("reply", Text, nullable=False),
)

# A report is the text of its parts, in order.
reports = Table(
    "reports",
    metadata,
    _job_id(),
    Column("part", Integer, primary_key=True),
    Column("text", Text, nullable=False),
)

schedulers = Table(
    "schedulers",
    metadata,
    Column("id", String(32), primary_key=True),
    Column("alive_until", Double, nullable=False),
    Column("reaches_workers", Boolean, nullable=False),
    Column("slots", Integer, nullable=False),
    Column("tasks_done", BigInteger, nullable=False),
    Column("tasks_lost", BigInteger, nullable=False),
)
