"""Jobs that arrive as Celery tasks."""

import json
import os
import sys
from pathlib import Path

import psutil
import pytest
import redis
from celery import Celery

from servers import database_outage
from support import STANDARD, example, margin, reliability, samples, wait_for

pytestmark = pytest.mark.slow
REPLY = {"reply_task": "caller.heard", "reply_queue": "outcomes"}


@pytest.fixture
def send(broker):
    with Celery(broker=broker.url, set_as_current=False) as app:
        yield lambda *args, **kwargs: app.send_task("hullsure.submit", args, kwargs, queue="hullsure.submit")


@pytest.fixture
def hear(broker, start, tmp_path):
    """Starts the caller's own worker, and gives the outcomes by key once there are this many."""

    def outcomes(count):
        if not started:
            environment = os.environ | {"CALLER_BROKER": broker.url, "PYTHONPATH": str(Path(__file__).parent)}
            worker = ["-m", "celery", "-A", "caller", "worker", "--pool=solo", "--queues=outcomes"]
            started.append(start(sys.executable, *worker, env=environment))
        wait_for(lambda: path.read_text().count("\n") >= count, "the outcomes")
        heard = [json.loads(line) for line in path.read_text().splitlines()]
        return {outcome["idempotency_key"]: outcome for outcome in heard}

    started, path = [], tmp_path / "heard"
    path.touch()
    return outcomes


def test_a_caller_with_only_celery_hears_every_kind_of_outcome(cluster, broker, send, hear):
    (cluster.folder / "there.json").write_text(json.dumps(margin(1)))
    # Sent before any part is running, and twice.
    for _ in range(2):
        send(margin(3), "good", **REPLY)
    send(margin(2), "silent")
    send(margin(1), "good", reply_task="caller.heard", reply_queue="elsewhere")
    send(margin(1) | {"seed": -1}, "invalid", **REPLY)
    send("there.json", "path", **REPLY)
    send(margin(1), "misspelt", priorty=1, **REPLY)
    send(reliability("sqrt(X)", samples(1000), X=STANDARD), "failing", **REPLY)
    send(
        job=margin(1) | {"sweep": "a"},
        idempotency_key="files",
        files={"a": b"seed\n1\n2"},
        priority=3,
        **REPLY,
    )
    keyless = send(example("hull-margin", method=samples(1e12)), name="endless", **REPLY).id
    cluster.start("intake")
    cluster.serve("--no-scheduler")
    [endless] = wait_for(lambda: list(cluster.client.jobs(name="endless")), "the last job")
    cluster.client.cancel(endless)
    cluster.start("scheduler", engine="local")

    outcomes = hear(7)
    assert {key: outcome["status"] for key, outcome in outcomes.items()} == {
        "good": "succeeded",
        "files": "succeeded",
        "failing": "failed",
        keyless: "cancelled",
        **dict.fromkeys(["invalid", "path", "misspelt"], "invalid"),
    }
    assert outcomes["good"]["report"] == cluster.result(outcomes["good"]["id"])
    assert outcomes["good"]["report"]["result"]["beta"] == pytest.approx(3)
    assert len(outcomes["files"]["report"]["result"]["cases"]) == 2
    assert outcomes["invalid"]["error"].startswith("seed: must be")
    assert outcomes["path"]["error"].startswith("job: must be a mapping")
    assert "did you mean 'priority'" in outcomes["misspelt"]["error"]
    assert "undefined" in outcomes["failing"]["error"]
    assert len(list(cluster.client.jobs())) == 5
    assert cluster.logged("'good' was used for a different job")
    with redis.Redis.from_url(broker.url) as client:
        assert client.llen("elsewhere") == 1


def test_a_submission_outlives_a_database_outage_and_kill_9_of_the_intake(cluster, postgres, send, hear):
    intake = cluster.start("intake")
    wait_for(lambda: cluster.logged("Listening"), "the intake")
    with database_outage(postgres):
        send(margin(3), "key", **REPLY)
        wait_for(lambda: cluster.logged("intake is paused"), "the message to be taken")
        psutil.Process(intake.pid).children()[0].kill()
    cluster.start("scheduler", engine="local")
    assert hear(1)["key"]["report"]["result"]["beta"] == pytest.approx(3)


def test_an_outcome_waits_for_a_broker_that_is_down_and_can_be_asked_for_again(cluster, broker, send, hear):
    cluster.start("intake")
    send(margin(3), "key", **REPLY)
    wait_for(lambda: cluster.logged("was queued"), "the job")
    broker.kill()
    cluster.start("scheduler", engine="local")
    wait_for(lambda: cluster.logged("will be sent later"), "a try at sending")
    broker.start()
    first = hear(1)
    send(margin(3), "key", **REPLY)
    assert hear(2) == first
    assert len(cluster.logged("by scheduler")) == 1


def test_a_reply_queue_that_cannot_be_written_to_holds_up_no_one(cluster, broker, send, hear):
    with redis.Redis.from_url(broker.url) as client:
        client.set("not-a-list", 1)
    for key, job in (("first", margin(1)), ("second", {})):
        send(job, key, reply_task="caller.heard", reply_queue="not-a-list")
    send(margin(1), "loop", reply_task="hullsure.submit", reply_queue="hullsure.submit")
    send(margin(1), "last", **REPLY)
    cluster.start("intake")
    cluster.start("scheduler", engine="local")
    assert list(hear(1)) == ["last"]
    assert cluster.logged("reply_queue: is one of Hullsure's own")
