"""Marginal distributions, as maps from a standard normal variable.

Each map works from whichever tail is nearer, so no probability is ever rounded to 1. Parameters may be
arrays with one entry for each case.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from scipy import special

from hullsure.arrays import Floats
from hullsure.probability.sampler import Sampler

Parameter = float | Floats
_LOG_ROOT_TWO_PI = 0.5 * math.log(2 * math.pi)


def log_normal_density(u: Parameter) -> Floats:
    return np.asarray(-0.5 * u * u - _LOG_ROOT_TWO_PI)


def normal_between(low: Floats, high: Floats) -> Floats:
    """Φ(high) − Φ(low), from the nearer tail."""
    return np.where(low > 0, special.ndtr(-low) - special.ndtr(-high), special.ndtr(high) - special.ndtr(low))


def _hazard(u: Floats) -> Floats:
    """The cumulative hazard, −ln(1 − Φ(u)), which is a unit exponential variable."""
    return np.asarray(-special.log_ndtr(-u))


def _log_hazard_slope(u: Floats) -> Floats:
    hazard = _hazard(u)
    return np.exp(log_normal_density(u) + hazard) / hazard


def _from_hazard(hazard: Parameter) -> Floats:
    return np.asarray(-special.ndtri_exp(-hazard))


class Law(ABC):
    @abstractmethod
    def from_normal(self, u: Floats) -> Floats:
        """The value whose cumulative probability is Φ(u)."""

    @abstractmethod
    def slope(self, u: Floats, x: Floats) -> Parameter:
        """dx/du, given x = from_normal(u)."""

    def draw(self, sampler: Sampler, out: Floats) -> None:
        """Fill `out` with independent samples."""
        out[:] = self.from_normal(sampler.normal(out))

    @property
    def has_variance(self) -> bool:
        return True


class InvertibleLaw(Law):
    @abstractmethod
    def to_normal(self, x: Parameter) -> Floats:
        """The inverse of from_normal; infinite outside the support."""


@dataclass(frozen=True)
class Constant(Law):
    value: Parameter

    def from_normal(self, u: Floats) -> Floats:
        return self.value + np.zeros_like(u)

    def slope(self, u: Floats, x: Floats) -> Parameter:
        return 0.0

    def draw(self, sampler: Sampler, out: Floats) -> None:
        out[:] = self.value


@dataclass(frozen=True)
class Normal(InvertibleLaw):
    mean: Parameter
    std: Parameter

    def from_normal(self, u: Floats) -> Floats:
        return self.mean + self.std * u

    def to_normal(self, x: Parameter) -> Floats:
        return np.asarray((x - self.mean) / self.std)

    def slope(self, u: Floats, x: Floats) -> Parameter:
        return self.std

    def draw(self, sampler: Sampler, out: Floats) -> None:
        sampler.normal(out, float(self.mean), float(self.std))


@dataclass(frozen=True)
class Lognormal(InvertibleLaw):
    log_mean: Parameter
    log_std: Parameter
    location: Parameter = 0.0

    def from_normal(self, u: Floats) -> Floats:
        return self.location + np.exp(self.log_mean + self.log_std * u)

    def to_normal(self, x: Parameter) -> Floats:
        return np.asarray((np.log(np.maximum(x - self.location, 0)) - self.log_mean) / self.log_std)

    def slope(self, u: Floats, x: Floats) -> Parameter:
        return self.log_std * (x - self.location)

    def draw(self, sampler: Sampler, out: Floats) -> None:
        sampler.exponentiate(sampler.normal(out, float(self.log_mean), float(self.log_std)))
        if self.location:
            out += self.location


@dataclass(frozen=True)
class Gumbel(InvertibleLaw):
    """The law of largest values."""

    location: Parameter
    scale: Parameter

    def from_normal(self, u: Floats) -> Floats:
        return self.location - self.scale * np.log(_hazard(-u))

    def to_normal(self, x: Parameter) -> Floats:
        return -_from_hazard(np.exp((self.location - x) / self.scale))

    def slope(self, u: Floats, x: Floats) -> Parameter:
        return self.scale * _log_hazard_slope(-u)

    def draw(self, sampler: Sampler, out: Floats) -> None:
        sampler.gumbel(out, float(self.location), float(self.scale))


@dataclass(frozen=True)
class Weibull(InvertibleLaw):
    """The law of smallest values. Shape 1 is the exponential law and shape 2 is Rayleigh's."""

    shape: Parameter
    scale: Parameter
    location: Parameter = 0.0

    def from_normal(self, u: Floats) -> Floats:
        return self.location + self.scale * _hazard(u) ** (1 / self.shape)

    def to_normal(self, x: Parameter) -> Floats:
        return _from_hazard((np.maximum(x - self.location, 0) / self.scale) ** self.shape)

    def slope(self, u: Floats, x: Floats) -> Parameter:
        return (x - self.location) / self.shape * _log_hazard_slope(u)

    def draw(self, sampler: Sampler, out: Floats) -> None:
        sampler.rng.standard_exponential(out=out)
        out **= 1 / self.shape
        out *= self.scale
        out += self.location


