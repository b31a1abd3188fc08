"""The plan of a `section` job."""

from hullsure.jobs._common.section.medians import misfit_warnings
from hullsure.jobs._common.section.mesh import notes_of
from hullsure.jobs._common.variables import law_assumptions, unused_warnings
from hullsure.jobs.section.answer import SectionAnswer
from hullsure.jobs.section.plans.collapses import Strength, strength_plan
from hullsure.jobs.section.plans.rule_check import check_by_the_rule
from hullsure.jobs.section.plans.scatter import scatter_plan
from hullsure.jobs.section.prepare import PreparedSection
from hullsure.jobs.section.schema import SectionJob
from hullsure.notes import Notes
from hullsure.planning.steps import Answer, Plan
from hullsure.sections.girder import SENSES
from hullsure.sections.residual import ResidualIndices, residual_indices


def section_plan(prepared: PreparedSection) -> Plan[Answer[SectionAnswer]]:
    """Bend the section to collapse and check its moments, and then sample it if it is random."""
    job, section, notes = prepared.job, prepared.section, notes_of(prepared.section)
    strength = yield from strength_plan(job, section, notes, (0, 0.05 if job.section.vary else 1))
    collapses = strength.collapses
    residual = _residual(job, strength, notes)
    rule = check_by_the_rule(job.csr, strength.upright_knm, notes)
    statistics, spent = None, None
    if problem := prepared.problem:
        statistics, spent = yield from scatter_plan(job, section, problem, collapses, notes)
        notes.add(Notes(law_assumptions(problem.laws, correlated=bool(problem.pairs))))
        unused = unused_warnings(job.variables or (), problem.laws)
        notes.add(Notes(warnings=[*misfit_warnings(section, problem.medians), *unused]))
    result: SectionAnswer = {
        **strength.description,
        "ultimate_moment_knm": strength.at_the_peaks("moment_knm"),
        "ultimate_curvature_per_m": strength.at_the_peaks("curvature_per_m"),
        "curves": {sense: collapses[sense]["curve"] if sense in collapses else [] for sense in SENSES},
        "failures": {sense: collapses[sense]["failures"] if sense in collapses else [] for sense in SENSES},
        "combined": strength.combined,
        "residual": residual,
        "csr": rule.governing,
        "statistics": statistics,
        **rule.details,
        "assumptions": notes.assumptions,
    }
    return Answer(result, notes.warnings, spent)


def _residual(job: SectionJob, strength: Strength, notes: Notes) -> dict[str, ResidualIndices] | None:
    """The residual indices in hogging and sagging, if there is an intact or a design moment to compare."""
    if not (strength.intact_knm or job.design_moment_knm):
        if job.model_bias:
            notes.warn(
                "model_bias has no effect: it enters only the residual indices, which need "
                "damage, corrosion or design_moment_knm."
            )
        return None
    if job.model_bias:
        notes.assume(
            "model_bias enters damaged_strength_ratio and reserve_index, and no moment or CSR check."
        )
    design_knm = job.design_moment_knm.by_sense() if job.design_moment_knm else {}
    return {
        sense: residual_indices(
            moment_knm,
            intact_knm=strength.intact_knm.get(sense, moment_knm),
            design_knm=design_knm.get(sense),
            bias=job.model_bias or 1,
        )
        for sense, moment_knm in strength.upright_knm.items()
    }
