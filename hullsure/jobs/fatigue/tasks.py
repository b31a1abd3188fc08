"""The stress cycles in parts of a life at sea, and the reliability of a detail."""

import math
from typing import Any, get_args

import numpy as np
from scipy import special

from hullsure.arrays import Floats
from hullsure.fatigue.curves import Curve
from hullsure.fatigue.life import Detail, Format, Lognormal
from hullsure.fatigue.ranges import RANGE_SCALE
from hullsure.planning.task import task
from hullsure.sea.contributions import ContributionSums, sum_contributions
from hullsure.sea.operational_profile import OperationalProfile
from hullsure.sea.upcrossings import PlainCounts


@task("fatigue.count_cycles", version=2, prepare=OperationalProfile)
def count_cycles(profile: OperationalProfile, *, loading: int, part: int, parts: int) -> PlainCounts | None:
    cycles = profile.cycles(loading, part, parts)
    return cycles and cycles.plain()


@task("fatigue.trace_damage", version=2, prepare=OperationalProfile)
def trace_damage(
    profile: OperationalProfile,
    *,
    loading: int,
    part: int,
    parts: int,
    curve: Curve,
    factor: float,
    log_whole: float,
) -> ContributionSums:
    """Where the damage comes from, as shares of exp(`log_whole`)."""

    def per_cycle(stds: Floats) -> Floats:
        scales = np.maximum(factor * RANGE_SCALE * stds, 1e-100)
        return np.exp(np.minimum(Curve(*curve).log_damage(scales, 2) - log_whole, 300))

    return sum_contributions(profile, loading, part, parts, per_cycle)


def _reliability(beta: float) -> dict[str, float]:
    return {"pf": float(special.ndtr(-beta)), "beta": beta}


@task("fatigue.assess", version=2)
def assess(
    *,
    detail: dict[str, Any],
    form: Format,
    lives: list[float],
    target: float | None,
    design_knee_mpa: float | None,
) -> dict[str, Any]:
    """`lives` are ages, as shares of the service life."""
    built = Detail(
        curve=Curve(*detail["curve"]),
        shape=detail["shape"],
        scales_mpa=np.array(detail["scales_mpa"]),
        cycles=np.array(detail["cycles"]),
        stress_error=Lognormal(*detail["stress_error"]),
        miner_sum=Lognormal(*detail["miner_sum"]),
        life_factor=detail["life_factor"],
    )
    at_design_knee = built
    if design_knee_mpa and design_knee_mpa != built.curve.knee_mpa:
        at_design_knee = built.with_knee(design_knee_mpa)
    return {
        "formats": {each: _reliability(built.beta(each)) for each in get_args(Format)},
        "by_age": [_reliability(built.beta(form, math.log(share))) for share in lives],
        "log_damage": built.log_damage(),
        "at_design_knee": {"log_damage": at_design_knee.log_damage(), "beta": at_design_knee.beta(form)},
        "log_median_lives": built.log_median_lives,
        "log_life_std": built.log_life_std,
        "sensitivities": built.sensitivities(form),
        "per_shape": built.per_shape(form) if len(built.cycles) == 1 else None,
        "allowable": None
        if target is None
        else [built.allowable_factor(form, target), built.lives_to(form, target)],
    }
