"""S-N curves, and the damage that ranges of Weibull's law do on them. Stresses are ranges in MPa."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import special

from hullsure.arrays import Floats

KSI = 6.894757
# The class rules' thickness effect: the plate that the curves hold for, and a cruciform joint's exponent.
REFERENCE_THICKNESS_MM, THICKNESS_EXPONENT = 22.0, 0.25


def log_std(cov: float) -> float:
    return math.sqrt(math.log1p(cov * cov))


def bounded_exp(exponent: float) -> float:
    """The exponential, held short of overflow."""
    return math.exp(min(exponent, 600))


def thickness_factor(
    thickness_mm: float, exponent: float = THICKNESS_EXPONENT, reference_mm: float = REFERENCE_THICKNESS_MM
) -> float:
    """The factor on the stress at a weld in a thick plate. A thin plate gains nothing.

    >>> round(thickness_factor(40), 3), thickness_factor(12)
    (1.161, 1.0)
    """
    return float(max(thickness_mm / reference_mm, 1.0) ** exponent)


class Thickness(NamedTuple):
    """What is given of a plate's thickness effect. The rest takes the class rules' values."""

    thickness_mm: float | None
    thickness_exponent: float | None
    reference_thickness_mm: float | None

    @property
    def exponent(self) -> float:
        return THICKNESS_EXPONENT if self.thickness_exponent is None else self.thickness_exponent

    @property
    def reference_mm(self) -> float:
        return self.reference_thickness_mm or REFERENCE_THICKNESS_MM

    @property
    def factor(self) -> float:
        """The factor on the stress."""
        return thickness_factor(self.thickness_mm or 0, self.exponent, self.reference_mm)


class Curve(NamedTuple):
    """N·S^slope = A, which is lognormal. Below a knee it has a second slope, or else no damage is done."""

    slope: float
    median_constant: float
    cov: float
    knee_mpa: float | None = None
    second_slope: float | None = None

    @property
    def design_constant(self) -> float:
        """Two standard deviations of log life below the median."""
        return self.median_constant * math.exp(-2 * log_std(self.cov))

    def design_damage(self, log_damage: float) -> float:
        """The damage on the design curve, from the logarithm of that on a median curve with the same knee."""
        return bounded_exp(log_damage) * self.median_constant / self.design_constant

    def equivalent_range_mpa(self, log_damage: float, cycles: float) -> float:
        """The constant range that does this damage in so many cycles, on the curve's first slope."""
        return bounded_exp((log_damage + math.log(self.median_constant / cycles)) / self.slope)

    def cycles_to_failure(self, ranges_mpa: Floats) -> Floats:
        """On the median curve. They are infinite below an endurance limit."""
        with np.errstate(divide="ignore", over="ignore"):
            cycles = self.median_constant / ranges_mpa**self.slope
            if not self.knee_mpa:
                return cycles
            below_knee = np.full_like(ranges_mpa, np.inf)
            if self.second_slope:
                at_knee = self.median_constant / self.knee_mpa**self.slope
                below_knee = at_knee * (self.knee_mpa / ranges_mpa) ** self.second_slope
        return np.where(ranges_mpa < self.knee_mpa, below_knee, cycles)

    def log_miner_sum(self, scales_mpa: Floats, shape: float, cycles: Floats) -> float:
        """The logarithm of the damage of so many cycles at each scale, on the median curve."""
        return float(special.logsumexp(self.log_damage(scales_mpa, shape), b=cycles))

    def log_damage(self, scales_mpa: Floats, shape: float) -> Floats:
        """Of one cycle, on the median curve (eq. 7.21 and 7.50-52)."""

        def log_mean_power(slope: float) -> Floats:
            return slope * np.log(scales_mpa) + math.lgamma(1 + slope / shape)

        found = log_mean_power(self.slope)
        if self.knee_mpa:
            knee = np.exp(np.minimum(shape * np.log(self.knee_mpa / scales_mpa), 200))
            found += _log_share_above(1 + self.slope / shape, knee)
            if self.second_slope:
                below = np.log(np.maximum(special.gammainc(1 + self.second_slope / shape, knee), 1e-300))
                joined = (self.slope - self.second_slope) * math.log(self.knee_mpa)
                found = np.logaddexp(found, log_mean_power(self.second_slope) + joined + below)
        return found - math.log(self.median_constant)


def _log_share_above(order: float, limit: Floats) -> Floats:
    """Of the regularised upper incomplete gamma function, also where that underflows."""
    share = special.gammaincc(order, limit)
    far = (order - 1) * np.log(np.maximum(limit, 1)) - limit - math.lgamma(order)
    return np.where(share > 1e-290, np.log(np.maximum(share, 1e-290)), far)


def fitted_curve(tests: Sequence[tuple[float, float]]) -> Curve:
    """From pairs of stress range and cycles to failure (eq. 7.8-10)."""
    stresses, lives = np.log(tests).T
    slope, intercept = np.polyfit(stresses, lives, 1)
    variance = ((lives - intercept - slope * stresses) ** 2).sum() / (len(tests) - 2)
    return Curve(float(-slope), math.exp(min(intercept, 600)), math.sqrt(math.expm1(min(variance, 600))))


def _from_ksi(slope: float, constant: float, cov: float) -> Curve:
    return Curve(slope, constant * KSI**slope, cov)


# The UK Department of Energy's classes as in SSC-398's Table 7.1, and the other curves of its chapter 7.
CURVES = {
    "B": _from_ksi(4.0, 1.04e12, 0.44),
    "C": _from_ksi(3.5, 1.25e11, 0.50),
    "D": _from_ksi(3.0, 1.21e10, 0.51),
    "E": _from_ksi(3.0, 1.00e10, 0.63),
    "F": _from_ksi(3.0, 5.28e9, 0.54),
    "F2": _from_ksi(3.0, 3.75e9, 0.56),
    "G": _from_ksi(3.0, 1.73e9, 0.43),
    "W": _from_ksi(3.0, 1.12e9, 0.44),
    "HY-80": _from_ksi(7.70, 2.87e21, 0.544),
    "munse-flame-cut": _from_ksi(4.805, 6.03e13, 0.60),
    "munse-3": _from_ksi(5.95, 6.31e14, 0.63),
    "munse-25A": _from_ksi(8.518, 2.95e19, 0.91),
}
# The factors on life of SSC-398's Table 7.20.
TREATMENTS = {"heat_treatment": 2.0, "tig_dressing": 2.2, "grinding": 2.2, "hammer_peening": 4.0}
