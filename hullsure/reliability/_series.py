"""A series system of linear margins: it fails when any of them does."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from hullsure._arrays import Floats
from hullsure.probability._multinormal import any_fails, both_fail

# Bounds this close say more than the quadrature between them could.
_TIGHT = 1e-3


@dataclass(frozen=True)
class SeriesSystem:
    probability: float
    ditlevsen: tuple[float, float]
    simple: tuple[float, float]


def series_system(betas: Floats, alphas: Floats) -> SeriesSystem:
    """Bounds on the probability that αᵢ·U > βᵢ for any row i, and its value between them.

    >>> round(series_system(np.zeros(2), np.eye(2)).probability, 12)
    0.75
    """
    order = np.argsort(betas, kind="stable")
    betas, alphas = betas[order], alphas[order]
    singles = special.ndtr(-betas)
    correlations = alphas @ alphas.T
    later, earlier = np.tril_indices(len(betas), -1)
    pairs = np.zeros_like(correlations)
    pairs[later, earlier] = both_fail(betas[later], betas[earlier], correlations[later, earlier])

    # Independence is the worst case only while no two modes are opposed.
    with np.errstate(divide="ignore"):
        loosest = -np.expm1(np.log1p(-singles).sum()) if correlations.min() >= 0 else singles.sum()
    simple = float(singles[0]), float(np.clip(loosest, singles[0], 1))
    upper = float(np.clip((singles - pairs.max(axis=1)).sum(), *simple))
    lower = min(float(np.maximum(singles - pairs.sum(axis=1), 0).sum()), upper)
    tight = upper - lower <= _TIGHT * upper
    probability = upper if tight else min(max(any_fails(betas, alphas), lower), upper)
    return SeriesSystem(probability, (lower, upper), simple)


def added_probabilities(betas: Floats, alphas: Floats, *, held_betas: Floats, held_alphas: Floats) -> Floats:
    """The most that each further mode can add to a series system of the held ones.

    It is the mode's term in Ditlevsen's upper bound, taken with the held mode that is likeliest to have
    failed at its design point.
    """
    correlations = alphas @ held_alphas.T
    clearance = (held_betas - correlations * betas[:, None]) / np.sqrt(np.maximum(1 - correlations**2, 1e-12))
    nearest = clearance.argmin(axis=1)
    shared = both_fail(betas, held_betas[nearest], correlations[np.arange(len(betas)), nearest])
    return np.asarray(np.maximum(special.ndtr(-betas) - shared, 0.0))
