"""What each earlier schema wrote opens, whole. A fixture in tests/compatibility/stores is never edited."""

import json
import sqlite3
from contextlib import closing

import pytest
from alembic import op

from hullsure_scheduler import Report, run
from hullsure_scheduler.store import tables
from hullsure_scheduler.store.database import Database
from servers import Service
from support import ROOT, example, query, samples


@pytest.fixture
def first_schema(store):
    """Its jobs, as they were before any migration."""
    store.parent.mkdir()
    with closing(sqlite3.connect(store)) as connection:
        connection.executescript(
            (ROOT / "tests" / "compatibility" / "stores" / "0001.sql").read_text(encoding="utf-8")
        )
        connection.row_factory = sqlite3.Row
        return [dict(row) for row in connection.execute("SELECT * FROM jobs ORDER BY created_at")]


def test_every_job_and_report_of_the_first_schema_is_served(first_schema, store, tmp_path):
    assert {job["status"] for job in first_schema} == {
        "succeeded",
        "partial",
        "failed",
        "abandoned",
        "running",
    }
    with Service(tmp_path, store) as service:
        service.serve()
        listed = list(service.client.jobs())[::-1]
        for job, status in zip(first_schema, listed, strict=True):
            assert (status.id, status.kind, status.status) == (job["id"], job["kind"], job["status"])
            assert f"{status.created_at:%Y-%m-%d %H:%M:%S.%f}" == job["created_at"]
            if job["report"]:
                assert service.http.get(f"/v1/jobs/{status.id}/result").text == job["report"]
                assert service.http.get(f"/v1/jobs/{status.id}/result?format=csv").status_code == 200
                assert status.error == json.loads(job["report"]).get("error")
                assert (Report.from_json(job["report"]).result is None) == (job["status"] == "failed")
        # It belongs to `hullsure run`, so no scheduler takes it.
        assert service.http.post(f"/v1/jobs/{listed[-1].id}/cancel").status_code == 409
        assert service.result(service.client.retry(listed[-2]))["result"]["evaluations"] == 2e7
    assert dict(query(store, "SELECT job_id, job FROM inputs")) == {
        job["id"]: job["job"] for job in first_schema
    }
    assert query(store, "PRAGMA foreign_key_check") == []


def test_a_run_that_the_first_schema_left_unfinished_resumes(first_schema):
    report = run(example("hull-margin", method=samples(20_000_000)), "inline")
    assert (report.id, report.run.tasks_replayed, report.run.tasks) == (first_schema[-1]["id"], 3, 5)


def test_a_migration_that_is_cut_short_leaves_the_store_as_it_was(first_schema, store, monkeypatch):
    def interrupt(name):
        if name == "old_jobs":
            raise KeyboardInterrupt
        drop_table(name)

    before, drop_table = query(store, "SELECT * FROM jobs"), op.drop_table
    with monkeypatch.context() as patch:
        patch.setattr(op, "drop_table", interrupt)
        with pytest.raises(KeyboardInterrupt):
            Database(store)
    assert query(store, "SELECT * FROM jobs") == before
    with Database(store):
        assert query(store, "SELECT * FROM alembic_version") == [(tables.REVISION,)]
