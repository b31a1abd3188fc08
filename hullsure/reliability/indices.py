"""Safety indices and probabilities of failure that are already known: one from the other, and in series."""

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from hullsure.arguments import Bounds
from hullsure.arrays import Floats
from hullsure.errors import InvalidJobError
from hullsure.reliability.bounds import series_bounds

_ROUNDING = 1e-9


def beta_from_pf(pf: ArrayLike) -> Floats:
    """The safety index β = −Φ⁻¹(Pf).

    Args:
        pf: A probability of failure from 0 to 1, or an array of any shape of them.

    Returns:
        The safety index of each, which is infinite for 0 and 1.

    >>> print(round(beta_from_pf(1e-4), 3))
    3.719
    """
    betas: Floats = 0.0 - special.ndtri(Bounds(0, 1).array("pf", pf))
    return betas


def pf_from_beta(beta: ArrayLike) -> Floats:
    """The probability of failure Pf = Φ(−β).

    Args:
        beta: A safety index, or an array of any shape of them.

    Returns:
        The probability of failure of each.

    >>> print(round(pf_from_beta(3), 5))
    0.00135
    """
    betas = np.asarray(beta, dtype=float)
    if np.isnan(betas).any():
        raise InvalidJobError("must be a number, and not None or NaN", field="beta")
    probabilities: Floats = special.ndtr(-betas)
    return probabilities


def series_system_bounds(betas: ArrayLike, correlation_matrix: ArrayLike) -> tuple[float, float]:
    """Ditlevsen's bounds on the probability that any of several linear, normal margins fails.

    Args:
        betas: The safety index of each mode of failure, of shape (modes,), in any order.
        correlation_matrix: The correlations of the modes' margins, of shape (modes, modes).

    Returns:
        The lower and the upper bound on the system's probability of failure.

    >>> [round(bound, 6) for bound in series_system_bounds([3, 3], [[1, 0], [0, 1]])]
    [0.002698, 0.002698]
    """
    indices, matrix = np.asarray(betas, dtype=float), np.asarray(correlation_matrix, dtype=float)
    if indices.ndim != 1 or not indices.size or not np.isfinite(indices).all():
        raise InvalidJobError("must be a list of finite safety indices", field="betas")
    if matrix.shape != (indices.size, indices.size):
        problem = f"must have a row and a column for each of the {indices.size} modes"
        raise InvalidJobError(problem, field="correlation_matrix")
    has_form = np.allclose(matrix, matrix.T, 0, _ROUNDING) and np.allclose(matrix.diagonal(), 1, 0, _ROUNDING)
    if not has_form or np.linalg.eigvalsh(matrix)[0] < -_ROUNDING:
        problem = "must be symmetric and positive semi-definite, with ones on its diagonal"
        raise InvalidJobError(problem, field="correlation_matrix")
    order = np.argsort(indices, kind="stable")
    return series_bounds(indices[order], np.clip(matrix[np.ix_(order, order)], -1, 1)).narrow