@dataclass(frozen=True)
class Frechet(InvertibleLaw):
    """The heavy-tailed law of largest values, F = exp(−(x/scale)^−shape)."""

    shape: Parameter
    scale: Parameter
    location: Parameter = 0.0

    def from_normal(self, u: Floats) -> Floats:
        return self.location + self.scale * _hazard(-u) ** (-1 / self.shape)

    def to_normal(self, x: Parameter) -> Floats:
        return -_from_hazard((np.maximum(x - self.location, 0) / self.scale) ** -self.shape)

    def slope(self, u: Floats, x: Floats) -> Parameter:
        return (x - self.location) / self.shape * _log_hazard_slope(-u)

    def draw(self, sampler: Sampler, out: Floats) -> None:
        sampler.exponentiate(sampler.gumbel(out, math.log(self.scale), float(1 / self.shape)))
        out += self.location

    @property
    def has_variance(self) -> bool:
        return bool(self.shape > 2)


@dataclass(frozen=True)
class Uniform(InvertibleLaw):
    lower: Parameter
    upper: Parameter

    def from_normal(self, u: Floats) -> Floats:
        inset = (self.upper - self.lower) * special.ndtr(-np.abs(u))
        return np.where(u < 0, self.lower + inset, self.upper - inset)

    def to_normal(self, x: Parameter) -> Floats:
        below, above = x - self.lower, self.upper - x
        nearer = special.ndtri(np.maximum(np.minimum(below, above), 0) / (self.upper - self.lower))
        return np.where(below < above, nearer, -nearer)

    def slope(self, u: Floats, x: Floats) -> Parameter:
        return (self.upper - self.lower) * np.exp(log_normal_density(u))

    def draw(self, sampler: Sampler, out: Floats) -> None:
        sampler.rng.random(out=out)
        out *= self.upper - self.lower
        out += self.lower


@dataclass(frozen=True)
class Gamma(InvertibleLaw):
    shape: Parameter
    scale: Parameter
    location: Parameter = 0.0

    def from_normal(self, u: Floats) -> Floats:
        tail, shape = special.ndtr(-np.abs(u)), np.broadcast_to(self.shape, u.shape)
        low = u < 0
        unit = np.empty_like(u)
        unit[low] = special.gammaincinv(shape[low], tail[low])
        unit[~low] = special.gammainccinv(shape[~low], tail[~low])
        return self.location + self.scale * unit

    def to_normal(self, x: Parameter) -> Floats:
        unit = np.maximum(x - self.location, 0) / self.scale
        below, above = special.gammainc(self.shape, unit), special.gammaincc(self.shape, unit)
        return np.where(below < above, special.ndtri(below), -special.ndtri(above))

    def slope(self, u: Floats, x: Floats) -> Parameter:
        unit = (x - self.location) / self.scale
        log_density = special.xlogy(self.shape - 1, unit) - unit - special.gammaln(self.shape)
        return np.where(unit > 0, self.scale * np.exp(log_normal_density(u) - log_density), 0.0)

    def draw(self, sampler: Sampler, out: Floats) -> None:
        sampler.rng.standard_gamma(self.shape, out=out)
        out *= self.scale
        out += self.location


