"""The probability that a detail cracks, from Miner's sum."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal, NamedTuple, Self, TypeAlias, TypedDict

import numpy as np
from scipy import special

from hullsure.arrays import Floats
from hullsure.fatigue.curves import MedianCurve, PlainCurve, bounded_exp, log_std
from hullsure.fatigue.ranges import RangeMixture

# The ways to find β: SSC-398's lognormal and Munse's closed forms, and integration over the error in stress.
Format: TypeAlias = Literal["lognormal", "munse", "integrated"]

# The errors in stress that are integrated over, in standard deviations. They are close enough for a curve
# with hardly any scatter.
_STRESS_ERRORS = np.linspace(-12, 12, 4801)
# The damage is smooth in the logarithm of stress, and cubics through nodes this far apart give it.
_LOG_STRESS_STEP = 0.04
# The relative change of a parameter in the central differences of the sensitivities.
_STEP = 1e-4


class LognormalFactor(NamedTuple):
    """An uncertain factor, such as the error in the stresses."""

    median: float
    cov: float

    @classmethod
    def of_product(cls, medians: Sequence[float], log_stds: Sequence[float]) -> Self:
        """The product of independent lognormal factors (SSC-398, eq. 7.33-35)."""
        return cls(math.prod(medians), math.sqrt(math.expm1(math.hypot(*log_stds) ** 2)))

    @property
    def mean(self) -> float:
        """The mean, which lies above the median."""
        return self.median * math.hypot(1, self.cov)


# SSC-398's Table 7.8 and eq. 7.53.
DEFAULT_STRESS_ERROR, DEFAULT_MINER_SUM = LognormalFactor(1, 0.155), LognormalFactor(1, 0.3)


def log_std_of_tolerance(tolerance: float) -> float:
    """The standard deviation of the logarithm of a factor that is within this error 99% of the time."""
    return math.log1p(tolerance) / 2.57


class PlainDetail(RangeMixture):
    """The fields of a `Detail` as plain data. A pair is a median and a COV."""

    curve: PlainCurve
    stress_error: tuple[float, float]
    miner_sum: tuple[float, float]
    life_factor: float


class Sensitivity(TypedDict):
    """A variable's direction cosine, and the change of β for a relative change of its median and its COV."""

    alpha: float
    per_median: float
    per_cov: float


