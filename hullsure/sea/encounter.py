"""The probability that a route meets a storm (SSC-398, section 2.3.2.2)."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import special

from hullsure.arrays import Floats
from hullsure.probability.multinormal import any_fails_equicorrelated


@dataclass(frozen=True, kw_only=True)
class Exposure:
    """The years that a ship spends in each zone, and each zone's Weibull distribution of Hs."""

    years: Floats
    scale_m: Floats
    shape: Floats
    location_m: Floats | float = 0.0
    sea_states_per_year: float
    # Take each year, and not each sea state, as a trial (eq. 2.3.13), as the report's tables do.
    by_return_period: bool = False

    def return_periods_years(self, height_m: float) -> Floats:
        """The mean time in each zone between sea states above this height (eq. 2.3.15)."""
        with np.errstate(over="ignore"):
            return np.exp(self._hazard(height_m)) / self.sea_states_per_year

    def zone_encounters(self, height_m: float) -> Floats:
        """The probability of meeting such a sea state at least once in each zone (eq. 2.3.8 or 2.3.13)."""
        return -np.expm1(self._log_missed(height_m))

    def bounds(self, height_m: float) -> tuple[float, float]:
        """The route's encounter probability for fully correlated and independent zones (eq. 2.3.21)."""
        log_missed = self._log_missed(height_m)
        return -math.expm1(log_missed.min()), -math.expm1(log_missed.sum())

    def encounter(self, height_m: float, correlation: float) -> float:
        """The route's encounter probability when all zones share one correlation (eq. 2.3.22)."""
        lower, upper = self.bounds(height_m)
        if correlation in (0, 1):
            return lower if correlation else upper
        betas = special.ndtri_exp(self._log_missed(height_m))
        return min(max(any_fails_equicorrelated(betas, correlation), lower), upper)

    def design_height_m(self, target: float, correlation: float) -> float:
        """The wave height that the route meets with the target probability."""
        return _height_at(lambda height_m: self.encounter(height_m, correlation), target)

    def _hazard(self, height_m: float) -> Floats:
        """−ln P(Hs > height) in each zone."""
        return np.asarray((np.maximum(height_m - self.location_m, 0) / self.scale_m) ** self.shape)

    def _log_missed(self, height_m: float) -> Floats:
        """The logarithm of the probability of meeting no higher sea state in each zone."""
        hazard = self._hazard(height_m)
        # log1p keeps the digits of rare storms, and expm1 those of everyday seas.
        with np.errstate(divide="ignore"):
            if self.by_return_period:
                # A storm with a return period under a year is certain.
                return self.years * np.log1p(-np.minimum(self.sea_states_per_year * np.exp(-hazard), 1))
            log_below = np.where(hazard > 1, np.log1p(-np.exp(-hazard)), np.log(-np.expm1(-hazard)))
        return self.sea_states_per_year * self.years * log_below


def _height_at(probability: Callable[[float], float], target: float) -> float:
    """The height at which a falling probability reaches the target."""
    from scipy.optimize import brentq  # slow to import, and only a design height needs it

    low, high = 0.0, 16.0
    while probability(high) > target:
        low, high = high, 2 * high
    return float(brentq(lambda height_m: probability(height_m) - target, low, high, xtol=1e-9))
