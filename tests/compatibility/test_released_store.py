"""The store that release 686e63d wrote with stores/write_0002.py opens whole, and its jobs go on."""

import json
import lzma
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from citations import cited
from hullsure_api._stored import stored_page
from hullsure_scheduler import Report, run
from hullsure_scheduler.store import tables
from hullsure_scheduler.store.database import Database
from hullsure_scheduler.store.inputs import read_inputs
from hullsure_scheduler.store.queue import Queue
from hullsure_scheduler.store.reports import read_report
from servers import Service
from support import query, report_of

DUMP = lzma.decompress((Path(__file__).parent / "stores" / "0002.sql.xz").read_bytes()).decode()
# By the job's label. The long-term job's transfer function is a file called Jensen-yard-tanker.csv.
CITATIONS = {
    "reliability": {"nataf"},
    "frame": set(),
    "route": {"zones"},
    "sea_state": {"jensen"},
    "long_term": {"rec34"},
    "fatigue": set(),
    "section": set(),
    "calibration": set(),
    "optimise": {"nataf"},
    "ship": {"jensen", "rec34"},
    "sweep": {"jensen"},
}


@pytest.fixture
def released(store):
    """Each job by its label, with what the store held of it before today's code opened that."""
    store.parent.mkdir()
    with closing(sqlite3.connect(store)) as connection:
        connection.executescript(DUMP)
        connection.row_factory = sqlite3.Row
        jobs = [dict(row) for row in connection.execute("SELECT * FROM jobs JOIN inputs ON id = job_id")]
        for job in jobs:
            job["job"] = json.loads(job["job"])
            for key, columns in {
                "files": "name, content FROM files",
                "report": "part, text FROM reports",
                "journal": "key, reply FROM journal",
            }.items():
                job[key] = dict(connection.execute(f"SELECT {columns} WHERE job_id = ?", [job["id"]]))
            job["report"] = "".join(text for _, text in sorted(job["report"].items()))
    return {job["job"]["label"]: job for job in jobs}


def test_every_job_keeps_its_status_inputs_files_and_report(released, store):
    assert {job["status"] for job in released.values()} == {"succeeded", "failed", "running", "queued"}
    assert len({job["kind"] for job in released.values() if job["status"] == "succeeded"}) == 10
    assert set(released["ship"]["files"]) == {"plates.csv", "stiffeners.csv"}
    with Database(store) as database:
        for job in released.values():
            assert Queue(database, None).get(job["id"])["status"] == job["status"]
            with database.reading() as connection:
                inputs = read_inputs(connection, [job["id"]])[job["id"]]
            assert (inputs.kind, inputs.job, inputs.files) == (job["kind"], job["job"], job["files"])
            assert b"".join(read_report(database, job["id"]) or ()).decode() == job["report"]
    assert query(store, "SELECT * FROM alembic_version") == [(tables.REVISION,)]
    assert query(store, "PRAGMA foreign_key_check") == []


def holds(typed, stored):
    """Whether a result's attributes have every value that was stored."""
    if isinstance(stored, dict):
        parts = typed if isinstance(typed, dict) else dict(typed)
        return all(holds(parts[key], value) for key, value in stored.items())
    if isinstance(stored, list):
        return all(holds(*pair) for pair in zip(typed, stored, strict=True))
    return typed == stored


@pytest.mark.parametrize("label", CITATIONS)
def test_a_report_parses_and_its_page_cites_what_the_job_used(released, store, label):
    job = released[label]
    report, document = Report.from_json(job["report"]), json.loads(job["report"])
    assert (report.id, report.kind, report.status) == (job["id"], job["kind"], "succeeded")
    assert (report.warnings, report.error, report.budget_spent) == (document["warnings"], None, None)
    assert holds(report.result, document["result"])
    with Database(store) as database:
        page = stored_page(database, Queue(database, None).get(job["id"]))
    assert cited(page) == CITATIONS[label]
    assert "Hullsure 0.1.0 computed this" in page
    assert "could not be drawn" not in page


def test_a_failed_job_still_says_why(released, store):
    job = released["failed"]
    report = Report.from_json(job["report"])
    assert (report.status, report.result, report.error) == ("failed", None, job["error"])
    with Database(store) as database:
        assert job["error"][:20] in stored_page(database, Queue(database, None).get(job["id"]))


@pytest.mark.parametrize("label", ["half-done sampling", "half-done form"])
def test_an_interrupted_run_replays_its_journal(released, label):
    job = released[label]
    resumed, fresh = run(job["job"], "inline"), report_of(job["job"])
    assert (resumed.id, resumed.status) == (job["id"], "succeeded")
    assert 0 < len(job["journal"]) == resumed.run.tasks_replayed < resumed.run.tasks == fresh.run.tasks
    for case, expected in zip(resumed.result.cases, fresh.result.cases, strict=True):
        # The journal's last bits are those of the processor that wrote it.
        assert case.result.pf == pytest.approx(expected.result.pf, rel=1e-9)
        assert (case.parameters, case.result.evaluations) == (
            expected.parameters,
            expected.result.evaluations,
        )


def test_tasks_whose_answers_have_changed_since_are_run_again(released):
    job = released["half-done sea states"]
    resumed = run(job["job"], "inline")
    assert job["journal"]
    assert (resumed.id, resumed.run.tasks_replayed) == (job["id"], 0)
    assert resumed.result == report_of(job["job"]).result


@pytest.mark.slow
def test_a_service_finishes_the_jobs_that_were_queued_or_left_by_a_dead_scheduler(
    released, store, tmp_path, monkeypatch
):
    labels = ["orphaned sampling", "queued calibration", "queued long_term"]
    with Service(tmp_path, store) as service:
        service.serve(workers=1)
        reports = {label: service.result(released[label]["id"]) for label in labels}
        status = service.client.status(released["queued calibration"]["id"])
        assert (status.name, status.priority) == ("queued calibration", 3)
        assert len(list(service.client.jobs())) == len(released)
    assert reports[labels[0]]["run"]["tasks_replayed"] == len(released[labels[0]]["journal"]) > 0
    # Only now are the data files anywhere but in the store.
    monkeypatch.chdir(tmp_path)
    for label, report in reports.items():
        for name, content in released[label]["files"].items():
            Path(name).write_bytes(content)
        assert report["result"] == report_of(released[label]["job"]).to_dict()["result"]
