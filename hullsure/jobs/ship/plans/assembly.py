"""Put a ship's findings into the plain data of its result."""

from dataclasses import asdict

from hullsure.jobs.ship.answer import SeriesEntry, ShipAnswer, StrengthEntry
from hullsure.jobs.ship.plans import readings
from hullsure.jobs.ship.plans.findings import Findings, verdicts
from hullsure.jobs.ship.plans.hull import SolvedHull
from hullsure.jobs.ship.prepare import PreparedShip
from hullsure.jobs.ship.uncertainty import changed_quantities
from hullsure.ship.combining import FailureEstimate
from hullsure.ship.loads import ConditionLoads
from hullsure.ship.strengths import HullStrengths
from hullsure.ship.terms import SENSES, HullMode


def assemble_result(ship: PreparedShip, findings: Findings, assumptions: list[str]) -> ShipAnswer:
    """The result of a `ship` job."""
    parts, hull = findings.parts, findings.lifetime.reliability
    collapse, targets = findings.collapse(hull), list(verdicts(ship.job, findings))
    changed = changed_quantities(ship.job.uncertainty)
    return {
        **_series(collapse),
        "life_years": ship.life_years,
        "age_years": ship.age_years,
        "meets_targets": all(verdict["met"] for verdict in targets),
        "targets": targets,
        "lifetime": _assessment(findings.lifetime, collapse, findings.any_failure()),
        "storm": _in_the_storm(ship, findings),
        "importance": hull.importance_in_collapse(findings.frame),
        "by_age": [_at_age(age, findings) for age in ship.ages],
        "strengths": _strengths(findings.strengths),
        "loads": {name: _loads(condition) for name, condition in findings.loads.items()},
        "uncertainty": {
            name: asdict(uncertainty) | {"given": name in changed}
            for name, uncertainty in findings.uncertainties.items()
        },
        "check": _check(findings),
        "parts": {
            "route": parts.storm.route if parts.storm else None,
            "storm": parts.storm.by_condition if parts.storm else {},
            "long_term": parts.long_term,
            "fatigue": parts.fatigue,
            "frame": parts.frame,
            "section": parts.sections.get(ship.age_years),
        },
        "assumptions": assumptions,
    }


def _series(estimate: FailureEstimate) -> SeriesEntry:
    bounds = {"lower": estimate.lower, "upper": estimate.upper}
    return {"pf": estimate.pf, "beta": estimate.beta, "bounds": bounds}


def _assessment(
    solved: SolvedHull, collapse: FailureEstimate, any_failure: FailureEstimate
) -> dict[str, object]:
    hull = solved.reliability
    return {
        "modes": {mode: _mode(solved, mode) for mode in hull.modes},
        "collapse": _series(collapse),
        "any_failure": _series(any_failure),
        "failure_chain": hull.failure_chain_holds(),
        "failure_chain_by_sense": {sense: hull.failure_chain_holds(sense) for sense in SENSES},
        "factor_of_danger": hull.factor_of_danger(),
    }


def _mode(solved: SolvedHull, mode: HullMode) -> dict[str, object]:
    hull = solved.reliability
    entry: dict[str, object] = {}
    for sense, bending in hull.modes[mode].items():
        conditions = {
            name: {
                "pf": solution["pf"],
                "beta": solution["beta"],
                "design_point": solution["design_point"],
                "sensitivities": solution["sensitivities"],
            }
            for name, solution in solved.solutions[mode, sense].items()
        }
        entry[sense] = bending._asdict() | {"conditions": conditions}
    return entry | {"beta": hull.betas()[mode], "critical": hull.critical_sense(mode)}


def _in_the_storm(ship: PreparedShip, findings: Findings) -> dict[str, object] | None:
    """The assessment of the hull alone, given that it meets the design storm."""
    if not findings.storm:
        return None
    hull = findings.storm.reliability
    assert hull.any_failure
    height_m = probability = None
    # A job that states the storm's moments has no height for it.
    if (storm := findings.parts.storm) and ship.route:
        height_m = storm.wave_height_m
        probability = ship.route.job.target_probability or readings.encounter_probability(
            storm.route, height_m
        )
    assessment = _assessment(findings.storm, hull.collapse, hull.any_failure)
    return assessment | {"wave_height_m": height_m, "encounter_probability": probability}


def _at_age(age_years: float, findings: Findings) -> dict[str, object]:
    hull = findings.by_age[age_years]
    collapse = findings.collapse(hull)
    return {
        "age_years": age_years,
        "pf": collapse.pf,
        "beta": collapse.beta,
        "modes": hull.betas(),
        "fatigue": {
            name: beta
            for name, fatigue in findings.parts.fatigue.items()
            if (beta := readings.fatigue_beta_at(fatigue, age_years)) is not None
        },
    }


def _strengths(strengths: HullStrengths) -> list[StrengthEntry]:
    return [
        StrengthEntry(
            mode=mode,
            sense=sense,
            moment_knm=strength.moment_knm,
            stress_mpa=strength.stress_mpa,
            modulus_m3=strength.modulus_m3,
            member=strength.member,
        )
        for (mode, sense), strength in strengths.items()
    ]


def _loads(condition: ConditionLoads) -> dict[str, float]:
    entry = {"share": condition.share, "still_water_knm": condition.still_water_knm}
    for sense in SENSES:
        for exposure, moments_knm in condition.wave_knm.items():
            entry[f"{exposure}_{sense}_knm"] = moments_knm[sense]
    return entry


def _check(findings: Findings) -> dict[str, object] | None:
    if not (sampled := findings.check.sampled):
        return None
    return {
        "pf": sampled["pf"],
        "beta": sampled["beta"],
        "interval": sampled["interval"],
        "approximated_pf": findings.lifetime.reliability.collapse.pf,
        "convergence": {
            name: condition.get("convergence", []) for name, condition in sampled["conditions"].items()
        },
    }
