"""Any continuous distribution of SciPy's as a map from a standard normal variable, true far into its tails.

Many of SciPy's families find an upper quantile from 1 − p, which has no digits left below p = 1e-16. So each
tail's quantiles are checked against the density, and from where they stray, the density is integrated.
"""

import threading
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import integrate, interpolate, special

from hullsure.arrays import Floats
from hullsure.errors import FieldError
from hullsure.probability.laws import log_normal_density

Function = Callable[[Floats], Floats]

# The distances from the median, in standard normal space, at which quantiles are checked. The last is that of
# the least probability that a float holds with all its digits.
_CHECKED = np.arange(3, 37.6, 0.5)
# Moments and correlations are integrated this far, to a probability of 1e-44.
_MOMENTS_REACH = 14.0
_DIFFERENCE, _SLOPE_TOLERANCE = 1e-4, 1e-4
# How nearly an integrated tail must hold the probability that its first quantile says.
_MASS_TOLERANCE = 1e-6
# A density loses its digits before it cancels to zero, so the variable is undefined from this much earlier.
_BEFORE_A_CUT = 1.0
# The edges of the panels of that integral, in the logarithm of the distance along the tail.
_EDGES = np.expm1(np.linspace(0, 6.5, 2601))
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(6)
# Python's warning filters are the whole process's, and two threads that change them can leave them changed.
_FILTERS_LOCK = threading.RLock()


class ScipyFunctions(NamedTuple):
    ppf: Function
    isf: Function
    logcdf: Function
    logsf: Function
    logpdf: Function
    support: tuple[float, float]
    # Whether each quantile takes a search, which is too slow for sampling.
    searches: bool = False


class ScipyMarginal:
    """The variable `loc + scale·X`, where X has these functions."""

    def __init__(self, name: str, functions: ScipyFunctions, loc: float = 0.0, scale: float = 1.0) -> None:
        self.name = name
        self._functions, self._loc, self._scale = functions, loc, scale
        with _quietly():
            self._lower, self._upper = _Tail(functions, -1), _Tail(functions, 1)

    def from_normal(self, u: Floats) -> Floats:
        u = np.asarray(u, dtype=float)
        x, below, above = np.full(u.shape, np.nan), u < 0, u >= 0
        with _quietly():
            x[below], x[above] = self._lower.at(-u[below]), self._upper.at(u[above])
            return self._loc + self._scale * x

    def to_normal(self, x: Floats) -> Floats:
        with _quietly():
            standard = (x - self._loc) / self._scale
            below, above = self._functions.logcdf(standard), self._functions.logsf(standard)
            return np.where(below < above, special.ndtri_exp(below), -special.ndtri_exp(above))

    def log_density(self, x: Floats) -> Floats:
        with _quietly():
            return self._functions.logpdf((x - self._loc) / self._scale) - np.log(self._scale)

    @cached_property
    def has_variance(self) -> bool:
        """Whether its integral has died out well within the range over which moments are taken."""
        u = np.arange(-_MOMENTS_REACH, _MOMENTS_REACH + 1)
        x = self.from_normal(u)
        with _quietly():
            terms = np.exp(log_normal_density(u)) * (x - x[u == 0]) ** 2
            return bool(max(terms[0], terms[-1]) < 1e-4 * terms.sum() < np.inf)


