"""What the benchmarks share: the problem, its OpenTURNS twin and the way a ratio is taken."""

import statistics
import time
from pathlib import Path
from typing import NamedTuple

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
