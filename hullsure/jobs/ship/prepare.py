"""The jobs of other kinds that a `ship` job is made of."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any, TypeVar

from hullsure.errors import FieldError, below
from hullsure.formats.data_files import DataFiles
from hullsure.formats.schema import Schema
from hullsure.formats.validation import validate
from hullsure.jobs._common.sea.idle_keys import idle_in_life
from hullsure.jobs._common.sea.life import LoadingKeys, SailingKeys
from hullsure.jobs._common.sea.seaway import SeaKeys
from hullsure.jobs._common.sea.zones import ZoneKeys, times_of
from hullsure.jobs._common.section.schema import Section
from hullsure.jobs.fatigue.schema import DetailKeys, FatigueJob
from hullsure.jobs.long_term.schema import LongTermJob
from hullsure.jobs.route.schema import RouteJob
from hullsure.jobs.sea_state.schema import SeaStateJob
from hullsure.jobs.section.schema import SectionJob
from hullsure.jobs.ship.parts import Detail, ShipLoading, Storm, WaveMoments
from hullsure.notes import Notes

if TYPE_CHECKING:
    from hullsure.jobs.ship.schema import ShipJob

ONLY_CONDITION, ONLY_ROUTE = "in service", "the route"
_HOURS_A_YEAR = 8766
# Those of SSC-398's examples.
_STORM: dict[str, Any] = {
    "encounter_probability": 0.059,
    "correlation": 0.6,
    "heading_deg": [180.0],
    "speed_knots": [6.0],
    "duration_hours": 3.0,
}
_HEIGHTS_M = [float(height) for height in range(2, 25)]
# The share by which the section's breadth may differ from the ship's.
_BREADTH_SLACK = 0.1
_WithWaves = TypeVar("_WithWaves", LongTermJob, SeaStateJob, FatigueJob)


def _keys(part: Schema, schema: type[Schema]) -> dict[str, Any]:
    """The values that the part gives to the keys of one of its bases."""
    return {key: value for key in schema.model_fields if (value := getattr(part, key)) is not None}


def _as_a_part(job: _WithWaves) -> _WithWaves:
    """Drop a job's warnings of keys without effect, since those keys may serve another part of the ship's."""
    job._idle = []
    return job


class Subjobs:
    """All are checked when this is built. Those that need another's result are built again with it."""

    def __init__(self, job: ShipJob, files: DataFiles) -> None:
        self._job, self._files, self.notes = job, files, Notes()
        self.conditions = job.conditions or {
            ONLY_CONDITION: ShipLoading(share=1, still_water_knm=job.still_water_knm or 0)
        }
        self._storm = Storm().model_copy(update=_STORM | _keys(job.storm or Storm(), Storm))
        self._sailing = _keys(job, SailingKeys)
        self.long_terms: dict[str, LongTermJob] = {}
        # Those whose loads the job replaces by its own, while a fatigue detail's stresses still follow them.
        self.replaced_long_terms: dict[str, LongTermJob] = {}
        self.route: RouteJob | None = None
        given, sails = job.wave_moments or WaveMoments(), bool(job.route or job.climate)
        if sails and not (job.rao or all(each.rao for each in self.conditions.values())):
            if not job.ship:
                raise FieldError("is needed, or else transfer functions in `rao`", "ship")
            self._sailing["rao"] = "jensen"
        if sails:
            lives = {name: self._long_term(name) for name in self.conditions}
            if not given.lifetime_knm:
                self.long_terms = lives
            elif not all(detail.ranges for detail in (job.fatigue or {}).values()):
                self.replaced_long_terms = {f"Lifetime loads, {name}": life for name, life in lives.items()}
            sailed = [life._life.conditions[name] for name, life in lives.items()]
            self.notes.add(Notes(warnings=list(idle_in_life(job, job.conditions, sailed))))
        self.has_storm = sails and not given.storm_knm
        if self.has_storm:
            self.route = self._route()
            for name in self.conditions:
                self.storm(name, self.storm_height_m or 10)
            self._remark_on_storm()
        self.life_years = self._life_years()
        self.age_years, self.sections = self._sections()
        for name, detail in (job.fatigue or {}).items():
            self._check_height(name, detail)
            self.fatigue(name, 1)

    @property
    def storm_height_m(self) -> float | None:
        return self._storm.wave_height_m

    def _long_term(self, name: str) -> LongTermJob:
        """As if the whole life were spent in this condition."""
        own = _keys(self.conditions[name], LoadingKeys) | {"share": 1}
        data = self._sailing | {"nonlinear": self._job.nonlinear, "conditions": {name: own}}
        job = _as_a_part(validate(LongTermJob, data, self._files))
        source = job._life.conditions[name].source
        if source.unit != "kN·m" or source.quantity not in (None, "vertical_bending"):
            found = f"{source.quantity or 'a response'} in {source.unit or 'no stated unit'}"
            path = ("conditions", name, "rao") if "rao" in own else ("rao",)
            raise FieldError(f"must be the vertical bending moment amidships in kN·m, and is {found}", *path)
        return job

    def _route(self) -> RouteJob:
        job, storm = self._job, self._storm
        where = _keys(job, ZoneKeys) | {"routes": {ONLY_ROUTE: job.route}}
        if job.climate:
            route = {"zones": {"the climate": job.years_at_sea}}
            where = {"zones": {"the climate": {"climate": job.climate}}, "routes": {ONLY_ROUTE: route}}
        asked = {
            "wave_heights_m": sorted({*_HEIGHTS_M, storm.wave_height_m or _HEIGHTS_M[0]}),
            "sea_states_per_year": _HOURS_A_YEAR / (storm.duration_hours or 0),
            "correlation": storm.correlation,
            "target_probability": None if storm.wave_height_m else storm.encounter_probability,
            "speed_knots": job.speed_knots,
        }
        try:
            return validate(RouteJob, where | asked, self._files)
        except FieldError as error:
            raise FieldError(error.problem, *(("climate",) if job.climate else error.path)) from None

    def storm(self, name: str, wave_height_m: float) -> SeaStateJob:
        loading, job = self.conditions[name], self._job
        # The life's defaults may follow from its climate, and do not hold for one storm.
        data = _keys(job, SeaKeys) | _keys(self._storm, Storm) | {"wave_height_m": wave_height_m, "risk": 0.5}
        data |= {"rao": loading.rao or self._sailing["rao"], "nonlinear": loading.nonlinear or job.nonlinear}
        if job.ship:
            trim = {
                key: size for key in ("draught_m", "block_coefficient") if (size := getattr(loading, key))
            }
            data["ship"] = job.ship.model_copy(update=trim)
        del data["encounter_probability"], data["correlation"]
        try:
            return _as_a_part(validate(SeaStateJob, data, self._files))
        except FieldError as error:
            raise FieldError(
                f"in the design storm, {' '.join(map(str, error.path))} {error.problem}", "storm"
            ) from None

    def fatigue(self, name: str, modulus_m3: float | None) -> FatigueJob:
        detail = (self._job.fatigue or {})[name]
        data = _keys(detail, DetailKeys) | {"years": [age for age in self.ages if age] or None}
        if detail.ranges:
            data["life_years"] = self.life_years
        else:
            linear = {
                name: _keys(each, LoadingKeys) | {"nonlinear": None} for name, each in self.conditions.items()
            }
            data |= self._sailing | {"conditions": linear, "section_modulus_m3": modulus_m3}
        with below("fatigue", name):
            return _as_a_part(validate(FatigueJob, data, self._files))

    @property
    def ages(self) -> list[float]:
        """Those at which β is traced."""
        job = self._job
        if not (job.section and job.section.corrosion):
            return []
        assert self.life_years
        fifths = [float(f"{self.life_years * fifth / 5:.12g}") for fifth in range(6)]
        return sorted(set(fifths if job.ages_years is None else job.ages_years))

    def _life_years(self) -> float | None:
        job = self._job
        at_sea, life = times_of(job, job.route) if job.route else (job.years_at_sea, job.life_years)
        if not life and (at_sea or job.route):
            self.notes.assume("The job has no life_years, so the ship's life is its years at sea.")
        return (
            life or at_sea or (math.fsum(job.route.zones.values()) if job.route and job.route.zones else None)
        )

    def _sections(self) -> tuple[float | None, dict[float | None, SectionJob]]:
        """The age that is assessed, and the section at that and every other. Without corrosion it is None."""
        job = self._job
        if not job.section:
            return None, {}
        breadth_m = job.section._hull.breadth_m
        if job.ship and abs(breadth_m / job.ship.breadth_m - 1) > _BREADTH_SLACK:
            self.notes.warn(
                f"The section is {breadth_m:.4g} m broad, and the ship {job.ship.breadth_m:g} m. Check the "
                "section's units, and its `mirror`."
            )
        if not job.section.corrosion:
            return None, {None: SectionJob(section=job.section)}
        age = self.life_years if job.age_years is None else job.age_years
        assert age is not None
        ages = {age, *self.ages}
        # Strengths and moduli that the job gives are compared with the section as it was built.
        if job.strengths or any(detail.section_modulus_m3 for detail in (job.fatigue or {}).values()):
            ages.add(0.0)
        return age, {each: self._aged(job.section, each) for each in sorted(ages)}

    def _aged(self, section: Section, age: float) -> SectionJob:
        assert section.corrosion
        corrosion = section.corrosion.model_copy(update={"age_years": age})
        try:
            return validate(
                SectionJob, {"section": _keys(section, Section) | {"corrosion": corrosion}}, self._files
            )
        except FieldError as error:
            problem = error.problem.replace("at this age", f"at {age:g} years")
            raise FieldError(problem, "section", "corrosion") from None

    def _check_height(self, name: str, detail: Detail) -> None:
        if detail.z_m is None or not self._job.section:
            return
        hull = self._job.section._hull
        heights = [z for path in hull.paths for z in path.outline()[:, 1].tolist()]
        if not min(heights) - 0.1 * hull.depth_m <= detail.z_m <= max(heights) + 0.1 * hull.depth_m:
            problem = f"is outside the section, which reaches from {min(heights):.4g} to {max(heights):.4g} m"
            raise FieldError(problem, "fatigue", name, "z_m")

    def _remark_on_storm(self) -> None:
        given = _keys(self._job.storm or Storm(), Storm)
        texts = {
            "encounter_probability": "is met with a probability of 0.059",
            "correlation": "has a correlation of 0.6 between zones",
            "heading_deg": "comes from ahead",
            "speed_knots": "is met at 6 knots",
            "duration_hours": "lasts 3 hours",
        }
        used = list(texts)[2 * bool(self.storm_height_m) :]
        if assumed := [texts[key] for key in used if key not in given]:
            self.notes.assume(f"As in SSC-398's examples, the design storm {'; '.join(assumed)}.")
