"""The library's wave spectra, each of which describes one sea state."""

import math

import numpy as np
from numpy.typing import ArrayLike

from hullsure.arguments import exactly_one, faults_of_arguments
from hullsure.arrays import Floats
from hullsure.errors import InvalidJobError, quoted
from hullsure.notes import Notes
from hullsure.sea import _bounds
from hullsure.sea.safeguards import FULLY_DEVELOPED, remark_on_steep_sea
from hullsure.sea.spectra import JONSWAP_GAMMA, Period, Spectrum
from hullsure.sea.waves import developed_period_s

_PERIODS: dict[str, Period] = {"tp_s": "tp", "tz_s": "tz", "t01_s": "t01", "t0m1_s": "t0m1"}


class Jonswap:
    """A sea state with the JONSWAP spectrum, scaled so that 4·√m0 is exactly its significant height.

    Give one of the periods. With none, the sea is fully developed, and Tz = 11.12·√(Hs/g).

    Args:
        hs_m: The significant wave height in m, up to 40.
        tp_s: The peak period in s.
        tz_s: The zero-upcrossing period in s, 2π·√(m0/m2).
        t01_s: The mean period in s, 2π·m0/m1.
        t0m1_s: The energy period in s, 2π·m₋₁/m0.
        gamma: The peak enhancement factor, from 1 to 20. It is 3.3 if it is not given.

    Raises:
        InvalidJobError: An argument is out of its range, or two periods are given.

    >>> sea = Jonswap(hs_m=12, tp_s=14, gamma=3.3)
    >>> sea, round(sea.tz_s, 2)
    (Jonswap(hs_m=12, tp_s=14, gamma=3.3), 10.88)
    """

    __slots__ = ("_hs_m", "_notes", "_shape", "_tp_s")

    def __init__(
        self,
        *,
        hs_m: float,
        tp_s: float | None = None,
        tz_s: float | None = None,
        t01_s: float | None = None,
        t0m1_s: float | None = None,
        gamma: float | None = None,
    ) -> None:
        self._hs_m, self._notes = _bounds.WAVE_HEIGHT_M.number("hs_m", hs_m), Notes()
        self._shape = Spectrum(JONSWAP_GAMMA if gamma is None else _bounds.GAMMA.number("gamma", gamma))
        if gamma is None:
            self._notes.assume(f"The spectrum is JONSWAP with γ = {JONSWAP_GAMMA:g}.")
        periods = {"tp_s": tp_s, "tz_s": tz_s, "t01_s": t01_s, "t0m1_s": t0m1_s}
        height_m = np.array([self._hs_m])
        if any(period is not None for period in periods.values()):
            with faults_of_arguments():
                name = exactly_one(**periods)
            period_s = _bounds.WAVE_PERIOD_S.number(name, periods[name])
            self._tp_s = period_s * self._shape.to_peak(_PERIODS[name])
            remark_on_steep_sea(height_m, np.array([period_s]), np.array([self.tz_s]), self._notes)
        else:
            self._tp_s = developed_period_s(height_m).item() * self._shape.to_peak("tz")
            self._notes.assume(FULLY_DEVELOPED)

    @property
    def hs_m(self) -> float:
        """The significant wave height in m."""
        return self._hs_m

    @property
    def gamma(self) -> float:
        """The peak enhancement factor."""
        return self._shape.gamma

    @property
    def tp_s(self) -> float:
        """The peak period in s."""
        return self._tp_s

    @property
    def tz_s(self) -> float:
        """The zero-upcrossing period in s."""
        return self._tp_s / self._shape.to_peak("tz")

    @property
    def t01_s(self) -> float:
        """The mean period in s."""
        return self._tp_s / self._shape.to_peak("t01")

    @property
    def t0m1_s(self) -> float:
        """The energy period in s."""
        return self._tp_s / self._shape.to_peak("t0m1")

    @property
    def assumptions(self) -> list[str]:
        """What was filled in for arguments that were not given."""
        return list(self._notes.assumptions)

    @property
    def warnings(self) -> list[str]:
        """Reasons to doubt this sea, such as that it is steeper than waves can be."""
        return list(self._notes.warnings)

    def density(self, *, frequencies_rad_s: ArrayLike) -> Floats:
        """The one-sided spectral density of the wave elevation.

        Args:
            frequencies_rad_s: Wave frequencies in rad/s: a number, or an array of any shape.

        Returns:
            The density in m²·s/rad, in the shape of the frequencies.
        """
        frequencies = _bounds.NOT_NEGATIVE.array("frequencies_rad_s", frequencies_rad_s)
        # Far below the peak there is no energy, and the formula would overflow.
        in_waves = frequencies > 0.1 * 2 * math.pi / self._tp_s
        density = np.zeros_like(frequencies)
        [per_square_m] = self._shape.density(frequencies[in_waves], np.array([self._tp_s]))
        density[in_waves] = self._hs_m**2 * per_square_m
        return density

    def moment(self, order: int) -> float:
        """A spectral moment, the integral of ωⁿ·S(ω) over all wave frequencies.

        Args:
            order: The power n, from −1 to 3. The fourth moment of this spectrum is infinite.

        Returns:
            The moment in m²·(rad/s)ⁿ.

        >>> Jonswap(hs_m=8, tz_s=10).moment(0)
        4.0
        """
        if order not in range(-1, 4):
            raise InvalidJobError(f"must be a whole number from -1 to 3, not {quoted(order)}", field="order")
        return self._hs_m**2 / 16 * (2 * math.pi / self._tp_s) ** order * self._shape.relative_moment(order)

    def __repr__(self) -> str:
        return f"Jonswap(hs_m={self._hs_m:g}, tp_s={self._tp_s:g}, gamma={self.gamma:g})"


class PiersonMoskowitz(Jonswap):
    """A sea state with the two-parameter spectrum of Pierson and Moskowitz, which is Bretschneider's too.

    It is a `Jonswap` with a `gamma` of 1. Give one of the periods. With none, the sea is fully developed.

    Args:
        hs_m: The significant wave height in m, up to 40.
        tp_s: The peak period in s.
        tz_s: The zero-upcrossing period in s.
        t01_s: The mean period in s.
        t0m1_s: The energy period in s.

    Raises:
        InvalidJobError: An argument is out of its range, or two periods are given.

    >>> PiersonMoskowitz(hs_m=5, tz_s=10)
    PiersonMoskowitz(hs_m=5, tp_s=14.0772)
    """

    __slots__ = ()

    def __init__(
        self,
        *,
        hs_m: float,
        tp_s: float | None = None,
        tz_s: float | None = None,
        t01_s: float | None = None,
        t0m1_s: float | None = None,
    ) -> None:
        super().__init__(hs_m=hs_m, tp_s=tp_s, tz_s=tz_s, t01_s=t01_s, t0m1_s=t0m1_s, gamma=1)

    def __repr__(self) -> str:
        return f"PiersonMoskowitz(hs_m={self.hs_m:g}, tp_s={self.tp_s:g})"
