"""The Celery engine's leases, on a broker in memory and a fake clock. Real brokers are in test_faults.py."""

import base64
import json
from types import SimpleNamespace

import fakeredis
import pytest
from kombu.transport.redis import Channel

from hullsure import RunError
from hullsure.planning.bundle import Bundle
from hullsure.planning.steps import Task
from hullsure_scheduler.engines import celery
from hullsure_scheduler.engines.celery import LEASE_SECONDS, CeleryEngine
from hullsure_scheduler.engines.engine import Done, Lost
from hullsure_workers.celery import QUEUE, _compute


class Cluster:
    """An engine and its broker. The test plays the workers."""

    def __init__(self, engine, server, clock):
        self.engine, self.server, self.clock = engine, server, clock
        self.redis = fakeredis.FakeRedis(server=server)
        self.taken = {}

    def submit(self, *tickets, message="{}"):
        for ticket in tickets:
            self.engine.submit(ticket, message)
            self.clock.sleep(0.001)

    def take(self):
        """Take the oldest bundle off the queue, as a worker does, and return its ticket."""
        arguments = json.loads(base64.b64decode(json.loads(self.redis.rpop(QUEUE))["body"]))[0]
        self.taken[arguments[1]] = arguments
        return arguments[1]

    def report(self, ticket, reply=None):
        """With no reply, this is a beat."""
        self.redis.rpush(self.taken[ticket][0], json.dumps([ticket, reply]))

    def wait(self, seconds, beating=()):
        """What the engine tells in this time."""
        events = []
        for _ in range(round(seconds)):
            self.clock.sleep(1)
            for ticket in beating:
                self.report(ticket)
            events += self.engine.poll(0)
        return events


@pytest.fixture
def cluster(monkeypatch, clock, free_port):
    server = fakeredis.FakeServer()

    def connect(*_, decode_responses=False, **__):
        return fakeredis.FakeRedis(server=server, decode_responses=decode_responses)

    monkeypatch.setattr(celery, "time", clock)
    monkeypatch.setattr(celery, "Redis", SimpleNamespace(from_url=connect))
    monkeypatch.setattr(Channel, "_create_client", connect)
    with CeleryEngine(1, f"redis://127.0.0.1:{free_port}/0") as engine:
        yield Cluster(engine, server, clock)


def test_a_workers_reply_is_told_once(cluster, probes):
    cluster.submit("a", message=Bundle([Task(probes.square, {"x": 7}, 1)]).message(with_models=True))
    _compute(cluster.redis, *cluster.taken[cluster.take()])
    [done] = cluster.wait(1)
    assert (done.ticket, json.loads(done.reply)["outcomes"]) == ("a", [{"value": 49}])
    cluster.report("a", done.reply)
    assert cluster.wait(2 * LEASE_SECONDS) == []


def test_beats_keep_a_bundle_for_many_leases(cluster):
    cluster.submit("a")
    assert cluster.wait(10 * LEASE_SECONDS, beating=[cluster.take()]) == []
    cluster.report("a", "reply")
    assert cluster.wait(1) == [Done("a", "reply")]


def test_a_bundle_that_falls_silent_is_lost_with_its_worker_one_lease_later(cluster):
    cluster.submit("dies", "lives")
    cluster.wait(3, beating=[cluster.take(), cluster.take()])
    assert cluster.wait(LEASE_SECONDS - 1, beating=["lives"]) == []
    assert cluster.wait(2, beating=["lives"]) == [Lost("dies", started=True)]
    cluster.report("dies", "too late")
    assert cluster.wait(2 * LEASE_SECONDS, beating=["lives"]) == []


def test_a_bundle_waits_in_the_queue_for_any_time_and_the_want_of_workers_is_logged_once(cluster, caplog):
    cluster.submit("a")
    cluster.redis.lpush(QUEUE, "another program's message")
    assert (cluster.wait(25), caplog.messages) == ([], [])
    assert cluster.wait(100) == []
    assert caplog.messages == [f"Still waiting for a Celery worker on the queue {QUEUE}."]


