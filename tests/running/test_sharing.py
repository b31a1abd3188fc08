"""How one engine is shared between jobs."""

import gc
import json
import weakref
from collections import Counter

import pytest

from engines import InOrder
from hullsure.planning.steps import Round, Task
from hullsure_scheduler._dispatcher import Dispatcher
from hullsure_scheduler._driver import Driver
from hullsure_scheduler.store.database import Database
from hullsure_scheduler.store.journal import Journal
from support import one_round


class Timed(InOrder):
    """Each reply takes a second."""

    def __init__(self, slots, clock):
        super().__init__(slots)
        self.clock = clock

    def poll(self, timeout):
        self.clock.sleep(1)
        return super().poll(timeout)


class Pool:
    def __init__(self, database, square, clock, slots=2):
        self.database, self.square, self.engine = database, square, Timed(slots, clock)
        self.dispatcher = Dispatcher(self.engine)

    def add(self, label, tasks=10_000, plan=None, **share):
        def squares():
            return (yield Round(Task(self.square, {"x": label}, 1) for _ in range(tasks)))

        driver = Driver(plan or squares(), Journal(self.database, str(label)))
        self.dispatcher.add(driver, **share)
        return driver

    def run(self, tasks):
        """How many of the next tasks each job gets."""
        before = len(self.engine.sent)
        while len(self.engine.sent) < before + tasks:
            self.dispatcher.fill()
            self.dispatcher.collect(0)
        return Counter(
            json.loads(sent)["calls"][0][3]["x"] for sent in self.engine.sent[before : before + tasks]
        )


@pytest.fixture
def pool(probes, clock):
    with Database(":memory:") as database:
        yield Pool(database, probes.square, clock)


def test_a_late_job_gets_an_equal_share_at_once_and_no_more(pool):
    pool.add(1)
    pool.run(500)
    pool.add(2)
    assert pool.run(1) == {2: 1}
    assert pool.run(100)[2] == pytest.approx(50, abs=2)


def test_more_jobs_than_the_window_holds_take_turns(pool):
    for label in range(10):
        pool.add(label)
    assert pool.run(100) == dict.fromkeys(range(10), 10)


def test_priority_ranks_one_owners_jobs_and_takes_nothing_from_another_owner(pool):
    pool.add(1, owner="yard", priority=100)
    pool.add(2, owner="yard", priority=100)
    pool.add(3, owner="yard", priority=99)
    pool.add(4, owner="office", priority=-100)
    assert pool.run(200) == {1: 50, 2: 50, 4: 100}


def test_workers_that_a_high_priority_cannot_use_go_to_a_lower_one(pool):
    def one_at_a_time():
        while True:
            yield Round([Task(pool.square, {"x": 1}, 1)])

    pool.add(1, plan=one_at_a_time(), priority=1)
    pool.add(2)
    assert pool.run(100) == {1: 25, 2: 75}


def test_a_job_whose_tasks_are_all_back_ends_though_it_is_outranked(pool):
    short = pool.add(1, tasks=6)
    pool.run(1)
    pool.add(2, priority=1)
    pool.run(20)
    assert short.tree.outcome == [1] * 6


def test_the_time_budget_does_not_run_while_a_job_is_outranked(pool):
    first, outranked = pool.add(1, priority=1), pool.add(2)
    started = pool.engine.clock.monotonic()
    pool.run(50)
    assert first.seconds_used == pool.engine.clock.monotonic() - started > 0
    assert outranked.seconds_used == 0


def test_a_fault_in_one_plan_ends_only_its_own_job(pool):
    def faulty():
        yield Round([Task(pool.square, {"x": 1}, 1)])
        raise KeyError("oops")

    broken, sound = pool.add(1, plan=faulty()), pool.add(2)
    assert pool.run(50) == {1: 1, 2: 49}
    assert (broken.tree.outcome.reason, sound.tree.done) == ("internal error, KeyError: 'oops'", False)


def test_a_job_that_is_dropped_gives_its_memory_back_without_the_garbage_collector(pool):
    def child():
        yield Round([Task(pool.square, {"x": 1}, 1)] * 100)

    children = [child()]
    driver, still_there = pool.add(1, plan=one_round(children)), weakref.ref(children[0])
    pool.run(5)
    gc.disable()
    try:
        pool.dispatcher.remove(driver)
        del driver, children
        assert still_there() is None
    finally:
        gc.enable()
