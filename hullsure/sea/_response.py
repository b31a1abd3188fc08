"""The library's short-term response: one transfer function in one sea state, at one heading and speed."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from hullsure.arguments import faults_of_arguments, remark_on_radians
from hullsure.arrays import Floats
from hullsure.display import as_html
from hullsure.errors import InvalidJobError, below, quoted, unknown
from hullsure.notes import Notes
from hullsure.probability.families import RayleighExtreme
from hullsure.sea import _bounds, jensen_limits
from hullsure.sea._wave_spectra import Jonswap
from hullsure.sea.extremes import DURATION_HOURS, RISK, design_repeats, gaussian_level
from hullsure.sea.moments import Moments, Response, Sea
from hullsure.sea.rao import Rao, source_of, speed_of
from hullsure.sea.safeguards import (
    LONG_CRESTED,
    NOT_INTERPOLATED,
    check_source,
    is_interpolated,
    spike_text,
    water_depth_m,
)
from hullsure.sea.short_term_warnings import FEWEST_CYCLES, WARNING_TEXTS, grid_quality
from hullsure.sea.sources import Source
from hullsure.sea.spectra import Spectrum, Spreading, cosine_power

_INTERPOLATIONS = ("amplitude", "square")


@dataclass(frozen=True, kw_only=True, repr=False)
class ShortTermResponse:
    """A linear response in one sea state, as `short_term_response` gives it.

    Extremes are single amplitudes about the mean, and the same in hogging and in sagging. They hold only
    if the ship meets this sea.

    Attributes:
        unit: The unit of the response.
        std: Its standard deviation, in `unit`.
        upcrossings_per_s: How often it rises through its mean, as the moving ship meets the waves.
        energy_outside: The share of the waves' energy that lies outside the transfer function's frequencies.
        spike_share: The share of the variance that comes from spikes at zero encounter frequency.
        interpolation_loss: The share of the variance that interpolating a coarse grid cuts off.
        assumptions: What was filled in or assumed, also for the sea and the transfer function.
        warnings: Reasons to doubt the figures, also those of the sea and the transfer function.
    """

    unit: str
    std: float
    upcrossings_per_s: float
    energy_outside: float
    spike_share: float
    interpolation_loss: float
    assumptions: list[str]
    warnings: list[str]

    @property
    def period_s(self) -> float:
        """The mean zero-upcrossing period in s, as the ship meets it. It is NaN if there is no response."""
        return 1 / self.upcrossings_per_s if self.upcrossings_per_s else math.nan

    def upcrossings(self, *, duration_hours: float = DURATION_HOURS) -> float:
        """The number of cycles of the response.

        Args:
            duration_hours: How long the sea state lasts, in hours.

        Returns:
            The expected number of upcrossings of the mean.
        """
        return self.upcrossings_per_s * (
            3600 * _bounds.DURATION_HOURS.number("duration_hours", duration_hours)
        )

    def most_probable_extreme(self, *, duration_hours: float = DURATION_HOURS) -> float:
        """Ochi's most probable extreme, σ·√(2 ln N) for N cycles. It is exceeded in 63% of such seas.

        Args:
            duration_hours: How long the sea state lasts, in hours.

        Returns:
            The extreme, in `unit`.

        Raises:
            InvalidJobError: There are under ten cycles, which is too few for any formula of extremes.
        """
        return self._upcrossed_once(self._cycles(duration_hours))

    def design_extreme(
        self, *, duration_hours: float = DURATION_HOURS, risk: float = RISK, encounters: float = 1
    ) -> float:
        """The extreme that is exceeded with a small probability.

        Args:
            duration_hours: How long the sea state lasts, in hours.
            risk: The probability that the extreme is exceeded.
            encounters: How many such sea states the risk is for.

        Returns:
            The extreme, in `unit`.

        Raises:
            InvalidJobError: There are under ten cycles.
        """
        repeats = design_repeats(
            _bounds.RISK.number("risk", risk), _bounds.ENCOUNTERS.number("encounters", encounters)
        )
        return self._upcrossed_once(self._cycles(duration_hours) * repeats)

    def exceedance(self, level: ArrayLike, *, duration_hours: float = DURATION_HOURS) -> Floats:
        """The probability that the greatest response exceeds a level, 1 − exp(−N·exp(−level²/2σ²)).

        Args:
            level: Amplitudes in `unit`: a number, or an array of any shape.
            duration_hours: How long the sea state lasts, in hours.

        Returns:
            The probabilities, in the shape of `level`.

        Raises:
            InvalidJobError: There are under ten cycles.
        """
        levels, cycles = _bounds.NOT_NEGATIVE.array("level", level), self._cycles(duration_hours)
        if not self.std:
            return 0 * levels
        return -np.expm1(-cycles * np.exp(-0.5 * (levels / self.std) ** 2))

    def extreme_distribution(self, *, duration_hours: float = DURATION_HOURS) -> RayleighExtreme:
        """The distribution of the greatest response, as a variable for `hullsure.form`.

        It is the one that `exceedance` and `design_extreme` follow, and no Gumbel approximation of it. It has
        the randomness of the waves, and no error of the transfer function.

        Args:
            duration_hours: How long the sea state lasts, in hours.

        Returns:
            The distribution of the largest of N Rayleigh peaks, in `unit`.

        Raises:
            InvalidJobError: There are under ten cycles, or there is no response.
        """
        cycles = self._cycles(duration_hours)
        if not self.std:
            raise InvalidJobError("the response is zero in this sea, so its extreme is no random variable")
        return RayleighExtreme(scale=self.std, peaks=cycles)

    def _cycles(self, duration_hours: float) -> float:
        cycles = self.upcrossings(duration_hours=duration_hours)
        if self.std and cycles < FEWEST_CYCLES:
            raise InvalidJobError(
                f"in {duration_hours:g} hours, {WARNING_TEXTS['few_cycles']}", field="duration_hours"
            )
        return cycles

    def _upcrossed_once(self, cycles: float) -> float:
        return self.std * gaussian_level(np.array([cycles])).item()

    def _repr_html_(self) -> str:
        lines = [
            ("Standard deviation", f"{self.std:.6g} {self.unit}"),
            ("Zero-upcrossing period", f"{self.period_s:.4g} s"),
            *(("Assumed", text) for text in self.assumptions),
        ]
        return as_html("ShortTermResponse", lines, self.warnings)

    def __repr__(self) -> str:
        warnings = "".join(f"\n Warning: {text}" for text in self.warnings)
        return f"<ShortTermResponse: std {self.std:.6g} {self.unit}, period {self.period_s:.4g} s{warnings}>"


def short_term_response(
    rao: Rao | Sequence[Rao],
    sea: Jonswap,
    *,
    heading_deg: float,
    speed_knots: float | None = None,
    spreading: str | Mapping[str, float] | None = None,
    depth_m: float | None = None,
    interpolation: Literal["amplitude", "square"] = "amplitude",
) -> ShortTermResponse:
    """The statistics of a linear response in one sea state, as a `sea_state` job has them.

    Args:
        rao: The transfer function, or a list with one for each speed. That of the nearest speed is used.
        sea: The sea state: a `Jonswap` or a `PiersonMoskowitz`.
        heading_deg: The mean heading in degrees. 180 is head seas, 0 following seas, and 90 has the waves on
            the starboard beam.
        speed_knots: The ship's speed in knots. By default it is that of the transfer function, or 0 for
            Jensen's formula.
        spreading: "none" for long-crested waves, which is the default; "cos2", "cos3" and so on, or
            {"n": 2.5}, for cosⁿ θ within 90° of the mean; or {"s": 10} for cos²ˢ (θ/2) all round.
        depth_m: The depth of water in m. By default it is that of the transfer function, or else deep. It
            changes only the encounter frequency, except in Jensen's formula.
        interpolation: Whether the transfer function's "amplitude" or its "square" is interpolated.

    Returns:
        The response, whose `warnings` say how far it can be trusted.

    Raises:
        InvalidJobError: An argument is out of its range, the transfer function lacks the headings that
            these waves come from, or Jensen's ship is aground.

    >>> from hullsure.sea import PiersonMoskowitz
    >>> frequencies = np.geomspace(0.1, 30, 50)
    >>> waves = Rao(frequencies_rad_s=frequencies, headings_deg=180, amplitudes=np.ones(50), unit="m")
    >>> elevation = short_term_response(waves, PiersonMoskowitz(hs_m=8, tz_s=10.8), heading_deg=180)
    >>> round(elevation.std, 3), round(elevation.most_probable_extreme(duration_hours=3), 2)
    (2.0, 7.43)
    """
    notes = Notes()
    source = source_of(rao, notes)
    if not isinstance(sea, Jonswap):
        raise InvalidJobError(f"must be a Jonswap or a PiersonMoskowitz, not {quoted(sea)}", field="sea")
    if interpolation not in _INTERPOLATIONS:
        raise InvalidJobError(unknown("choice", interpolation, _INTERPOLATIONS), field="interpolation")
    notes.add(sea)
    seaway = Sea(
        Spectrum(sea.gamma),
        _spreading(spreading, notes),
        water_depth_m(_bounds.DEPTH_M.optional("depth_m", depth_m), [source], notes),
        by_square=interpolation == "square",
    )
    speed_m_s = speed_of(source, speed_knots, notes)
    heading = np.array([_bounds.HEADING_DEG.number("heading_deg", heading_deg)])
    remark_on_radians("heading", heading.item(), notes)
    if seaway.by_square and not is_interpolated(source, seaway, heading):
        notes.warn(NOT_INTERPOLATED)
    if problem := jensen_limits.grounding(source, seaway.depth_m):
        raise InvalidJobError(problem, field="depth_m")
    with faults_of_arguments():
        check_source(source, seaway, [speed_m_s], heading % 360, notes, ("rao",))

    height_m = np.array([sea.hs_m])
    response = Response(source.at(speed_m_s, seaway.depth_m), seaway, speed_m_s)
    moments = response.moments(height_m, np.array([sea.tp_s]), heading)
    shares, flagged = grid_quality(moments, height_m)
    if flagged["spiked"].any() and (spike := spike_text(source, seaway.depth_m)):
        notes.warn(spike)
    for cause, text in WARNING_TEXTS.items():
        if cause in flagged and flagged[cause].any():
            notes.warn(f"{text[0].upper()}{text[1:]}.")
    if source.dimensions:
        _remark_on_jensens_limits(source, sea, seaway, speed_m_s, heading, moments, notes)
    return ShortTermResponse(
        unit=source.unit,
        std=np.sqrt(moments.m0).item(),
        upcrossings_per_s=moments.upcrossings_per_s.item(),
        energy_outside=shares["energy_outside"].item(),
        spike_share=shares["spike_share"].item(),
        interpolation_loss=shares["interpolation_loss"].item(),
        assumptions=notes.assumptions,
        warnings=notes.warnings,
    )


def _remark_on_jensens_limits(
    source: Source,
    sea: Jonswap,
    seaway: Sea,
    speed_m_s: float,
    heading: Floats,
    moments: Moments,
    notes: Notes,
) -> None:
    if jensen_limits.in_beam_seas(seaway, heading).item():
        notes.warn(jensen_limits.BEAM_SEAS)
    jensen_limits.remark_on_tabulation(
        source,
        seaway,
        moments,
        notes,
        height_m=sea.hs_m,
        peak_period_s=sea.tp_s,
        heading_deg=heading.item(),
        speed_m_s=speed_m_s,
    )
    if math.isfinite(seaway.depth_m):
        here, deep = jensen_limits.stds_here_and_in_deep_water(
            source, seaway, np.array([sea.hs_m]), np.array([sea.tp_s]), heading
        )
        jensen_limits.remark_on_depth(here.item(), deep.item(), "this standard deviation", notes)


def _spreading(spreading: object, notes: Notes) -> Spreading | None:
    if spreading is None:
        notes.assume(LONG_CRESTED)
        return None
    if isinstance(spreading, str):
        with faults_of_arguments(), below("spreading"):
            power = cosine_power(spreading)
        return None if power is None else Spreading(_bounds.SPREADING_POWER.number("spreading", power))
    if not (isinstance(spreading, Mapping) and list(spreading) in (["n"], ["s"])):
        problem = (
            f"must be 'none', 'cos2' and so on, {{'n': 2.5}} or {{'s': 10}}, and not {quoted(spreading)}"
        )
        raise InvalidJobError(problem, field="spreading")
    if "n" in spreading:
        return Spreading(_bounds.SPREADING_POWER.number("spreading.n", spreading["n"]))
    return Spreading(2 * _bounds.SPREADING_POWER.number("spreading.s", spreading["s"]), half_angle=True)
