"""Extremes of a response in one sea state: Gaussian after Ochi, and non-linear after SSC-398."""

import math
from typing import NamedTuple, Self

import numpy as np

from hullsure.arrays import Flags, Floats

# The sign of the skewness, which is positive in sagging.
SENSES = {"hog": -1, "sag": 1}
# Unless others are given: how long a sea state lasts, and the probability of exceeding the design extreme.
DURATION_HOURS, RISK = 3, 0.01


def gaussian_level(upcrossings: Floats) -> Floats:
    """The level, in standard deviations, that is upcrossed once. It is at least the likeliest single peak."""
    return np.sqrt(2 * np.log(np.maximum(upcrossings, math.exp(0.5))))


def design_repeats(risk: float, encounters: float) -> float:
    """The number of repeats of a sea state whose most probable extreme is the design extreme."""
    return encounters / -math.log1p(-risk)


class Hermite(NamedTuple):
    """A response, in linear standard deviations, as a cubic of a Gaussian one (eq. 2.1.13 and 2.1.23)."""

    scale: Floats
    c3: Floats
    c4: Floats

    @classmethod
    def of(cls, skewness: Floats, kurtosis: Floats) -> Self:
        """The transform that gives a response this skewness and kurtosis."""
        gamma = np.sqrt(np.maximum(1 + 1.5 * (kurtosis - 3), 0)) - 1
        scale = np.sqrt(1 + (skewness / (gamma + 3)) ** 2 / 2 + gamma**2 / 54)
        return cls(scale, skewness / (5.8 + 2 * gamma), gamma / 30)

    def __call__(self, u: Floats) -> Floats:
        """The response at the Gaussian level `u`. Where the cubic turns back, it is held at its peak."""
        held = np.maximum(self._cubic(u), self._cubic(np.minimum(u, self.turning_point())))
        return np.asarray(self.scale * held)

    def slope(self, u: Floats) -> Floats:
        """The derivative of the response at the Gaussian level `u`, which is never negative."""
        return np.asarray(self.scale * np.maximum(1 + 2 * self.c3 * u + 3 * self.c4 * (u * u - 1), 0))

    def turning_point(self) -> Floats:
        """The first positive root of the slope, or infinity."""
        constant = np.maximum(1 - 3 * self.c4, 0)
        discriminant = self.c3**2 - 3 * self.c4 * constant
        divisor = np.sqrt(np.maximum(discriminant, 0)) - self.c3
        turns = (discriminant >= 0) & (divisor > 0)
        return np.where(turns, constant / np.where(turns, divisor, 1), np.inf)

    def _cubic(self, u: Floats) -> Floats:
        return u + self.c3 * (u * u - 1) + self.c4 * (u * u - 3) * u


class Nonlinearity(NamedTuple):
    """The skewness and kurtosis of a response, which by default is Gaussian.

    With `at_height_m`, skewness grows as the wave height and excess kurtosis as its square.
    """

    skewness: float = 0.0
    kurtosis: float = 3.0
    at_height_m: float | None = None

    @classmethod
    def of_flare(cls, flare: float) -> Self:
        """The non-linearity of a ship with this flare coefficient, by SSC-398's fit to six ships."""
        return cls(1.6 * flare, 3 + 1.5 * flare, 15.0)

    def moments(self, heights_m: Floats) -> tuple[Floats, Floats]:
        """The skewness and the kurtosis in seas of these heights."""
        growth = heights_m / self.at_height_m if self.at_height_m else np.ones_like(heights_m)
        return self.skewness * growth, 3 + (self.kurtosis - 3) * growth**2

    def beyond_the_data(self, heights_m: Floats) -> Flags:
        """The seas in which the skewness or the kurtosis is outside the range of SSC-398's ships."""
        skewness, kurtosis = self.moments(heights_m)
        return (np.abs(skewness) > 0.49) | (kurtosis < 3) | (kurtosis > 3.45)

    def transform(self, heights_m: Floats, sense: str) -> Hermite:
        """The Hermite transform of the peaks in hogging or in sagging, in seas of these heights."""
        skewness, kurtosis = self.moments(heights_m)
        return Hermite.of(SENSES[sense] * skewness, kurtosis)
