"""Exploration, and batches of the estimators that need fewer samples than crude Monte Carlo.

With `survival`, it is survival that is sampled, because that is the rare event. Scores are in units of
exp(`log_unit`), and `count` is the number of them to draw.
"""

import math
from typing import TypedDict

import numpy as np

from hullsure.arrays import Floats
from hullsure.jobs.reliability.tasks.analysis import AnalysisReply, analysis_task
from hullsure.probability.sampler import Sampler
from hullsure.reliability.exploration import Explorer
from hullsure.reliability.importance import around_points, sample_mixture
from hullsure.reliability.lines import sample_lines
from hullsure.reliability.mixture import Mixture, MixtureData
from hullsure.reliability.scores import BatchData
from hullsure.reliability.space import Space
from hullsure.reliability.subset import Level, descend, repeat_descent

# Points of standard normal space, a row for each.
Points = list[list[float]]
# The fields of a subset simulation's `Level`: its threshold, its steps and its acceptance.
LevelData = tuple[float, list[float], float]


class FindingsData(TypedDict):
    """An exploration's `Findings` as plain data."""

    mixture: MixtureData
    log_probability: float
    mean_weight: float
    high_weight: float
    worst_weight: float
    subset_log_probabilities: list[float]


class Explored(AnalysisReply):
    """The findings of an exploration, which are None if it met no failure."""

    findings: FindingsData | None


@analysis_task("sampling.explore", version=1)
def explore(
    space: Space,
    *,
    seed: int,
    batch: int,
    survival: bool,
    allowance: int,
    design_points: Points,
    centres: Points,
    hints: Points,
) -> Explored:
    """Map the regions of failure, in about `allowance` evaluations at most."""
    space.survival = survival
    findings = Explorer(space, Sampler(seed, batch).rng, allowance=allowance).explore(
        design_points=_columns(space, design_points),
        centres=_columns(space, centres),
        hints=_columns(space, hints),
    )
    if findings is None:
        return {"findings": None, "evaluations": space.evaluations}
    return {
        "findings": {
            "mixture": findings.mixture.data(),
            "log_probability": findings.log_probability,
            "mean_weight": findings.mean_weight,
            "high_weight": findings.high_weight,
            "worst_weight": findings.worst_weight,
            "subset_log_probabilities": findings.subset_log_probabilities,
        },
        "evaluations": space.evaluations,
    }


class ScoredBatch(AnalysisReply):
    """One batch of any of the estimators."""

    batch: BatchData


@analysis_task("sampling.importance_batch", version=1)
def importance_batch(
    space: Space,
    *,
    seed: int,
    batch: int,
    survival: bool,
    count: int,
    log_unit: float,
    mixture: MixtureData | None = None,
    design_points: Points | None = None,
) -> ScoredBatch:
    """Draw importance samples from a mixture, or else around design points."""
    space.survival = survival
    proposal = Mixture.from_data(mixture) if mixture else around_points(_columns(space, design_points or []))
    scored = sample_mixture(space, Sampler(seed, batch).rng, count=count, mixture=proposal, log_unit=log_unit)
    return {"batch": scored.data(), "evaluations": space.evaluations}


@analysis_task("sampling.line_batch", version=1)
def line_batch(
    space: Space,
    *,
    seed: int,
    batch: int,
    along: str | list[float],
    stations: list[float],
    antithetic: bool,
    count: int,
    log_unit: float,
) -> ScoredBatch:
    """Integrate the probability on random lines that run `along` a named variable, or a direction."""
    scored = sample_lines(
        space,
        Sampler(seed, batch).rng,
        count=count,
        direction=space.problem.direction_of(along) if isinstance(along, str) else np.array(along),
        stations=np.array(stations),
        antithetic=antithetic,
        unit=math.exp(log_unit),
    )
    return {"batch": scored.data(), "evaluations": space.evaluations}


class SubsetPilot(AnalysisReply):
    """The levels that a pilot run chose. With no `failures`, it stalled at the margin `lowest`."""

    levels: list[LevelData]
    log_probability: float
    failures: int
    lowest: float


@analysis_task("sampling.subset_pilot", version=1)
def subset_pilot(
    space: Space, *, seed: int, batch: int, survival: bool, samples: int, most_levels: int
) -> SubsetPilot:
    """Choose the levels of a subset simulation, with `samples` at each."""
    space.survival = survival
    run = descend(space, Sampler(seed, batch).rng, samples=samples, most_levels=most_levels)
    return {
        "levels": [(level.threshold, level.steps, level.acceptance) for level in run.levels],
        "log_probability": run.log_probability,
        "failures": run.failures.shape[1],
        "lowest": run.lowest,
        "evaluations": space.evaluations,
    }


@analysis_task("sampling.subset_batch", version=1)
def subset_batch(
    space: Space,
    *,
    seed: int,
    batch: int,
    survival: bool,
    levels: list[LevelData],
    samples: int,
    count: int,
    log_unit: float,
) -> ScoredBatch:
    """Make independent subset runs through the pilot's levels."""
    space.survival = survival
    fixed, rng = [Level(*level) for level in levels], Sampler(seed, batch).rng
    scored = repeat_descent(space, rng, count=count, levels=fixed, samples=samples, log_unit=log_unit)
    return {"batch": scored.data(), "evaluations": space.evaluations}


def _columns(space: Space, points: Points) -> Floats:
    return np.array(points, dtype=float).reshape(-1, space.dimension).T
