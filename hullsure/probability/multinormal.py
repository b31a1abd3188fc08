"""Probabilities of two correlated normal events, and of the union of many."""

import math
from typing import NamedTuple

import numpy as np
from scipy import special

from hullsure.arrays import Floats
from hullsure.probability.laws import log_normal_density

# Beyond this index a probability is zero in double precision.
FARTHEST_BETA = 38.5
_TAIL = 9.0
_STEP = 0.1
_UNION_POINTS = 2**17
_UNION_BLOCK = 2**11
# Below this share of the larger single probability, Owen's T function has lost a third of its digits.
_CANCELLING = 1e-5
_NODES, _NODE_WEIGHTS = np.polynomial.legendre.leggauss(24)


class Integral(NamedTuple):
    """The probability of an event in standard normal space."""

    log_probability: float
    # The relative standard error of the integration.
    error: float
    # The mean point of the event, which is also the gradient of the logarithm as the event is moved.
    mean: Floats


def safety_index(probability: float) -> float:
    """β = −Φ⁻¹(probability)."""
    return 0.0 - float(special.ndtri(probability))


def both_fail(first: Floats, second: Floats, correlation: Floats) -> Floats:
    """Φ₂(−β₁, −β₂; ρ) by Owen's T function.

    The error is a rounding of the larger of the two single probabilities, however small that is: enough
    for bounds on a union, but not for a joint probability far below both.

    >>> round(float(both_fail(np.zeros(1), np.zeros(1), np.array([0.5]))[0]), 12)  # 1/4 + asin(ρ)/2π
    0.333333333333
    """
    # The formula divides by each limit and is continuous through zero.
    h, k = (
        np.where(np.abs(beta) < 1e-100, 1e-100, -np.clip(beta, -FARTHEST_BETA, FARTHEST_BETA))
        for beta in (first, second)
    )
    rho = np.clip(correlation, -1, 1)
    p_h, p_k = special.ndtr(h), special.ndtr(k)
    most, least = np.minimum(p_h, p_k), np.maximum(p_h - special.ndtr(-k), 0)
    root = np.sqrt((1 - rho) * (1 + rho))
    with np.errstate(divide="ignore", invalid="ignore"):
        wedges = special.owens_t(h, (k - rho * h) / (h * root)) + special.owens_t(
            k, (h - rho * k) / (k * root)
        )
    joint = np.clip((p_h + p_k) / 2 - wedges - np.where(h * k < 0, 0.5, 0.0), least, most)
    return np.where(root > 0, joint, np.where(rho > 0, most, least))


def both_fail_precisely(first: Floats, second: Floats, correlation: Floats) -> Floats:
    """Φ₂(−β₁, −β₂; ρ) to about ten digits, however small it is."""
    joint = both_fail(first, second, correlation)
    larger = special.ndtr(-np.minimum(first, second))
    rarer = np.maximum(first, second)
    lost = (joint < _CANCELLING * larger) & (np.abs(correlation) < 1) & (rarer < FARTHEST_BETA)
    if lost.any():
        joint[lost] = _conditional_integral(rarer[lost], np.minimum(first, second)[lost], correlation[lost])
    return joint


def _conditional_integral(first: Floats, second: Floats, rho: Floats) -> Floats:
    """∫ φ(x)·P(second event | x) over x > β₁. The integrand is log-concave, so it has one peak."""
    root = np.sqrt((1 - rho) * (1 + rho))

    def log_integrand(x: Floats) -> Floats:
        return log_normal_density(x) + special.log_ndtr((rho * x - second) / root)

    low, high = first, np.full_like(first, FARTHEST_BETA)
    for _ in range(100):
        third = (high - low) / 3
        rising = log_integrand(low + third) < log_integrand(high - third)
        low, high = np.where(rising, low + third, low), np.where(rising, high, high - third)
    # Panels grow away from the peak, and from the edge where the second event sets in.
    widths = 4.0 ** np.arange(-14, 3)[:, None]
    edge = second / np.where(rho == 0, 1.0, rho)
    breaks = np.vstack([[first], low - widths, low + widths, edge - widths, edge + widths])
    breaks = np.sort(np.clip(breaks, first, low + widths[-1]), axis=0)
    middles, halves = (breaks[1:] + breaks[:-1]) / 2, np.diff(breaks, axis=0) / 2
    sums = [(halves * np.exp(log_integrand(middles + node * halves))).sum(axis=0) for node in _NODES]
    return _NODE_WEIGHTS @ np.array(sums)


