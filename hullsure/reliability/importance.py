"""Importance sampling from a fixed mixture."""

import numpy as np
from scipy import special

from hullsure.arrays import Floats
from hullsure.reliability.mixture import Gaussian, Mixture
from hullsure.reliability.scores import Batch, Scores
from hullsure.reliability.space import Space

_BLOCK = 2**16


def around_points(points: Floats) -> Mixture:
    """Unit Gaussians on the columns, mostly by their first-order probabilities and partly evenly."""
    logs = special.log_ndtr(-np.linalg.norm(points, axis=0))
    shares = np.exp(logs - logs.max())
    return Mixture(
        [Gaussian.round(point) for point in points.T], 0.8 * shares / shares.sum() + 0.2 / len(logs)
    )


def sample_mixture(
    space: Space, rng: np.random.Generator, *, count: int, mixture: Mixture, log_unit: float
) -> Batch:
    """Score `count` samples of a mixture by their weights, in units of exp(`log_unit`)."""
    batch, size = Batch(), max(_BLOCK // max(space.dimension, len(mixture.parts)), 1024)
    # Only in series does a mode fail nowhere but in the region that is sampled.
    by_mode = space.problem.structure.is_series and len(space.problem.modes) > 1 and not space.survival
    for start in range(0, count, size):
        u = mixture.draw(rng, drawn := min(size, count - start))
        modes = space.of_modes(u)
        depths = space.depth_of(modes)
        hits = np.flatnonzero(depths < 0)
        u, undefined = u[:, hits], depths[hits] == -np.inf
        scores = np.exp(mixture.log_weights(u) - log_unit)
        batch += Batch(
            Scores.of(scores, drawn),
            float(scores[undefined].sum()),
            int(np.count_nonzero(undefined)),
            space.problem.values_at(u[:, undefined.argmax()]) if undefined.any() else {},
            u[:, scores.argmax()].tolist() if hits.size else [],
            [Scores.of(scores[~(row >= 0)], drawn) for row in modes[:, hits]] if by_mode else [],
        )
    return batch
