"""The plan of a `fatigue` job."""

import math
from typing import Any

from hullsure.errors import AnalysisError
from hullsure.fatigue import remarks
from hullsure.fatigue.curve_keys import CurvePair
from hullsure.fatigue.curves import bounded_exp
from hullsure.fatigue.life import Lognormal
from hullsure.fatigue.ranges import RANGE_SCALE
from hullsure.jobs._common.sea.life_building import (
    Life,
)
from hullsure.jobs._common.sea.zones import times_of
from hullsure.jobs.fatigue.prepare import PreparedFatigue
from hullsure.jobs.fatigue.schema import FatigueJob, curve_keys, product_of
from hullsure.jobs.fatigue.tasks import assess, count_cycles, trace_damage
from hullsure.jobs.long_term.plans.life import start_long_term
from hullsure.notes import Notes
from hullsure.planning.steps import Answer, Plan, Round, Task, call
from hullsure.sea.upcrossings import Counts, total

# A simplification that raises β by more than this is warned of.
_NOTABLE_BETA = 0.1
# A doubt that leaves β above this, and above its target, changes no decision.
_AMPLE_BETA = 8


def fatigue_plan(prepared: PreparedFatigue) -> Plan[Answer]:
    job = prepared.job
    factor = math.prod(job.stress_concentration or ()) * prepared.thickness_factor
    if not isinstance(prepared.stresses, Life):
        assert job.ranges
        law, cycles, notes = prepared.stresses, job.ranges.cycles, Notes()
        stresses = {"shape": law.shape, "scales_mpa": [factor * law.scale_mpa], "cycles": [cycles]}
        result, _ = yield from _assess(prepared, stresses, job.life_years or job.years_at_sea or 0, notes)
        result["ranges"] = law._asdict() | {"largest_mpa": law.largest_mpa(cycles)}
        if (allowable := result["allowable"]) and allowable["stress_factor"]:
            allowable["largest_mpa"] = allowable["stress_factor"] * law.largest_mpa(cycles)
        return Answer(result | {"assumptions": notes.assumptions}, notes.warnings)

    long_term = yield from start_long_term(job, prepared.stresses)
    notes = long_term.notes.add(Notes(warnings=list(prepared.idle_warnings)))
    seconds, model = long_term.seconds_a_part, long_term.model
    counted = yield from long_term.by_loading(
        [call(count_cycles, seconds, model, **part) for part in long_term.parts], (0.3, 0.6)
    )
    whole = total((Counts.from_plain(part) for loading in counted for part in loading if part), levels=False)
    if whole is None:
        raise AnalysisError("the stress is zero in every sea state, heading and speed")
    notes.assume(remarks.NARROW_BANDED)
    if not (life_years := times_of(job, job.route).life_years if job.route else job.life_years):
        notes.assume("The years of the result are years at sea, since the job has no life_years.")
    seen = whole.counts > 0
    stresses = {
        "shape": 2,
        "scales_mpa": (factor * RANGE_SCALE * whole.stds[seen]).tolist(),
        "cycles": whole.counts[seen].tolist(),
    }
    result, log_damage = yield from _assess(prepared, stresses, life_years or long_term.years_at_sea, notes)
    traced = yield from long_term.by_loading(
        [
            call(
                trace_damage,
                seconds,
                model,
                **part,
                curve=prepared.curve,
                factor=factor,
                log_whole=log_damage,
            )
            for part in long_term.parts
        ],
        (0.7, 1),
    )
    result |= {"ranges": None, "per_shape": None, "sailing": long_term.sailing, "fits": long_term.fits()}
    if any(part["sea_states"] for loading in traced for part in loading):
        result["contributions"] = long_term.contributions(traced, "the damage")
        parts = [part for loading in traced for part in loading]
        growth = sum(part["doubts"]["unlimited"] for part in parts) / sum(
            sum(part["zones"]) for part in parts
        )
        result["damage_without_steepness_limit"] = long_term.without_steepness_limit(
            what="the damage", held=result["damage"], unlimited=growth * result["damage"]
        )
    return Answer(result | {"assumptions": notes.assumptions}, notes.warnings)


