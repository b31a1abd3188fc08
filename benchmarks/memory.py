"""Peak resident memory of `hullsure run` and its workers together, at 1e9 samples against 1e8."""

import contextlib
import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import psutil

import common


def _peak_megabytes(samples):
    with tempfile.TemporaryDirectory() as folder:
        job = Path(folder, "job.json")
        job.write_text(json.dumps(common.with_samples(samples)))
        command = [sys.executable, "-m", "hullsure_api", "run", str(job), "--workers", "2"]
        process = psutil.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        peak = 0
        while process.poll() is None:
            with contextlib.suppress(psutil.NoSuchProcess):
                family = [process, *process.children(recursive=True)]
                peak = max(peak, sum(member.memory_info().rss for member in family))
            time.sleep(0.05)
    common.require(process.returncode == 0, "the job failed")
    return peak / 1e6


def measure():
    # The first run on a new store also loads the migrations.
    _peak_megabytes(1000)
    small, large = _peak_megabytes(10**8), _peak_megabytes(10**9)
    detail = f"{large:.0f} MB against {small:.0f} MB"
    yield common.Figure("Peak memory, 1e9 samples to 1e8", large / small, 1.1, detail, at_most=True)
