"""Kill parts of a real `hullsure run`, and get the answer of an undisturbed one."""

import json
import os
import signal
import subprocess

import psutil
import pytest

from support import (
    HULLSURE,
    alive,
    command,
    example,
    journalled,
    query,
    report_of,
    samples,
    wait_for,
    write_job,
)

pytestmark = pytest.mark.slow
JOB = example("hull-margin", method=samples(8e7))


@pytest.fixture(scope="module")
def undisturbed():
    return report_of(JOB).to_dict()


@pytest.fixture
def under_way(tmp_path, store, start):
    """Starts the job, and returns its process and their descendants once some tasks are journalled."""

    def begin(engine, job=JOB):
        arguments = ["run", write_job(tmp_path, job), "--json", "--engine", engine, "--workers", 2]
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "encoding": "utf-8"}
        process = start(*HULLSURE, *arguments, start_new_session=True, **pipes)
        wait_for(lambda: journalled(store) >= 3, "three journalled tasks")
        return process, psutil.Process(process.pid).children(recursive=True)

    return begin


@pytest.mark.parametrize(("engine", "processes"), [("local", 2), ("dask", 2), ("celery", 5)])
def test_kill_9_leaves_no_process_and_the_next_run_resumes(
    under_way, tmp_path, store, undisturbed, engine, processes
):
    process, family = under_way(engine)
    process.kill()
    assert len(family) == processes
    wait_for(lambda: not any(map(alive, family)), "the workers to end", seconds=10)
    [(job_id,)], saved = query(store, "SELECT id FROM jobs"), journalled(store)

    resumed = json.loads(command("run", tmp_path / "job.json", "--json").stdout)
    assert resumed["result"] == undisturbed["result"]
    assert (resumed["id"], resumed["run"]["tasks_replayed"]) == (job_id, saved)
    assert saved < resumed["run"]["tasks"] == undisturbed["run"]["tasks"]
    assert journalled(store) == 0


@pytest.mark.parametrize(
    ("engine", "number"),
    [
        ("local", signal.SIGINT),
        ("dask", signal.SIGINT),
        ("celery", signal.SIGTERM),
        ("inline", signal.SIGINT),
    ],
)
def test_ctrl_c_stops_cleanly_and_says_how_to_resume(under_way, store, engine, number):
    process, family = under_way(engine)
    os.killpg(process.pid, number)
    printed, messages = process.communicate(timeout=30)
    assert (process.returncode, printed) == (128 + number, "")
    assert [line for line in messages.splitlines() if "tasks done" not in line] == [
        "Interrupted. Finished tasks are saved: to resume, run the same command again."
    ]
    wait_for(lambda: not any(map(alive, family)), "the workers to end", seconds=10)
    assert journalled(store) >= 3


def a_worker(family):
    return next(p for p in family if "_worker" in " ".join(p.cmdline()) and not p.children())


def the_celery_parent(family):
    return a_worker(family).parent()


def the_broker(family):
    return next(process for process in family if "-server" in process.name())


@pytest.mark.parametrize(
    ("engine", "victim"),
    [
        ("local", a_worker),
        ("dask", a_worker),
        ("celery", a_worker),
        ("celery", the_celery_parent),
        ("celery", the_broker),
    ],
)
def test_a_killed_worker_or_broker_changes_nothing(under_way, undisturbed, engine, victim):
    process, family = under_way(engine)
    victim(family).kill()
    printed, messages = process.communicate(timeout=120)
    assert process.returncode == 0, messages
    report = json.loads(printed)
    assert (report["result"], report["run"]["tasks"]) == (undisturbed["result"], undisturbed["run"]["tasks"])
    wait_for(lambda: not any(map(alive, family)), "the workers to end", seconds=10)
