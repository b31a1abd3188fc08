"""Nataf's model: the correlation of two normal variables that gives two laws a stated correlation.

By Mehler's formula, the correlation of the two laws is a power series in that of the normal variables,
whose coefficients are products of the laws' Hermite coefficients.
"""

from functools import cache, lru_cache

import numpy as np

from hullsure.arrays import Floats
from hullsure.errors import FieldError
from hullsure.probability.laws import Law, Normal, log_normal_density

_GRID = np.linspace(-14, 14, 2801)
_WEIGHTS = np.exp(log_normal_density(_GRID)) * (_GRID[1] - _GRID[0])
_TERMS = 150


def moments(law: Law) -> tuple[float, float]:
    """Mean and standard deviation, by quadrature. They are NaN for a law of infinite variance."""
    if not law.has_variance:
        return np.nan, np.nan
    x = law.from_normal(_GRID)
    mean = (_WEIGHTS * x).sum()
    return float(mean), float(np.sqrt((_WEIGHTS * (x - mean) ** 2).sum()))


@cache
def _weighted_hermite() -> Floats:
    rows = [np.ones_like(_GRID), _GRID]
    for order in range(1, _TERMS):
        rows.append((_GRID * rows[-1] - np.sqrt(order) * rows[-2]) / np.sqrt(order + 1))
    return np.asarray(np.array(rows) * _WEIGHTS)


@lru_cache(maxsize=4096)
def _hermite_coefficients(law: Law) -> Floats:
    with np.errstate(all="ignore"):
        mean, std = moments(law)
        # Unlike a BLAS product, einsum gives the same bits with any number of threads.
        coefficients = np.einsum("kg,g->k", _weighted_hermite(), (law.from_normal(_GRID) - mean) / std)
    # The squares add up to the variance, unless the grid or the series is too short for this law.
    if not abs((coefficients**2).sum() - 1) < 1e-3:
        raise FieldError("one of these distributions is too skewed or too extreme to be correlated")
    return coefficients


@lru_cache(maxsize=65536)
def normal_correlation(first: Law, second: Law, correlation: float) -> float:
    """The correlation in normal space that gives the two laws this Pearson correlation.

    >>> from hullsure.probability.laws import Uniform
    >>> round(normal_correlation(Uniform(0, 1), Uniform(0, 1), 0.5), 6)  # 2·sin(π·0.5/6)
    0.517638
    """
    if correlation == 0 or (isinstance(first, Normal) and isinstance(second, Normal)):
        return correlation
    from scipy.optimize import brentq  # slow to import, and most jobs never get here

    series = _hermite_coefficients(first) * _hermite_coefficients(second)
    powers = np.arange(series.size)

    def pearson(normal: float) -> float:
        return float((series * normal**powers).sum())

    least, most = pearson(-1.0), pearson(1.0)
    if not least < correlation < most:
        raise FieldError(
            f"these two distributions cannot have a correlation of {correlation:g}; "
            f"it must lie between {least:.4f} and {most:.4f}"
        )
    return float(brentq(lambda normal: pearson(normal) - correlation, -1, 1, xtol=1e-14))
