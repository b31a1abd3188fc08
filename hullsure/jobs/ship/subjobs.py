"""The jobs of other kinds that a `ship` job is made of, each written from its keys and prepared."""

import math
from dataclasses import replace
from typing import Any, TypeVar

from hullsure.errors import FieldError, below
from hullsure.formats.data_files import DataFiles
from hullsure.formats.schema import Schema
from hullsure.jobs._common.job import Budget
from hullsure.jobs._common.sea.life import LoadingKeys, SailingKeys
from hullsure.jobs._common.sea.seaway import SeaKeys
from hullsure.jobs._common.sea.zones import ZoneKeys, times_of
from hullsure.jobs._common.section.schema import Section
from hullsure.jobs._registry import KINDS
from hullsure.jobs.fatigue.prepare import PreparedFatigue
from hullsure.jobs.fatigue.schema import DetailKeys
from hullsure.jobs.long_term.prepare import PreparedLongTerm
from hullsure.jobs.reliability.prepare import PreparedReliability
from hullsure.jobs.route.prepare import PreparedRoute
from hullsure.jobs.sea_state.prepare import PreparedSeaState
from hullsure.jobs.section.prepare import PreparedSection
from hullsure.jobs.ship.parts import ShipLoading, Storm
from hullsure.jobs.ship.schema import ShipJob
from hullsure.notes import Notes
from hullsure.sections.corrosion import WastedAway
from hullsure.ship.ageing import fifths_of_life

ONLY_CONDITION, ONLY_ROUTE = "in service", "the route"
_HOURS_A_YEAR = 8766
# The design storm of SSC-398's examples.
_USUAL_STORM = {
    "encounter_probability": 0.059,
    "correlation": 0.6,
    "heading_deg": [180.0],
    "speed_knots": [6.0],
    "duration_hours": 3.0,
}
# The significant wave heights whose probability of being met is listed.
_LISTED_HEIGHTS_M = [float(height) for height in range(2, 25)]
_WithWaves = TypeVar("_WithWaves", PreparedLongTerm, PreparedSeaState, PreparedFatigue)


def _keys(part: Schema, schema: type[Schema]) -> dict[str, Any]:
    """The values that the part gives to the keys of one of its bases."""
    return {key: value for key in schema.model_fields if (value := getattr(part, key)) is not None}


def _as_a_part(prepared: _WithWaves) -> _WithWaves:
    """Drop a job's warnings of keys without effect, since those keys may serve another part of the ship's."""
    return replace(prepared, idle_warnings=())


def conditions_of(job: ShipJob) -> dict[str, ShipLoading]:
    """The ship's loading conditions by name. A job that lists none has one."""
    return job.conditions or {ONLY_CONDITION: ShipLoading(share=1, still_water_knm=job.still_water_knm or 0)}


def _design_storm(job: ShipJob) -> Storm:
    """The job's storm, with the usual value of each key that it leaves out."""
    return Storm().model_copy(update=_USUAL_STORM | _keys(job.storm or Storm(), Storm))


def _sailing_keys(job: ShipJob) -> dict[str, Any]:
    """The job's keys for a life at sea, with Jensen's formula where it has no transfer function."""
    keys = _keys(job, SailingKeys)
    if job.rao or all(loading.rao for loading in conditions_of(job).values()):
        return keys
    if not job.ship:
        raise FieldError("is needed, or else transfer functions in `rao`", "ship")
    return keys | {"rao": "jensen"}


def long_term_job(job: ShipJob, condition: str, files: DataFiles) -> PreparedLongTerm:
    """The lifetime loads, as if the whole life were spent in this loading condition."""
    loading = _keys(conditions_of(job)[condition], LoadingKeys) | {"share": 1}
    data = _sailing_keys(job) | {"nonlinear": job.nonlinear, "conditions": {condition: loading}}
    prepared: PreparedLongTerm = KINDS["long_term"].validate_and_prepare(data, files)
    source = prepared.life.conditions[condition].source
    if source.unit != "kN·m" or source.quantity not in (None, "vertical_bending"):
        response = f"{source.quantity or 'a response'} in {source.unit or 'no stated unit'}"
        path = ("conditions", condition, "rao") if "rao" in loading else ("rao",)
        raise FieldError(f"must be the vertical bending moment amidships in kN·m, and is {response}", *path)
    return _as_a_part(prepared)


def route_job(job: ShipJob, files: DataFiles) -> PreparedRoute:
    """The probability of meeting each wave height, from which the design storm follows."""
    storm = _design_storm(job)
    assert storm.duration_hours
    waters = _keys(job, ZoneKeys) | {"routes": {ONLY_ROUTE: job.route}}
    if job.climate:
        route = {"zones": {"the climate": job.years_at_sea}}
        waters = {"zones": {"the climate": {"climate": job.climate}}, "routes": {ONLY_ROUTE: route}}
    asked = {
        "wave_heights_m": sorted({*_LISTED_HEIGHTS_M, storm.wave_height_m or _LISTED_HEIGHTS_M[0]}),
        "sea_states_per_year": _HOURS_A_YEAR / storm.duration_hours,
        "correlation": storm.correlation,
        "target_probability": None if storm.wave_height_m else storm.encounter_probability,
        "speed_knots": job.speed_knots,
    }
    try:
        prepared: PreparedRoute = KINDS["route"].validate_and_prepare(waters | asked, files)
    except FieldError as error:
        raise FieldError(error.problem, *(("climate",) if job.climate else error.path)) from None
    return prepared


