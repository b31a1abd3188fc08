"""The time that a job has used and still needs, on a clock by which each task takes one second."""

import pytest

from hullsure.planning.steps import OutOfTime, Task
from hullsure_scheduler._driver import Driver
from hullsure_scheduler._pace import Pace
from hullsure_scheduler._run import drive
from hullsure_scheduler.engines.inline import InlineEngine
from hullsure_scheduler.store.database import Database
from support import journal_in, one_round


@pytest.fixture
def ten_squares(probes, one_second_tasks):
    """Each call is a run of one stored job, and returns its driver and the time left after each task."""
    with Database(":memory:") as database:

        def run(seconds_allowed=None):
            plan = one_round([Task(probes.square, {"x": x}, 1) for x in range(10)], out_of_time=OutOfTime.CUT)
            driver = Driver(plan, journal_in(database), seconds_allowed=seconds_allowed)
            pace, left = Pace(driver), []
            with InlineEngine(1) as engine:
                drive(driver, engine, lambda: left.append(pace.progress().seconds_left))
            return driver, left

        yield run


def test_the_time_left_is_unknown_at_first_and_then_that_of_the_tasks_left(ten_squares):
    driver, left = ten_squares()
    assert left == pytest.approx([None, None, 8, 7, 6, 5, 4, 3, 2, 1, 0])
    assert driver.seconds_used == 10


def test_a_budget_ends_the_job_on_time_and_a_second_run_does_not_take_replays_for_speed(ten_squares):
    first, _ = ten_squares(seconds_allowed=4)
    assert (first.tree.outcome, first.seconds_used) == ([0, 1, 4, 9], 4)
    second, left = ten_squares()
    assert (second.tasks_replayed, second.seconds_used) == (4, 6)
    assert left == pytest.approx([None, None, 4, 3, 2, 1, 0])
