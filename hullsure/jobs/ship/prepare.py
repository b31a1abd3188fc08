"""From a `ship` job to the jobs of other kinds that it is made of."""

from dataclasses import dataclass
from typing import Any

from hullsure.errors import FieldError, below
from hullsure.formats.data_files import DataFiles
from hullsure.jobs._common.sea.idle_keys import idle_in_life
from hullsure.jobs._common.sea.life_building import Waters, read_waters
from hullsure.jobs._common.sea.rao_reading import read_raos
from hullsure.jobs._common.section.mesh import MeshedSection, mesh_section
from hullsure.jobs._common.sources import Sources, with_inner_job
from hullsure.jobs._registry import KINDS
from hullsure.jobs.fatigue.prepare import PreparedFatigue
from hullsure.jobs.frame.prepare import PreparedFrame, prepare_frame
from hullsure.jobs.long_term.prepare import PreparedLongTerm
from hullsure.jobs.route.prepare import PreparedRoute
from hullsure.jobs.sea_state.prepare import PreparedSeaState
from hullsure.jobs.section.prepare import PreparedSection, prepare_section
from hullsure.jobs.section.schema import SectionJob
from hullsure.jobs.ship import subjobs
from hullsure.jobs.ship.parts import ShipLoading, StatedWaveMoments
from hullsure.jobs.ship.schema import ShipJob
from hullsure.notes import Notes

# The share by which the section's breadth may differ from the ship's.
_BREADTH_SLACK = 0.1
# These stand in for values that the plan finds, so that the jobs which need them can be checked first.
_TRIAL_WAVE_HEIGHT_M, _TRIAL_MODULUS_M3 = 10, 1


@dataclass(frozen=True, kw_only=True)
class PreparedShip:
    """A `ship` job with its parts. Those that need another's result are checked, and built again with it.

    Attributes:
        section: The section as the job gives it.
        conditions: The loading conditions by name.
        long_terms: The lifetime loads by loading condition, unless the job gives them.
        replaced_long_terms: By condition, those that the job replaces by its own loads, while a fatigue
            detail's stresses still follow them.
        route: The job that finds the design storm, if there is one.
        age_years: The age that is assessed, which is None without corrosion.
        ages: Those at which β is traced.
        sections: The section at each age that is needed, or at None without corrosion.
    """

    job: ShipJob
    files: DataFiles
    section: MeshedSection | None
    frame: PreparedFrame | None
    conditions: dict[str, ShipLoading]
    long_terms: dict[str, PreparedLongTerm]
    replaced_long_terms: dict[str, PreparedLongTerm]
    route: PreparedRoute | None
    life_years: float | None
    age_years: float | None
    ages: list[float]
    sections: dict[float | None, PreparedSection]
    notes: Notes

    @property
    def age_as_built(self) -> float | None:
        """The key in `sections` of the section as it was built."""
        return None if self.age_years is None else 0.0

    @property
    def storm_height_m(self) -> float | None:
        """The height of the design storm, if the job gives it."""
        return self.job.storm.wave_height_m if self.job.storm else None

    def storm(self, condition: str, wave_height_m: float) -> PreparedSeaState:
        """The job for the loads of a loading condition in a design storm of this height."""
        return subjobs.storm_job(self.job, condition, wave_height_m, self.files)

    def fatigue(self, detail: str, modulus_m3: float | None) -> PreparedFatigue:
        """The job for the fatigue of a detail that has this section modulus."""
        return subjobs.fatigue_job(self.job, detail, modulus_m3, self.files)


def with_tables(data: dict[str, Any], files: DataFiles) -> tuple[dict[str, Any], Sources]:
    """The job with the content of its frame's file and tables, and where each part came from."""
    return with_inner_job(data, "frame", files, KINDS["frame"].with_tables)