@dataclass(frozen=True, kw_only=True)
class Detail:
    """A structural detail, under the stress ranges of one service life.

    The life has so many `cycles` from each of several Weibull distributions, which share one shape.
    `miner_sum` is the damage at which the detail cracks, and `life_factor` the gain from a treatment.
    """

    curve: MedianCurve
    shape: float
    scales_mpa: Floats
    cycles: Floats
    stress_error: LognormalFactor
    miner_sum: LognormalFactor
    life_factor: float
    # The logarithm of the damage times the curve's constant, by node. Copies that differ only in their
    # random variables share it.
    _damage_nodes: dict[int, float] = field(default_factory=dict, repr=False, compare=False)

    @classmethod
    def from_plain(cls, plain: PlainDetail) -> Self:
        """The detail that a task is given."""
        return cls(
            curve=MedianCurve(*plain["curve"]),
            shape=plain["shape"],
            scales_mpa=np.array(plain["scales_mpa"]),
            cycles=np.array(plain["cycles"]),
            stress_error=LognormalFactor(*plain["stress_error"]),
            miner_sum=LognormalFactor(*plain["miner_sum"]),
            life_factor=plain["life_factor"],
        )

    def log_damage(self, factor: float = 1.0) -> float:
        """The logarithm of the life's damage on the median curve, with the stresses times `factor`."""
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
        """The standard deviation of the logarithm of the life (SSC-398, eq. 7.62)."""
        return math.hypot(self._strength_std, self._slope * log_std(self.stress_error.cov))

    @property
    def _strength_std(self) -> float:
        """The part of `log_life_std` that does not come from the error in stress."""
        return math.hypot(log_std(self.curve.cov), log_std(self.miner_sum.cov))

    @cached_property
    def log_median_lives(self) -> float:
        """The logarithm of the median life, counted in service lives (SSC-398, eq. 7.61)."""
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
        """The safety index against a crack within exp(`log_lives`) service lives."""
        if form == "munse":
            return self._munse(log_lives)
        if form == "lognormal" or not self.curve.knee_mpa:
            return (self.log_median_lives - log_lives) / self.log_life_std
        return self._integrated(log_lives)

    def _integrated(self, log_lives: float) -> float:
        """β from the probability of a crack at each error in stress, weighted by that error's density."""
        betas = (self._log_lives_by_error - log_lives) / self._strength_std
        log_cracks, log_lasts = (
            special.logsumexp(special.log_ndtr(side * betas) - _STRESS_ERRORS**2 / 2) for side in (-1, 1)
        )
        log_whole = np.logaddexp(log_cracks, log_lasts)
        # The smaller of the two probabilities keeps its digits.
        if log_cracks < log_lasts:
            return float(-special.ndtri_exp(log_cracks - log_whole))
        return float(special.ndtri_exp(log_lasts - log_whole))

    def _munse(self, log_lives: float) -> float:
        """β in Munse's format: a Weibull life of shape Ω^−1.08, where Ω is its first-order scatter."""
        spread = math.hypot(self.curve.cov, self.miner_sum.cov, self._slope * self.stress_error.cov) ** 1.08
        log_mean = math.log(self.miner_sum.mean * math.hypot(1, self.curve.cov)) - self.log_damage(
            self.stress_error.mean
        )
        log_hazard = (log_lives - log_mean + math.lgamma(1 + spread)) / spread
        if log_hazard < -30:
            return float(-special.ndtri_exp(log_hazard))
        return float(special.ndtri_exp(-bounded_exp(log_hazard)))

    def with_knee(self, knee_mpa: float) -> Self:
        """The same detail on a curve that bends at another stress range."""
        return replace(self, curve=self.curve._replace(knee_mpa=knee_mpa), _damage_nodes={})

    def allowable_factor(self, form: Format, target: float) -> float | None:
        """The factor on all stresses at which the detail just meets its target β."""

        def margin(log_factor: float) -> float:
            error = self.stress_error._replace(median=self.stress_error.median * math.exp(log_factor))
            return replace(self, stress_error=error).beta(form) - target

        return _where_zero(margin, 1) or _where_zero(margin, 14)

    def lives_to(self, form: Format, target: float) -> float | None:
        """The number of service lives after which β falls to its target, if it ever does."""
        return _where_zero(lambda log_lives: self.beta(form, log_lives) - target, 200)

    def sensitivities(self, form: Format) -> dict[str, Sensitivity]:
        """How β depends on the curve's constant, on Miner's sum at failure and on the error in stress."""
        median_keys = {"curve": "median_constant", "miner_sum": "median", "stress_error": "median"}
        per_median = {name: self._beta_per(form, name, key) for name, key in median_keys.items()}
        gradient = {name: -per_median[name] * log_std(getattr(self, name).cov) for name in median_keys}
        length = math.hypot(*gradient.values()) or 1
        return {
            name: {
                "alpha": gradient[name] / length,
                "per_median": per_median[name],
                "per_cov": self._beta_per(form, name, "cov"),
            }
            for name in median_keys
        }

    def _beta_per(self, form: Format, name: str, key: str) -> float:
        """The change of β for a relative change of the parameter `key` of the variable `name`."""
        variable = getattr(self, name)

        def beta_at(factor: float) -> float:
            changed = variable._replace(**{key: getattr(variable, key) * factor})
            return replace(self, **{name: changed}).beta(form)

        return _per_relative_change(beta_at)

    def per_shape(self, form: Format) -> float:
        """The change of β for a relative change of the ranges' shape, if their largest stays as it is."""

        def beta_at(factor: float) -> float:
            shape = self.shape * factor
            scales_mpa = math.log(self.cycles.sum()) ** (1 / self.shape - 1 / shape) * self.scales_mpa
            return replace(self, scales_mpa=scales_mpa, shape=shape, _damage_nodes={}).beta(form)

        return _per_relative_change(beta_at)


def _per_relative_change(beta_at: Callable[[float], float]) -> float:
    """The derivative of β with respect to the logarithm of a factor, where that factor is 1."""
    return (beta_at(math.exp(_STEP)) - beta_at(math.exp(-_STEP))) / (2 * _STEP)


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
    """The exponential of the root of a falling function, if there is one within ±`reach`."""
    from scipy.optimize import brentq

    if falling(-reach) > 0 > falling(reach):
        return math.exp(brentq(falling, -reach, reach, xtol=1e-10))
    return None