def _assess(
    prepared: PreparedFatigue, stresses: dict[str, Any], life_years: float, notes: Notes
) -> Plan[tuple[dict[str, Any], float]]:
    """The result, and the logarithm of the damage without any treatment."""
    job = prepared.job
    curve, treatment, cycles = prepared.curve, job.treatment or 1, math.fsum(stresses["cycles"])
    detail = stresses | {
        "curve": curve,
        "stress_error": product_of(job.stress_error) if job.stress_error else Lognormal(1, 0.155),
        "miner_sum": product_of([job.miner_sum]) if job.miner_sum else Lognormal(1, 0.3),
        "life_factor": treatment,
    }
    years = job.years or [float(f"{life_years * tenth / 10:.12g}") for tenth in range(1, 11)]
    arguments = {
        "detail": detail,
        "form": prepared.format,
        "lives": [age / life_years for age in years],
        "target": job.target_beta,
        "design_knee_mpa": prepared.design_knee_mpa,
    }
    seconds = 0.05 + 1e-4 * len(stresses["cycles"]) if curve.knee_mpa else 0.002
    [found] = yield Round([Task(assess, arguments, seconds)], (0.6, 0.7))
    log_untreated = found["log_damage"] + math.log(treatment)
    allowable = None
    if found["allowable"]:
        stress_factor, lives = found["allowable"]
        allowable = {
            "stress_factor": stress_factor,
            "largest_mpa": None,
            "years": lives and lives * life_years,
        }
    result = found["formats"][prepared.format] | {
        "format": prepared.format,
        "formats": found["formats"],
        "life_years": life_years,
        "cycles": cycles,
        "damage": bounded_exp(found["log_damage"]),
        "design_damage": curve.design_damage(found["at_design_knee"]["log_damage"]),
        "median_life_years": life_years * math.exp(found["log_median_lives"])
        if found["log_median_lives"] < 600
        else None,
        "equivalent_range_mpa": curve.equivalent_range_mpa(log_untreated, cycles),
        "log_life_std": found["log_life_std"],
        "by_years": [{"years": age, **row} for age, row in zip(years, found["by_age"], strict=True)],
        "curve": curve._asdict()
        | {"design_constant": curve.design_constant, "design_knee_mpa": prepared.design_knee_mpa},
        "sensitivities": found["sensitivities"],
        "per_shape": found["per_shape"],
        "allowable": allowable,
        "target_beta": job.target_beta,
        "thickness_factor": prepared.thickness_factor,
    }
    _remark(job, result, notes)
    remarks.remark_on_thickness(prepared.thickness, notes)
    if curve.knee_mpa:
        _remark_on_knee(prepared, result, found["at_design_knee"]["beta"], notes)
    return result, log_untreated


def _remark(job: FatigueJob, result: dict[str, Any], notes: Notes) -> None:
    if not job.stress_concentration:
        notes.assume(remarks.NO_CONCENTRATION)
    if not job.stress_error:
        notes.assume(
            "The stresses have a lognormal error with a median of 1 and a COV of 0.155 (SSC-398, Table 7.8)."
        )
    if not job.miner_sum:
        notes.assume(
            "Miner's sum at failure is lognormal, with a median of 1 and a COV of 0.3 (SSC-398, eq. 7.53)."
        )
    remarks.remark_on_fit(curve_keys(job.curve), notes)
    remarks.remark_on_range(result["equivalent_range_mpa"], notes, endurance_limit=job.curve.endurance_limit)


def _remark_on_knee(
    prepared: PreparedFatigue, result: dict[str, Any], beta_at_design_knee: float, notes: Notes
) -> None:
    job = prepared.job
    beta, knee_mpa, design_knee_mpa = result["beta"], prepared.curve.knee_mpa, prepared.design_knee_mpa
    remarks.remark_on_knee(curve_keys(job.curve), CurvePair(prepared.curve, design_knee_mpa), notes)
    if beta > beta_at_design_knee + _NOTABLE_BETA:
        ample = beta_at_design_knee > max(_AMPLE_BETA, job.target_beta or 0)
        (notes.assume if ample else notes.warn)(
            f"β takes the median curve's knee of {knee_mpa:.4g} MPa as certain. With the design curve's, it "
            f"is {beta_at_design_knee:.2f} and not {beta:.2f}; `knee_mpa: {design_knee_mpa:.4g}` gives it."
        )
    exact = result["formats"]["integrated"]["beta"]
    if beta > exact + _NOTABLE_BETA:
        notes.warn(
            f"The {prepared.format} format ignores that an error in stress moves ranges across the curve's "
            f"knee. With that, β is {exact:.2f} and not {beta:.2f}; `format: integrated` gives it."
        )
