"""The real servers and service processes that tests start, all on loopback."""

import json
import os
import socket
import subprocess
from contextlib import contextmanager, suppress

import httpx
import psutil
import sqlalchemy as sa

from hullsure_api import Client
from hullsure_scheduler.engines.broker import _server, unused_port
from support import HULLSURE, ROOT, alive, wait_for


def listening(port):
    with socket.socket() as client:
        return client.connect_ex(("127.0.0.1", port)) == 0


def administer(url, *statements):
    url = sa.make_url(url).set(drivername="postgresql+psycopg")
    with sa.create_engine(url, isolation_level="AUTOCOMMIT", poolclass=sa.NullPool).connect() as connection:
        for statement in statements:
            connection.exec_driver_sql(statement)


def lease_ends(url):
    """When the leases of the running jobs end, on the server's clock, the earliest first."""
    url = sa.make_url(url).set(drivername="postgresql+psycopg")
    with sa.create_engine(url, poolclass=sa.NullPool).connect() as connection:
        return sorted(connection.scalars(sa.text("SELECT lease_until FROM jobs WHERE status = 'running'")))


@contextmanager
def database_outage(url):
    """The server drops every connection to this database, and refuses new ones."""
    name, server = sa.make_url(url).database, sa.make_url(url).set(database="postgres")
    administer(
        server,
        f"ALTER DATABASE {name} ALLOW_CONNECTIONS false",
        f"SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE datname = '{name}'",
    )
    try:
        yield
    finally:
        administer(server, f"ALTER DATABASE {name} ALLOW_CONNECTIONS true")


class Broker:
    """It keeps nothing on disk."""

    def __init__(self, start):
        self._start, self.port = start, unused_port()
        self.url = f"redis://127.0.0.1:{self.port}/0"
        self.start()

    def start(self):
        self.process = self._start(_server(), "--bind", "127.0.0.1", "--port", self.port, "--save", "")
        wait_for(lambda: listening(self.port), "the broker")

    def kill(self):
        self.process.kill()
        self.process.wait()


class Service:
    """Parts that share their settings and one log. Each is started by its own command."""

    def __init__(self, folder, store):
        self.folder, self.port = folder, unused_port()
        self.url = f"http://127.0.0.1:{self.port}"
        self.settings = {"store": store, "port": self.port, "lease_seconds": 3, "workers": 2}
        self.log_file = folder / "service.log"
        self.http = httpx.Client(base_url=self.url, timeout=120, trust_env=False)
        self.client = Client(self.url, patience=60)
        self._probed = {}
        self._processes = []

    def probe_workers(self, **behaviour):
        """See probes/probe_faults.py."""
        self._probed = {
            "PYTHONPATH": str(ROOT / "tests" / "helpers" / "probes"),
            "PROBE_FOLDER": str(self.folder),
        }
        self._probed |= {f"PROBE_{name.upper()}": str(value) for name, value in behaviour.items()}

    def start(self, *arguments, **settings):
        variables = {
            f"HULLSURE_{key.upper()}": str(value) for key, value in (self.settings | settings).items()
        }
        with self.log_file.open("a") as log:
            command, environment = [*HULLSURE, *map(str, arguments)], os.environ | variables | self._probed
            streams = {"stdin": subprocess.DEVNULL, "stdout": log, "stderr": log}
            self._processes.append(psutil.Popen(command, env=environment, cwd=self.folder, **streams))
        return self._processes[-1]

    def serve(self, *arguments, **settings):
        process = self.start("serve", *arguments, **settings)
        wait_for(lambda: listening(self.port) or process.poll() is not None, "the API")
        assert process.poll() is None, self.log_file.read_text()
        return process

    def until(self, job, condition, what):
        return wait_for(lambda: condition(status := self.client.status(job)) and status, what)

    def result(self, job):
        return self.client.result(job, timeout=180).to_dict()

    def logged(self, words=""):
        lines = self.log_file.read_text().split("\n")[:-1]
        entries = [json.loads(line) for line in lines if line.startswith("{")]
        return [entry for entry in entries if words in entry["message"]]

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.http.close()
        self.client.close()
        for process in self._processes:
            kill_family(process)
        if self.log_file.exists():
            print(
                *(line for line in self.log_file.read_text().splitlines() if '"info"' not in line), sep="\n"
            )


def kill_family(process):
    if process.poll() is None:
        family = process.children(recursive=True)
        process.kill()
        process.wait()
        for member in filter(alive, family):
            with suppress(psutil.NoSuchProcess):
                member.kill()
