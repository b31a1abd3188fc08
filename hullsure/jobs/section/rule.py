"""The keys of a job's `csr`: the Common Structural Rules' check of the ultimate moment."""

from typing import Annotated, Any, Literal

from pydantic import Field

from hullsure.errors import FieldError
from hullsure.formats.schema import Number, Schema, one_given, refuse_given
from hullsure.jobs._common.sea.rao import Ship
from hullsure.sea.rule_moments import ur_s11

_Moment = Annotated[Number, Field(ge=0, le=1e12)]
_Factor = Annotated[Number, Field(ge=0.1, le=10)]


class Moments(Schema):
    """Magnitudes. One that serves both may stand alone."""

    hog: _Moment
    sag: _Moment

    @classmethod
    def _expand_shorthand(cls, value: Any) -> Any:
        return {"hog": value, "sag": value} if isinstance(value, int | float) else value

    def by_sense(self) -> dict[str, float]:
        """The two moments in kN·m, under "hog" and "sag"."""
        return {"hog": self.hog, "sag": self.sag}


class RuleCheck(Schema):
    """The Common Structural Rules' criterion for the ultimate moment, in each condition that is given."""

    ship_type: Literal["tanker", "bulk_carrier"] | None = None
    still_water_knm: Moments
    full_load_sag_knm: _Moment | None = None
    harbour_still_water_knm: Moments | None = None
    flooded_still_water_knm: Moments | None = None
    wave_knm: Moments | None = None
    ship: Ship | None = None
    wave_factor: _Factor = 1.2
    heading_factor: _Factor = 1.05
    material_factor: _Factor = 1.1
    double_bottom_factor: _Factor

    def model_post_init(self, context: object) -> None:
        one_given(self, "wave_knm", "ship")
        if self.ship_type == "bulk_carrier":
            refuse_given(self, "is for scenario B, which only tankers have", "full_load_sag_knm")
        wave_moments_of(self)


def wave_moments_of(rule: RuleCheck) -> Moments:
    """The wave moments that the job gives, or else those of UR S11."""
    if not (ship := rule.ship):
        assert rule.wave_knm
        return rule.wave_knm
    if moments := ur_s11(length_m=ship.length_m, breadth_m=ship.breadth_m, block=ship.block_coefficient):
        return Moments(hog=moments[0], sag=moments[1])
    raise FieldError("is outside the 90 to 500 m of UR S11; give wave_knm", "ship", "length_m")
