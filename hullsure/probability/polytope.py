"""The probability that several half-spaces all hold a standard normal point.

The variables are separated as by Genz (1992), so that each is drawn between the limits that the earlier
ones leave it. Shifting those draws towards the polytope, as Botev (2017) does, keeps the relative error
small in the far tail. Half-spaces may be parallel, or more numerous than the dimensions.
"""

import math
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np
from scipy import special

from hullsure.arrays import Floats, Indices
from hullsure.probability.laws import log_normal_density
from hullsure.probability.multinormal import Integral

_IN_THE_SPAN = 1e-7
_SHIFTS, _FIRST_POINTS, _MOST_POINTS = 8, 128, 2**16
# Points × dimensions in one block, and in a whole integral.
_BLOCK, _MOST_WORK = 2**19, 2**24
_TILTINGS = 4
_REMOTE = 1e5


class _Draws(NamedTuple):
    log_weights: Floats
    # A row for each axis.
    points: Floats
    means: Floats
    variances: Floats


@dataclass(frozen=True)
class _Staged:
    """Half-spaces on orthonormal axes, chosen so that each involves only the axes up to its stage."""

    axes: Floats
    coefficients: Floats
    betas: Floats
    stages: Indices

    def draw(self, uniform: Floats, tilt: Floats) -> _Draws:
        points, means, variances = (np.empty_like(uniform) for _ in range(3))
        log_weights = np.zeros(uniform.shape[1])
        for stage, shift in enumerate(tilt):
            rows = self.stages == stage
            own = self.coefficients[rows, stage, None]
            limits = (self.betas[rows, None] - self.coefficients[rows, :stage] @ points[:stage]) / own - shift
            low = np.where(own > 0, limits, -np.inf).max(axis=0)
            high = np.where(own < 0, limits, np.inf).min(axis=0)
            log_mass, drawn, mean, variances[stage] = _between(low, high, uniform[stage])
            points[stage], means[stage] = drawn + shift, mean + shift
            log_weights += log_mass - shift * (drawn + shift / 2)
        return _Draws(log_weights, points, means, variances)