def any_fails_equicorrelated(betas: Floats, correlation: float) -> float:
    """The probability of a union of events with one correlation in [0, 1] (SSC-398, eq. 2.3.22).

    Each event is √ρ·T + √(1 − ρ)·Eᵢ > βᵢ. The integral runs over whichever of T and the largest E
    keeps the integrand smooth, where the trapezoidal rule is exact to rounding.
    """
    least = float(betas.min())
    if correlation == 1 or abs(least) > FARTHEST_BETA:
        return float(special.ndtr(-least))
    betas = betas[np.isfinite(betas), None]
    common, own = math.sqrt(correlation), math.sqrt(1 - correlation)
    grid = np.arange(-_TAIL, max(least, 0) + _TAIL, _STEP)
    if correlation <= 0.5:
        log_none = special.log_ndtr((betas - common * grid) / own).sum(axis=0)
        integrand = np.exp(log_normal_density(grid)) * -np.expm1(log_none)
    else:
        levels = grid + (betas - least) / own
        log_below = special.log_ndtr(levels)
        density = np.exp(log_normal_density(levels) - log_below + log_below.sum(axis=0)).sum(axis=0)
        integrand = density * special.ndtr((own * grid - least) / common)
    return min(float(integrand.sum() * _STEP), 1.0)


def any_fails(betas: Floats, alphas: Floats) -> Integral:
    """The probability of a union of half-spaces αᵢ·U > βᵢ, with a row of `alphas` for each.

    Points are drawn inside each half-space in proportion to its probability and shared among those that
    hold them (Owen, Maximov and Chertkov, 2018). The points are fixed, so this is a quadrature rule. Its
    relative standard error is below √((ΣPᵢ/P − 1)/131072), however rare the events.
    """
    singles = special.ndtr(-betas)
    ends = np.cumsum(singles)
    axes = _spanning_axes(alphas)
    alphas = alphas @ axes
    rng = np.random.Generator(np.random.SFC64(0))
    shares, moment = np.empty(_UNION_POINTS), np.zeros(alphas.shape[1])
    for start in range(0, _UNION_POINTS, _UNION_BLOCK):
        # One stratified coordinate picks both the half-space and the depth inside it.
        position = (np.arange(start, start + _UNION_BLOCK) + 0.5) / _UNION_POINTS * ends[-1]
        mode = np.searchsorted(ends, position, side="right").clip(max=len(betas) - 1)
        depth = -special.ndtri(np.clip(ends[mode] - position, 1e-320, 1 - 1e-16))
        points = rng.standard_normal((_UNION_BLOCK, alphas.shape[1]))
        points += (depth - (points * alphas[mode]).sum(axis=1))[:, None] * alphas[mode]
        share = shares[start : start + _UNION_BLOCK]
        share[:] = 1 / np.maximum((points @ alphas.T > betas).sum(axis=1), 1)
        moment += share @ points
    error = float(shares.std() / shares.mean()) / math.sqrt(_UNION_POINTS)
    return Integral(math.log(ends[-1] * shares.mean()), error, axes @ moment / shares.sum())


def _spanning_axes(rows: Floats) -> Floats:
    """Gram-Schmidt, whose columns do not depend on the order of the variables.

    A QR factorisation would make an axis out of the rounding of each row that the earlier ones span.
    """
    rest, axes = rows.copy(), []
    for row in range(len(rest)):
        if (length := np.linalg.norm(rest[row])) > 1e-6:
            axes.append(rest[row] / length)
            rest[row:] -= np.outer(rest[row:] @ axes[-1], axes[-1])
    return np.array(axes).T
