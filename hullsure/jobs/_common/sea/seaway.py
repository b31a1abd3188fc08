"""What every job with waves has: a spectrum, its spreading, the depth, and a non-linear response."""

import re
from collections.abc import Iterable
from typing import Annotated, Any, Literal

from pydantic import Field

from hullsure.formats.schema import Number, Schema, one_given, refuse_given, require_given
from hullsure.jobs._common.sea.climate import Climate, WaveHeight
from hullsure.jobs._common.sea.rao import Ship
from hullsure.notes import Notes
from hullsure.sea import spectra
from hullsure.sea.atlas import OWN_SEAS
from hullsure.sea.extremes import Nonlinearity
from hullsure.sea.moments import Sea
from hullsure.sea.safeguards import LONG_CRESTED, water_depth_m
from hullsure.sea.sources import Source

_Power = Annotated[Number, Field(ge=0.5, le=200)]
# A load that is so many times greater or smaller than the wave load is probably in another unit.
_SUSPECT_RATIO = 300


class Spectrum(Schema):
    """The shape of the wave spectrum. Its name may stand alone."""

    name: Literal["pierson_moskowitz", "bretschneider", "jonswap"]
    gamma: Annotated[Number, Field(ge=1, le=20)] | None = None

    @classmethod
    def _expand_shorthand(cls, value: Any) -> Any:
        return {"name": re.sub("[- ]", "_", value.lower())} if isinstance(value, str) else value

    def model_post_init(self, context: object) -> None:
        if self.name != "jonswap":
            refuse_given(self, "is for jonswap", "gamma")


class Spreading(Schema):
    """The spreading of the waves: cosⁿ θ, or cos²ˢ (θ/2). `none` and `cos2` stand for {} and {n: 2}."""

    n: _Power | None = None
    s: _Power | None = None

    @classmethod
    def _expand_shorthand(cls, value: Any) -> Any:
        if not isinstance(value, str):
            return value
        power = spectra.cosine_power(value)
        # As text, which is how an error quotes it.
        return {} if power is None else {"n": str(power)}

    def model_post_init(self, context: object) -> None:
        if self.n:
            one_given(self, "n", "s")


class Nonlinear(Schema):
    """A non-linear response, by its skewness (positive in sagging) and kurtosis, or the flare coefficient."""

    skewness: Annotated[Number, Field(ge=-2, le=2)] | None = None
    kurtosis: Annotated[Number, Field(ge=7 / 3, le=10)] | None = None
    at_wave_height_m: Annotated[WaveHeight, Field(ge=0.1)] | None = None
    flare: Annotated[Number, Field(ge=0, le=1)] | None = None

    def model_post_init(self, context: object) -> None:
        if one_given(self, "skewness", "flare") == "flare":
            refuse_given(self, "follows from the flare", "kurtosis", "at_wave_height_m")
        else:
            require_given(self, "with the skewness; it is 3 for a Gaussian response", "kurtosis")

    @property
    def grows_with_wave_height(self) -> bool:
        """Whether the skewness and the kurtosis depend on the wave height."""
        return self.flare is not None or self.at_wave_height_m is not None

    def nonlinearity(self, notes: Notes) -> Nonlinearity:
        """The skewness and kurtosis as the library takes them. What that assumes is added to `notes`."""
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
    """The keys that every job with waves and a transfer function has."""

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
        gamma, power = OWN_SEAS[climate.name]
        where = f" in {climate.name}"
    spectrum = _spectrum(job.spectrum, gamma, where, notes)
    spreading = _spreading(job.spreading, power, where, notes)
    return Sea(spectrum, spreading, water_depth_m(job.depth_m, sources, notes), job.interpolation == "square")


def _spectrum(stated: Spectrum | None, default_gamma: float, where: str, notes: Notes) -> spectra.Spectrum:
    if stated is None:
        shape = (
            f"JONSWAP with γ = {default_gamma:g}" if default_gamma > 1 else "that of Pierson and Moskowitz"
        )
        notes.assume(f"The spectrum is {shape}{where}.")
        return spectra.Spectrum(default_gamma)
    if stated.name != "jonswap":
        return spectra.Spectrum(1)
    if not stated.gamma:
        notes.assume(f"The spectrum is JONSWAP with γ = {spectra.JONSWAP_GAMMA:g}.")
    return spectra.Spectrum(stated.gamma or spectra.JONSWAP_GAMMA)


def _spreading(
    stated: Spreading | None, default_power: float | None, where: str, notes: Notes
) -> spectra.Spreading | None:
    if stated is None:
        notes.assume(f"The spreading is cos{default_power:g}{where}." if default_power else LONG_CRESTED)
    elif stated.s:
        return spectra.Spreading(2 * stated.s, half_angle=True)
    power = stated.n if stated else default_power
    return spectra.Spreading(power) if power else None


def remark_on_size(key: str, size: float, wave_load: float, unit: str, notes: Notes) -> None:
    """Warn of a load that is added to a wave load, and is so unlike it that its unit must be another."""
    if size and wave_load and not 1 / _SUSPECT_RATIO < size / wave_load < _SUSPECT_RATIO:
        which = f", {unit}" if unit else ""
        notes.warn(
            f"`{key}` is {size / wave_load:.2g} times the wave load. Check that it is in the response's "
            f"unit{which}."
        )
