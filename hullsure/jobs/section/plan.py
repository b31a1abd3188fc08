"""The plan of a `section` job."""

import math
from typing import Any

from hullsure.errors import AnalysisError
from hullsure.jobs._common.section.medians import misfit_warnings
from hullsure.jobs._common.section.mesh import notes_of
from hullsure.jobs._common.variables import law_assumptions, unused_warnings
from hullsure.jobs.section.plans.scatter import scatter_plan
from hullsure.jobs.section.prepare import PreparedSection
from hullsure.jobs.section.rule import check_by_the_rule
from hullsure.jobs.section.schema import SectionJob
from hullsure.jobs.section.tasks import describe_section, find_ultimate, follow_collapse
from hullsure.notes import Notes
from hullsure.planning.steps import Answer, Model, Plan, Round, Task
from hullsure.sections.girder import SENSES

UPRIGHT = ("hog", "sag")
# The least gains in moment that are warned of: beyond the rule's last curvature, and from losing steel.
_LATE_GAIN, _GAIN_BY_LOSS = 0.02, 0.005


def section_plan(prepared: PreparedSection) -> Plan[Answer]:
    job, section, notes = prepared.job, prepared.section, notes_of(prepared.section)
    girder, angles = section.girder, job.angles_deg or []
    model, seconds = Model.of(girder.plain), 0.002 + 2e-5 * girder.size
    tasks = [Task(describe_section, {"modulus_mpa": section.modulus_mpa}, 2 * seconds, model)]
    tasks += [
        Task(follow_collapse, {"angle_deg": a, "steps": job.steps}, seconds, model) for a in SENSES.values()
    ]
    tasks += [Task(find_ultimate, {"angle_deg": angle}, 5 * girder.seconds, model) for angle in angles]
    if intact_girder := section.intact_girder():
        as_built = Model.of(intact_girder.plain)
        tasks += [
            Task(find_ultimate, {"angle_deg": SENSES[sense]}, girder.seconds, as_built) for sense in UPRIGHT
        ]
    result, *found = yield Round(tasks, (0, 0.05 if job.section.vary else 1))
    collapses = dict(zip(SENSES, found, strict=False))
    combined, intact = found[len(SENSES) :][: len(angles)], found[len(SENSES) + len(angles) :]
    for sense, each in [*collapses.items(), *zip(UPRIGHT, intact, strict=False)]:
        _remark(sense, each, notes)
    if failed := [f"{angle:g}°" for angle, each in zip(angles, combined, strict=True) if "reason" in each]:
        notes.warn(f"No equilibrium was found under combined bending at {', '.join(failed[:10])}.")
    moments = {sense: each.get("moment_knm") for sense, each in collapses.items()}
    result |= {
        "ultimate_moment_knm": moments,
        "ultimate_curvature_per_m": {sense: each.get("curvature_per_m") for sense, each in collapses.items()},
        "curves": {sense: each.get("curve", []) for sense, each in collapses.items()},
        "failures": {sense: each.get("failures", []) for sense, each in collapses.items()},
        "combined": list(map(_combined, angles, combined)),
        "residual": _residual(job, moments, intact) if intact or job.design_moment_knm else None,
        "csr": None,
        "statistics": None,
    }
    _warn_of_gains(collapses, dict(zip(UPRIGHT, intact, strict=False)), notes, buckling=job.section.buckling)
    if job.model_bias and not result["residual"]:
        notes.warn(
            "model_bias has no effect: it enters only the residual indices, which need "
            "damage, corrosion or design_moment_knm."
        )
    elif job.model_bias:
        notes.assume(
            "model_bias enters damaged_strength_ratio and reserve_index, and no moment or CSR check."
        )
    if job.csr:
        result |= check_by_the_rule(job.csr, moments, notes)
    spent = None
    if problem := prepared.problem:
        result["statistics"], spent = yield from scatter_plan(job, section, problem, collapses, notes)
        notes.add(Notes(law_assumptions(problem.laws, correlated=bool(problem.pairs))))
        unused = unused_warnings(job.variables or (), problem.laws)
        notes.add(Notes(warnings=[*misfit_warnings(section, problem.medians), *unused]))
    return Answer(result | {"assumptions": notes.assumptions}, notes.warnings, spent)


def _remark(sense: str, collapse: dict[str, Any], notes: Notes) -> None:
    if "reason" in collapse:
        if sense in UPRIGHT:
            raise AnalysisError(f"in {sense}ging, {collapse['reason']}")
        notes.warn(f"With the {sense} side in tension, {collapse['reason']}.")
    elif collapse.get("unsolved"):
        notes.warn(f"{collapse['unsolved']} points of the {sense} curve have no equilibrium, and are null.")
    if collapse.get("still_rising"):
        notes.assume("Where the moment still rises at 30 times the first-yield curvature, it is taken there.")


def _warn_of_gains(
    collapses: dict[str, dict[str, Any]], intact: dict[str, dict[str, Any]], notes: Notes, *, buckling: bool
) -> None:
    """Of strength that the method finds, and that a designer should not count on."""
    for sense in UPRIGHT:
        collapse = collapses[sense]
        moment, by_the_rule = collapse["moment_knm"], collapse["within_rules_end_knm"]
        if buckling and moment > (1 + _LATE_GAIN) * by_the_rule:
            notes.warn(
                f"In {sense}ging the ultimate moment, {moment:,.0f} kN·m, is reached only at "
                f"{collapse['first_yield_curvatures']:.2g} times the first-yield curvature. The rule's "
                f"procedure ends at 3 times, with {by_the_rule:,.0f} kN·m."
            )
        as_built = intact[sense]["moment_knm"] if intact else moment
        if moment > (1 + _GAIN_BY_LOSS) * as_built:
            notes.warn(
                f"In {sense}ging the section comes out {moment / as_built - 1:.1%} stronger than as built, "
                "which the method allows when a flange buckles early. Count on no more than the intact "
                f"{as_built:,.0f} kN·m."
            )


def _combined(angle_deg: float, found: dict[str, Any]) -> dict[str, Any]:
    moment, angle = found.get("moment_knm", math.nan), math.radians(angle_deg)
    vertical, horizontal = (moment * round(part(angle), 15) for part in (math.cos, math.sin))
    return {
        "angle_deg": angle_deg,
        "moment_knm": moment,
        "vertical_knm": vertical,
        "horizontal_knm": horizontal,
    }


def _residual(job: SectionJob, moments: dict[str, Any], intact: list[dict[str, Any]]) -> dict[str, Any]:
    """SSC-354, eq. 2.4 to 2.6."""
    bias, found = job.model_bias or 1, {}
    for number, sense in enumerate(UPRIGHT):
        whole = intact[number]["moment_knm"] if intact else moments[sense]
        design = job.design_moment_knm and getattr(job.design_moment_knm, sense)
        found[sense] = {
            "intact_knm": whole,
            "residual_index": moments[sense] / whole,
            "damaged_strength_ratio": bias * moments[sense] / whole,
            "reserve_index": design and bias * whole / design,
            "margin_knm": design and moments[sense] - design,
        }
    return found
