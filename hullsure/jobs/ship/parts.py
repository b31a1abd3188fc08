"""The groups of keys in a `ship` job: its conditions, storm, details, stated values and targets."""

from typing import Annotated, Any

from pydantic import Field

from hullsure.formats.schema import Number, Positive, Schema, given_keys, one_given, refuse_given
from hullsure.jobs._common.sea.climate import WaveHeight
from hullsure.jobs._common.sea.life import LoadingKeys
from hullsure.jobs._common.sea.rao import Modulus
from hullsure.jobs._common.section.scantlings import Coordinate
from hullsure.jobs.fatigue.schema import DetailKeys
from hullsure.jobs.sea_state.schema import Headings, Periods, Speeds
from hullsure.ship.terms import CrackCategory

StillWaterMoment = Annotated[Number, Field(ge=-1e10, le=1e10)]
_SafetyIndex = Annotated[Number, Field(ge=-5, le=20)]
_Magnitude = Annotated[Positive, Field(ge=1e-6, le=1e10)]


class ShipLoading(LoadingKeys):
    """A loading condition with its still-water moment, which is positive in hogging."""

    still_water_knm: StillWaterMoment


class Storm(Schema):
    """The design storm. Its height is given, or is the one that is met with `encounter_probability`."""

    wave_height_m: Annotated[WaveHeight, Field(gt=0)] | None = None
    encounter_probability: Annotated[Number, Field(ge=1e-100, lt=1)] | None = None
    correlation: Annotated[Number, Field(ge=0, le=1)] | None = None
    tz_s: Periods | None = None
    tp_s: Periods | None = None
    heading_deg: Headings | None = None
    speed_knots: Speeds | None = None
    duration_hours: Annotated[Positive, Field(ge=0.1, le=1000)] | None = None

    def model_post_init(self, context: object) -> None:
        if self.wave_height_m:
            refuse_given(self, "has no use beside wave_height_m", "encounter_probability", "correlation")
        if self.tz_s:
            one_given(self, "tz_s", "tp_s")


class Detail(DetailKeys):
    """A fatigue detail, stressed as the hull is at `z_m` or over `section_modulus_m3`, or by `ranges`."""

    z_m: Coordinate | None = None
    section_modulus_m3: Modulus | None = None
    youngs_modulus_mpa: Annotated[Number, Field(ge=1e3, le=1e6)] | None = None
    category: CrackCategory | None = None
    target_beta: _SafetyIndex | None = None

    def model_post_init(self, context: object) -> None:
        if one_given(self, "z_m", "section_modulus_m3", "ranges") != "z_m":
            refuse_given(self, "goes with z_m", "youngs_modulus_mpa")
        if len(given_keys(self, "category", "target_beta")) > 1:
            one_given(self, "category", "target_beta")


class EitherWay(Schema):
    """A magnitude in hogging, in sagging or in both. One number that serves both may stand alone."""

    hog: _Magnitude | None = None
    sag: _Magnitude | None = None

    @classmethod
    def _expand_shorthand(cls, value: Any) -> Any:
        return {"hog": value, "sag": value} if isinstance(value, int | float) else value


class BothWays(EitherWay):
    """Magnitudes in hogging and in sagging. One number that serves both may stand alone."""

    hog: _Magnitude
    sag: _Magnitude


class FlangeModuli(Schema):
    """The section moduli at the deck and at the keel."""

    deck: Modulus
    keel: Modulus


class Strengths(Schema):
    """Nominal strengths from another analysis, of the ship as it was built."""

    first_yield_knm: EitherWay | None = None
    ultimate_knm: EitherWay | None = None
    panel_mpa: EitherWay | None = None
    plate_mpa: EitherWay | None = None
    modulus_m3: FlangeModuli | None = None


class StatedWaveMoments(Schema):
    """Wave moments from another analysis: the extremes that are exceeded with a probability of one half."""

    storm_knm: BothWays | None = None
    lifetime_knm: BothWays | None = None


class Targets(Schema):
    """Lifetime safety indices in place of SSC-398's. The system has a target only if it is given."""

    first_yield: _SafetyIndex | None = None
    hull_collapse: _SafetyIndex | None = None
    panel: _SafetyIndex | None = None
    plate: _SafetyIndex | None = None
    frame: _SafetyIndex | None = None
    system: _SafetyIndex | None = None
