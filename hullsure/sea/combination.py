"""The extreme of a sum of loads (SSC-398, eq. 2.1.7-8 and 2.1.35-42).

Arrays have a row for each load and a column for each condition. Correlations are by load, load and condition.
"""

from typing import Literal, TypeAlias

import numpy as np

from hullsure.arrays import Floats
from hullsure.sea.extremes import Hermite
from hullsure.sea.moments import ratio

Method: TypeAlias = Literal["design_point", "published", "cumulants"]
_STEPS = 80


def std_of_sum(stds: Floats, correlations: Floats) -> Floats:
    """The standard deviation of the sum of correlated loads."""
    return np.sqrt(np.maximum(np.einsum("in,ijn,jn->n", stds, correlations, stds), 0))


def nonlinear_sum(
    method: Method, stds: Floats, correlations: Floats, skewness: Floats, kurtosis: Floats, level: Floats
) -> Floats:
    """The extreme of a sum of non-linear loads, where a Gaussian one is at `level` standard deviations."""
    if method == "design_point":
        return _greatest_on_sphere(stds, correlations, Hermite.of(skewness, kurtosis), level)
    total = std_of_sum(stds, correlations)
    shares = ratio(stds, total)
    excess = ((kurtosis - 3) * shares**4).sum(axis=0)
    if method == "published":
        # Eq. 2.1.40's cross term would make even the sum of two Gaussian loads non-Gaussian.
        gaussian = ((skewness == 0) & (kurtosis == 3)).all(axis=0)
        excess += np.where(gaussian, 0, 3 * ((shares**2).sum(axis=0) ** 2 - (shares**4).sum(axis=0)))
    return total * Hermite.of((skewness * shares**3).sum(axis=0), 3 + excess)(level)


def _greatest_on_sphere(stds: Floats, correlations: Floats, transform: Hermite, level: Floats) -> Floats:
    """The greatest sum among the points that are `level` from the origin of standard normal space.

    Each load's own extreme is tried as a start, since opposed loads give the sum several peaks.
    """
    best = np.full(len(level), -np.inf)
    for start in [
        np.ones_like(stds),
        *(np.broadcast_to(row[:, None], stds.shape) for row in np.eye(len(stds))),
    ]:
        weights = start * stds
        for _ in range(_STEPS):
            point = level * ratio(
                np.einsum("ijn,jn->in", correlations, weights), std_of_sum(weights, correlations)
            )
            best = np.maximum(best, (stds * transform(point)).sum(axis=0))
            weights = (weights + stds * transform.slope(point)) / 2
    return best


def load_factors(extremes: Floats, combined: Floats) -> Floats:
    """K for each load in combined = Σ K·extreme, with 1 for the greatest; NaN for a load of zero.

    Two lesser loads each take half of what the sum exceeds the greatest by, corrected for their difference.
    """
    leads = np.arange(len(extremes))[:, None] == extremes.argmax(axis=0)
    lesser = np.where(leads, 0, extremes)
    factored = lesser + (combined - extremes.max(axis=0) - lesser.sum(axis=0)) / (len(extremes) - 1)
    return np.where(leads, 1, np.where(extremes > 0, ratio(factored, extremes), np.nan))
