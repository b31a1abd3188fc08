"""The plan of a `ship` job: its parts, then the hull's reliability, and then the verdicts."""

import math
from collections.abc import Iterator

import numpy as np
from scipy import special

from hullsure.errors import AnalysisError
from hullsure.jobs.reliability.plan import reliability_plan
from hullsure.jobs.ship.models import recommended_target, scatter_models
from hullsure.jobs.ship.plans import remarks
from hullsure.jobs.ship.plans.hull import Case, Chance, Hull, hulls_plan, weighted_importance, with_others
from hullsure.jobs.ship.plans.limit_states import collapse_job
from hullsure.jobs.ship.plans.nominal import SENSES, loads_of, strengths_at
from hullsure.jobs.ship.plans.parts import Parts, Result, parts_plan
from hullsure.jobs.ship.prepare import PreparedShip
from hullsure.jobs.ship.schema import ShipJob
from hullsure.jobs.ship.subjobs import ONLY_ROUTE
from hullsure.notes import Notes
from hullsure.planning.steps import UNFINISHED, Answer, Failure, Plan, Round


def ship_plan(ship: PreparedShip) -> Plan[Answer]:
    job = ship.job
    models = scatter_models(job.service, job.uncertainty)
    parts = yield from parts_plan(ship, (0, 0.8))
    loads, strengths = loads_of(ship, parts), strengths_at(ship, parts, ship.age_years)
    stormy = "storm_hog_knm" in next(iter(loads.values()))
    others = [age for age in ship.ages if age != ship.age_years]
    cases = [Case(term, strengths, True) for term in ("lifetime", "storm")[: 1 + stormy]]
    cases += [Case("lifetime", strengths_at(ship, parts, age), False) for age in others]
    steps = [hulls_plan(job, cases, loads, models)]
    checks = [_settled(reliability_plan(collapse_job(job, strengths, loads, models)))] if job.check else []
    hulls, *checked = yield Round([*steps, *checks], (0.8, 1))

    life, frames = hulls[0], [_chance(parts.frame)] if parts.frame else []
    lifetime = _assessment(life, frames, list(map(_chance, parts.fatigue.values())))
    by_age = dict(zip(others, hulls[1 + stormy :], strict=True)) | {ship.age_years: life}
    verdicts = list(_verdicts(job, lifetime, parts))
    sampled = checked[0][0] if checked else None
    result = lifetime["collapse"] | {
        "life_years": ship.life_years,
        "age_years": ship.age_years,
        "meets_targets": all(each["met"] for each in verdicts),
        "targets": verdicts,
        "lifetime": lifetime,
        "storm": _assessment(hulls[1], [], []) | _storm(ship, parts) if stormy else None,
        "importance": _importance(life, frames),
        "by_age": [_at_age(age, by_age[age], frames, parts) for age in ship.ages],
        "strengths": [
            {"mode": mode, "sense": sense, **own._asdict()} for (mode, sense), own in strengths.items()
        ],
        "loads": loads,
        "uncertainty": {name: model._asdict() for name, model in models.items()},
        "check": _check(sampled.result, life) if isinstance(sampled, Answer) else None,
        "parts": {key: getattr(parts, key) for key in ("route", "storm", "long_term", "fatigue", "frame")}
        | {"section": parts.sections.get(ship.age_years)},
    }
    notes = Notes(list(remarks.assumptions(ship, result)), list(remarks.warnings(job, result, sampled)))
    notes.add(Notes(warnings=[text for each in hulls[: 1 + stormy] for text in each.warnings]))
    notes.add(ship.notes).add(parts.notes())
    spent = sampled.spent if isinstance(sampled, Answer) else "seconds" if sampled == UNFINISHED else None
    return Answer(result | {"assumptions": notes.assumptions}, notes.warnings, parts.spent or spent)


def _settled(plan: Plan[Answer]) -> Plan[list[Answer | Failure]]:
    """A check that fails does not cost the answer that it was to check."""
    try:
        return [(yield from plan)]
    except AnalysisError as error:
        return [Failure(str(error))]


