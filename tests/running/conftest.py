import importlib
import socket
import subprocess

import pytest
import redis

from hullsure_scheduler._engines.broker import _server
from support import ROOT, wait_for


@pytest.fixture
def probes(monkeypatch):
    """The tests' own tasks, known here and in every worker that is started."""
    monkeypatch.syspath_prepend(ROOT / "tests" / "probes")
    monkeypatch.setenv("PYTHONPATH", str(ROOT / "tests" / "probes"))
    return importlib.import_module("probe_tasks")


@pytest.fixture
def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


@pytest.fixture
def start(tmp_path):
    """Starts a process that is stopped when the test ends."""
    started = []

    def start_process(*arguments, **options):
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL, "cwd": tmp_path}
        started.append(subprocess.Popen(list(map(str, arguments)), **quiet | options))
        return started[-1]

    yield start_process
    for process in reversed(started):
        process.kill()
        process.communicate()


@pytest.fixture
def broker(start, free_port):
    """The URL of a real broker that no engine started."""
    start(_server(), "--bind", "127.0.0.1", "--port", free_port, "--save", "")

    def listening():
        with socket.socket() as client:
            return client.connect_ex(("127.0.0.1", free_port)) == 0

    wait_for(listening, "the broker")
    url = f"redis://127.0.0.1:{free_port}/0"
    with redis.Redis.from_url(url) as client:
        assert client.ping()
    return url