@dataclass(frozen=True)
class Beta(InvertibleLaw):
    """Its density is in proportion to (x − lower)^(shape_a − 1)·(upper − x)^(shape_b − 1)."""

    shape_a: Parameter
    shape_b: Parameter
    lower: Parameter
    upper: Parameter

    def from_normal(self, u: Floats) -> Floats:
        low = u < 0
        # As seen from the bound on the side of u: the shape there, the other shape, and the tail.
        near, far = np.where(low, self.shape_a, self.shape_b), np.where(low, self.shape_b, self.shape_a)
        tail = np.broadcast_to(special.ndtr(-np.abs(u)), near.shape)
        # Very near a bound the first term of the series is exact, and SciPy's inverse can fail.
        inset = np.asarray(
            np.exp((special.log_ndtr(-np.abs(u)) + np.log(near) + special.betaln(near, far)) / near)
        )
        inside = inset * (1 + far) > 1e-17
        inset[inside] = special.betaincinv(near[inside], far[inside], tail[inside])
        # Beyond the middle, it is the distance from the other bound that has the digits.
        beyond = inset > 0.5
        inset[beyond] = special.betainccinv(far[beyond], near[beyond], tail[beyond])
        inset *= self.upper - self.lower
        return np.where(low != beyond, self.lower + inset, self.upper - inset)

    def to_normal(self, x: Parameter) -> Floats:
        from_lower, from_upper = self._insets(x)
        a, b, low = self.shape_a, self.shape_b, from_lower < from_upper
        below = np.where(low, special.betainc(a, b, from_lower), special.betaincc(b, a, from_upper))
        above = np.where(low, special.betaincc(a, b, from_lower), special.betainc(b, a, from_upper))
        return np.where(below < above, special.ndtri(below), -special.ndtri(above))

    def slope(self, u: Floats, x: Floats) -> Parameter:
        from_lower, from_upper = self._insets(x)
        log_density = (
            special.xlogy(self.shape_a - 1, from_lower)
            + special.xlogy(self.shape_b - 1, from_upper)
            - special.betaln(self.shape_a, self.shape_b)
        )
        slope = (self.upper - self.lower) * np.exp(log_normal_density(u) - log_density)
        return np.where((from_lower > 0) & (from_upper > 0), slope, 0.0)

    def draw(self, sampler: Sampler, out: Floats) -> None:
        out[:] = sampler.rng.beta(self.shape_a, self.shape_b, out.shape)
        out *= self.upper - self.lower
        out += self.lower

    def _insets(self, x: Parameter) -> tuple[Floats, Floats]:
        """The distance from each bound, as a share of that between them."""
        width = self.upper - self.lower
        return np.clip((x - self.lower) / width, 0, 1), np.clip((self.upper - x) / width, 0, 1)


@dataclass(frozen=True)
class RayleighExtreme(InvertibleLaw):
    """The largest of b Rayleigh peaks, F = exp(−b·exp(−x²/2·scale²)) (SSC-398, Table 5.1.1).

    It has a mass exp(−b) at zero.
    """

    scale: Parameter
    log_peaks: Parameter

    def from_normal(self, u: Floats) -> Floats:
        return self._from_gumbel(self.log_peaks - np.log(_hazard(-u)))

    def to_normal(self, x: Parameter) -> Floats:
        u = -_from_hazard(np.exp(self.log_peaks - 0.5 * np.square(x / self.scale)))
        return np.where(np.greater(x, 0), u, -np.inf)

    def slope(self, u: Floats, x: Floats) -> Parameter:
        return self.scale**2 * _log_hazard_slope(-u) / np.where(x > 0, x, np.inf)

    def draw(self, sampler: Sampler, out: Floats) -> None:
        out[:] = self._from_gumbel(sampler.gumbel(out, float(self.log_peaks), 1.0))

    def _from_gumbel(self, half_square: Floats) -> Floats:
        return self.scale * np.sqrt(2 * np.maximum(half_square, 0))


_NORMAL_TYPES = frozenset({Normal, Constant})


def all_normal(laws: Iterable[Law]) -> bool:
    """Whether a margin that is linear in these variables is a plane in standard normal space."""
    return _NORMAL_TYPES.issuperset(map(type, laws))