def _chance(result: Result) -> Chance:
    """Of a frame or a fatigue detail."""
    pf = result["pf"]
    lower, upper = result.get("interval") or (pf, pf)
    return Chance(pf, float(np.clip(result["beta"], -38, 38)), lower, upper)


def _assessment(hull: Hull, frames: list[Chance], details: list[Chance]) -> Result:
    assert hull.any_failure
    betas = {name: mode["beta"] for name, mode in hull.modes.items()}
    in_sense = {
        sense: {name: mode[sense]["beta"] for name, mode in hull.modes.items() if sense in mode}
        for sense in SENSES
    }
    first_yield = betas.get("first_yield", 0)
    return {
        "modes": hull.modes,
        "collapse": with_others(hull.collapse, frames).plain(),
        "any_failure": with_others(hull.any_failure, frames + details).plain(),
        "failure_chain": _chain_holds(betas),
        "failure_chain_by_sense": {sense: _chain_holds(in_sense[sense]) for sense in SENSES},
        "factor_of_danger": betas["hull_collapse"] / first_yield if first_yield > 0 else None,
    }


def _chain_holds(betas: dict[str, float]) -> bool | None:
    """Whether plates fail before panels, and panels before the hull. None if one is not assessed."""
    if not {"plate", "panel"} <= betas.keys():
        return None
    return betas["plate"] < betas["panel"] < betas["hull_collapse"]


def _storm(ship: PreparedShip, parts: Parts) -> Result:
    chance = None
    if parts.route and (route := ship.route):
        rows = parts.route["routes"][ONLY_ROUTE]["encounter"]
        met = (row["probability"] for row in rows if row["wave_height_m"] == parts.storm_height_m)
        chance = route.job.target_probability or next(met)
    return {"wave_height_m": parts.storm_height_m, "encounter_probability": chance}


def _verdicts(job: ShipJob, lifetime: Result, parts: Parts) -> Iterator[Result]:
    def verdict(mode: str, beta: float, given: float | None, standard: str | int) -> Result:
        target = recommended_target(job.service, standard) if given is None else given
        return {"mode": mode, "beta": beta, "target": target, "met": beta >= target}

    betas = {name: mode["beta"] for name, mode in lifetime["modes"].items()}
    betas |= {"frame": _chance(parts.frame).beta} if parts.frame else {}
    if job.targets and job.targets.system is not None:
        betas["system"] = lifetime["collapse"]["beta"]
    for mode, beta in betas.items():
        yield verdict(mode, beta, getattr(job.targets, mode, None), mode)
    for name, detail in (job.fatigue or {}).items():
        beta = _chance(parts.fatigue[name]).beta
        yield verdict("fatigue", beta, detail.target_beta, detail.category or 2) | {"detail": name}


def _importance(life: Hull, frames: list[Chance]) -> dict[str, float]:
    """For collapse: each mode's factors, weighted by its probability. A frame counts as one variable."""
    bendings = [life.modes["hull_collapse"][sense] for sense in SENSES]
    betas = np.array([each["beta"] for each in bendings] + [each.beta for each in frames])
    factors = [each["importance"] for each in bendings] + [{"frame": 1.0} for _ in frames]
    return weighted_importance(factors, special.softmax(special.log_ndtr(-betas)).tolist())


def _at_age(age: float, hull: Hull, frames: list[Chance], parts: Parts) -> Result:
    collapse = with_others(hull.collapse, frames)
    return {
        "age_years": age,
        "pf": collapse.pf,
        "beta": collapse.beta,
        "modes": {name: mode["beta"] for name, mode in hull.modes.items()},
        "fatigue": {
            name: row["beta"]
            for name, detail in parts.fatigue.items()
            for row in detail["by_years"]
            if row["years"] == age and math.isfinite(row["beta"])
        },
    }


def _check(sampled: Result, life: Hull) -> Result:
    courses = {name: each.get("convergence", []) for name, each in sampled["conditions"].items()}
    own = {key: sampled[key] for key in ("pf", "beta", "interval")}
    return own | {"approximated_pf": life.collapse.pf, "convergence": courses}
