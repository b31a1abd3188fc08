"""The `section` job: the properties and the ultimate moments of a midship section."""

from functools import cached_property
from typing import Annotated, Any, Literal

from pydantic import Field

from hullsure._errors import FieldError
from hullsure._limits import Limit
from hullsure.jobs._correlation_models import CorrelationModel
from hullsure.jobs._problem import Problem, Statement, build_problem
from hullsure.jobs._rao import Bearing, Ship
from hullsure.jobs._schema import (
    ONE_OR_MORE,
    Count,
    Job,
    Number,
    Positive,
    Schema,
    one_given,
    refuse_given,
    require_given,
)
from hullsure.jobs._section import Section
from hullsure.jobs._variables import Correlation, Variables
from hullsure.sea._rule_moments import ur_s11

_Moment = Annotated[Number, Field(ge=0, le=1e12)]
_Factor = Annotated[Number, Field(ge=0.1, le=10)]


class Moments(Schema):
    """Magnitudes. One that serves both may stand alone."""

    hog: _Moment
    sag: _Moment

    @classmethod
    def _expand_shorthand(cls, value: Any) -> Any:
        return {"hog": value, "sag": value} if isinstance(value, int | float) else value


class RuleCheck(Schema):
    """The Common Structural Rules' criterion for the ultimate moment, at sea."""

    still_water_knm: Moments
    wave_knm: Moments | None = None
    ship: Ship | None = None
    wave_factor: _Factor = 1.2
    heading_factor: _Factor = 1.05
    material_factor: _Factor = 1.1
    double_bottom_factor: _Factor

    def model_post_init(self, context: object) -> None:
        one_given(self, "wave_knm", "ship")
        _ = self._waves

    @cached_property
    def _waves(self) -> Moments:
        if not self.ship:
            assert self.wave_knm
            return self.wave_knm
        ship = self.ship
        if found := ur_s11(length_m=ship.length_m, breadth_m=ship.breadth_m, block=ship.block_coefficient):
            return Moments(hog=found[0], sag=found[1])
        raise FieldError("is outside the 90 to 500 m of UR S11; give wave_knm", "ship", "length_m")


class SectionJob(Job):
    """With `variables`, it also samples the scatter of the moment at each curvature."""

    kind: Literal["section"] = "section"
    section: Section
    steps: Annotated[Count, Field(ge=10, le=5000)] = 100
    angles_deg: Annotated[list[Bearing], ONE_OR_MORE, Field(max_length=720)] | None = None
    design_moment_knm: Moments | None = None
    model_bias: Annotated[Positive, Field(le=10)] | None = None
    csr: RuleCheck | None = None
    variables: Variables | None = None
    correlations: list[Correlation] | None = None
    correlation_models: list[CorrelationModel] | None = None
    samples: Annotated[Count, Field(ge=10)] | None = None

    def model_post_init(self, context: object) -> None:
        if self.design_moment_knm and not (self.design_moment_knm.hog and self.design_moment_knm.sag):
            raise FieldError("must be above 0", "design_moment_knm")
        if not self.section.vary:
            unused = ("variables", "correlations", "correlation_models", "samples")
            return refuse_given(self, "has no use unless the section has `vary`", *unused)
        require_given(self, "for the section's `vary`", "variables")
        Limit.SAMPLES.check(self.samples or 0, "samples")
        _ = self._problem
        return None

    @cached_property
    def _problem(self) -> Problem:
        correlations = self.correlations or (), self.correlation_models or ()
        return build_problem(
            Statement(self.variables or {}, "ultimate_hog", None, None, *correlations, {}, self.section)
        )
