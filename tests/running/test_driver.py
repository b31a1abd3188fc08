"""The driver's promises, against an engine that reorders, repeats and loses what it is given."""

import pytest

from engines import Unreliable
from hullsure.errors import AnalysisError
from hullsure.jobs.loading import load
from hullsure.planning.steps import Failure, Model, Round, Task
from hullsure_scheduler import _run
from hullsure_scheduler._driver import Driver
from hullsure_scheduler.engines.engine import Done
from hullsure_scheduler.store.database import Database
from hullsure_workers.worker import answer
from support import example, journal_in, one_round, samples


@pytest.fixture
def drive(clock):
    """Each call is a new run of the same stored job."""
    with Database(":memory:") as database:

        def run(plan, engine=None, stop_after=None):
            driver = Driver(plan, journal_in(database))

            def watch():
                if stop_after is not None and driver.tasks >= stop_after:
                    raise KeyboardInterrupt

            driver.outcome = _run.drive(driver, engine or Unreliable(), watch)
            return driver

        yield run


JOBS = {
    "sampling": example(
        "hull-margin", method={"name": "monte_carlo", "target_cov": 0.03}, sweep={"seed": [1, 2, 3]}
    ),
    "frame": example("portal-frame"),
    "route": example("ocean-routes"),
    "mixed": example("correlated-modes", sweep={"method": ["form", samples(600_000)], "seed": [1, 2]}),
}


@pytest.mark.parametrize("name", JOBS)
def test_order_loss_repetition_and_interruption_leave_the_result_unchanged(drive, name):
    with Database(":memory:") as database:
        calm = Driver(load(JOBS[name]).plan(), journal_in(database))
        expected = _run.drive(calm, Unreliable(1))

    engine = Unreliable(5, seed=1, losses=0.3)
    with pytest.raises(KeyboardInterrupt):
        drive(load(JOBS[name]).plan(), engine, stop_after=calm.tasks // 2)
    assert not engine.waiting
    resumed = drive(load(JOBS[name]).plan(), Unreliable(2, seed=2, losses=0.3))
    assert resumed.outcome == expected
    assert (resumed.tasks, resumed.tasks_replayed) == (calm.tasks, calm.tasks // 2)


def test_the_journal_answers_only_the_very_same_task(drive, probes):
    def replayed(function, x, model=None):
        return drive(one_round([Task(function, {"x": x}, 1, model)])).tasks_replayed

    assert [replayed(probes.square, 2), replayed(probes.square, 2), replayed(probes.square, 3)] == [0, 1, 0]
    assert replayed(probes.square, 2, Model.of("another model")) == 0
    newer = type(probes.square)(**vars(probes.square) | {"version": 2})
    driver = drive(one_round([Task(newer, {"x": 2}, 1)]))
    assert driver.tasks_replayed == 0
    assert "install the same Hullsure" in driver.outcome.reason


def test_a_long_round_is_made_only_as_fast_as_it_is_run(drive, probes):
    engine, made = Unreliable(2), []

    def tasks():
        for x in range(200):
            made.append(x - len(engine.sent))
            yield Task(probes.square, {"x": x}, 1)

    assert drive(one_round(tasks(), size=200), engine).outcome == [x * x for x in range(200)]
    assert max(made) <= 1
    assert 6 < engine.most_waiting <= 48


def test_the_window_stays_short_for_tasks_that_take_time(drive, probes, clock, monkeypatch):
    monkeypatch.setattr(probes, "time", clock)
    engine = Unreliable(2)
    drive(one_round([Task(probes.square, {"x": x, "seconds": 0.05}, 1) for x in range(20)]), engine)
    assert engine.most_waiting == 6


def test_a_slow_child_holds_up_no_other(drive, probes):
    class LastFirst(Unreliable):
        def poll(self, timeout):
            ticket, message = self.waiting.popitem()
            return [Done(ticket, answer(message))]

    finished = []

    def child(name, rounds):
        for x in range(rounds):
            yield Round([Task(probes.square, {"x": x}, 1)])
        finished.append(name)

    drive(one_round([child("slow", 1), child("quick", 20)]), LastFirst())
    assert finished == ["quick", "slow"]


@pytest.mark.parametrize("seed", range(4))
def test_the_earliest_failure_is_raised_whichever_arrives_first(drive, probes, seed):
    def plan():
        try:
            yield Round([Task(probes.refuse, {"why": f"task {x}"}, 1) for x in range(100)])
        except AnalysisError as error:
            return str(error)

    driver = drive(plan(), Unreliable(seed=seed))
    assert driver.outcome == "task 0"
    assert driver.tasks < 20


def test_a_crash_spares_its_bundle_and_is_tried_again_by_the_next_run(drive, probes):
    def plan():
        tasks = [Task(probes.square, {"x": 3}, 0.01), Task(probes.crash, {}, 0.01)]
        return one_round(iter(tasks), size=2, tolerant=True)

    first = drive(plan())
    assert first.outcome == [9, Failure("task probe_tasks.crash raised MemoryError: no room")]
    assert (first.tasks, first.could_do_better) == (1, True)
    assert drive(plan()).tasks_replayed == 0


@pytest.mark.parametrize("forgetful", [False, True])
def test_a_large_model_travels_once_and_again_only_when_asked_for(drive, probes, forgetful):
    model, engine = Model.of("x" * 100_000), Unreliable(1, forgetful=forgetful)

    def plan():
        first = yield Round([Task(probes.model_length, {}, 1, model)])
        return first + (yield Round([Task(probes.model_length, {}, 1, model)] * 9))

    assert drive(plan(), engine).outcome == [100_000] * 10
    assert sum(len(message) > 100_000 for message in engine.sent) == (10 if forgetful else 1)
