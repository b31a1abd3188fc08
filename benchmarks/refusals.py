"""How long `hullsure check` takes to refuse input past a limit, against accepting a small job."""

import statistics
import tempfile
from pathlib import Path

from common import Figure, require, timed
from excesses import EXCESSES, SMALL, check_within_a_gigabyte, write_excess

PAIRS = 3


def measure():
    found = []
    with tempfile.TemporaryDirectory() as folder:
        small = Path(folder, "small.yaml")
        small.write_text(SMALL)
        for name in EXCESSES:
            job, pairs = write_excess(Path(folder), name), []
            for _ in range(PAIRS):
                seconds, done = timed(check_within_a_gigabyte, job)
                require(done.returncode == 2, f"{name} was not refused")
                pairs.append((seconds / timed(check_within_a_gigabyte, small)[0], seconds))
            found.append((*map(statistics.median, zip(*pairs, strict=True)), name))
    ratio, seconds, name = max(found)
    usual = statistics.median(each[1] for each in found)
    detail = f"{name}, in {seconds:.2f} s; the median of {len(found)} is {usual:.2f} s"
    yield Figure("The slowest refusal, to checking a small job", ratio, 2, detail, at_most=True)
