"""The store as `hullsure run` uses it: one job, which belongs to no scheduler."""

import uuid
from datetime import UTC, datetime

import sqlalchemy as sa

from hullsure.jobs.inputs import Inputs
from hullsure.planning.encoding import encode
from hullsure_scheduler.store import tables
from hullsure_scheduler.store.database import Database
from hullsure_scheduler.store.inputs import save_inputs
from hullsure_scheduler.store.journal import Journal
from hullsure_scheduler.store.tables import jobs


def begin_run(database: Database, inputs: Inputs, *, fresh: bool, models: str = "") -> Journal:
    """The journal of the same job if it was cut short, or else of a new one.

    A job is not the same if `models` differs, which is any text that tells its models from others.
    """
    # Without the budget, so that a job which ran out of time goes on with a larger one.
    fingerprint = inputs.fingerprint(
        encode({key: value for key, value in inputs.job.items() if key != "budget"}) + models
    )
    with database.writing(alone=True) as connection:
        earlier = sa.select(jobs.c.id).filter_by(fingerprint=fingerprint, resumable=True, managed=False)
        job_id = connection.scalar(earlier)
        if job_id and not fresh:
            again = {"status": "running", "finished_at": None, "attempts": jobs.c.attempts + 1}
            connection.execute(jobs.update().filter_by(id=job_id).values(again))
            connection.execute(tables.inputs.update().filter_by(job_id=job_id).values(job=encode(inputs.job)))
            journal = Journal(database, job_id)
            journal.find_earlier(connection)
            return journal
        now = datetime.now(UTC)
        if job_id:
            abandoned = {"status": "abandoned", "finished_at": now}
            connection.execute(jobs.update().filter_by(id=job_id, status="running").values(abandoned))
            connection.execute(jobs.update().filter_by(id=job_id).values(resumable=False))
            connection.execute(tables.journal.delete().filter_by(job_id=job_id))
        job_id = uuid.uuid4().hex
        row = {"id": job_id, "kind": inputs.kind, "cases": inputs.cases, "fingerprint": fingerprint}
        started = {
            "status": "running",
            "resumable": True,
            "attempts": 1,
            "created_at": now,
            "started_at": now,
        }
        connection.execute(jobs.insert().values(row | started))
        save_inputs(connection, {job_id: inputs})
        return Journal(database, job_id)
