"""A real `hullsure serve`, for the benchmarks that need one."""

import contextlib
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import httpx
import psutil

import common
from hullsure_scheduler.engines.broker import unused_port


@contextlib.contextmanager
def started(*command, **options):
    process = psutil.Popen(list(map(str, command)), stdout=subprocess.DEVNULL, **options)
    try:
        yield process
    finally:
        process.terminate()
        process.wait()


@contextlib.contextmanager
def serving(store=None):
    """Gives the service's URL, its process and its log. By default the store is a new SQLite file."""
    with tempfile.TemporaryDirectory() as folder, Path(folder, "log").open("w") as log:
        port = unused_port()
        url, options = f"http://127.0.0.1:{port}", ["--port", port, "--store", store or f"{folder}/jobs.db"]
        with started(
            sys.executable, "-m", "hullsure_api", "serve", "--workers", 2, *options, stderr=log
        ) as process:
            while not _ready(url):
                common.require(process.poll() is None, Path(log.name).read_text())
                time.sleep(0.1)
            yield url, process, Path(log.name)


def _ready(url):
    with contextlib.suppress(httpx.TransportError):
        return httpx.get(f"{url}/readyz", trust_env=False).is_success
