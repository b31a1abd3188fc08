"""A budget ends a job with its best estimate so far, which is marked as such."""

import pytest

from engines import InOrder, Unreliable
from hullsure import InvalidJobError
from hullsure.jobs.loading import load
from hullsure_scheduler import Report, RunRecord, check, run
from hullsure_scheduler._driver import Driver
from hullsure_scheduler._ending import conclude
from hullsure_scheduler._run import drive
from hullsure_scheduler.store.database import Database
from support import command, example, journal_in, margin, report_of, samples, solve, write_job

pytestmark = [pytest.mark.slow, pytest.mark.usefixtures("clock")]
# Rigid-plastic simulation; see the tests of frames.
PORTAL_PF = 8.48e-3


def out_of_time(job, after_tasks, engine=None, overtime=0.0):
    """The report of a job whose clock runs out after this many tasks, and its estimates until then."""
    loaded, estimates = load(job), []
    with Database(":memory:") as database:
        driver = Driver(loaded.plan(), journal_in(database), seconds_allowed=1e6)

        def watch():
            estimates.append(driver.tree.estimate())
            driver.seconds_used = 1e6 + overtime if driver.tasks + 1 >= after_tasks else 0.0

        outcome = drive(driver, engine or InOrder(1), watch)
    ending = conclude("id", loaded.inputs, outcome, RunRecord("test", driver.tasks, 0, 0.0, {}))
    return Report.from_json(b"".join(ending.json())), [estimate for estimate in estimates if estimate]


def marked(report, budget):
    words = {"seconds": "time budget ran out", "samples": "sample budget ran out"}[budget]
    return (report.status, report.budget_spent) == ("partial", budget) and any(
        words in w for w in report.warnings
    )


def test_a_sample_budget_gives_what_that_many_samples_give():
    report = report_of(example("hull-margin", budget={"samples": 300_000}))
    assert marked(report, "samples")
    assert report.result == solve(example("hull-margin", method=samples(300_000)))


@pytest.mark.parametrize(
    "method", [samples(1e5), {"name": "monte_carlo", "target_cov": 0.1}, "form"], ids=["count", "cov", "form"]
)
def test_a_budget_that_is_not_passed_changes_nothing(method):
    job = margin(1) | {"method": method}
    report = report_of(job | {"budget": {"samples": 1e5, "seconds": 1e4}})
    assert (report.status, report.result, report.warnings) == ("succeeded", solve(job), [])
    assert "budget_spent" not in report.to_dict()


def test_the_cases_of_a_sweep_share_the_samples_equally():
    sweep = {"method.samples": [1000, 1e9, 1e9]}
    report = report_of(margin(1) | {"method": samples(1), "sweep": sweep, "budget": {"samples": 30_002}})
    assert marked(report, "samples")
    assert [(case.status, case.result.evaluations) for case in report.result.cases] == [
        ("succeeded", 1000),
        *[("partial", 10_000)] * 2,
    ]


@pytest.mark.parametrize("engine", [InOrder(1), Unreliable(2, seed=3)], ids=["in order", "shuffled"])
def test_sampling_that_runs_out_of_time_gives_what_its_first_batches_give(engine):
    report, estimates = out_of_time(example("hull-margin"), 16, engine)
    assert marked(report, "seconds")
    # From 2e7 samples on, the same compiled sampler is used.
    assert 2e7 <= report.result.evaluations <= 16 * 4e6
    assert report.result == solve(example("hull-margin", method=samples(report.result.evaluations)))
    assert [each["evaluations"] for each in estimates] == sorted(each["evaluations"] for each in estimates)


