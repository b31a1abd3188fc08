"""docker-compose.yml and the Dockerfile, as far as they can be tried with no container engine."""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from celery import Celery
from ruamel.yaml import YAML

from hullsure_api import Client
from servers import unused_port
from support import ROOT, example, margin, report_of, wait_for

pytestmark = pytest.mark.slow
TEXT = (ROOT / "docker-compose.yml").read_text()
SERVICES = YAML(typ="safe").load(TEXT)["services"]
PROGRAMS = Path(sys.executable).parent
SECRETS = {"POSTGRES_PASSWORD": "pg", "REDIS_PASSWORD": "r3d15", "HULLSURE_TOKENS": "queue:0123456789abcdef"}


def test_the_file_follows_the_compose_specification(tmp_path):
    def valid(text):
        (tmp_path / "compose.json").write_text(json.dumps(YAML(typ="safe").load(text)))
        check = [
            PROGRAMS / "check-jsonschema",
            "--builtin-schema",
            "vendor.compose-spec",
            tmp_path / "compose.json",
        ]
        return subprocess.run(check, capture_output=True, check=False).returncode == 0

    assert valid(TEXT)
    assert not valid(TEXT.replace("healthcheck:", "healthchek:"))


def test_no_secret_has_a_default_nothing_runs_as_root_and_data_is_in_volumes():
    assert set(re.findall(r"(?<!\$)\$\{(\w+)(..)", TEXT)) == {(name, ":?") for name in SECRETS}
    assert [name for name, service in SERVICES.items() if "ports" in service] == ["api"]
    assert [name for name, service in SERVICES.items() if "volumes" in service] == ["redis", "postgres"]
    assert re.findall(r"^USER (.*)", (ROOT / "Dockerfile").read_text(), re.MULTILINE) == ["10001"]
    assert not [service for service in SERVICES.values() if "user" in service]


def test_its_very_commands_and_health_checks_make_a_working_service(tmp_path, start, postgres):
    if not (shutil.which("redis-server") and shutil.which("redis-cli")):
        pytest.skip("needs redis-server and redis-cli")
    api_port, redis_port = unused_port(), unused_port()
    # What the network of containers would provide.
    here = {
        "postgresql://hullsure:pg@postgres:5432/hullsure": postgres,
        "@redis:6379": f"@127.0.0.1:{redis_port}",
    }
    here |= {"0.0.0.0": "127.0.0.1", "redis-cli": f"redis-cli -p {redis_port}"}

    def local(text):
        text = re.sub(r"\$\{(\w+):\?.*?}", lambda match: SECRETS[match[1]], text).replace("$$", "$")
        for theirs, ours in here.items():
            text = text.replace(theirs, ours)
        return text

    def environment(name, replica):
        variables = {key: local(value) for key, value in SERVICES[name]["environment"].items()}
        private = {
            "HULLSURE_PORT": str(api_port),
            "HULLSURE_HEALTH_FILE": str(tmp_path / f"{name}-{replica}"),
        }
        # These choose the kernels of the linear algebra, and so the last bits of a result.
        kernels = {key: value for key, value in os.environ.items() if key.startswith("OPENBLAS_")}
        return {"PATH": f"{PROGRAMS}:{os.environ['PATH']}", **kernels} | {
            key: private.get(key, v) for key, v in variables.items()
        }

    def healthy(name, replica):
        form, *words = map(local, SERVICES[name]["healthcheck"]["test"])
        check = ["sh", "-c", *words] if form == "CMD-SHELL" else words
        return not subprocess.run(
            check, env=environment(name, replica), capture_output=True, check=False
        ).returncode

    def bring_up(*containers):
        for name, replica in containers:
            assert not healthy(name, replica)
            loopback = ["--bind", "127.0.0.1", "--port", redis_port] * (name == "redis")
            start(*map(local, SERVICES[name]["command"]), *loopback, env=environment(name, replica))
        wait_for(lambda: all(healthy(*container) for container in containers), "the health checks")

    bring_up(("redis", 0))
    workers = [("worker", replica) for replica in range(SERVICES["worker"]["deploy"]["replicas"])]
    bring_up(("api", 0), ("scheduler", 0), ("intake", 0), *workers)
    assert set(SERVICES) == {"postgres", "redis", "api", "scheduler", "intake", "worker"}

    with Celery(broker=environment("intake", 0)["HULLSURE_BROKER_URL"], set_as_current=False) as caller:
        caller.send_task("hullsure.submit", [margin(3), "key"], queue="hullsure.submit")
    with Client(f"http://127.0.0.1:{api_port}", "0123456789abcdef") as client:
        [queued] = wait_for(lambda: list(client.jobs()), "the job from the queue")
        assert client.result(queued, timeout=90).result.beta == pytest.approx(3)
        report = client.result(client.submit(example("portal-frame")), timeout=90)
    assert (report.run.engine, report.result) == ("celery", report_of(example("portal-frame")).result)
    assert list(tmp_path.glob("appendonly*"))
    (tmp_path / "worker-0").unlink()
    wait_for(lambda: healthy("worker", 0), "the worker to touch its file again", seconds=20)
