"""Markov chains on the standard normal distribution within a region (preconditioned Crank-Nicolson)."""

from dataclasses import dataclass

import numpy as np

from hullsure.arrays import Flags, Floats
from hullsure.reliability.space import Space

BEST_ACCEPTANCE = 0.35
LONGEST_STEP = 0.95


@dataclass
class Chains:
    """Each column of `u` is a chain's state. All have a depth below the threshold."""

    space: Space
    rng: np.random.Generator
    u: Floats
    depths: Floats
    threshold: float = 0.0

    def advance(self, steps: Floats) -> Flags:
        """One move of each chain, with a step for each variable or for each chain. Says which moved."""
        trial = self.rng.standard_normal(self.u.shape)
        trial *= steps
        trial += np.sqrt(1 - steps * steps) * self.u
        depths = self.space.depth(trial)
        moved = depths < self.threshold
        self.u, self.depths = np.where(moved, trial, self.u), np.where(moved, depths, self.depths)
        return moved

    def mix(self, steps: Floats, *, forgetting: float, most_moves: int) -> Floats:
        """Move until most chains keep only exp(−forgetting) of their start, and return the adapted steps.

        Neighbouring chains form as many equal groups as there are steps.
        """
        forgotten, members = np.zeros(len(steps)), self.u.shape[1] // len(steps)
        for _ in range(most_moves):
            acceptance = self.advance(np.repeat(steps, members)).reshape(-1, members).sum(axis=1) / members
            forgotten -= acceptance * np.log1p(-steps * steps) / 2
            steps = np.minimum(steps * np.exp(0.8 * (acceptance - BEST_ACCEPTANCE)), LONGEST_STEP)
            if np.count_nonzero(forgotten > forgetting) > 0.7 * len(steps):
                break
        return steps
