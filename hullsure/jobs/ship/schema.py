"""The `ship` job: SSC-398's whole assessment, from a route and scantlings to system reliability."""

from typing import Annotated, Literal

from pydantic import Field

from hullsure.errors import FieldError
from hullsure.formats.schema import (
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
from hullsure.jobs.ship.models import HULL_MODES, Service, Targets, Uncertainties, scatter_models
from hullsure.jobs.ship.parts import Detail, ShipLoading, StillWaterMoment, Storm, Strengths, WaveMoments

_Age = Annotated[Number, Field(ge=0, le=200)]


class ShipJob(SailingKeys, Job):
    """Strengths come from the `section` and loads from the `route`, unless they are given."""

    kind: Literal["ship"] = "ship"
    service: Service
    section: Section | None = None
    strengths: Strengths | None = None
    conditions: Annotated[dict[Name, ShipLoading], NOT_EMPTY, Field(max_length=50)] | None = None
    still_water_knm: StillWaterMoment | None = None
    nonlinear: Nonlinear | None = None
    storm: Storm | None = None
    wave_moments: WaveMoments | None = None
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
        for name, model in scatter_models(self.service, self.uncertainty).items():
            if not model.bias and name not in ("still_water", "slamming", "slamming_factor"):
                raise FieldError("must be above 0", "uncertainty", name, "bias")
            if not model.cov and name in HULL_MODES:
                raise FieldError("must be above 0 for a strength", "uncertainty", name, "cov")

    def _check_strengths(self) -> None:
        corrosion, given = self.section and self.section.corrosion, self.strengths or Strengths()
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
        if not (given.ultimate_knm and given.ultimate_knm.hog and given.ultimate_knm.sag):
            raise FieldError("is needed, or else `strengths` with ultimate_knm both ways", "section")
        if given_keys(given, "panel_mpa", "plate_mpa") and not given.modulus_m3:
            raise FieldError("is needed to turn a stress into a moment", "strengths", "modulus_m3")
        for name, detail in (self.fatigue or {}).items():
            if detail.z_m is not None:
                raise FieldError("needs the `section`; or give section_modulus_m3", "fatigue", name, "z_m")

    def _check_loads(self) -> None:
        given = self.wave_moments or WaveMoments()
        if given.storm_knm:
            refuse_given(self, "has no use beside wave_moments.storm_knm", "storm")
        if self.route or self.climate:
            return
        if not given.lifetime_knm:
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
        if self.frame is None:
            if self.targets and self.targets.frame is not None:
                raise FieldError("has no use without a frame", "targets", "frame")
        elif isinstance(self.frame, str):
            # Its file is read when the job is run.
            return
        elif own := given_keys(self.frame, "sweep", "rank", "budget") + ["seed"] * bool(self.frame.seed):
            raise FieldError("belongs to the whole job", "frame", own[0])
        elif self.frame.search.level != "mechanism":
            raise FieldError(
                "must be mechanism, since the frame's collapse counts", "frame", "search", "level"
            )
        elif self.frame.check is False:
            raise FieldError("is needed, since unzipping alone may miss mechanisms", "frame", "check")
