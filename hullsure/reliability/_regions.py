"""A mixture that adapts to the regions of failure, by cross-entropy, and grows where it has missed one."""

import math

import numpy as np

from hullsure.arrays import Floats
from hullsure.reliability._chains import Chains
from hullsure.reliability.mixture import FEW_DIMENSIONS, Gaussian, Mixture, log_ratios
from hullsure.reliability.scores import log_sum
from hullsure.reliability.space import Space

MOST_REGIONS = 600
# Shares of the samples: by the fit; by the fit but widened; evenly to every region; and around the origin.
_FITTED, _WIDENED, _EVEN, _DEFENSIVE = 0.6, 0.24, 0.1, 0.06
_LEAST_EFFECTIVE = 20
_SNAPSHOTS = 3


class Regions:
    def __init__(self, space: Space, rng: np.random.Generator, *, most_moves: int) -> None:
        self.parts: list[Gaussian] = []
        # Each region's share of the probability.
        self.shares = np.zeros(0)
        self.log_probability = -math.inf
        self._space, self._rng, self._most_moves = space, rng, most_moves
        self.clones = int(np.clip(space.dimension, min(most_moves, 32), min(2 * most_moves, 96)))

    def add(self, parts: list[Gaussian]) -> None:
        parts = parts[: MOST_REGIONS - len(self.parts)]
        self.parts += parts
        # Until it has been sampled, a new region may be as likely as any.
        even = 1 / len(self.parts) if self.parts else 0.0
        self.shares = np.append(self.shares * (1 - even * len(parts)), np.full(len(parts), even))

    def mixture(self) -> Mixture:
        origin = np.zeros(self._space.dimension)
        distance = min(float(np.linalg.norm(part.mean)) for part in self.parts)
        wide = math.sqrt(1 + max(distance, 2.0) ** 2 / len(origin))
        parts = [*self.parts, *(part.widened() for part in self.parts)]
        shares = np.outer([_FITTED, _WIDENED], self.shares) + _EVEN / len(parts)
        defences = [Gaussian.round(origin), Gaussian.round(origin, wide)]
        return Mixture(parts + defences, np.append(shares, [_DEFENSIVE / 4, 3 * _DEFENSIVE / 4]))

    def adapt(self, count: int) -> Floats:
        """Draw from the mixture and fit it again. Returns the points that failed."""
        mixture = self.mixture()
        u = mixture.draw(self._rng, count)
        u = u[:, self._space.depth(u) < 0]
        if not u.size:
            return u
        ratios = log_ratios(mixture.parts, u)
        log_weights = -log_sum(ratios + np.log(mixture.shares)[:, None])
        self.log_probability = float(log_sum(log_weights)) - math.log(count)
        weights = np.exp(log_weights - log_weights.max())
        # No single point may decide a fit.
        weights = np.minimum(weights, weights.mean() * math.sqrt(len(weights)))

        regions = len(self.parts)
        own = np.logaddexp(ratios[:regions], ratios[regions : 2 * regions] - 1)
        densities = np.exp(own - own.max(axis=0))
        shares = np.full(regions, 1 / regions)
        for _ in range(8 if regions > 1 else 0):
            shares *= densities @ (weights / (shares @ densities)) / weights.sum()
            shares = np.maximum(shares, 1e-30)
        self.shares = shares / shares.sum()
        for region, claims in enumerate(shares[:, None] * densities / (shares @ densities)):
            # Faint claims on the points of other regions would draw it away from its own.
            if claims.sum() < _LEAST_EFFECTIVE:
                continue
            members = claims * weights / (claims * weights).max()
            near = np.flatnonzero(members > 1e-4)
            if (effective := members.sum() ** 2 / (members @ members)) >= _LEAST_EFFECTIVE:
                self.parts[region] = self.parts[region].refitted(u[:, near], members[near], effective)
        return u

    def settled(self, u: Floats) -> Floats:
        """Failing points, moved towards the likeliest part of their own regions."""
        chains = Chains(self._space, self._rng, u, np.full(u.shape[1], -1.0))
        self._burn_in(chains, u.shape[1])
        return chains.u

    def grow(self, seeds: Floats) -> int:
        """Add a region for each of these failing points that needs one. Returns how many did."""
        before = len(self.parts)
        if len(seeds) <= FEW_DIMENSIONS:
            # Here a point is itself near enough to the centre of its region, unless that is thin.
            means = np.array([part.mean for part in self.parts]).reshape(-1, len(seeds))
            far = np.linalg.norm(means[:, :, None] - seeds, axis=1).min(axis=0, initial=np.inf) > 1
            self.add([Gaussian.round(seed) for seed in seeds[:, far].T])
            seeds = seeds[:, ~far]
        for fitted, check in self._local_fits(seeds) if seeds.size else ():
            ratios = log_ratios([fitted, *self.parts], check)
            if not self.parts or (ratios[0] - ratios[1:].max(axis=0)).mean() > 1:
                self.add([fitted])
        return len(self.parts) - before

    def _local_fits(self, seeds: Floats) -> list[tuple[Gaussian, Floats]]:
        """A fit to many chains from each seed, and later states of those chains to judge it by."""
        dimension, groups = seeds.shape
        u = np.repeat(seeds, self.clones, axis=1)
        chains = Chains(self._space, self._rng, u, np.full(u.shape[1], -1.0))
        steps, states = self._burn_in(chains, groups), []
        for _ in range(_SNAPSHOTS + 1):
            states.append(chains.u.reshape(dimension, groups, self.clones))
            if len(states) <= _SNAPSHOTS:
                steps = chains.mix(steps, forgetting=0.5, most_moves=self._most_moves // 5)
        fitted = np.concatenate(states[:-1], axis=2)
        unit, weights = Gaussian.round(np.zeros(dimension)), np.ones(fitted.shape[2])
        return [
            (unit.refitted(fitted[:, group], weights, 1.5 * self.clones), states[-1][:, group])
            for group in range(groups)
        ]

    def _burn_in(self, chains: Chains, groups: int) -> Floats:
        # The noise of a start grows with the dimension, and must shrink to about 1.
        forgetting = 0.5 + math.log(self._space.dimension) / 2
        return chains.mix(np.full(groups, 0.4), forgetting=forgetting, most_moves=self._most_moves)
