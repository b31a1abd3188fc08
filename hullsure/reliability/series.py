"""A series system of very many linear margins, such as the mechanisms of a frame."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from hullsure.arrays import Floats
from hullsure.probability.multinormal import both_fail
from hullsure.reliability.bounds import series_bounds
from hullsure.reliability.structure import Structure
from hullsure.reliability.systems import LinearSystem

# Bounds this close say more than the quadrature between them could.
_TIGHT = 1e-3


@dataclass(frozen=True)
class SeriesSystem:
    """The probability of a series system, with its bounds."""

    probability: float
    ditlevsen: tuple[float, float]
    simple: tuple[float, float]
    # About the standard error of the probability, as a share of it.
    error: float


def series_system(betas: Floats, alphas: Floats, *, tolerance: float = 2e-4) -> SeriesSystem:
    """Bounds on the probability that αᵢ·U > βᵢ for any row i, and its value between them.

    >>> round(series_system(np.zeros(2), np.eye(2)).probability, 12)
    0.75
    """
    # Rounded, so that twins are not ordered by their last bits.
    order = np.argsort(betas.round(9), kind="stable")
    betas, alphas = betas[order], alphas[order]
    (lower, upper), simple = series_bounds(betas, alphas @ alphas.T)
    if (gap := (upper - lower) / (upper or 1)) <= _TIGHT:
        return SeriesSystem(upper, (lower, upper), simple, gap)
    margin = LinearSystem(Structure(len(betas)), betas, alphas, tolerance).equivalent_margin()
    probability = min(max(margin.probability, lower), upper)
    return SeriesSystem(probability, (lower, upper), simple, min(margin.error, gap))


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
