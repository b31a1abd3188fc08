"""How a sea state's energy is shared between frequencies and directions."""

import math
import re
from functools import lru_cache
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from hullsure.arrays import Floats
from hullsure.errors import FieldError, quoted
from hullsure.sea.waves import apart

# Peak, zero-upcrossing, mean (m0/m1) and energy (m−1/m0) periods.
Period: TypeAlias = Literal["tp", "tz", "t01", "t0m1"]
# The peak enhancement of the mean JONSWAP spectrum.
JONSWAP_GAMMA = 3.3


class Spectrum(NamedTuple):
    """JONSWAP's shape. With a `gamma` of 1 it is that of Pierson-Moskowitz and of Bretschneider."""

    gamma: float

    def density(self, frequencies: Floats, peak_periods_s: Floats) -> Floats:
        """The spectral density at a significant height of 1 m, with a row for each period."""
        seconds = peak_periods_s[:, None] / (2 * np.pi)
        return _shape(frequencies * seconds, self.gamma) * (seconds / (16 * _moment(0, self.gamma)))

    def to_peak(self, period: Period) -> float:
        """The ratio of the peak period to a period of this kind.

        >>> round(Spectrum(1).to_peak("tz"), 4)
        1.4077
        """
        order = {"tp": 0, "tz": 2, "t01": 1, "t0m1": -1}[period]
        return float(self.relative_moment(order) ** (1 / order)) if order else 1.0

    def relative_moment(self, order: int) -> float:
        """The moment of this order over m0, with frequencies as multiples of that of the peak."""
        return _moment(order, self.gamma) / _moment(0, self.gamma)


def _shape(ratios: Floats, gamma: float) -> Floats:
    """The unscaled density, at frequencies that are these multiples of that of the peak."""
    inverse = 1 / ratios
    fourth = np.square(np.square(inverse))
    # The floor keeps products with the density clear of subnormal numbers, which are slow.
    exponent = np.maximum(-1.25 * fourth, -300)
    if gamma != 1:
        spread = np.square((ratios - 1) / np.where(ratios <= 1, 0.07, 0.09))
        exponent += math.log(gamma) * np.exp(-np.minimum(spread, 200) / 2)
    return np.asarray(fourth * inverse * np.exp(exponent))


@lru_cache(maxsize=256)
def _moment(order: int, gamma: float) -> float:
    """A moment of `_shape` over all frequencies, so that a period does not depend on where a table ends."""
    without_peak = 1.25 ** (order / 4 - 1) * math.gamma(1 - order / 4) / 4
    near = np.linspace(0.4, 1.8, 1401)
    return float(without_peak + np.trapezoid(near**order * (_shape(near, gamma) - _shape(near, 1)), near))


class Spreading(NamedTuple):
    """Short-crested waves: cos^power θ within 90° of the mean, or cos^power (θ/2) with `half_angle`."""

    power: float
    half_angle: bool = False

    @property
    def reach(self) -> float:
        """The greatest angle from the mean direction that has any waves, in degrees."""
        return 180 if self.half_angle else 90

    @property
    def width(self) -> float:
        """The approximate standard deviation of the waves' direction, in degrees."""
        return self.reach / 90 * math.degrees(1 / math.sqrt(self.power + 1.3))

    def shares(self, directions: Floats, means: Floats) -> Floats:
        """The share of the energy in each of some rising directions, with a column for each mean."""
        gaps = np.diff(directions, append=directions[0] + 360)
        angles = apart(directions[:, None], means) * (np.pi / 2 / self.reach)
        shares = np.maximum(np.cos(angles), 0) ** self.power * (gaps + np.roll(gaps, 1))[:, None]
        return np.asarray(shares / shares.sum(axis=0))


def cosine_power(spreading: str) -> int | None:
    """The power in the name of a spreading, or None for long-crested waves.

    >>> cosine_power("cos2"), cosine_power("none")
    (2, None)
    """
    if match := re.fullmatch(r"none|cos\^?(\d{1,3})", spreading.lower()):
        return int(match[1]) if match[1] else None
    raise FieldError(
        f"must be none, cos2, cos3 and so on, or {{s: 10}} for cos-2s, and not {quoted(spreading)}"
    )
