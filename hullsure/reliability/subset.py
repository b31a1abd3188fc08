"""Subset simulation (Au and Beck, 2001): failure is reached through nested regions, each a tenth as likely.

A pilot run chooses the thresholds and the chains' steps. With those fixed, every further run is an unbiased
score, and the scatter between runs includes all the correlation within them.
"""

import math
from typing import NamedTuple

import numpy as np

from hullsure.arrays import Floats
from hullsure.reliability._chains import BEST_ACCEPTANCE, LONGEST_STEP, Chains
from hullsure.reliability.scores import Batch, Scores
from hullsure.reliability.space import Space

# The states of a chain, its seed included, and the inverse of each level's probability.
CHAIN_LENGTH = 10


class Level(NamedTuple):
    """The region where the margin is below `threshold`, and the share of moves that its chains accepted."""

    threshold: float
    # Each variable's step.
    steps: list[float]
    acceptance: float


class Descent(NamedTuple):
    """A pilot run: its levels, and its rough estimate."""

    levels: list[Level]
    log_probability: float
    # The last samples that fail. There are none if the run stalled, at the depth `lowest`.
    failures: Floats
    lowest: float


def descend(space: Space, rng: np.random.Generator, *, samples: int, most_levels: int) -> Descent:
    """The pilot run. The steps follow the seeds' scatter, as in Papaioannou and others (2015)."""
    seeds = samples // CHAIN_LENGTH
    u = rng.standard_normal((space.dimension, seeds * CHAIN_LENGTH))
    depths = space.depth(u)
    levels: list[Level] = []
    log_probability, scale = 0.0, 0.8
    while (threshold := _next_threshold(depths, seeds)) > 0 and len(levels) < most_levels:
        if (inside := np.flatnonzero(depths < threshold)).size in (0, depths.size):
            break
        log_probability += math.log(inside.size / depths.size)
        chains = _seeded(space, rng, u[:, inside], depths[inside], threshold, seeds)
        # A lone seed has no scatter, and must still be able to move.
        scatter = np.maximum(chains.u.std(axis=1, keepdims=True), 0.05)
        states, moves = [(chains.u, chains.depths)], 0
        for _ in range(CHAIN_LENGTH - 1):
            moved = np.count_nonzero(chains.advance(np.minimum(scale * scatter, LONGEST_STEP)))
            scale = min(scale * math.exp(moved / seeds - BEST_ACCEPTANCE), 5.0)
            states.append((chains.u, chains.depths))
            moves += int(moved)
        u, depths = (np.concatenate(parts, axis=-1) for parts in zip(*states, strict=True))
        steps = np.minimum(scale * scatter[:, 0], LONGEST_STEP).tolist()
        levels.append(Level(threshold, steps, moves / (seeds * (CHAIN_LENGTH - 1))))
    failures = u[:, depths < 0]
    log_probability += math.log(failures.shape[1] / depths.size) if failures.size else 0.0
    return Descent(levels, log_probability, failures, float(depths.min()))


def repeat_descent(
    space: Space, rng: np.random.Generator, *, count: int, levels: list[Level], samples: int, log_unit: float
) -> Batch:
    """Score `count` independent runs through fixed levels, in units of exp(`log_unit`)."""
    batch, seeds = Batch(), samples // CHAIN_LENGTH
    for _ in range(count):
        u = rng.standard_normal((space.dimension, seeds * CHAIN_LENGTH))
        depths, log_share = space.depth(u), -log_unit
        for threshold, steps, _ in levels:
            if not (inside := np.flatnonzero(depths < threshold)).size:
                break
            log_share += math.log(inside.size / depths.size)
            chains, step = (
                _seeded(space, rng, u[:, inside], depths[inside], threshold, seeds),
                np.array([steps]).T,
            )
            states = [(chains.u, chains.depths)]
            for _ in range(CHAIN_LENGTH - 1):
                chains.advance(step)
                states.append((chains.u, chains.depths))
            u, depths = (np.concatenate(parts, axis=-1) for parts in zip(*states, strict=True))
        failures, undefined = np.count_nonzero(depths < 0), np.flatnonzero(depths == -np.inf)
        weight = math.exp(log_share) / depths.size if failures else 0.0
        first = space.problem.values_at(u[:, undefined[0]]) if undefined.size else {}
        batch += Batch(
            Scores.of(np.array([weight * failures]), 1), weight * undefined.size, undefined.size, first
        )
    return batch


def _next_threshold(depths: Floats, seeds: int) -> float:
    # Where the lowest depths are all equal, the region is the whole of that plateau.
    return max(float(np.partition(depths, seeds)[seeds]), math.nextafter(depths.min(), math.inf))


def _seeded(
    space: Space, rng: np.random.Generator, u: Floats, depths: Floats, threshold: float, seeds: int
) -> Chains:
    """Systematic resampling, which gives every survivor the same expected number of chains."""
    chosen = ((np.arange(seeds) + rng.random()) * len(depths) / seeds).astype(np.intp)
    return Chains(space, rng, u[:, chosen], depths[chosen], threshold)
