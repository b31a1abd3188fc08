"""S-N curves, and the damage that Weibull ranges do on them. Stresses are ranges in MPa."""

import math
from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

import numpy as np
from scipy import special

from hullsure.arrays import Floats

# In MPa.
KSI = 6.894757
# Logarithms are held below this, so that their exponentials do not overflow.
LARGEST_LOG = 600
# The class rules' thickness effect: the plate that the curves hold for, and a cruciform joint's exponent.
REFERENCE_THICKNESS_MM, THICKNESS_EXPONENT = 22.0, 0.25


def log_std(cov: float) -> float:
    """The standard deviation of the logarithm of a lognormal variable with this COV."""
    return math.sqrt(math.log1p(cov * cov))


def bounded_exp(exponent: float) -> float:
    """The exponential, held short of overflow."""
    return math.exp(min(exponent, LARGEST_LOG))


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
        """The power of the thickness in the factor."""
        return THICKNESS_EXPONENT if self.thickness_exponent is None else self.thickness_exponent

    @property
    def reference_mm(self) -> float:
        """The thickness up to which there is no effect."""
        return self.reference_thickness_mm or REFERENCE_THICKNESS_MM

    @property
    def factor(self) -> float:
        """The factor on the stress."""
        return thickness_factor(self.thickness_mm or 0, self.exponent, self.reference_mm)


# The fields of a `MedianCurve`. They reach a worker as a list.
PlainCurve: TypeAlias = tuple[float, float, float, float | None, float | None]


class MedianCurve(NamedTuple):
    """The S-N curve N·S^slope = A, where A is lognormal with this median and COV.

    Below a knee it has a second slope, or else no damage is done.
    """

    slope: float
    median_constant: float
    cov: float
    knee_mpa: float | None = None
    second_slope: float | None = None

    @property
    def design_constant(self) -> float:
        """The constant of the design curve, two standard deviations of log life below the median."""
        return self.median_constant * math.exp(-2 * log_std(self.cov))

    def design_damage(self, log_damage: float) -> float:
        """The damage on the design curve, from the logarithm of that on a median curve with the same knee."""
        return bounded_exp(log_damage) * self.median_constant / self.design_constant

    def equivalent_range_mpa(self, log_damage: float, cycles: float) -> float:
        """The constant range that does this damage in so many cycles, on the curve's first slope."""
        return bounded_exp((log_damage + math.log(self.median_constant / cycles)) / self.slope)

    def cycles_to_failure(self, ranges_mpa: Floats) -> Floats:
        """The median cycles to failure at these ranges. They are infinite below an endurance limit."""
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
        """The logarithm of the mean damage of a Weibull range of each scale (SSC-398, eq. 7.21, 7.50-52)."""

        def log_mean_power(slope: float) -> Floats:
            return slope * np.log(scales_mpa) + math.lgamma(1 + slope / shape)

        log_mean = log_mean_power(self.slope)
        if self.knee_mpa:
            knee = np.exp(np.minimum(shape * np.log(self.knee_mpa / scales_mpa), 200))
            log_mean += _log_share_above(1 + self.slope / shape, knee)
            if self.second_slope:
                share_below = special.gammainc(1 + self.second_slope / shape, knee)
                # This makes the two slopes meet at the knee.
                log_joint = (self.slope - self.second_slope) * math.log(self.knee_mpa)
                log_below = log_mean_power(self.second_slope) + log_joint
                log_mean = np.logaddexp(log_mean, log_below + np.log(np.maximum(share_below, 1e-300)))
        return log_mean - math.log(self.median_constant)


def _log_share_above(order: float, limit: Floats) -> Floats:
    """The logarithm of the regularised upper incomplete gamma function, also where that underflows."""
    share = special.gammaincc(order, limit)
    asymptote = (order - 1) * np.log(np.maximum(limit, 1)) - limit - math.lgamma(order)
    return np.where(share > 1e-290, np.log(np.maximum(share, 1e-290)), asymptote)


def fitted_curve(tests: Sequence[tuple[float, float]]) -> MedianCurve:
    """The least-squares curve through pairs of stress range and cycles to failure (SSC-398, eq. 7.8-10)."""
    stresses, lives = np.log(tests).T
    slope, intercept = np.polyfit(stresses, lives, 1)
    variance = ((lives - intercept - slope * stresses) ** 2).sum() / (len(tests) - 2)
    return MedianCurve(
        float(-slope), bounded_exp(intercept), math.sqrt(math.expm1(min(variance, LARGEST_LOG)))
    )


def _from_ksi(slope: float, constant: float, cov: float) -> MedianCurve:
    return MedianCurve(slope, constant * KSI**slope, cov)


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
