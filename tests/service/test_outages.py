"""Break each part of a cluster while a job of each workload is under way, and get the undisturbed results."""

import signal
import time
from collections import Counter

import psutil
import pytest
import redis

from servers import database_outage, lease_ends
from support import alive, example, margin, report_of, samples, wait_for

pytestmark = pytest.mark.slow
WORKLOADS = [
    example("hull-margin", method=samples(4e7)),
    example("portal-frame"),
    example(
        "ocean-routes",
        wave_heights_m=[8 + step / 10 for step in range(130)],
        sweep={"correlation": [0.3, 0.6, 0.9]},
    ),
]


@pytest.fixture(scope="module")
def undisturbed():
    return [_outcome(report_of(job).to_dict()) for job in WORKLOADS]


def _outcome(report):
    # A float's text is the shortest that gives back its bits, so equal values here are equal bits.
    return report["status"], report["result"], report["run"]["tasks"]


def calls(service):
    path = service.folder / "calls"
    return [line.split() for line in path.read_text().splitlines()] if path.exists() else []


class UnderWay:
    """Every job has saved some tasks and has more to do, and both workers are in the middle of one."""

    def __init__(self, service):
        self.service = service
        self.jobs = service.client.submit_all(WORKLOADS)
        wait_for(lambda: len(list(service.folder.glob("held-*"))) >= 2, "both workers to be held")
        self.held = [psutil.Process(int(path.name[5:])) for path in service.folder.glob("held-*")]
        for job in self.jobs:
            assert service.until(job, lambda status: status.progress.tasks, "saved tasks").status == "running"

    def go_on(self):
        (self.service.folder / "go").touch()

    def reports(self):
        self.go_on()
        return [self.service.result(job) for job in self.jobs]

    def outcomes(self):
        return [_outcome(report) for report in self.reports()]


@pytest.fixture
def busy(cluster):
    cluster.probe_workers(hold=3)
    worker, scheduler, api = (
        cluster.start("worker"),
        cluster.start("scheduler"),
        cluster.serve("--no-scheduler"),
    )
    work = UnderWay(cluster)
    work.worker, work.scheduler, work.api = worker, scheduler, api
    return work


def test_kill_9_of_a_worker_child(cluster, busy, undisturbed):
    busy.held[0].kill()
    assert busy.outcomes() == undisturbed
    [death] = cluster.logged("died with its worker")
    assert death["job_id"] in [job.id for job in busy.jobs]


def test_kill_9_of_a_whole_worker(cluster, busy, undisturbed):
    busy.worker.kill()
    wait_for(lambda: not any(map(alive, busy.held)), "its children to end", seconds=10)
    cluster.start("worker")
    assert busy.outcomes() == undisturbed
    assert len(cluster.logged("died with its worker")) == 2


def test_kill_9_of_the_scheduler_lets_another_take_over(cluster, busy, postgres, undisturbed):
    cluster.start("scheduler")
    wait_for(lambda: len(cluster.logged("is running on")) == 2, "the second scheduler")
    # Once they reach this far, the leases that the second scheduler first saw are a second past their end.
    renewed = lease_ends(postgres)[-1] + cluster.settings["lease_seconds"] + 1
    wait_for(lambda: lease_ends(postgres)[0] > renewed, "the first scheduler to renew its leases")
    assert not cluster.logged("taken over")
    busy.scheduler.kill()
    reports = busy.reports()
    assert [_outcome(report) for report in reports] == undisturbed
    assert all(report["run"]["tasks_replayed"] for report in reports)
    assert {entry["job_id"] for entry in cluster.logged("was taken over")} == {job.id for job in busy.jobs}


def test_a_scheduler_that_froze_and_wakes_after_a_takeover_changes_nothing(cluster, busy, undisturbed):
    busy.scheduler.send_signal(signal.SIGSTOP)
    cluster.start("scheduler")
    reports = busy.reports()
    busy.scheduler.send_signal(signal.SIGCONT)
    wait_for(lambda: len(cluster.logged("taken over by another")) == 3, "the first to let go")
    assert busy.reports() == reports
    assert [_outcome(report) for report in reports] == undisturbed


def test_kill_9_of_the_api(cluster, busy, undisturbed):
    busy.api.kill()
    busy.api.wait()
    # The client waits through the gap.
    cluster.start("serve", "--no-scheduler")
    assert busy.outcomes() == undisturbed


def test_a_broker_restart_that_loses_its_data(cluster, busy, broker, undisturbed):
    broker.kill()
    busy.go_on()
    wait_for(lambda: "broker" in cluster.http.get("/readyz").text, "the service to be unready")
    broker.start()
    assert busy.outcomes() == undisturbed
    assert cluster.logged("was lost on its way")


def test_a_broker_that_falls_silent(cluster, busy, broker, undisturbed):
    broker.process.send_signal(signal.SIGSTOP)
    busy.go_on()
    wait_for(lambda: "broker" in cluster.http.get("/readyz").text, "the service to be unready")
    broker.process.send_signal(signal.SIGCONT)
    assert busy.outcomes() == undisturbed


