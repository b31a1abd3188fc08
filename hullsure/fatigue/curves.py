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


def thickness_factor(
    thickness_mm: float, exponent: float = THICKNESS_EXPONENT, reference_mm: float = REFERENCE_THICKNESS_MM
) -> float:
    """The factor on the stress at a weld in a thick plate. A thin plate gains nothing.

    >>> round(thickness_factor(40), 3), thickness_factor(12)
    (1.161, 1.0)
    """
    return float(max(thickness_mm / reference_mm, 1.0) ** exponent)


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
