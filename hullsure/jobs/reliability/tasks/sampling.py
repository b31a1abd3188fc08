"""Exploration, and batches of the estimators that need fewer samples than crude Monte Carlo."""

import math
from dataclasses import asdict
from typing import Any

import numpy as np

from hullsure.arrays import Floats
from hullsure.jobs.reliability.tasks.analysis import analysis_task
from hullsure.probability.sampler import Sampler
from hullsure.reliability.exploration import Explorer
from hullsure.reliability.importance import around_points, sample_mixture
from hullsure.reliability.lines import sample_lines
from hullsure.reliability.mixture import Mixture
from hullsure.reliability.scores import Batch
from hullsure.reliability.space import Space
from hullsure.reliability.subset import Level, descend, repeat_descent

Points = list[list[float]]


@analysis_task("sampling.explore", version=1)
def explore(
    space: Space, *, seed: int, batch: int, survival: bool, allowance: int, **points: Points
) -> dict[str, Any]:
    space.survival = survival
    explorer = Explorer(space, Sampler(seed, batch).rng, allowance=allowance)
    findings = explorer.explore(**{key: _columns(space, rows) for key, rows in points.items()})
    found = findings and vars(findings) | {"mixture": findings.mixture.data()}
    return {"findings": found, "evaluations": space.evaluations}


@analysis_task("sampling.importance_batch", version=1)
def importance_batch(
    space: Space,
    *,
    seed: int,
    batch: int,
    survival: bool,
    mixture: dict[str, Any] | None = None,
    design_points: Points | None = None,
    **settings: Any,
) -> dict[str, Any]:
    space.survival = survival
    proposal = Mixture.from_data(mixture) if mixture else around_points(_columns(space, design_points or []))
    return _reply(space, sample_mixture(space, Sampler(seed, batch).rng, mixture=proposal, **settings))


@analysis_task("sampling.line_batch", version=1)
def line_batch(
    space: Space,
    *,
    seed: int,
    batch: int,
    along: str | list[float],
    stations: list[float],
    log_unit: float,
    **settings: Any,
) -> dict[str, Any]:
    """`along` is a variable's name, or a direction."""
    direction = space.problem.direction_of(along) if isinstance(along, str) else np.array(along)
    settings |= {"direction": direction, "stations": np.array(stations), "unit": math.exp(log_unit)}
    return _reply(space, sample_lines(space, Sampler(seed, batch).rng, **settings))


@analysis_task("sampling.subset_pilot", version=1)
def subset_pilot(space: Space, *, seed: int, batch: int, survival: bool, **settings: int) -> dict[str, Any]:
    space.survival = survival
    run = descend(space, Sampler(seed, batch).rng, **settings)
    return {
        "levels": [tuple(level) for level in run.levels],
        "log_probability": run.log_probability,
        "failures": run.failures.shape[1],
        "lowest": run.lowest,
        "evaluations": space.evaluations,
    }


@analysis_task("sampling.subset_batch", version=1)
def subset_batch(
    space: Space, *, seed: int, batch: int, survival: bool, levels: list[Any], **settings: Any
) -> dict[str, Any]:
    space.survival = survival
    fixed = [Level(*level) for level in levels]
    return _reply(space, repeat_descent(space, Sampler(seed, batch).rng, levels=fixed, **settings))


def _columns(space: Space, points: Points) -> Floats:
    return np.array(points, dtype=float).reshape(-1, space.dimension).T


def _reply(space: Space, batch: Batch) -> dict[str, Any]:
    return {"batch": asdict(batch), "evaluations": space.evaluations}
