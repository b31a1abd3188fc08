"""Find where a system fails, and build the mixture that importance sampling draws from.

Three searches with different blind spots supply failing points: FORM, which needs slopes; subset simulation,
which follows low margins; and samples with widened scatter, which need neither. Regions are added until none
of those points would get a large weight. A fresh subset run then says how good the mixture is.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from hullsure.arrays import Floats
from hullsure.reliability._regions import MOST_REGIONS, Regions
from hullsure.reliability.mixture import FEW_DIMENSIONS, Gaussian, Mixture
from hullsure.reliability.space import Space
from hullsure.reliability.starts import distinct_directions
from hullsure.reliability.subset import Descent, descend

# A point whose weight is this many times the probability lies where the mixture hardly goes.
_HEAVY_WEIGHT, _HOLE_WEIGHT = 50.0, 200.0
# The most points at one scatter, and the failures among that many that show no region to be thin.
_MOST_SCATTERED, _ENOUGH_HITS = 16384, 1000
_SCATTERS, _FURTHER_SCATTERS = (1.5, 2.0, 3.0, 4.5), (7.0, 10.0)
# Beyond this, Φ is 0 or 1 in floats and a variable may come out infinite.
_FARTHEST = 37.0
_ROUNDS, _LOTS, _CHECKS = 8, 6, 3
_MOST_LEVELS = 60
# Points × regions in one fit, which bounds its memory.
_MOST_DENSITIES = 4_000_000


@dataclass(frozen=True)
class Findings:
    """The mixture that exploring has fitted, and how well it seems to cover the failures."""

    mixture: Mixture
    log_probability: float
    # Over the probability, the mean weight of failing points that the mixture was not fitted to, and
    # the weight that one in two hundred exceeds.
    mean_weight: float
    high_weight: float
    # Likewise the largest weight of any failing point that was met, and might lie in a region that matters.
    worst_weight: float
    subset_log_probabilities: list[float]


class Explorer:
    """A search for all the regions of failure, which evaluates about `allowance` points at most."""

    def __init__(self, space: Space, rng: np.random.Generator, *, allowance: int) -> None:
        self._space, self._rng, self._allowance = space, rng, allowance
        self._samples = int(np.clip(allowance // 100, 100, 1000 + 20 * min(space.dimension, 100)))
        self._moves = int(np.clip(allowance // 2000, 10, 400 if space.dimension > FEW_DIMENSIONS else 25))
        self._witnesses: list[Floats] = []
        self._regions = Regions(space, rng, most_moves=self._moves)

    def explore(self, *, design_points: Floats, centres: Floats, hints: Floats) -> Findings | None:
        """The findings, or None if nothing fails. `centres` are known regions, and `hints` failing points."""
        regions = self._regions
        if design_points.size:
            design_points = design_points[:, self._space.depth(1.001 * design_points) < 0]
        design_points = design_points[:, : MOST_REGIONS * 2 // 3]
        descents = [self._descend()]
        self._scattered = self._scatter()
        hinted = [hints, regions.settled(hints)] if hints.size else []
        witnesses = np.hstack(
            [descents[0].failures, self._strays(design_points), *hinted, 1.001 * design_points]
        )
        if not witnesses.size:
            return None
        self._begin(np.hstack([design_points, centres]), descents[0].failures, witnesses)
        self._cover_all(witnesses)
        if regions.log_probability == -math.inf:
            return None

        for checks in range(1, _CHECKS + 1):
            descents.append(self._descend())
            mixture, check, log_probability = (
                regions.mixture(),
                descents[-1].failures,
                regions.log_probability,
            )
            weights = np.exp(mixture.log_weights(check) - log_probability)
            high = float(np.sort(weights)[int(0.995 * weights.size)]) if weights.size else 0.0
            # A check that the mixture has grown from is no check, so another follows it.
            if high < _HOLE_WEIGHT or checks == _CHECKS or not self._can_afford(1) or not self._cover(check):
                break
        return Findings(
            mixture,
            log_probability,
            float(np.minimum(weights, high).mean()) if weights.size else 0.0,
            high,
            self._worst_weight(mixture),
            # A run that ended on a few lucky hits estimates nothing.
            [run.log_probability for run in descents[-2:] if run.failures.shape[1] >= self._samples / 20],
        )

    def _begin(self, centres: Floats, descended: Floats, witnesses: Floats) -> None:
        regions = self._regions
        regions.add([Gaussian.round(centre) for centre in centres.T])
        if count := descended.shape[1]:
            # One for all the failures together, which serves where the regions are too many to list.
            whole = Gaussian.round(np.zeros(self._space.dimension))
            regions.add([whole.refitted(descended, np.ones(count), count / 4) if count > 40 else whole])
        if not regions.parts:
            regions.grow(self._seeds(witnesses[:, np.argsort(np.linalg.norm(witnesses, axis=0))], 4))

    def _cover_all(self, witnesses: Floats) -> None:
        """Cover these failing points, and then lots of strays for as long as each shows new regions."""
        for _ in range(_LOTS):
            if not self._cover(witnesses):
                return
            means = np.array([part.mean for part in self._regions.parts]).T
            if not (witnesses := self._strays(means[:, self._space.depth(1.001 * means) < 0])).size:
                return

    def _worst_weight(self, mixture: Mixture) -> float:
        u, log_probability = np.hstack(self._witnesses), self._regions.log_probability
        beyond = special.gammaincc(len(u) / 2, np.einsum("ij,ij->j", u, u) / 2)
        u = u[:, np.log(beyond) > log_probability + math.log(0.01)]
        return float(np.exp(mixture.log_weights(u) - log_probability).max(initial=0))

    def _can_afford(self, most: int) -> int:
        """How many regions can still be fitted."""
        cost = 2 * self._regions.clones * self._moves
        return max(min((self._allowance - self._space.evaluations) // cost, most), 0)

    def _descend(self) -> Descent:
        levels = min(_MOST_LEVELS, self._allowance // (6 * self._samples))
        return descend(self._space, self._rng, samples=self._samples, most_levels=levels)

    def _scatter(self) -> Floats:
        """The failing points among widely scattered ones, nearest first."""
        count = max(
            int(np.clip(self._allowance // 100, 100, 4096)), min(self._allowance // 5000, _MOST_SCATTERED)
        )

        def failing(scatter: float) -> Floats:
            u = (scatter * self._rng.standard_normal((self._space.dimension, count))).clip(
                -_FARTHEST, _FARTHEST
            )
            return u[:, self._space.depth(u) < 0]

        hits = [failing(scatter) for scatter in _SCATTERS]
        for scatter in _FURTHER_SCATTERS:
            hits += [failing(scatter)] if hits[-1].shape[1] < 0.02 * count else []
        # Regions that are hard to hit are thin, and one like them is easily missed altogether.
        for repeat in range(self._allowance // (100 * count)):
            if sum(u.shape[1] for u in hits) > _ENOUGH_HITS * count / _MOST_SCATTERED:
                break
            hits.append(failing(_SCATTERS[repeat % 3]))
        u = np.hstack(hits)
        return u[:, np.argsort(np.einsum("ij,ij->j", u, u))]

    def _strays(self, centres: Floats) -> Floats:
        """Some more of the scattered points that lie behind none of the centres, settled in their regions."""
        u = self._scattered
        u = u[:, (centres.T @ u < 0.8 * (centres**2).sum(axis=0)[:, None]).all(axis=0)]
        chosen = distinct_directions(u, most=max(self._samples // 16, 8), cosine=0.95)
        self._scattered = np.delete(u, chosen, axis=1)
        return self._regions.settled(u[:, chosen]) if chosen else u

    def _cover(self, witnesses: Floats) -> bool:
        """Add regions until none of these failing points has a large weight. Says whether any was added."""
        regions, seeds, idle = self._regions, 6, 0
        before = len(regions.parts)
        # In many dimensions some weights are large under any mixture, and each try is dear.
        patience = 2 if self._space.dimension <= FEW_DIMENSIONS else 1
        self._witnesses.append(witnesses)
        for round_ in range(_ROUNDS):
            drawn = self._adapt()
            points = np.hstack([witnesses, drawn])
            excess = regions.mixture().log_weights(points) - regions.log_probability - math.log(_HEAVY_WEIGHT)
            heavy = np.argsort(-excess)[: np.count_nonzero(excess > 0)]
            if (
                not heavy.size
                or not (affordable := self._can_afford(seeds))
                or idle == patience
                or round_ == _ROUNDS - 1
            ):
                break
            grown = regions.grow(self._seeds(points[:, heavy], affordable))
            idle, seeds = (0, 2 * max(grown, 3)) if grown else (idle + 1, 6)
        self._adapt()
        return len(regions.parts) > before

    def _adapt(self) -> Floats:
        regions = len(self._regions.parts)
        return self._regions.adapt(
            max(2 * self._samples, min(self._samples // 25 * regions, _MOST_DENSITIES // regions))
        )

    def _seeds(self, points: Floats, most: int) -> Floats:
        return points[:, distinct_directions(points, most=most, cosine=0.95)]
