"""A small job from the command line, against importing the libraries that it cannot do without."""

import compileall
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

from common import Figure, median_ratio, timed
from support import HULLSURE, ROOT, margin, write_job

PAIRS = 15
LIBRARIES = [sys.executable, "-c", "import numpy, scipy.special, pydantic, sqlalchemy"]


def _seconds(command):
    return timed(lambda: subprocess.run(command, capture_output=True, check=True))[0]


def measure():
    # As an installation does.
    for folder in ("hullsure", "workers", "scheduler", "api"):
        compileall.compile_dir(ROOT / folder, quiet=1)
    with tempfile.TemporaryDirectory() as folder:
        job = write_job(Path(folder), margin(3))
        for engine in ("local", "inline"):
            command = [*HULLSURE, "run", job, "--engine", engine]
            _seconds(command)
            ours, theirs = zip(*((_seconds(command), _seconds(LIBRARIES)) for _ in range(PAIRS)), strict=True)
            ratio, spread = median_ratio(ours, theirs)
            detail = f"{statistics.median(ours):.2f} s against {statistics.median(theirs):.2f} s; {spread}"
            yield Figure(
                f"A FORM job on {engine}, to importing its libraries", ratio, 1.5, detail, at_most=True
            )
