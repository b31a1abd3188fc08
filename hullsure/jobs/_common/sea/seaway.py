"""What every job with waves has: a spectrum, its spreading, the depth, and a non-linear response."""

import math
import re
from collections.abc import Iterable, Sequence
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import Field

from hullsure.arrays import Floats
from hullsure.errors import FieldError, FieldPath, quoted
from hullsure.formats.schema import Number, Schema, one_given, refuse_given, require_given
from hullsure.jobs._common.sea.climate import Climate, WaveHeight
from hullsure.jobs._common.sea.rao import Ship
from hullsure.notes import Notes
from hullsure.sea import spectra
from hullsure.sea.atlas import OWN_SEAS
from hullsure.sea.extremes import Nonlinearity
from hullsure.sea.jensen import froude_number
from hullsure.sea.moments import Sea
from hullsure.sea.sources import Source
from hullsure.sea.waves import KNOT

_Power = Annotated[Number, Field(ge=0.5, le=200)]
_UNLIKE = 300


class Spectrum(Schema):
    name: Literal["pierson_moskowitz", "bretschneider", "jonswap"]
    gamma: Annotated[Number, Field(ge=1, le=20)] | None = None

    @classmethod
    def _expand_shorthand(cls, value: Any) -> Any:
        return {"name": re.sub("[- ]", "_", value.lower())} if isinstance(value, str) else value

    def model_post_init(self, context: object) -> None:
        if self.name != "jonswap":
            refuse_given(self, "is for jonswap", "gamma")


class Spreading(Schema):
    """cosⁿ θ, or cos²ˢ (θ/2). `none` and `cos2` stand for {} and {n: 2}."""

    n: _Power | None = None
    s: _Power | None = None

    @classmethod
    def _expand_shorthand(cls, value: Any) -> Any:
        if not isinstance(value, str):
            return value
        if match := re.fullmatch(r"none|cos\^?(\d{1,3})", value.lower()):
            return {"n": match[1]} if match[1] else {}
        raise FieldError(
            f"must be none, cos2, cos3 and so on, or {{s: 10}} for cos-2s, and not {quoted(value)}"
        )

    def model_post_init(self, context: object) -> None:
        if self.n:
            one_given(self, "n", "s")


class Nonlinear(Schema):
    """The skewness, which is positive in sagging, and the kurtosis; or the flare coefficient."""

    skewness: Annotated[Number, Field(ge=-2, le=2)] | None = None
    kurtosis: Annotated[Number, Field(ge=7 / 3, le=10)] | None = None
    at_wave_height_m: Annotated[WaveHeight, Field(ge=0.1)] | None = None
    flare: Annotated[Number, Field(ge=0, le=1)] | None = None

    def model_post_init(self, context: object) -> None:
        if one_given(self, "skewness", "flare") == "flare":
            refuse_given(self, "follows from the flare", "kurtosis", "at_wave_height_m")
        else:
            require_given(self, "with the skewness; it is 3 for a Gaussian response", "kurtosis")

    def law(self, notes: Notes) -> Nonlinearity:
        notes.assume(
            "Non-linear extremes follow SSC-398's Hermite transform, which is 2 to 12% low in sagging "
            "against its six ships' second-order results."
        )
        if self.flare is None:
            return Nonlinearity(self.skewness or 0, self.kurtosis or 3, self.at_wave_height_m)
        notes.assume(
            "Skewness and kurtosis follow SSC-398's fit to six ships in seas of 15 m, scaled by wave height."
        )
        if self.flare > 0.3:
            notes.warn(f"The flare is {self.flare:g}, and the fit of skewness and kurtosis holds up to 0.3.")
        return Nonlinearity.of_flare(self.flare)


class SeaKeys(Schema):
    spectrum: Spectrum | None = None
    spreading: Spreading | None = None
    depth_m: Annotated[Number, Field(ge=0.5, le=1e6)] | None = None
    interpolation: Literal["amplitude", "square"] | None = None
    ship: Ship | None = None


