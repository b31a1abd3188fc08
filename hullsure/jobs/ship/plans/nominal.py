"""The nominal strengths and loads of a `ship` job: those that it states, and else those of its parts."""

from hullsure.jobs.ship.parts import BothWays, EitherWay, StatedWaveMoments, Strengths
from hullsure.jobs.ship.plans.parts import Parts
from hullsure.jobs.ship.plans.readings import lifetime_moments_knm, storm_moments_knm
from hullsure.jobs.ship.prepare import PreparedShip
from hullsure.ship.ageing import strengths_at_age
from hullsure.ship.loads import ConditionLoads
from hullsure.ship.strengths import HullStrengths, StatedStrengths
from hullsure.ship.terms import Exposure, HullMode, Sense


def strengths_at(ship: PreparedShip, parts: Parts, age_years: float | None) -> HullStrengths:
    """The hull's nominal strengths at an age, which is None without corrosion."""
    stated = _stated_strengths(ship.job.strengths or Strengths())
    return strengths_at_age(
        stated, aged=parts.analysed.get(age_years), built=parts.analysed.get(ship.age_as_built)
    )


def _stated_strengths(strengths: Strengths) -> StatedStrengths:
    by_mode: dict[HullMode, EitherWay | None] = {
        "first_yield": strengths.first_yield_knm,
        "hull_collapse": strengths.ultimate_knm,
        "panel": strengths.panel_mpa,
        "plate": strengths.plate_mpa,
    }
    values: dict[tuple[HullMode, Sense], float] = {}
    for mode, stated in by_mode.items():
        if stated and stated.hog:
            values[mode, "hog"] = stated.hog
        if stated and stated.sag:
            values[mode, "sag"] = stated.sag
    moduli = strengths.modulus_m3
    return StatedStrengths(
        values=values, modulus_m3={"deck": moduli.deck, "keel": moduli.keel} if moduli else None
    )


def loads_of(ship: PreparedShip, parts: Parts) -> dict[str, ConditionLoads]:
    """The nominal loads by loading condition, with shares that add up to 1."""
    all_shares = sum(condition.share for condition in ship.conditions.values())
    return {
        name: ConditionLoads(
            share=condition.share / all_shares,
            still_water_knm=condition.still_water_knm,
            wave_knm=_wave_moments_knm(ship.job.wave_moments or StatedWaveMoments(), parts, name),
        )
        for name, condition in ship.conditions.items()
    }


def _wave_moments_knm(
    stated: StatedWaveMoments, parts: Parts, condition: str
) -> dict[Exposure, dict[Sense, float]]:
    moments: dict[Exposure, dict[Sense, float]] = {}
    if stated.lifetime_knm:
        moments["lifetime"] = _by_sense(stated.lifetime_knm)
    else:
        moments["lifetime"] = lifetime_moments_knm(parts.long_term[condition])
    if stated.storm_knm:
        moments["storm"] = _by_sense(stated.storm_knm)
    elif parts.storm:
        moments["storm"] = storm_moments_knm(parts.storm.by_condition[condition])
    return moments


def _by_sense(moments: BothWays) -> dict[Sense, float]:
    return {"hog": moments.hog, "sag": moments.sag}