def all_fail(betas: Floats, alphas: Floats, *, tolerance: float, log_beside: float = -math.inf) -> Integral:
    """P(αᵢ·U > βᵢ for every row i), to a standard error of `tolerance` times itself or exp(log_beside).

    >>> rows = np.array([[1, 0], [0.5, 0.75**0.5]])
    >>> round(math.exp(all_fail(np.zeros(2), rows, tolerance=1e-5).log_probability), 4)  # 1/4 + asin(ρ)/2π
    0.3333
    """
    with np.errstate(all="ignore"):
        # A half-space that far from the origin holds everything, or is as good as empty.
        staged = _stage(betas.clip(-_REMOTE, _REMOTE), alphas)
        tilt = _tilt_to_nearest_point(staged)
        if tilt is None:
            return Integral(-math.inf, 0.0, np.zeros(alphas.shape[1]))

        def enough(integral: Integral) -> bool:
            return bool(integral.error <= tolerance * np.exp(max(log_beside - integral.log_probability, 0)))

        integral, draws = _integrate(staged, tilt, _FIRST_POINTS)
        for _ in range(_TILTINGS):
            if enough(integral):
                break
            moved = tilt + _tilt_correction(draws)
            trial, draws = _integrate(staged, moved, _FIRST_POINTS)
            if not trial.error < integral.error:
                break
            tilt, integral = moved, trial
        points, most = _FIRST_POINTS, min(_MOST_POINTS, _MOST_WORK // (_SHIFTS * len(tilt)))
        while not enough(integral) and 4 * points <= most:
            points *= 4
            integral, _ = _integrate(staged, tilt, points)
    return integral


def _stage(betas: Floats, alphas: Floats) -> _Staged:
    """Gram-Schmidt, taking next the half-space that is least likely given the earlier ones."""
    rest, limits = alphas.copy(), betas.copy()
    stages = np.full(len(betas), -1)
    axes, columns = [], []
    lengths = np.linalg.norm(rest, axis=1)
    while (waiting := stages < 0).any():
        # Rounded, so that ties are broken by position and not by the last bits.
        chosen = np.flatnonzero(waiting)[np.round(limits / lengths, 9)[waiting].argmax()]
        axes.append(rest[chosen] / lengths[chosen])
        columns.append(np.where(waiting, rest @ axes[-1], 0.0))
        limit = limits[chosen] / lengths[chosen]
        limits = limits - columns[-1] * _between(np.array([limit]), np.array([np.inf]), np.array([0.5]))[2]
        rest -= np.outer(columns[-1], axes[-1])
        lengths = np.linalg.norm(rest, axis=1)
        stages[waiting & ~(lengths > _IN_THE_SPAN)] = len(axes) - 1
    return _Staged(np.array(axes), np.array(columns).T, betas, stages)


def _tilt_to_nearest_point(staged: _Staged) -> Floats | None:
    """The pull of later half-spaces on each axis, at the polytope's nearest point. None if it is empty."""
    from scipy.optimize import nnls  # slow to import, and most jobs never get here

    # Lawson and Hanson's least-distance programme. The gap is 1/(1 + distance²).
    matrix = np.vstack([staged.coefficients.T, staged.betas])
    weights = nnls(matrix, np.eye(len(matrix))[-1], maxiter=30 * len(staged.betas) + 100)[0]
    if (gap := 1 - staged.betas @ weights) < 1e-8:
        return None
    later = staged.stages[:, None] > np.arange(len(staged.axes))
    return weights / gap @ (staged.coefficients * later)


def _tilt_correction(draws: _Draws) -> Floats:
    """A Newton step towards the tilt at which each axis is drawn with its true mean (cross-entropy)."""
    weights = np.exp(draws.log_weights - draws.log_weights.max())
    return (draws.points - draws.means) @ weights / (np.maximum(draws.variances, 1e-8) @ weights)


def _integrate(staged: _Staged, tilt: Floats, points: int) -> tuple[Integral, _Draws]:
    generators, offsets = _lattice(len(tilt))
    size = min(points, max(_BLOCK // (_SHIFTS * len(tilt)), 1))
    tops, sums, moments = [], [], []
    for start in range(1, points + 1, size):
        places = generators * np.arange(start, min(start + size, points + 1)) + offsets
        # The tent map makes the integrand periodic.
        uniform = np.abs(2 * (places - np.floor(places)) - 1).clip(1e-16, 1 - 1e-16)
        draws = staged.draw(uniform.reshape(len(tilt), -1), tilt)
        tops.append(max(draws.log_weights.max(), -1e300))
        weights = np.exp(draws.log_weights - tops[-1])
        sums.append(weights.reshape(_SHIFTS, -1).sum(axis=1))
        moments.append(draws.points @ weights)
    scales = np.exp(np.array(tops) - max(tops))
    by_shift = scales @ np.array(sums)
    if not (total := by_shift.sum()) > 0:
        return Integral(-math.inf, math.inf, np.zeros(staged.axes.shape[1])), draws
    error = float(by_shift.std(ddof=1) * math.sqrt(_SHIFTS) / total)
    mean = scales @ np.array(moments) / total @ staged.axes
    return Integral(float(max(tops)) + math.log(total / (_SHIFTS * points)), error, mean), draws


@cache
def _lattice(dimensions: int) -> tuple[Floats, Floats]:
    """Richtmyer's generators, the roots of the primes, and fixed random shifts of the lattice."""
    sieve = np.ones(12 * dimensions + 30, dtype=bool)
    for factor in range(2, math.isqrt(sieve.size) + 1):
        sieve[2 * factor :: factor] = False
    primes = np.flatnonzero(sieve)[2 : dimensions + 2]
    offsets = np.random.Generator(np.random.SFC64(0)).random((dimensions, _SHIFTS, 1))
    return np.sqrt(primes)[:, None, None] % 1, offsets


def _between(low: Floats, high: Floats, uniform: Floats) -> tuple[Floats, Floats, Floats, Floats]:
    """A standard normal variable cut to an interval: its log mass, quantiles, mean and variance."""
    # Mirrored into the lower tail, where the logarithms keep their digits.
    mirrored = low > -high
    a, b = np.where(mirrored, -high, low), np.where(mirrored, -low, high)
    log_top = special.log_ndtr(b)
    kept = -np.expm1(np.minimum(special.log_ndtr(a) - log_top, 0))
    log_mass = log_top + np.log(kept)
    drawn = special.ndtri_exp(log_top + np.log1p(-kept * np.where(mirrored, uniform, 1 - uniform)))
    at_a, at_b = (np.where(kept > 0, np.exp(log_normal_density(end) - log_mass), 0.0) for end in (a, b))
    mean = at_a - at_b
    variance = 1 + np.where(at_a > 0, a * at_a, 0.0) - np.where(at_b > 0, b * at_b, 0.0) - mean**2
    sign = np.where(mirrored, -1.0, 1.0)
    return log_mass, sign * drawn, sign * mean, variance
