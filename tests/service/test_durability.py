"""What was accepted is not lost."""

import shutil
import subprocess
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import pytest

from hullsure_scheduler import run
from servers import Service
from support import example, margin, query, samples, wait_for

pytestmark = pytest.mark.slow


def test_a_job_that_was_answered_202_survives_kill_9(tmp_path, either_store):
    with Service(tmp_path, either_store) as service:
        command = service.serve()
        answer = service.http.post("/v1/jobs", json=margin(3))
        command.kill()
        command.wait()
        assert answer.status_code == 202
        service.serve()
        assert service.result(answer.json()["id"])["result"]["beta"] == pytest.approx(3)


def test_schedulers_that_share_a_store_run_each_job_once(tmp_path, either_store):
    with Service(tmp_path, either_store) as service:
        # A lease that lapsed on a busy machine would rightly be taken over.
        service.settings |= {"workers": 1, "lease_seconds": 60}
        for _ in range(2):
            service.start("scheduler")
        service.serve("--no-scheduler")
        wait_for(lambda: len(service.logged("is running on")) == 2, "both schedulers")
        betas = [number / 50 for number in range(1, 121)]
        with ThreadPoolExecutor(8) as clients:
            jobs = list(clients.map(service.client.submit, map(margin, betas)))
        assert [service.result(job)["result"]["beta"] for job in jobs] == pytest.approx(betas)
        starts = service.logged("by scheduler")
        assert sorted(entry["job_id"] for entry in starts) == sorted(job.id for job in jobs)
        assert len({entry["message"] for entry in starts}) == 2


def test_the_same_key_sent_at_once_by_many_makes_one_job(tmp_path, either_store):
    with Service(tmp_path, either_store) as service:
        service.serve("--no-scheduler")
        with ThreadPoolExecutor(10) as clients:
            jobs = clients.map(lambda _: service.client.submit(margin(1), idempotency_key="once"), range(20))
            assert {job.id for job in jobs} == {job.id for job in service.client.jobs()}
        assert len(list(service.client.jobs())) == 1


@pytest.fixture
def small_disk(tmp_path):
    folder = tmp_path / "disk"
    folder.mkdir()
    mount = ["mount", "-t", "tmpfs", "-o", "size=2m", "tmpfs", folder]
    if not shutil.which("mount") or subprocess.run(mount, capture_output=True, check=False).returncode:
        pytest.skip("needs the right to mount a small file system")
    yield folder
    subprocess.run(["umount", "--lazy", folder], check=True)


def test_a_full_disk_is_named_and_costs_nothing(tmp_path, small_disk):
    store, ballast, long = (
        small_disk / "jobs.db",
        small_disk / "ballast",
        example("hull-margin", method=samples(4e7)),
    )
    with Service(tmp_path, store) as service:
        service.probe_workers(seconds=1)
        service.serve()
        earlier = service.client.submit(margin(2))
        report, job = service.result(earlier), service.client.submit(long)
        service.until(job, lambda status: status.progress.tasks, "a saved task")

        def fill():
            # A transaction's own journal may hold some blocks, and give them back a moment later.
            with ballast.open("ab", buffering=0) as file, suppress(OSError):
                file.write(bytes(3_000_000))
            return service.logged("Jobs are paused")

        assert "disk is full" in wait_for(fill, "the scheduler to notice")[0]["message"]
        refused = service.http.post("/v1/jobs", json=margin(1))
        assert refused.status_code == 507
        assert refused.json()["detail"] == f"cannot use the store {store}: database or disk is full"
        assert query(store, "PRAGMA integrity_check") == [("ok",)]
        assert service.result(earlier) == report

        ballast.unlink()
        assert service.result(job)["result"] == run(long, store=":memory:").to_dict()["result"]
        assert len(list(service.client.jobs())) == 2


def test_old_jobs_are_pruned_and_others_are_kept(service, store):
    command = service.serve()
    old, recent = (service.client.wait(service.client.submit(margin(beta))) for beta in (1, 2))
    command.terminate()
    command.wait()
    query(store, f"UPDATE jobs SET finished_at = datetime('now', '-31 days') WHERE id = '{old.id}'")
    query(store, f"UPDATE jobs SET finished_at = datetime('now', '-29 days') WHERE id = '{recent.id}'")
    service.serve(keep_days=30)
    wait_for(lambda: service.logged("deleted for its age"), "pruning")
    assert query(store, "SELECT job_id FROM reports UNION SELECT id FROM jobs") == [(recent.id,)]