def storm_job(job: ShipJob, condition: str, wave_height_m: float, files: DataFiles) -> PreparedSeaState:
    """The loads in a design storm of this height."""
    loading = conditions_of(job)[condition]
    # The life's defaults may follow from its climate, and do not hold for one storm.
    data = (
        _keys(job, SeaKeys) | _keys(_design_storm(job), Storm) | {"wave_height_m": wave_height_m, "risk": 0.5}
    )
    data |= {"rao": loading.rao or _sailing_keys(job)["rao"], "nonlinear": loading.nonlinear or job.nonlinear}
    if job.ship:
        trim = {key: size for key in ("draught_m", "block_coefficient") if (size := getattr(loading, key))}
        data["ship"] = job.ship.model_copy(update=trim)
    del data["encounter_probability"], data["correlation"]
    try:
        prepared: PreparedSeaState = KINDS["sea_state"].validate_and_prepare(data, files)
    except FieldError as error:
        raise FieldError(
            f"in the design storm, {' '.join(map(str, error.path))} {error.problem}", "storm"
        ) from None
    return _as_a_part(prepared)


def fatigue_job(job: ShipJob, name: str, modulus_m3: float | None, files: DataFiles) -> PreparedFatigue:
    """The fatigue of a detail, whose stress is the bending moment over `modulus_m3` unless it has ranges."""
    detail = (job.fatigue or {})[name]
    data = _keys(detail, DetailKeys) | {"years": [age for age in ages_of(job) if age] or None}
    if detail.ranges:
        data["life_years"] = life_years_of(job)
    else:
        linear = {
            condition: _keys(loading, LoadingKeys) | {"nonlinear": None}
            for condition, loading in conditions_of(job).items()
        }
        data |= _sailing_keys(job) | {"conditions": linear, "section_modulus_m3": modulus_m3}
    with below("fatigue", name):
        prepared: PreparedFatigue = KINDS["fatigue"].validate_and_prepare(data, files)
    return _as_a_part(prepared)


def aged_section_job(section: Section, age_years: float, files: DataFiles) -> PreparedSection:
    """The strength of a section that has corroded for so long."""
    assert section.corrosion
    corrosion = section.corrosion.model_copy(update={"age_years": age_years})
    data = {"section": _keys(section, Section) | {"corrosion": corrosion}}
    try:
        prepared: PreparedSection = KINDS["section"].validate_and_prepare(data, files)
    except FieldError as error:
        problem = error.problem
        if isinstance(problem, WastedAway):
            problem = problem.at_age(age_years)
        raise FieldError(problem, "section", "corrosion") from None
    return prepared


def reliability_job(**keys: object) -> PreparedReliability:
    """The `reliability` job with these keys, for some of the hull's limit states."""
    prepared: PreparedReliability = KINDS["reliability"].validate_and_prepare(keys, DataFiles({}))
    return prepared


def half_the_samples(job: ShipJob) -> Budget | None:
    """The budget of each of the two parts that sample: the frame, and the check of the hull."""
    samples = job.budget and job.budget.samples
    return Budget(samples=max(samples // 2, 1)) if samples else None


def stated_years(job: ShipJob) -> tuple[float | None, float | None]:
    """The years at sea and the years of life, as far as the job or its route gives them."""
    return times_of(job, job.route) if job.route else (job.years_at_sea, job.life_years)


def life_years_of(job: ShipJob) -> float | None:
    """The ship's life, which is its years at sea if the job gives none."""
    at_sea, life = stated_years(job)
    return life or at_sea or (math.fsum(job.route.zones.values()) if job.route and job.route.zones else None)


def ages_of(job: ShipJob) -> list[float]:
    """The ages at which β is traced. There are none without corrosion."""
    if not (job.section and job.section.corrosion):
        return []
    life_years = life_years_of(job)
    assert life_years
    return sorted(set(fifths_of_life(life_years) if job.ages_years is None else job.ages_years))


def remark_on_storm(job: ShipJob, notes: Notes) -> None:
    """Say which of the design storm's keys take their defaults."""
    stated = _keys(job.storm or Storm(), Storm)
    of_its_height = {
        "encounter_probability": "is met with a probability of 0.059",
        "correlation": "has a correlation of 0.6 between zones",
    }
    of_its_loads = {
        "heading_deg": "comes from ahead",
        "speed_knots": "is met at 6 knots",
        "duration_hours": "lasts 3 hours",
    }
    defaults = of_its_loads if "wave_height_m" in stated else of_its_height | of_its_loads
    if assumed := [text for key, text in defaults.items() if key not in stated]:
        notes.assume(f"As in SSC-398's examples, the design storm {'; '.join(assumed)}.")