def test_a_database_outage_that_outlasts_the_leases(cluster, busy, postgres, undisturbed):
    with database_outage(postgres):
        busy.go_on()
        wait_for(lambda: cluster.logged("Jobs are paused"), "the scheduler to notice")
        refused = cluster.http.post("/v1/jobs", json=WORKLOADS[1])
        assert (refused.status_code, refused.json()["detail"][:20]) == (503, "cannot use the store")
        assert [cluster.http.get(path).status_code for path in ("/healthz", "/readyz")] == [200, 503]
        assert "hullsure_store_up 0.0" in cluster.http.get("/metrics").text
        # The outage's length is what is tested, and no lease can be read during it.
        time.sleep(cluster.settings["lease_seconds"] + 1)
    assert busy.outcomes() == undisturbed
    assert len(list(cluster.client.jobs())) == 3


@pytest.mark.parametrize("victim", ["a worker", "the scheduler", "the command"])
def test_kill_9_within_a_plain_serve(service, undisturbed, victim):
    service.probe_workers(hold=3)
    command = service.serve()
    work, family = UnderWay(service), command.children(recursive=True)
    {"a worker": work.held[0], "the scheduler": work.held[0].parent(), "the command": command}[victim].kill()
    if victim == "the command":
        wait_for(lambda: not any(map(alive, family)), "every process to end", seconds=10)
        service.serve()
    assert work.outcomes() == undisturbed


def test_sigterm_hands_the_jobs_back_at_once(service, undisturbed):
    service.probe_workers(hold=3)
    command = service.serve(lease_seconds=3600)
    work, family = UnderWay(service), command.children(recursive=True)
    command.terminate()
    assert command.wait(30) == 0
    assert not any(map(alive, family))
    service.serve()
    assert work.outcomes() == undisturbed


def test_a_scheduler_finds_out_how_many_workers_to_feed(cluster):
    cluster.probe_workers(endless=7)
    for processes in (1, 3, 4):
        cluster.start("worker", workers=processes)
    cluster.start("scheduler", workers="")
    cluster.serve("--no-scheduler")
    wait_for(lambda: len(cluster.logged("Listening")) == 3, "the workers")
    cluster.client.submit(example("hull-margin", seed=7))
    wait_for(lambda: "hullsure_slots 8.0" in cluster.http.get("/metrics").text, "all eight to be busy")


def test_a_duplicate_delivery_counts_once(cluster, broker, undisturbed):
    cluster.probe_workers()
    cluster.start("scheduler")
    cluster.serve("--no-scheduler")
    job = cluster.client.submit(WORKLOADS[0])
    with redis.Redis.from_url(broker.url) as queue:
        wait_for(lambda: queue.llen("hullsure.compute") == 6, "a full window")
        queue.lpush("hullsure.compute", *queue.lrange("hullsure.compute", 0, -1))
    cluster.start("worker")
    report = cluster.result(job)
    assert _outcome(report) == undisturbed[0]
    assert len(calls(cluster)) >= report["run"]["tasks"] + 6


@pytest.mark.parametrize("engine", ["local", "dask", "celery"])
def test_a_task_that_always_kills_its_worker_fails_its_own_case_alone(service, undisturbed, engine):
    service.probe_workers(deadly=666)
    service.serve(engine=engine)
    sweep = example("hull-margin", method=samples(1e6), sweep={"seed": [1, 666, 3]})
    poisoned, *others = service.client.submit_all([sweep, *WORKLOADS])
    assert [_outcome(service.result(job)) for job in others] == undisturbed
    report = service.result(poisoned)
    first, second, third = report["result"]["cases"]
    assert (report["status"], second["status"]) == ("partial", "failed")
    assert "died each of the 3 times" in second["error"]
    assert Counter(seed for _, seed, _ in calls(service))["666"] == 3
    assert [first, third] == report_of(sweep).to_dict()["result"]["cases"][::2]


@pytest.mark.parametrize("engine", ["local", "dask", "celery"])
def test_cancel_frees_workers_from_tasks_that_would_never_end(service, engine):
    service.probe_workers(endless=7)
    service.serve(engine=engine)
    endless = service.client.submit(example("hull-margin", seed=7))
    wait_for(lambda: len(calls(service)) == 2, "both workers to be stuck")
    stuck = [psutil.Process(int(pid)) for _, _, pid in calls(service)]
    assert service.client.cancel(endless).status == "cancelled"
    wait_for(lambda: not any(map(alive, stuck)), "the workers to be freed", seconds=8)
    assert service.result(service.client.submit(example("ocean-routes")))["status"] == "succeeded"
    assert Counter(seed for _, seed, _ in calls(service))["7"] == 2


def test_cancel_stops_the_stream_of_tasks_and_a_retry_goes_on_from_there(service, undisturbed):
    service.probe_workers(seconds=1)
    service.serve()
    job = service.client.submit(WORKLOADS[0])
    service.until(job, lambda status: status.progress.tasks, "a saved task")
    cancelled = service.client.cancel(job)
    wait_for(lambda: service.logged("was cancelled"), "the scheduler to notice", seconds=8)

    def batches_after_another_job():
        """What was sent before that job has been started by its end."""
        service.result(service.client.submit(margin(1)))
        return sum(seed == "1" for _, seed, _ in calls(service))

    assert 0 < batches_after_another_job() == batches_after_another_job() < undisturbed[0][2]
    report = service.result(service.client.retry(job))
    assert (_outcome(report), report["run"]["tasks_replayed"]) == (undisturbed[0], cancelled.progress.tasks)
