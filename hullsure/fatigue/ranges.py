"""The Weibull distributions of the stress ranges in a life (SSC-398, section 7.3)."""

import math
from collections.abc import Sequence
from typing import NamedTuple, Self, TypedDict

import numpy as np

from hullsure.arrays import Floats
from hullsure.fatigue.curves import MedianCurve

# Narrow-band ranges are Weibull's of this shape, with so many standard deviations as their scale.
RAYLEIGH_SHAPE, RANGE_SCALE = 2, 2 * math.sqrt(2)


class RangeMixture(TypedDict):
    """The ranges of a life: so many `cycles` from each of several Weibull distributions of one shape."""

    shape: float
    scales_mpa: list[float]
    cycles: list[float]


def narrow_band_damage(
    curve: MedianCurve, stds_mpa: Floats, *, stress_factor: float, log_unit: float
) -> Floats:
    """The mean damage of one cycle at each standard deviation, as a multiple of exp(`log_unit`).

    A unit near the damage of the whole life keeps a very small damage from underflowing.
    """
    scales_mpa = np.maximum(stress_factor * RANGE_SCALE * stds_mpa, 1e-100)
    return np.exp(np.minimum(curve.log_damage(scales_mpa, RAYLEIGH_SHAPE) - log_unit, 300))


class Weibull(NamedTuple):
    """A Weibull distribution of stress ranges or amplitudes."""

    shape: float
    scale_mpa: float

    def largest_mpa(self, cycles: float) -> float:
        """The stress that is exceeded once in so many cycles (eq. 7.20)."""
        return float(self.scale_mpa * math.log(cycles) ** (1 / self.shape))

    @classmethod
    def of_largest(cls, shape: float, largest_mpa: float, cycles: float) -> Self:
        """The distribution that exceeds `largest_mpa` once in so many cycles."""
        return cls(shape, largest_mpa / math.log(cycles) ** (1 / shape))

    @classmethod
    def of_lifetime_maximum(cls, points: Sequence[tuple[float, float]], cycles: float) -> Self:
        """The fit to stresses, each with the probability that the life's greatest exceeds it (eq. 7.26)."""
        stresses, exceedances = np.transpose(points)
        of_one_cycle = -np.expm1(np.log1p(-exceedances) / cycles)
        shape, intercept = np.polyfit(np.log(stresses), np.log(-np.log(of_one_cycle)), 1)
        return cls(float(shape), math.exp(-intercept / shape) if shape > 0.1 else 0.0)

    @classmethod
    def of_amplitudes(cls, hog: Self, sag: Self) -> Self:
        """The ranges that are sums of equally likely amplitudes, fitted at two points of Weibull paper."""
        common, rare = (
            sum(side.scale_mpa * math.exp(y / side.shape) for side in (hog, sag)) for y in (1, 2.91)
        )
        shape = 1.91 / math.log(rare / common)
        return cls(shape, common * math.exp(-1 / shape))
