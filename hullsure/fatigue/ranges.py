"""Weibull's law of the stress ranges in a life (SSC-398, section 7.3)."""

import math
from collections.abc import Sequence
from typing import NamedTuple, Self

import numpy as np

# Narrow-band ranges are Weibull's of shape 2, with so many standard deviations as their scale.
RANGE_SCALE = 2 * math.sqrt(2)


class Weibull(NamedTuple):
    shape: float
    scale_mpa: float

    def largest_mpa(self, cycles: float) -> float:
        """Exceeded once in so many cycles (eq. 7.20)."""
        return float(self.scale_mpa * math.log(cycles) ** (1 / self.shape))

    @classmethod
    def of_largest(cls, shape: float, largest_mpa: float, cycles: float) -> Self:
        return cls(shape, largest_mpa / math.log(cycles) ** (1 / shape))

    @classmethod
    def of_lifetime_maximum(cls, points: Sequence[tuple[float, float]], cycles: float) -> Self:
        """From stresses, each with the probability that the life's greatest exceeds it (eq. 7.26)."""
        stresses, exceedances = np.transpose(points)
        of_one_cycle = -np.expm1(np.log1p(-exceedances) / cycles)
        shape, intercept = np.polyfit(np.log(stresses), np.log(-np.log(of_one_cycle)), 1)
        return cls(float(shape), math.exp(-intercept / shape) if shape > 0.1 else 0.0)

    @classmethod
    def of_amplitudes(cls, hog: Self, sag: Self) -> Self:
        """Through the sums of equally likely amplitudes at two points of Weibull paper."""
        common, rare = (
            sum(each.scale_mpa * math.exp(y / each.shape) for each in (hog, sag)) for y in (1, 2.91)
        )
        shape = 1.91 / math.log(rare / common)
        return cls(shape, common * math.exp(-1 / shape))
