"""Every engine with real worker processes and, for Celery, a real broker."""

import json
import os
import subprocess
import sys
from collections import Counter
from pathlib import Path

import psutil
import pytest
import redis
import threadpoolctl
from ruamel.yaml import YAML

from hulls import box
from hullsure import InvalidJobError, RunError
from hullsure.jobs.kinds import template
from hullsure.jobs.loading import load
from hullsure.planning.steps import Answer, Task
from hullsure.planning.sweep_cases import Cases
from hullsure_scheduler import _run, run
from hullsure_scheduler._driver import Driver
from hullsure_scheduler.engines.celery import LEASE_SECONDS
from hullsure_scheduler.engines.choice import choose_engine
from hullsure_scheduler.store.database import Database
from support import example, journal_in, normal, one_round, samples

pytestmark = pytest.mark.slow
PARALLEL = ["local", "dask", "celery"]
JOBS = [
    example("hull-margin", method=samples(2e7)),
    example("hull-margin", method={"name": "monte_carlo", "target_cov": 0.03}),
    example("correlated-modes", sweep={"method": ["form", samples(300_000)]}),
    example("hull-margin", sweep={"method": ["auto", "sorm", "subset", "conditional_expectation"]}),
    example("cut-sets"),
    example("tanker-conditions"),
    example("cruiser-sagging"),
    example("portal-frame", check={"target_cov": 0.02}),
    example("swath-cross-deck", check={"target_cov": 0.1}, search={"branches_per_level": 4}),
    example("jacket-truss", check={"target_cov": 0.1}, redundancy={"damage": {"members": "rising-1"}}),
    example("ocean-routes"),
    example("design-storm"),
    {
        "kind": "section",
        "section": box(vary={"all.t_factor": "t"}),
        "variables": {"t": normal(1, 0.04)},
        "samples": 3000,
    },
    example("lifetime-bending", route={"from": "Santos", "to": "Narvik", "years_at_sea": 20}),
    example("deck-fatigue", format="lognormal", sweep=None),
    YAML(typ="safe").load(template("optimise")) | {"method": {"name": "genetic", "generations": 3}},
]


def drive(plan, engine, workers=2):
    with Database(":memory:") as database, choose_engine(engine, workers=workers, address=None)() as pool:
        return _run.drive(Driver(plan, journal_in(database)), pool)


def every_workload(engine, workers):
    answers = drive(one_round([load(job).plan() for job in JOBS]), engine, workers)
    assert all(isinstance(answer, Answer | Cases) for answer in answers)
    # A float's text is the shortest that gives back its bits.
    return json.dumps(answers, default=lambda cases: b"".join(cases.json()).decode())


@pytest.fixture(scope="module")
def inline_results():
    return every_workload("inline", 1)


@pytest.mark.parametrize("workers", [1, 2])
@pytest.mark.parametrize("engine", PARALLEL)
def test_results_are_bit_identical(inline_results, engine, workers):
    assert every_workload(engine, workers) == inline_results
    assert not psutil.Process().children(recursive=True)


@pytest.mark.parametrize("engine", PARALLEL)
def test_a_task_that_kills_its_worker_fails_alone_after_three_tries(probes, tmp_path, engine):
    log = tmp_path / "calls"
    tasks = [Task(probes.square, {"x": x, "log": str(log), "deadly": x == 2}, 1) for x in range(8)]
    results = drive(one_round(tasks, tolerant=True), engine)
    assert "died each of the 3 times" in results.pop(2).reason
    assert results == [x * x for x in range(8) if x != 2]
    calls = Counter(log.read_text().split())
    assert calls.pop("2") == 3
    # A Dask worker also holds the results that have not been fetched yet.
    assert engine == "dask" or set(calls.values()) == {1}


