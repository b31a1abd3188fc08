import gc
import json
import resource
import subprocess

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from alembic.script import ScriptDirectory

from hullsure import RunError
from hullsure_scheduler import JobFailedError, run
from hullsure_scheduler.store import tables
from hullsure_scheduler.store.database import Database
from hullsure_scheduler.store.schema import MIGRATIONS
from servers import administer
from support import HULLSURE, command, example, query, write_job

pytestmark = pytest.mark.slow
JOB = example("portal-frame")


def interrupt(job, **settings):
    def stop(progress):
        if progress.tasks >= 5:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        run(job, "inline", progress=stop, **settings)


def test_the_migrations_build_the_declared_tables(either_store):
    assert ScriptDirectory(str(MIGRATIONS)).get_current_head() == tables.REVISION
    with Database(either_store) as database, database.reading() as connection:
        assert compare_metadata(MigrationContext.configure(connection), tables.metadata) == []


def test_a_finished_job_keeps_its_report_drops_its_journal_and_runs_anew(store):
    first, second = run(JOB, "inline"), run(JOB, "inline")
    assert dict(query(store, "SELECT job_id, text FROM reports")) == {
        each.id: each.to_json() for each in (first, second)
    }
    assert query(store, "SELECT * FROM journal") == []
    assert second.run.tasks_replayed == 0


def test_only_the_same_job_resumes_and_fresh_starts_over(store):
    thresholds = gc.get_threshold()
    interrupt(JOB)
    assert gc.get_threshold() == thresholds
    assert run(JOB | {"search": {"delta_beta": 2}}, "inline").run.tasks_replayed == 0
    assert run(JOB, "inline").run.tasks_replayed == 5
    interrupt(JOB)
    assert run(JOB, "inline", fresh=True).run.tasks_replayed == 0
    assert query(store, "SELECT * FROM journal") == []


def test_a_job_that_a_fault_ended_keeps_its_finished_tasks(monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr("hullsure.jobs.frame.tasks.frames.path_system", lambda *_, **__: bytearray(10**15))
        with pytest.raises(JobFailedError, match="MemoryError"):
            run(JOB, "inline")
    record = run(JOB, "inline").run
    assert record.tasks_replayed == record.tasks - 1


def test_a_store_may_be_a_path_or_a_url(tmp_path):
    path = tmp_path / "new folder" / "my jobs.db"
    interrupt(JOB, store=path)
    assert run(JOB, "inline", store=f"sqlite:///{path}").run.tasks_replayed == 5


def test_a_run_resumes_from_postgresql_beside_another_programs_table(postgres):
    administer(postgres, "CREATE TABLE invoices (total integer)")
    interrupt(JOB, store=postgres)
    assert run(JOB, "inline", store=postgres).run.tasks_replayed == 5


def test_a_postgresql_table_with_one_of_our_names_is_left_alone(postgres):
    administer(postgres, "CREATE TABLE jobs (title text)")
    with pytest.raises(RunError, match="by another program"):
        run(JOB, "inline", store=postgres)


def test_an_sqlite_store_needs_no_shared_memory_which_cluster_file_systems_lack(store):
    seen = set()
    run(JOB, "inline", progress=lambda _: seen.update(store.parent.iterdir()))
    assert (seen, query(store, "PRAGMA journal_mode")) == ({store}, [("delete",)])


def test_runs_that_create_and_share_one_store_at_once(tmp_path, start, either_store, monkeypatch):
    monkeypatch.setenv("HULLSURE_STORE", either_store)
    path = write_job(tmp_path, JOB)
    runs = [
        start(*HULLSURE, "run", path, "--json", "--engine", "inline", stdout=subprocess.PIPE)
        for _ in range(3)
    ]
    results = [json.loads(each.communicate(timeout=120)[0])["result"] for each in runs]
    assert results == [run(JOB, "inline").to_dict()["result"]] * 3


@pytest.mark.parametrize(
    "change", ["UPDATE alembic_version SET version_num = '9999'", "DROP TABLE alembic_version"]
)
def test_a_later_or_foreign_database_is_left_alone(store, change):
    run(JOB, "inline")
    query(store, change)
    before = store.read_bytes()
    with pytest.raises(RunError, match="later Hullsure or by another program"):
        run(JOB, "inline")
    assert store.read_bytes() == before


def test_a_file_that_is_no_database_is_left_alone(tmp_path):
    path = write_job(tmp_path, JOB)
    with pytest.raises(RunError, match="not a database"):
        run(JOB, "inline", store=path)
    assert json.loads(path.read_text()) == JOB


def test_a_store_that_cannot_grow_gives_a_clear_error_and_the_job_resumes(tmp_path, store):
    interrupt(JOB)
    path, size = write_job(tmp_path, JOB), store.stat().st_size
    done = command("run", path, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (size, size)))
    assert done.returncode == 1
    assert done.stderr.splitlines()[-1].startswith(f"error: cannot use the store {store}: ")
    assert run(JOB, "inline").run.tasks_replayed >= 5
