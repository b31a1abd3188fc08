"""The store's tables as they are now. A change here needs a migration."""

from sqlalchemy import Boolean, Column, DateTime, ForeignKey, MetaData, String, Table, Text

REVISION = "0001"
metadata = MetaData()

jobs = Table(
    "jobs",
    metadata,
    Column("id", String(32), primary_key=True),
    Column("kind", String(40), nullable=False),
    # The job as JSON, and its digest, by which a run finds the interrupted one to resume.
    Column("job", Text, nullable=False),
    Column("fingerprint", String(64), nullable=False, index=True),
    Column("status", String(20), nullable=False),
    Column("resumable", Boolean, nullable=False),
    Column("created_at", DateTime(timezone=True), nullable=False),
    Column("finished_at", DateTime(timezone=True)),
    Column("report", Text),
)

journal = Table(
    "journal",
    metadata,
    Column("job_id", String(32), ForeignKey("jobs.id"), primary_key=True),
    Column("key", String(64), primary_key=True),
    Column("reply", Text, nullable=False),
)
