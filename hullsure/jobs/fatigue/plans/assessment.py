"""Assess the detail of a `fatigue` job under its stress ranges, and say what that assumes."""

import math
from typing import NamedTuple

from hullsure.fatigue import remarks
from hullsure.fatigue.curve_keys import CurvePair
from hullsure.fatigue.curves import LARGEST_LOG, bounded_exp
from hullsure.fatigue.life import DEFAULT_MINER_SUM, DEFAULT_STRESS_ERROR, PlainDetail
from hullsure.fatigue.ranges import RangeMixture
from hullsure.jobs.fatigue.answer import AllowableEntry, DetailFigures
from hullsure.jobs.fatigue.prepare import PreparedFatigue
from hullsure.jobs.fatigue.schema import FatigueJob, curve_keys, product_of
from hullsure.jobs.fatigue.tasks import Assessment, assess
from hullsure.notes import Notes
from hullsure.planning.steps import Plan, call, reply

# A simplification that raises β by more than this is warned of.
_NOTABLE_BETA = 0.1
# One that leaves β above this, and above its target, changes no decision.
_AMPLE_BETA = 8


class AssessedDetail(NamedTuple):
    """A detail's part of the result, and the logarithm of the damage that it has without any treatment."""

    figures: DetailFigures
    log_untreated_damage: float


def assessment_plan(
    prepared: PreparedFatigue, ranges: RangeMixture, life_years: float, notes: Notes
) -> Plan[AssessedDetail]:
    """Assess the detail under the ranges of a life of so many years. The remarks are added to `notes`."""
    job, curve = prepared.job, prepared.curve
    detail: PlainDetail = {
        **ranges,
        "curve": curve,
        "stress_error": product_of(job.stress_error) if job.stress_error else DEFAULT_STRESS_ERROR,
        "miner_sum": product_of([job.miner_sum]) if job.miner_sum else DEFAULT_MINER_SUM,
        "life_factor": job.treatment or 1,
    }
    ages = job.years or [float(f"{life_years * tenth / 10:.12g}") for tenth in range(1, 11)]
    task = call(
        assess,
        0.05 + 1e-4 * len(ranges["cycles"]) if curve.knee_mpa else 0.002,
        detail=detail,
        form=prepared.format,
        lives=[age / life_years for age in ages],
        target=job.target_beta,
        design_knee_mpa=prepared.design_knee_mpa,
    )
    assessment = yield from reply(task, (0.6, 0.7))

    cycles = math.fsum(ranges["cycles"])
    log_untreated_damage = assessment["log_damage"] + math.log(detail["life_factor"])
    figures: DetailFigures = {
        **assessment["formats"][prepared.format],
        "format": prepared.format,
        "formats": assessment["formats"],
        "life_years": life_years,
        "cycles": cycles,
        "damage": bounded_exp(assessment["log_damage"]),
        "design_damage": curve.design_damage(assessment["at_design_knee"]["log_damage"]),
        "median_life_years": _median_life_years(assessment, life_years),
        "equivalent_range_mpa": curve.equivalent_range_mpa(log_untreated_damage, cycles),
        "log_life_std": assessment["log_life_std"],
        "by_years": [{"years": age, **row} for age, row in zip(ages, assessment["by_age"], strict=True)],
        "curve": {
            **curve._asdict(),
            "design_constant": curve.design_constant,
            "design_knee_mpa": prepared.design_knee_mpa,
        },
        "sensitivities": assessment["sensitivities"],
        "per_shape": assessment["per_shape"],
        "allowable": _allowable(assessment, life_years),
        "target_beta": job.target_beta,
        "thickness_factor": prepared.thickness.factor,
    }
    concentration = math.prod(job.stress_concentration) if job.stress_concentration else None
    remarks.remark_on_concentration(concentration, notes)
    _remark_on_defaults(job, notes)
    remarks.remark_on_strength(curve, notes)
    remarks.remark_on_fit(curve_keys(job.curve), notes)
    remarks.remark_on_range(figures["equivalent_range_mpa"], notes, endurance_limit=job.curve.endurance_limit)
    remarks.remark_on_thickness(prepared.thickness, notes)
    if curve.knee_mpa:
        _remark_on_knee(prepared, assessment, notes)
    return AssessedDetail(figures, log_untreated_damage)


def _median_life_years(assessment: Assessment, life_years: float) -> float | None:
    """The median life, or None if it has no end."""
    log_lives = assessment["log_median_lives"]
    return life_years * math.exp(log_lives) if log_lives < LARGEST_LOG else None


def _allowable(assessment: Assessment, life_years: float) -> AllowableEntry | None:
    if not assessment["allowable"]:
        return None
    stress_factor, lives = assessment["allowable"]
    years = None if lives is None else lives * life_years
    return {"stress_factor": stress_factor, "largest_mpa": None, "years": years}


def _remark_on_defaults(job: FatigueJob, notes: Notes) -> None:
    if not job.stress_error:
        median, cov = DEFAULT_STRESS_ERROR
        notes.assume(
            f"The stresses have a lognormal error with a median of {median:g} and a COV of {cov:g} "
            "(SSC-398, Table 7.8)."
        )
    if not job.miner_sum:
        median, cov = DEFAULT_MINER_SUM
        notes.assume(
            f"Miner's sum at failure is lognormal, with a median of {median:g} and a COV of {cov:g} "
            "(SSC-398, eq. 7.53)."
        )


def _remark_on_knee(prepared: PreparedFatigue, assessment: Assessment, notes: Notes) -> None:
    """Say where the curve bends, and what β would be with the design curve's knee or the exact format."""
    job, knee_mpa, design_knee_mpa = prepared.job, prepared.curve.knee_mpa, prepared.design_knee_mpa
    remarks.remark_on_knee(curve_keys(job.curve), CurvePair(prepared.curve, design_knee_mpa), notes)
    beta = assessment["formats"][prepared.format]["beta"]
    beta_at_design_knee = assessment["at_design_knee"]["beta"]
    if beta > beta_at_design_knee + _NOTABLE_BETA:
        remark = notes.assume if beta_at_design_knee > max(_AMPLE_BETA, job.target_beta or 0) else notes.warn
        remark(
            f"β takes the median curve's knee of {knee_mpa:.4g} MPa as certain. With the design curve's, it "
            f"is {beta_at_design_knee:.2f} and not {beta:.2f}; `knee_mpa: {design_knee_mpa:.4g}` gives it."
        )
    exact = assessment["formats"]["integrated"]["beta"]
    if beta > exact + _NOTABLE_BETA:
        notes.warn(
            f"The {prepared.format} format ignores that an error in stress moves ranges across the curve's "
            f"knee. With that, β is {exact:.2f} and not {beta:.2f}; `format: integrated` gives it."
        )