def test_a_frame_stopped_at_any_task_gives_an_interval_a_lower_limit_or_no_number():
    job = example(
        "portal-frame", check={"target_cov": 0.02}, redundancy={"damage": {"members": ["left", "right"]}}
    )
    whole, kinds = report_of(job), set()
    for tasks in range(1, whole.run.tasks + 1, 2):
        report, estimates = out_of_time(job, tasks)
        result = report.result
        kinds.add("checked" if report.status == "partial" and result.check else report.status)
        if report.status == "failed":
            assert (result, report.budget_spent) == (None, "seconds")
        elif report.status == "partial":
            assert marked(report, "seconds")
            assert result.bounds.lower <= PORTAL_PF
            if result.check:
                assert abs(result.pf / PORTAL_PF - 1) < 4 * result.check.cov
            else:
                assert dict(result.summary())["Pf"].startswith("at least") == result.search.truncated
                assert any("Take pf as a lower limit" in each for each in report.warnings)
            assessed = sum(each.pf is not None for each in result.redundancy.damage)
            assert assessed == 2 or any("damage cases were not assessed" in each for each in report.warnings)
        else:
            assert result == whole.result
        assert all(estimate.get("pf_at_least", 0) <= PORTAL_PF for estimate in estimates)
    assert kinds >= {"failed", "partial", "checked"}


def test_turning_findings_into_an_estimate_has_its_limit_too():
    job = example("portal-frame")
    tasks = next(tasks for tasks in range(100) if out_of_time(job, tasks)[0].status == "partial")
    assert out_of_time(job, tasks, overtime=1e6)[0].status == "failed"


def test_routes_that_were_reached_are_whole():
    report, estimates = out_of_time(example("ocean-routes"), 4)
    whole = solve(example("ocean-routes")).routes
    assert marked(report, "seconds")
    assert 0 < len(report.result.routes) < len(whole)
    assert all(route == whole[name] for name, route in report.result.routes.items())
    assert estimates[0] == {"routes": 3, "routes_done": 0}


@pytest.mark.parametrize(
    ("job", "tasks"),
    [
        (margin(1) | {"sweep": {"variables.R.mean": {"start": 10, "stop": 30, "count": 15_000}}}, 2),
        (example("portal-frame", sweep={"variables.P1.mean": [18, 20, 22]}), 5),
        (example("hull-margin", sweep={"method": ["form", samples(2e7), samples(1000)], "seed": [1, 2]}), 4),
    ],
    ids=["form", "frames", "mixed"],
)
def test_a_sweep_that_runs_out_of_time_lists_every_case_with_what_became_of_it(job, tasks):
    (report, estimates), whole = out_of_time(job, tasks), solve(job).cases
    assert marked(report, "seconds")
    assert [case.parameters for case in report.result.cases] == [case.parameters for case in whole]
    for case, complete in zip(report.result.cases, whole, strict=True):
        if case.status == "succeeded":
            assert case == complete
        else:
            assert "time budget ran out" in (case.error or case.warnings[0])
    assert estimates[-1]["cases"] == len(whole)


def test_by_the_real_clock_and_a_second_run_goes_on(tmp_path, one_second_tasks):
    # So that the sampler's first compilation does not use up the budget.
    solve(example("hull-margin", method=samples(2e7)))
    job = example("hull-margin", method=samples(1e11), budget={"seconds": 8})
    done = command("run", write_job(tmp_path, job), "--json", "--out", tmp_path / "out")
    first = Report.from_json(done.stdout)
    assert (done.returncode, marked(first, "seconds")) == (3, True)
    assert first.run.seconds >= 8
    assert "budget_spent" in (tmp_path / "out" / "summary.csv").read_text()
    second = run(job | {"budget": {"seconds": 1}}, "inline")
    assert second.id == first.id
    assert second.run.tasks_replayed * 4e6 >= first.result.evaluations
    assert second.result.evaluations > first.result.evaluations


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"budget": {"seconds": 0}}, "budget.seconds: must be greater than 0"),
        ({"budget": {"second": 1}, "sweep": {"seed": [1]}}, "budget.second: .*did you mean 'seconds'"),
        ({"budget": 60, "sweep": {"seed": [1]}}, "budget: must be a mapping"),
        ({"budget": {"samples": 1}, "sweep": {"seed": [1, 2]}}, "less than one for each"),
        ({"sweep": {"budget.seconds": [1, 2]}}, "cannot be swept"),
    ],
)
def test_a_wrong_budget_is_refused(change, message):
    with pytest.raises(InvalidJobError, match=message):
        check(margin(1) | change)
