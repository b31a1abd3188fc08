"""Priorities, fair shares and budgets in a real service."""

import pytest

from hullsure_scheduler import JobFailedError
from support import example, journalled, margin, query, samples, wait_for

pytestmark = pytest.mark.slow
OVERNIGHT = example("hull-margin", method=samples(1e10), sweep={"seed": list(range(100))})


def test_a_short_job_passes_an_overnight_sweep(service):
    service.serve()
    night = service.client.submit(OVERNIGHT)
    service.until(night, lambda status: status.progress.tasks, "the sweep to be under way")
    assert service.result(service.client.submit(example("portal-frame")))["status"] == "succeeded"
    status = service.client.status(night)
    assert (status.status, status.attempts) == ("running", 1)
    assert status.estimate == {"cases": 100, "cases_done": 0, "cases_failed": 0}


def test_a_short_job_passes_more_long_ones_than_a_scheduler_has_places_for(service):
    service.serve()
    nights = service.client.submit_all([example("hull-margin", method=samples(1e11))] * 20)
    assert service.result(service.client.submit(margin(3)))["result"]["beta"] == pytest.approx(3)
    wait_for(lambda: all(job.started_at for job in service.client.jobs()), "every job to have had a turn")
    service.result(service.client.submit(margin(1)))
    # A place stays free for the next short job, so nothing more has to leave for that.
    before = {job.id for job in service.client.jobs(status="running")}
    assert service.result(service.client.submit(margin(2)))["result"]["beta"] == pytest.approx(2)
    assert (
        before == {job.id for job in service.client.jobs(status="running")} > {job.id for job in nights[:11]}
    )
    assert [service.client.status(job).attempts for job in nights] == [1] * 20


def test_a_higher_priority_has_the_workers_to_itself(service):
    service.serve("--no-scheduler")
    low, high = (service.client.submit(OVERNIGHT, priority=priority) for priority in (-1, 0))
    service.start("scheduler")
    service.until(high, lambda status: status.progress.tasks >= 8, "the higher priority to advance")
    assert service.client.status(low).progress.tasks == 0
    service.client.cancel(high)
    service.until(low, lambda status: status.progress.tasks, "the lower priority to have its turn")


def test_a_time_budget_counts_across_a_takeover_and_a_retry_goes_on(service, store):
    service.serve("--no-scheduler")
    first = service.start("scheduler")
    job = service.client.submit(example("hull-margin", method=samples(1e11), budget={"seconds": 3600}))
    saved = service.until(job, lambda status: status.progress.tasks >= 2, "saved tasks").estimate
    first.kill()
    first.wait()
    [(used,)] = query(store, "SELECT seconds_used FROM jobs")
    assert 0 < used < 3600
    query(store, "UPDATE jobs SET seconds_used = 3599.9")
    service.start("scheduler")
    report, status = service.client.result(job, timeout=90), service.client.status(job)
    assert (
        (report.status, report.budget_spent) == (status.status, status.budget_spent) == ("partial", "seconds")
    )
    assert report.result.evaluations >= (saved or {"evaluations": 1})["evaluations"]

    service.client.retry(job)
    drawn = report.result.evaluations
    service.until(job, lambda now: now.estimate and now.estimate["evaluations"] > drawn, "more samples")
    service.client.cancel(job)
    assert service.client.result(job).result == report.result


def test_a_job_that_keeps_killing_its_scheduler_is_failed_and_can_be_retried(service, store):
    service.serve("--no-scheduler")
    deadly, other = service.client.submit_all([margin(1), margin(2)])
    query(
        store, f"UPDATE jobs SET status = 'running', lease_until = 0, takeovers = 5 WHERE id = '{deadly.id}'"
    )
    service.start("scheduler")
    with pytest.raises(JobFailedError, match="6 schedulers in a row died"):
        service.result(deadly)
    jobs = service.client.retry(deadly), other
    assert [service.result(job)["result"]["beta"] for job in jobs] == pytest.approx([1, 2])


def test_a_scheduler_with_lower_limits_fails_the_job_and_says_why(service):
    service.serve("--no-scheduler")
    service.start("scheduler", max_samples=1000)
    many = margin(1) | {"method": samples(2000)}
    for job in (many, many | {"sweep": {"method.samples": [1000, 2000]}}):
        assert "HULLSURE_MAX_SAMPLES" in service.client.wait(service.client.submit(job), timeout=90).error
    assert service.result(service.client.submit(margin(1)))["status"] == "succeeded"


def test_a_scheduler_that_refuses_a_job_keeps_its_finished_tasks(service, store):
    service.serve("--no-scheduler")
    first = service.start("scheduler")
    job = service.client.submit(example("hull-margin", method=samples(1e11)))
    service.until(job, lambda status: status.progress.tasks, "a saved task")
    first.terminate()
    first.wait()
    saved = journalled(store)
    service.start("scheduler", max_samples=1000)
    assert service.client.wait(job, timeout=90).status == "failed"
    assert journalled(store) == saved > 0
