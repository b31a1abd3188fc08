"""Any law cut off below, above or both."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import special

from hullsure.arrays import Floats
from hullsure.probability.laws import InvertibleLaw, Law, Parameter, log_normal_density
from hullsure.probability.sampler import Sampler

# Closer than this to a cut, in the parent's normal space, a series keeps digits that the inverse loses.
_NEAR_CUT = 1e-5


def _log_normal_between(low: Floats, high: Floats) -> Floats:
    """ln[Φ(high) − Φ(low)], from the nearer tail. As a logarithm it does not underflow for far cuts."""
    inner, outer = (special.log_ndtr(np.where(low > 0, -a, b)) for a, b in ((low, high), (high, low)))
    with np.errstate(all="ignore"):
        return np.where(low < high, inner + np.log(-np.expm1(outer - inner)), -np.inf)


@dataclass(frozen=True)
class Truncated(Law):
    parent: InvertibleLaw
    lower: Parameter
    upper: Parameter

    @cached_property
    def _cuts(self) -> tuple[Floats, Floats]:
        with np.errstate(all="ignore"):
            return self.parent.to_normal(self.lower), self.parent.to_normal(self.upper)

    @cached_property
    def log_mass(self) -> Floats:
        """The logarithm of the parent's probability between the cuts."""
        return _log_normal_between(*self._cuts)

    def from_normal(self, u: Floats) -> Floats:
        x = self.parent.from_normal(self._parent_normal(u))
        cut = np.where(u < 0, *self._cuts)
        with np.errstate(all="ignore"):
            step = -np.sign(u) * np.exp(
                special.log_ndtr(-np.abs(u)) + self.log_mass - log_normal_density(cut)
            )
            near = (np.abs(step) < _NEAR_CUT) & (np.abs(u) > 1)
            if near.any():
                step = np.where(near, step * (1 + cut * step / 2), 0.0)
                middle = np.where(near, cut + step / 2, 0.0)
                inset = step * self.parent.slope(middle, self.parent.from_normal(middle))
                x = np.where(near, np.where(u < 0, self.lower, self.upper) + inset, x)
        return np.clip(x, self.lower, self.upper)

    def cumulative(self, x: Floats) -> Floats:
        low, at = self._cuts[0], self.parent.to_normal(np.clip(x, self.lower, self.upper))
        return np.exp(_log_normal_between(low, at) - self.log_mass)

    def to_normal(self, x: Parameter) -> Floats:
        (low, high), at = self._cuts, self.parent.to_normal(np.clip(x, self.lower, self.upper))
        below, above = _log_normal_between(low, at), _log_normal_between(at, high)
        nearer = special.ndtri_exp(np.minimum(below, above) - self.log_mass)
        return np.where(np.isnan(x), np.nan, np.where(below < above, nearer, -nearer))

    def slope(self, u: Floats, x: Floats) -> Parameter:
        inner = self._parent_normal(u)
        stretch = np.exp(self.log_mass + log_normal_density(u) - log_normal_density(inner))
        return self.parent.slope(inner, x) * stretch

    def draw(self, sampler: Sampler, out: Floats) -> None:
        self.parent.draw(sampler, out)
        # Samples inside the cuts already follow this law; only the others need the slow inverse.
        outside = np.flatnonzero((out < self.lower) | (out > self.upper))
        if outside.size:
            out[outside] = self.from_normal(sampler.normal(np.empty(outside.size)))

    def _parent_normal(self, u: Floats) -> Floats:
        low, high = self._cuts
        with np.errstate(invalid="ignore"):
            below = np.logaddexp(special.log_ndtr(low), special.log_ndtr(u) + self.log_mass)
            above = np.logaddexp(special.log_ndtr(-high), special.log_ndtr(-u) + self.log_mass)
        nearer = special.ndtri_exp(np.minimum(below, above))
        return np.where(below < above, nearer, -nearer)
