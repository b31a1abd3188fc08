"""Describe a section, and bend it to collapse in every direction that its job needs."""

import math
from dataclasses import dataclass
from typing import Literal

from hullsure.errors import AnalysisError
from hullsure.jobs._common.section.mesh import MeshedSection
from hullsure.jobs.section.answer import CombinedRow, FourSenses
from hullsure.jobs.section.schema import SectionJob
from hullsure.jobs.section.tasks import describe_section, find_ultimate, follow_collapse
from hullsure.notes import Notes
from hullsure.planning.steps import Model, Plan, Round, Task, call
from hullsure.sections.girder import SENSES, UPRIGHT, components_of
from hullsure.sections.records import Description, NoEquilibrium, Peak, Progress
from hullsure.sections.remarks import no_equilibrium_text, remark_on_collapse, warn_of_gains


@dataclass(frozen=True)
class Strength:
    """What was found of a section as its tables give it.

    Attributes:
        description: Its properties and its elements.
        collapses: By sense. It has hogging and sagging, and each side that has an equilibrium.
        combined: The ultimate moment at each of the job's angles.
        intact_knm: The ultimate moments as built in hogging and sagging, if the section has changed since.
    """

    description: Description
    collapses: dict[str, Progress]
    combined: list[CombinedRow]
    intact_knm: dict[str, float]

    @property
    def upright_knm(self) -> dict[str, float]:
        """The ultimate moments in hogging and in sagging."""
        return {sense: self.collapses[sense]["moment_knm"] for sense in UPRIGHT}

    def at_the_peaks(self, key: Literal["moment_knm", "curvature_per_m"]) -> FourSenses:
        """The moment or the curvature at the collapse in each sense."""
        peaks = {sense: collapse[key] for sense, collapse in self.collapses.items()}
        return FourSenses(
            hog=peaks["hog"], sag=peaks["sag"], port=peaks.get("port"), starboard=peaks.get("starboard")
        )


def strength_plan(
    job: SectionJob, section: MeshedSection, notes: Notes, span: tuple[float, float]
) -> Plan[Strength]:
    """All of a section's collapses, in one round. There is no answer without hogging and sagging."""
    angles_deg = job.angles_deg or []
    description, *outcomes = yield Round(_tasks(job, section), span)
    by_sense: list[Progress | NoEquilibrium] = outcomes[: len(SENSES)]
    peaks: list[Peak | NoEquilibrium] = outcomes[len(SENSES) :]

    collapses = _collapses(by_sense, notes)
    intact_knm = _intact_moments(peaks[len(angles_deg) :])
    combined = _combined(angles_deg, peaks[: len(angles_deg)], notes)
    for sense in UPRIGHT:
        warn_of_gains(sense, collapses[sense], intact_knm.get(sense), notes, buckling=job.section.buckling)
    return Strength(description, collapses, combined, intact_knm)


def _tasks(job: SectionJob, section: MeshedSection) -> list[Task]:
    """The description, the four senses, the job's angles, and then any senses of the intact section."""
    girder = section.girder
    model, seconds = Model.of(girder.plain), 0.002 + 2e-5 * girder.size
    tasks: list[Task] = [call(describe_section, 2 * seconds, model, modulus_mpa=section.modulus_mpa)]
    for angle in SENSES.values():
        tasks.append(call(follow_collapse, seconds, model, angle_deg=angle, steps=job.steps))
    for angle in job.angles_deg or ():
        tasks.append(call(find_ultimate, 5 * girder.seconds, model, angle_deg=angle))
    if intact_girder := section.intact_girder():
        as_built = Model.of(intact_girder.plain)
        tasks += [call(find_ultimate, girder.seconds, as_built, angle_deg=SENSES[sense]) for sense in UPRIGHT]
    return tasks


def _collapses(outcomes: list[Progress | NoEquilibrium], notes: Notes) -> dict[str, Progress]:
    collapses = {}
    for sense, outcome in zip(SENSES, outcomes, strict=True):
        if "reason" not in outcome:
            collapses[sense] = outcome
            remark_on_collapse(sense, outcome, notes)
        elif sense in UPRIGHT:
            raise AnalysisError(no_equilibrium_text(sense, outcome))
        else:
            notes.warn(f"With the {sense} side in tension, {outcome['reason']}.")
    return collapses


def _intact_moments(peaks: list[Peak | NoEquilibrium]) -> dict[str, float]:
    moments = {}
    for sense, peak in zip(UPRIGHT, peaks, strict=False):
        if "reason" in peak:
            raise AnalysisError(no_equilibrium_text(sense, peak))
        moments[sense] = peak["moment_knm"]
    return moments


def _combined(angles_deg: list[float], peaks: list[Peak | NoEquilibrium], notes: Notes) -> list[CombinedRow]:
    rows, unsolved = [], []
    for angle_deg, peak in zip(angles_deg, peaks, strict=True):
        if "reason" in peak:
            moment = math.nan
            unsolved.append(f"{angle_deg:g}°")
        else:
            moment = peak["moment_knm"]
        vertical, horizontal = components_of(moment, angle_deg)
        rows.append(
            CombinedRow(
                angle_deg=angle_deg, moment_knm=moment, vertical_knm=vertical, horizontal_knm=horizontal
            )
        )
    if unsolved:
        notes.warn(f"No equilibrium was found under combined bending at {', '.join(unsolved[:10])}.")
    return rows