class _Tail:
    """One half of a distribution. A depth is a distance from the median in standard normal space."""

    def __init__(self, functions: ScipyFunctions, sign: int) -> None:
        self._sign, self._logpdf = sign, functions.logpdf
        self._quantile, self._end = (
            (functions.isf, functions.support[1]) if sign > 0 else (functions.ppf, functions.support[0])
        )
        # SciPy's quantiles serve up to this depth, and the integrated density beyond it.
        self._reach = np.inf
        self._integral: Function | None = None
        if functions.searches and self._integrate_from(0.0):
            return
        trusted = self._trusted_depths()
        if trusted.size == _CHECKED.size:
            return
        # The deepest may only just have passed, so the integral starts well before it if it can.
        deepest = float(trusted[-1]) if trusted.size else _CHECKED[0]
        if not any(self._integrate_from(depth) for depth in (min(deepest, 4.0), deepest, 2.0)):
            self._end_at(deepest)

    def at(self, depths: Floats) -> Floats:
        x, near = np.empty_like(depths), depths < self._reach
        if near.any():
            x[near] = self._scipy_at(depths[near])
        if not near.all():
            x[~near] = self._integral(depths[~near]) if self._integral else np.nan
        return x

    def _scipy_at(self, depths: Floats) -> Floats:
        return self._quantile(special.ndtr(-np.minimum(depths, _CHECKED[-1])))

    def _trusted_depths(self) -> Floats:
        """Those up to the first at which the slope of the quantiles is not the one that the density gives."""
        for count in range(0, _CHECKED.size, 5):
            depths = _CHECKED[count : count + 5] - _DIFFERENCE
            try:
                inner, x, outer = self._scipy_at(depths + _DIFFERENCE * np.array([[-1], [0], [1]]))
                expected = 2 * _DIFFERENCE * np.exp(log_normal_density(depths) - self._logpdf(x))
            except (ArithmeticError, ValueError, RuntimeError):
                return _CHECKED[:count]
            rounding = 16 * np.abs(np.spacing(x))
            agrees = np.abs(self._sign * (outer - inner) - expected) <= _SLOPE_TOLERANCE * expected + rounding
            # Floats cannot tell a tail from its end any more.
            good = (agrees & np.isfinite(expected)) | (np.abs(x - self._end) <= rounding)
            if not good.all():
                return _CHECKED[: count + int(good.argmin())]
        return _CHECKED

    def _integrate_from(self, depth: float) -> bool:
        """Tabulate the tail beyond a depth. Returns whether it holds the probability that it should."""
        start = self._scipy_at(np.array([depth]))
        log_mass = special.log_ndtr(-depth)
        # The length over which the tail first decays, and its share of the way to the end of the support.
        length = np.exp(log_mass - self._logpdf(start))
        share = length / np.abs(self._end - start)

        def place(t: Floats) -> Floats:
            spread = 1 + share * np.expm1(t)
            from_start = start + self._sign * length * np.expm1(t) / spread
            return np.where(spread > 2, self._end + (start - self._end) / spread, from_start)

        def log_integrand(t: Floats) -> Floats:
            log_density = self._logpdf(place(t))
            log_slope = np.log(length) + t - 2 * np.log1p(share * np.expm1(t))
            return np.where(np.isfinite(log_density), log_density + log_slope, -np.inf)

        half_widths = np.diff(_EDGES)[:, None] / 2
        log_panels = log_integrand(_EDGES[:-1, None] + half_widths * (1 + _NODES)) + np.log(
            half_widths * _WEIGHTS
        )
        log_masses = np.logaddexp.reduce(log_panels, axis=1)
        # A density that has cancelled to zero may come back as nonsense where its formula overflows.
        cut_short = not _adds_up(log_masses, log_mass)
        if cut_short:
            log_masses[np.logical_or.accumulate(np.isneginf(log_masses))] = -np.inf
            if not _adds_up(log_masses, log_mass):
                return False
        log_beyond = np.logaddexp.accumulate(log_masses[::-1])[::-1]
        depths = -special.ndtri_exp(log_beyond - log_beyond[0] + log_mass)
        kept = (depths < 40) & np.append(True, np.diff(depths) > 0)
        if np.count_nonzero(kept) < 2:
            return False
        depths, edges = depths[kept], _EDGES[:-1][kept]
        deepest = depths[-1] - _BEFORE_A_CUT if cut_short else np.inf
        if deepest <= _MOMENTS_REACH:
            return False
        slopes = np.exp(log_normal_density(depths) - log_integrand(edges))
        # Where the density is ragged or zero, slopes are held to those that keep the curve rising.
        chords = np.diff(edges) / np.diff(depths)
        slopes = np.fmin(slopes, 3 * np.minimum(np.append(chords, np.inf), np.append(np.inf, chords)))
        curve = interpolate.CubicHermiteSpline(depths, edges, slopes)

        def integral(at: Floats) -> Floats:
            return np.where(at > deepest, np.nan, place(curve(np.minimum(at, depths[-1]))))

        self._reach, self._integral = depth, integral
        return True

    def _end_at(self, depth: float) -> None:
        """Leave the variable undefined beyond a depth, if that is too deep to matter."""
        if depth > _MOMENTS_REACH:
            self._reach = depth
            return
        side = "upper" if self._sign > 0 else "lower"
        raise FieldError(
            f"SciPy's quantiles and density of this distribution disagree in its {side} tail, beyond a "
            f"probability of {special.ndtr(-depth):.0e}, so no small probability could be trusted"
        )


def _adds_up(log_masses: Floats, log_total: float) -> bool:
    return bool(abs(np.logaddexp.reduce(log_masses) - log_total) < _MASS_TOLERANCE)


@contextmanager
def _quietly() -> Iterator[None]:
    """SciPy warns of much in far tails, where its answers are checked instead."""
    with _FILTERS_LOCK, warnings.catch_warnings(), np.errstate(all="ignore"):
        # Only these, so that another thread's PartialResultWarning is still shown.
        for category in (RuntimeWarning, integrate.IntegrationWarning, special.SpecialFunctionWarning):
            warnings.simplefilter("ignore", category)
        yield