def test_a_bundle_that_leaves_the_queue_and_never_starts_is_lost_without_blame(cluster):
    cluster.submit("a")
    cluster.take()
    assert cluster.wait(LEASE_SECONDS - 1) == []
    assert cluster.wait(4) == [Lost("a", started=False)]


def test_a_busy_worker_may_hold_its_next_bundle_until_a_later_one_overtakes_that(cluster):
    cluster.submit("running", "held", "later")
    cluster.take(), cluster.take()
    assert cluster.wait(5 * LEASE_SECONDS, beating=["running"]) == []
    beating = ["running", cluster.take()]
    assert cluster.wait(LEASE_SECONDS + 2, beating) == [Lost("held", started=False)]


def test_cancelling_takes_only_that_bundle_off_the_queue(cluster):
    cluster.submit("a", "b", "c")
    cluster.engine.cancel("b")
    cluster.wait(1)
    assert [cluster.take() for _ in range(cluster.redis.llen(QUEUE))] == ["a", "c"]
    assert cluster.wait(2 * LEASE_SECONDS, beating=["a", "c"]) == []


def test_a_worker_does_not_run_a_bundle_that_was_cancelled_after_it_took_it(cluster, probes, tmp_path):
    log = tmp_path / "calls"
    for x, ticket in enumerate(["cancelled", "wanted"]):
        bundle = Bundle([Task(probes.square, {"x": x, "log": str(log)}, 1)])
        cluster.submit(ticket, message=bundle.message(with_models=True))
        cluster.take()
    cluster.engine.cancel("cancelled")
    cluster.wait(1)
    for arguments in cluster.taken.values():
        _compute(cluster.redis, *arguments)
    assert [event.ticket for event in cluster.wait(2 * LEASE_SECONDS)] == ["wanted"]
    assert log.read_text().split() == ["1"]


def test_a_broker_that_restarts_empty_loses_every_bundle_and_none_is_blamed(cluster, caplog):
    cluster.submit("running", "queued")
    cluster.wait(2, beating=[cluster.take()])
    cluster.redis.flushall()
    cluster.server.connected = False
    assert (cluster.wait(20), cluster.engine.reachable) == ([], False)
    cluster.submit("unsent")
    assert [text.partition(":")[0] for text in caplog.messages] == ["Waiting for the broker"]

    cluster.server.connected = True
    lost = [Lost(ticket, started=False) for ticket in ("running", "queued", "unsent")]
    assert (cluster.wait(LEASE_SECONDS + 2), cluster.engine.reachable) == (lost, True)
    cluster.submit("again")
    cluster.report(cluster.take(), "reply")
    assert cluster.wait(1) == [Done("again", "reply")]


def test_a_worker_that_outlives_an_outage_keeps_its_bundle(cluster):
    cluster.submit("a")
    cluster.wait(2, beating=[cluster.take()])
    cluster.server.connected = False
    cluster.wait(60)
    cluster.server.connected = True
    assert cluster.wait(2 * LEASE_SECONDS, beating=["a"]) == []


def test_the_run_ends_after_ten_minutes_without_a_broker(cluster):
    cluster.wait(100)
    cluster.server.connected = False
    cluster.wait(599)
    with pytest.raises(RunError, match="out of reach for 600 s"):
        cluster.wait(2)


def test_the_slots_follow_the_number_of_bundles_that_workers_have_started(cluster):
    cluster.submit("a", "b", "c", "d")
    cluster.wait(1, beating=[cluster.take() for _ in range(3)])
    assert cluster.engine.slots == 3
    for ticket in "abc":
        cluster.report(ticket, "reply")
    cluster.wait(1)
    assert cluster.engine.slots == 1


def test_an_engine_that_ends_leaves_neither_replies_nor_cancelled_bundles(cluster):
    cluster.submit("a", "b")
    cluster.report(cluster.take())
    cluster.engine.cancel("b")
    cluster.engine.__exit__()
    assert cluster.redis.exists(QUEUE, cluster.taken["a"][0]) == 0
