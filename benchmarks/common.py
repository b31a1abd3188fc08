"""What the benchmarks share: the problem, its OpenTURNS twin and the way a ratio is taken."""

import contextlib
import json
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

import psutil
from ruamel.yaml import YAML

HULL_MARGIN = YAML(typ="safe").load(Path(__file__).parents[1] / "configs" / "hull-margin.yaml")


class Figure(NamedTuple):
    name: str
    value: float
    target: float
    detail: str
    at_most: bool = False

    @property
    def met(self):
        return self.value <= self.target if self.at_most else self.value >= self.target


def timed(function, *arguments):
    started = time.perf_counter()
    result = function(*arguments)
    return time.perf_counter() - started, result


def median_ratio(numerators, denominators):
    """The median over pairs measured back to back, which share the machine's mood, and its range."""
    ratios = [a / b for a, b in zip(numerators, denominators, strict=True)]
    return statistics.median(ratios), f"{min(ratios):.2f} to {max(ratios):.2f} over {len(ratios)} pairs"


def require(condition, message):
    if not condition:
        raise SystemExit(f"The timing means nothing: {message}")


def run_watched(job):
    """The peak resident megabytes of `hullsure run` and its two workers together, and its report."""
    with tempfile.TemporaryDirectory() as folder:
        path, printed = Path(folder, "job.json"), Path(folder, "report.json")
        path.write_text(json.dumps(job))
        command = [sys.executable, "-m", "hullsure_api", "run", str(path), "--workers", "2", "--json"]
        with printed.open("w") as output:
            process = psutil.Popen(command, stdout=output, stderr=subprocess.DEVNULL)
        peak = 0
        while process.poll() is None:
            with contextlib.suppress(psutil.NoSuchProcess):
                family = [process, *process.children(recursive=True)]
                peak = max(peak, sum(member.memory_info().rss for member in family))
            time.sleep(0.05)
        require(process.returncode == 0, "the job failed")
        return peak / 1e6, json.loads(printed.read_text())


def with_samples(samples):
    return HULL_MARGIN | {"method": {"name": "monte_carlo", "samples": samples}}


def openturns_laws():
    import openturns as ot

    ot.TBB.Disable()
    return {name: openturns_law(**variable) for name, variable in HULL_MARGIN["variables"].items()}


def openturns_law(dist, mean, std=None, cov=None):
    import openturns as ot

    std = std or cov * mean
    if dist == "normal":
        return ot.Normal(mean, std)
    # The native law, and not one that converts its parameters on every use.
    if dist == "lognormal":
        return ot.LogNormal(*ot.LogNormalMuSigma(mean, std).evaluate())
    return ot.Gumbel(*ot.GumbelMuSigma(mean, std).evaluate())


def openturns_limit_state():
    import openturns as ot

    return ot.SymbolicFunction(list(HULL_MARGIN["variables"]), [HULL_MARGIN["limit_state"]])


def openturns_event(limit_state, joint):
    import openturns as ot

    return ot.ThresholdEvent(ot.CompositeRandomVector(limit_state, ot.RandomVector(joint)), ot.Less(), 0.0)