def prepare_ship(job: ShipJob, files: DataFiles) -> PreparedShip:
    """Read the ship's files, and check every job that its plan will run."""
    notes, conditions = Notes(), subjobs.conditions_of(job)
    moments = job.wave_moments or StatedWaveMoments()
    # Read here, so that a fault is named by the ship's keys and not by those of a job inside it.
    waters = read_waters(job, files)
    with below("section"):
        section = mesh_section(job.section, files) if job.section else None
    for name, loading in conditions.items():
        read_raos(loading.rao, files, "conditions", name, "rao")
    frame = _frame(job, files)

    sails = bool(job.route or job.climate)
    lives = {name: subjobs.long_term_job(job, name, files) for name in conditions} if sails else {}
    replaced_lives = {}
    if moments.lifetime_knm and not all(detail.ranges for detail in (job.fatigue or {}).values()):
        replaced_lives = lives
    route = subjobs.route_job(job, files) if sails and not moments.storm_knm else None
    storms = _trial_storms(job, files, notes) if route else []
    if sails:
        notes.add(Notes(warnings=_idle_keys(job, waters, lives, storms)))
    at_sea, life = subjobs.stated_years(job)
    if not life and (at_sea or job.route):
        notes.assume("The job has no life_years, so the ship's life is its years at sea.")
    age_years, sections = _sections(job, section, files, notes) if section else (None, {})
    for name, detail in (job.fatigue or {}).items():
        if section and detail.z_m is not None:
            _check_height(section, name, detail.z_m)
        subjobs.fatigue_job(job, name, _TRIAL_MODULUS_M3, files)
    return PreparedShip(
        job=job,
        files=files,
        section=section,
        frame=frame,
        conditions=conditions,
        long_terms={} if moments.lifetime_knm else lives,
        replaced_long_terms=replaced_lives,
        route=route,
        life_years=subjobs.life_years_of(job),
        age_years=age_years,
        ages=subjobs.ages_of(job),
        sections=sections,
        notes=notes,
    )


def _frame(job: ShipJob, files: DataFiles) -> PreparedFrame | None:
    if job.frame is None:
        return None
    if isinstance(job.frame, str):
        raise FieldError("cannot change which file the frame comes from; make a job of each", "sweep")
    with below("frame"):
        frame = prepare_frame(job.frame, files)
    if not frame.layout.random:
        raise FieldError("needs a random load or strength", "frame")
    return frame


def _idle_keys(
    job: ShipJob, waters: Waters, lives: dict[str, PreparedLongTerm], storms: list[PreparedSeaState]
) -> list[str]:
    """The warnings of keys that none of the loading conditions uses."""
    sailed = [long_term.life.conditions[name] for name, long_term in lives.items()]
    in_a_storm = any(storm.study.is_interpolated for storm in storms)
    return list(idle_in_life(job, waters.climate, job.conditions, sailed, interpolated_elsewhere=in_a_storm))


def _trial_storms(job: ShipJob, files: DataFiles, notes: Notes) -> list[PreparedSeaState]:
    """Each loading condition in a storm, which checks its job before the design storm's height is known."""
    trial_height_m = (job.storm.wave_height_m if job.storm else None) or _TRIAL_WAVE_HEIGHT_M
    subjobs.remark_on_storm(job, notes)
    return [subjobs.storm_job(job, name, trial_height_m, files) for name in subjobs.conditions_of(job)]


def _sections(
    job: ShipJob, section: MeshedSection, files: DataFiles, notes: Notes
) -> tuple[float | None, dict[float | None, PreparedSection]]:
    """The age that is assessed, and the section at that and every other. Without corrosion it is None."""
    breadth_m = section.hull.breadth_m
    if job.ship and abs(breadth_m / job.ship.breadth_m - 1) > _BREADTH_SLACK:
        notes.warn(
            f"The section is {breadth_m:.4g} m broad, and the ship {job.ship.breadth_m:g} m. Check the "
            "section's units, and its `mirror`."
        )
    if not section.keys.corrosion:
        return None, {None: prepare_section(SectionJob(section=section.keys), files)}
    assessed = subjobs.life_years_of(job) if job.age_years is None else job.age_years
    assert assessed is not None
    ages = {assessed, *subjobs.ages_of(job)}
    # Strengths and moduli that the job gives are compared with the section as it was built.
    if job.strengths or any(detail.section_modulus_m3 for detail in (job.fatigue or {}).values()):
        ages.add(0.0)
    return assessed, {age: subjobs.aged_section_job(section.keys, age, files) for age in sorted(ages)}


def _check_height(section: MeshedSection, detail: str, z_m: float) -> None:
    hull = section.hull
    heights = [z for path in hull.paths for z in path.outline()[:, 1].tolist()]
    if not min(heights) - 0.1 * hull.depth_m <= z_m <= max(heights) + 0.1 * hull.depth_m:
        problem = f"is outside the section, which reaches from {min(heights):.4g} to {max(heights):.4g} m"
        raise FieldError(problem, "fatigue", detail, "z_m")
