"""The `ship` job: SSC-398's whole assessment, from a route and scantlings to system reliability."""

from typing import Annotated, Literal

from pydantic import Field

from hullsure.errors import FieldError
from hullsure.formats.schema import (
    ANY_CASE,
    NOT_EMPTY,
    ONE_OR_MORE,
    Name,
    Number,
    given_keys,
    one_given,
    refuse_given,
    require_given,
)
from hullsure.jobs._common.job import Job
from hullsure.jobs._common.sea.life import SailingKeys
from hullsure.jobs._common.sea.seaway import Nonlinear
from hullsure.jobs._common.section.schema import Section
from hullsure.jobs.frame.parts import BY_FORM, Other, Word
from hullsure.jobs.frame.schema import FrameJob
from hullsure.jobs.reliability.methods import Form, Method, Sorm
from hullsure.jobs.ship.parts import (
    Detail,
    ShipLoading,
    StatedWaveMoments,
    StillWaterMoment,
    Storm,
    Strengths,
    Targets,
)
from hullsure.jobs.ship.uncertainty import Uncertainties, check_uncertainties
from hullsure.ship.terms import ShipService

_Age = Annotated[Number, Field(ge=0, le=200)]


class ShipJob(SailingKeys, Job):
    """A ship to assess. Strengths come from its `section` and loads from its `route`, unless given."""

    kind: Literal["ship"] = "ship"
    service: Annotated[ShipService, ANY_CASE]
    section: Section | None = None
    strengths: Strengths | None = None
    conditions: Annotated[dict[Name, ShipLoading], NOT_EMPTY, Field(max_length=50)] | None = None
    still_water_knm: StillWaterMoment | None = None
    nonlinear: Nonlinear | None = None
    storm: Storm | None = None
    wave_moments: StatedWaveMoments | None = None
    fatigue: Annotated[dict[Name, Detail], NOT_EMPTY, Field(max_length=200)] | None = None
    frame: Annotated[Word[str] | Other[FrameJob], BY_FORM] | None = None
    age_years: _Age | None = None
    ages_years: Annotated[list[_Age], ONE_OR_MORE, Field(max_length=100)] | None = None
    uncertainty: Uncertainties | None = None
    targets: Targets | None = None
    method: Method = Field(default_factory=lambda: Sorm(fitting="point"))
    check: bool = True

    def model_post_init(self, context: object) -> None:
        one_given(self, "conditions", "still_water_knm")
        if not isinstance(self.method, Form | Sorm):
            raise FieldError("must be sorm or form; `check` samples the system", "method")
        self._check_strengths()
        self._check_loads()
        self._check_frame()
        check_uncertainties(self.service, self.uncertainty)

    def _check_strengths(self) -> None:
        corrosion = self.section and self.section.corrosion
        if not corrosion:
            refuse_given(self, "has no effect unless the section has `corrosion`", "age_years", "ages_years")
        elif corrosion.age_years:
            raise FieldError("is the ship's; give age_years in the job", "section", "corrosion", "age_years")
        if self.section:
            if self.section.vary:
                raise FieldError("has no use here; `uncertainty` has the scatter", "section", "vary")
            if self.section.damage and self.strengths:
                raise FieldError("cannot go with a damaged section, whose loss they would hide", "strengths")
            return
        stated = self.strengths or Strengths()
        if not (stated.ultimate_knm and stated.ultimate_knm.hog and stated.ultimate_knm.sag):
            raise FieldError("is needed, or else `strengths` with ultimate_knm both ways", "section")
        if given_keys(stated, "panel_mpa", "plate_mpa") and not stated.modulus_m3:
            raise FieldError("is needed to turn a stress into a moment", "strengths", "modulus_m3")
        for name, detail in (self.fatigue or {}).items():
            if detail.z_m is not None:
                raise FieldError("needs the `section`; or give section_modulus_m3", "fatigue", name, "z_m")

    def _check_loads(self) -> None:
        stated = self.wave_moments or StatedWaveMoments()
        if stated.storm_knm:
            refuse_given(self, "has no use beside wave_moments.storm_knm", "storm")
        if self.route or self.climate:
            return
        if not stated.lifetime_knm:
            raise FieldError("is needed, or else a `climate`, or wave_moments.lifetime_knm", "route")
        unused = set(SailingKeys.model_fields) - {"ship", "life_years"}
        refuse_given(self, "has no use without a route or a climate", *sorted(unused), "nonlinear", "storm")
        for name, loading in (self.conditions or {}).items():
            if keys := given_keys(
                loading, "rao", "draught_m", "block_coefficient", "speed_knots", "nonlinear"
            ):
                raise FieldError("has no use without a route or a climate", "conditions", name, keys[0])
        for name, detail in (self.fatigue or {}).items():
            if not detail.ranges:
                raise FieldError("is needed without a route or a climate", "fatigue", name, "ranges")
        if self.fatigue or (self.section and self.section.corrosion):
            require_given(self, "for fatigue and corrosion", "life_years")

    def _check_frame(self) -> None:
        if self.frame is None and self.targets and self.targets.frame is not None:
            raise FieldError("has no use without a frame", "targets", "frame")
        # A frame that is named by its file is checked once that has been read.
        if not isinstance(self.frame, FrameJob):
            return
        misplaced = given_keys(self.frame, "sweep", "rank", "budget")
        if self.frame.seed:
            misplaced.append("seed")
        if misplaced:
            raise FieldError("belongs to the whole job", "frame", misplaced[0])
        if self.frame.search.level != "mechanism":
            raise FieldError(
                "must be mechanism, since the frame's collapse counts", "frame", "search", "level"
            )
        if self.frame.check is False:
            raise FieldError("is needed, since unzipping alone may miss mechanisms", "frame", "check")