def test_a_deadly_task_is_split_from_its_bundle(probes):
    tasks = (Task(probes.square, {"x": x, "deadly": x == 2}, 0.001) for x in range(5))
    results = drive(one_round(tasks, size=5, tolerant=True), "local")
    assert "died" in results.pop(2).reason
    assert results == [0, 1, 9, 16]


def test_celery_does_not_resend_a_task_that_outlasts_its_lease_or_those_behind_it(probes, tmp_path):
    log = tmp_path / "calls"
    waits = [LEASE_SECONDS + 3, 0, 0]
    tasks = [
        Task(probes.square, {"x": x, "seconds": wait, "log": str(log)}, 1) for x, wait in enumerate(waits)
    ]
    assert drive(one_round(tasks), "celery", workers=1) == [0, 1, 4]
    assert log.read_text().split() == ["0", "1", "2"]


def test_inline_tasks_get_one_blas_thread_and_the_caller_keeps_its_own(probes):
    with threadpoolctl.threadpool_limits(2):
        before = threadpoolctl.threadpool_info()
        [threads] = drive(one_round([Task(probes.blas_threads, {}, 1)]), "inline")
        assert threadpoolctl.threadpool_info() == before
    assert set(threads) == {1}


def test_celery_workers_on_a_broker_of_ones_own(broker, start):
    celery = [sys.executable, "-m", "celery", "-A", "hullsure_workers.celery_app", "worker", "--pool=solo"]
    start(*celery, env=os.environ | {"HULLSURE_BROKER_URL": broker.url})
    job = example("portal-frame")
    assert run(job, "celery", address=broker.url).result == run(job, "inline").result
    with redis.Redis.from_url(broker.url) as client:
        assert not client.keys("hullsure*")


def test_an_interrupted_job_takes_its_tasks_off_a_shared_broker(broker):
    with redis.Redis.from_url(broker.url) as client:
        queued = []

        def interrupt(_):
            queued.append(client.llen("hullsure.compute"))
            raise KeyboardInterrupt

        with pytest.raises(KeyboardInterrupt):
            run(example("hull-margin"), "celery", address=broker.url, workers=2, progress=interrupt)
        assert (queued, client.llen("hullsure.compute")) == ([6], 0)


def test_a_dask_cluster_of_ones_own(start, free_port):
    dask, address = Path(sys.executable).with_name("dask"), f"tcp://127.0.0.1:{free_port}"
    loopback = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    start(dask, "scheduler", "--port", free_port, *loopback)
    start(dask, "worker", address, "--no-nanny", "--nthreads", 2, *loopback)
    job = example("portal-frame")
    assert run(job, "dask", address=address).result == run(job, "inline").result


def test_a_broker_that_is_not_there(free_port):
    with pytest.raises(RunError, match="cannot reach the broker") as caught:
        run(example("portal-frame"), "celery", address=f"redis://:secret@127.0.0.1:{free_port}/0")
    assert "secret" not in str(caught.value)


@pytest.mark.parametrize("engine", PARALLEL)
def test_a_script_needs_no_main_guard(tmp_path, engine):
    script = tmp_path / "script.py"
    job = example("ocean-routes")
    script.write_text(f"import hullsure_scheduler\nprint(hullsure_scheduler.run({job}, {engine!r}).status)\n")
    done = subprocess.run([sys.executable, script], capture_output=True, text=True, timeout=120, check=False)
    assert (done.stdout, done.stderr) == ("succeeded\n", "")


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"engine": "dsk"}, "did you mean 'dask'"),
        ({"workers": 0}, "workers: must be from 1"),
        ({"address": "tcp://127.0.0.1:1"}, "not for local"),
        ({"engine": "celery", "address": "amqp://127.0.0.1"}, "must be a Redis URL"),
        ({"store": "mysql://127.0.0.1/jobs"}, "store: must be"),
    ],
)
def test_wrong_settings_are_refused(store, settings, message):
    with pytest.raises(InvalidJobError, match=message):
        run(example("ocean-routes"), **settings)
    assert not store.exists()
