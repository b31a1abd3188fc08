"""The probability that a detail cracks, from Miner's sum."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal, NamedTuple, Self, TypeAlias, TypedDict

import numpy as np
from scipy import special

from hullsure.arrays import Floats
from hullsure.fatigue.curves import Curve, log_std

Format: TypeAlias = Literal["lognormal", "munse", "integrated"]

# In standard deviations. They are close enough for a curve with hardly any scatter.
_STRESS_ERRORS = np.linspace(-12, 12, 4801)
# The damage is smooth in the logarithm of stress, and cubics through nodes this far apart give it.
_LOG_STRESS_STEP = 0.04
_STEP = 1e-4


class Lognormal(NamedTuple):
    median: float
    cov: float

    @property
    def mean(self) -> float:
        return self.median * math.hypot(1, self.cov)


class Sensitivity(TypedDict):
    """A variable's direction cosine, and the change of β for a relative change of its median and its COV."""

    alpha: float
    per_median: float
    per_cov: float


@dataclass(frozen=True, kw_only=True)
class Detail:
    """The life has so many `cycles` of each of several Weibull laws of range, which share one shape."""

    curve: Curve
    shape: float
    scales_mpa: Floats
    cycles: Floats
    stress_error: Lognormal
    miner_sum: Lognormal
    life_factor: float
    # The logarithm of the damage times the curve's constant, by node. Copies that differ only in their
    # random variables share it.
    _damage_nodes: dict[int, float] = field(default_factory=dict, repr=False, compare=False)

    def log_damage(self, factor: float = 1.0) -> float:
        """In the whole life, on the median curve, with the stresses multiplied by `factor`."""
        log_sum = self.curve.log_miner_sum(factor * self.scales_mpa, self.shape, self.cycles)
        return log_sum - math.log(self.life_factor)

    @cached_property
    def _slope(self) -> float:
        """The power of stress in the damage. SSC-398 keeps the curve's own at an endurance limit."""
        if not self.curve.second_slope:
            return self.curve.slope
        low, high = (self.log_damage(self.stress_error.median * math.exp(step)) for step in (-0.01, 0.01))
        return (high - low) / 0.02

    @property
    def log_life_std(self) -> float:
        """Eq. 7.62."""
        return math.hypot(self._strength_std, self._slope * log_std(self.stress_error.cov))

    @property
    def _strength_std(self) -> float:
        return math.hypot(log_std(self.curve.cov), log_std(self.miner_sum.cov))

    @cached_property
    def log_median_lives(self) -> float:
        """Eq. 7.61, over the cycles of one service life."""
        return math.log(self.miner_sum.median) - self.log_damage(self.stress_error.median)

    @cached_property
    def _log_lives_by_error(self) -> Floats:
        """The median life in service lives, as a logarithm, at each of the errors in stress."""
        log_errors = math.log(self.stress_error.median) + log_std(self.stress_error.cov) * _STRESS_ERRORS
        places, log_constant = log_errors / _LOG_STRESS_STEP, math.log(self.curve.median_constant)
        nodes = range(math.floor(places[0]) - 2, math.floor(places[-1]) + 4)
        for node in nodes:
            if node not in self._damage_nodes:
                self._damage_nodes[node] = self.log_damage(math.exp(node * _LOG_STRESS_STEP)) + log_constant
        at_nodes = np.array([self._damage_nodes[node] for node in nodes])
        log_damage = _cubic_between(at_nodes, places - nodes[0]) - log_constant
        return np.asarray(math.log(self.miner_sum.median) - log_damage)

    def beta(self, form: Format, log_lives: float = 0.0) -> float:
        """After exp(`log_lives`) service lives."""
        if form == "munse":
            return self._munse(log_lives)
        if form == "lognormal" or not self.curve.knee_mpa:
            return (self.log_median_lives - log_lives) / self.log_life_std
        betas = (self._log_lives_by_error - log_lives) / self._strength_std
        fails, lasts = (
            special.logsumexp(special.log_ndtr(side * betas) - _STRESS_ERRORS**2 / 2) for side in (-1, 1)
        )
        whole = np.logaddexp(fails, lasts)
        return float(-special.ndtri_exp(fails - whole) if fails < lasts else special.ndtri_exp(lasts - whole))

    def _munse(self, log_lives: float) -> float:
        """The life is Weibull's, with the mean life and the first-order scatter Ω, and a shape of Ω^−1.08."""
        spread = math.hypot(self.curve.cov, self.miner_sum.cov, self._slope * self.stress_error.cov) ** 1.08
        log_mean = math.log(self.miner_sum.mean * math.hypot(1, self.curve.cov)) - self.log_damage(
            self.stress_error.mean
        )
        log_hazard = (log_lives - log_mean + math.lgamma(1 + spread)) / spread
        if log_hazard < -30:
            return float(-special.ndtri_exp(log_hazard))
        return float(special.ndtri_exp(-math.exp(min(log_hazard, 600))))

    def with_knee(self, knee_mpa: float) -> Self:
        return replace(self, curve=self.curve._replace(knee_mpa=knee_mpa), _damage_nodes={})

    def allowable_factor(self, form: Format, target: float) -> float | None:
        """The factor on all stresses at which the detail just meets its target β."""

        def margin(log_factor: float) -> float:
            error = self.stress_error._replace(median=self.stress_error.median * math.exp(log_factor))
            return replace(self, stress_error=error).beta(form) - target

        return _where_zero(margin, 1) or _where_zero(margin, 14)

    def lives_to(self, form: Format, target: float) -> float | None:
        return _where_zero(lambda x: self.beta(form, x) - target, 200)

    def sensitivities(self, form: Format) -> dict[str, dict[str, float]]:
        """The change of β for a relative change of each variable's median and COV."""

        def slope(name: str, key: str) -> float:
            part = getattr(self, name)
            ends = (part._replace(**{key: getattr(part, key) * math.exp(step)}) for step in (-_STEP, _STEP))
            low, high = (replace(self, **{name: end}).beta(form) for end in ends)
            return (high - low) / (2 * _STEP)

        medians = {"curve": "median_constant", "miner_sum": "median", "stress_error": "median"}
        found = {
            name: {"per_median": slope(name, key), "per_cov": slope(name, "cov")}
            for name, key in medians.items()
        }
        loads = {name: -each["per_median"] * log_std(getattr(self, name).cov) for name, each in found.items()}
        size = math.hypot(*loads.values()) or 1
        return {name: {"alpha": loads[name] / size, **each} for name, each in found.items()}

    def per_shape(self, form: Format) -> float:
        """The same for the shape of a single Weibull law, whose largest range stays as it is."""

        def at(shape: float) -> float:
            factor = math.log(self.cycles.sum()) ** (1 / self.shape - 1 / shape)
            return replace(self, scales_mpa=factor * self.scales_mpa, shape=shape, _damage_nodes={}).beta(
                form
            )

        return (at(self.shape * math.exp(_STEP)) - at(self.shape * math.exp(-_STEP))) / (2 * _STEP)


def _cubic_between(values: Floats, places: Floats) -> Floats:
    """Interpolate by the cubic through the four nearest values, which stand at places 0, 1, 2 and so on.

    Importing SciPy's splines would take longer than the whole analysis.

    >>> _cubic_between(np.arange(5.0) ** 3, np.array([1.5, 2.0]))
    array([3.375, 8.   ])
    """
    left = places.astype(int)
    t = places - left
    weights = (
        -t * (t - 1) * (t - 2) / 6,
        (t + 1) * (t - 1) * (t - 2) / 2,
        -(t + 1) * t * (t - 2) / 2,
        (t + 1) * t * (t - 1) / 6,
    )
    return np.asarray(sum(weight * values[left + step] for step, weight in enumerate(weights, start=-1)))


def _where_zero(falling: Callable[[float], float], reach: float) -> float | None:
    """The exponential of the root, if there is one within ±`reach`."""
    from scipy.optimize import brentq

    return (
        math.exp(brentq(falling, -reach, reach, xtol=1e-10)) if falling(-reach) > 0 > falling(reach) else None
    )