def sea_of(
    job: SeaKeys, climate: Climate | None, sources: Iterable[Source], notes: Notes, *, power: float | None
) -> Sea:
    """The kind of sea in this climate. `power` is the spreading's, unless the job or the climate has one."""
    gamma, where = 1.0, ""
    if climate and climate.name in OWN_SEAS:
        (gamma, power), where = OWN_SEAS[climate.name], f" in {climate.name}"
    if job.spectrum:
        gamma = job.spectrum.gamma or (3.3 if job.spectrum.name == "jonswap" else 1)
        if gamma > 1 and not job.spectrum.gamma:
            notes.assume(f"The spectrum is JONSWAP with γ = {gamma:g}.")
    else:
        shape = f"JONSWAP with γ = {gamma:g}" if gamma > 1 else "that of Pierson and Moskowitz"
        notes.assume(f"The spectrum is {shape}{where}.")
    if job.spreading:
        power = job.spreading.n
    else:
        notes.assume(f"The spreading is cos{power:g}{where}." if power else "The waves are long-crested.")
    spreading = spectra.Spreading(power) if power else None
    if job.spreading and job.spreading.s:
        spreading = spectra.Spreading(2 * job.spreading.s, half_angle=True)

    depths = sorted({each.depth_m for source in sources for each in source.functions if each.depth_m})
    depth_m = job.depth_m or (depths[0] if depths else math.inf)

    def water(depth_m: float) -> str:
        return "deep water" if math.isinf(depth_m) else f"water {depth_m:g} m deep"

    if not job.depth_m:
        notes.assume(f"The ship is in {water(depth_m)}{', as its transfer function is' * bool(depths)}.")
    for other in depths:
        if not math.isclose(min(other, 1000), min(depth_m, 1000), rel_tol=0.05):
            notes.warn(
                f"A transfer function is for {water(other)}, and the job for {water(depth_m)}. "
                "Only the encounter frequency follows the job."
            )
    return Sea(spectra.Spectrum(gamma), spreading, depth_m, job.interpolation == "square")


def default_speed_m_s(sources: Iterable[Source], notes: Notes) -> float:
    speeds = sorted({round(each.speed_m_s or 0, 9) for source in sources for each in source.functions})
    if speeds and speeds[-1] - speeds[0] > 0.05:
        listed = ", ".join(f"{speed / KNOT:.4g}" for speed in speeds)
        raise FieldError(f"is needed, since the transfer functions are for {listed} knots", "speed_knots")
    speed = speeds[0] if speeds else 0.0
    notes.assume(f"The speed is {speed / KNOT:.4g} knots{', that of the transfer function' * bool(speeds)}.")
    return speed


def check_source(
    source: Source, sea: Sea, speeds_m_s: Sequence[float], headings: Floats, notes: Notes, path: FieldPath
) -> None:
    """Whether it can answer for these speeds and mean headings."""
    if source.dimensions:
        if (froude := froude_number(max(speeds_m_s), source.dimensions["length_m"])) > 0.3:
            notes.warn(
                f"The Froude number reaches {froude:.2f}, and Jensen's formula is meant for up to 0.3."
            )
        return
    for term in source.terms:
        used = {id(function): function for function in map(term.nearest, speeds_m_s)}
        gaps = {speed: abs(speed - (term.nearest(speed).speed_m_s or 0)) for speed in speeds_m_s}
        if gaps[speed := max(gaps, key=lambda speed: gaps[speed])] > 0.25:
            notes.warn(
                f"At {speed / KNOT:.4g} knots, the transfer function for "
                f"{(term.nearest(speed).speed_m_s or 0) / KNOT:.4g} "
                "knots is used, and only the encounter frequency follows the speed. Give `rao` a file for "
                "each speed."
            )
        for function in used.values():
            if not function.covers(headings, sea.spreading):
                held = ", ".join(f"{heading:g}°" for heading in function.headings[:12])
                raise FieldError(
                    f"has only the headings {held}, and the seas of this job come from others too. "
                    "Keep the job to those headings, with spreading: none",
                    *path,
                )
            if (gap := function.widest_gap(headings, sea.spreading)) > 45.001:
                notes.warn(f"A transfer function is interpolated between headings {gap:g}° apart.")
            if (
                step := np.diff(np.log(function.frequencies))[_in_the_sea(function.frequencies)].max(
                    initial=0
                )
            ) > 0.35:
                notes.warn(
                    "Neighbouring frequencies of a transfer function differ by a factor of up to "
                    f"{math.exp(step):.1f}, so a peak between them would be missed."
                )


def _in_the_sea(frequencies: Floats) -> Any:
    return (frequencies[1:] > 0.35) & (frequencies[:-1] < 1.5)


def remark_on_size(key: str, size: float, wave_load: float, unit: str, notes: Notes) -> None:
    """Warn of a load that is added to a wave load, and is so unlike it that its unit must be another."""
    if size and wave_load and not 1 / _UNLIKE < size / wave_load < _UNLIKE:
        notes.warn(
            f"`{key}` is {size / wave_load:.2g} times the wave load. Check that it is in the response's "
            f"unit{f', {unit}' if unit else ''}."
        )


def spike_text(source: Source, depth_m: float) -> str | None:
    """The greatest spike at zero encounter frequency, in words."""
    spikes = []
    for function in source.functions:
        if (sizes := np.abs(function.values) * function.spikes(depth_m)).any():
            row, column = np.unravel_index(sizes.argmax(), sizes.shape)
            spikes.append((sizes.max(), function.unit, function.frequencies[column], function.headings[row]))
    if not spikes:
        return None
    size, unit, frequency, heading = max(spikes)
    return (
        f"A transfer function has a spike of {size:.4g} {unit} per metre at {frequency:.3g} rad/s and a "
        f"heading of {heading:g}°, where the encounter frequency is near zero and linear theory fails."
    )
