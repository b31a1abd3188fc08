"""The stress cycles in parts of a life at sea, and the reliability of a detail."""

import math
from typing import TypedDict, get_args

from scipy import special

from hullsure.arrays import Floats
from hullsure.fatigue.curves import MedianCurve, PlainCurve
from hullsure.fatigue.life import Detail, Format, PlainDetail, Sensitivity
from hullsure.fatigue.ranges import narrow_band_damage
from hullsure.jobs.fatigue.answer import ReliabilityEntry
from hullsure.planning.task import task
from hullsure.sea.contributions import ContributionSums, sum_contributions
from hullsure.sea.operational_profile import OperationalProfile
from hullsure.sea.upcrossings import PlainCounts


class AtDesignKnee(TypedDict):
    """The detail as it would be if the median curve bent at the design curve's knee."""

    log_damage: float
    beta: float


class Assessment(TypedDict):
    """The reliability of a detail. Lives are counted in service lives."""

    formats: dict[Format, ReliabilityEntry]
    by_age: list[ReliabilityEntry]
    log_damage: float
    at_design_knee: AtDesignKnee
    log_median_lives: float
    log_life_std: float
    sensitivities: dict[str, Sensitivity]
    # Only ranges of a single Weibull distribution have it.
    per_shape: float | None
    # If there is a target: the factor on stresses that just meets it, and the lives after which it is missed.
    allowable: tuple[float | None, float | None] | None


@task("fatigue.count_cycles", version=2, prepare=OperationalProfile)
def count_cycles(profile: OperationalProfile, *, loading: int, part: int, parts: int) -> PlainCounts | None:
    """The stress cycles in one part of a life, by their standard deviation. None if it has no stress."""
    cycles = profile.cycles(loading, part, parts)
    return cycles.plain() if cycles else None


@task("fatigue.trace_damage", version=2, prepare=OperationalProfile)
def trace_damage(
    profile: OperationalProfile,
    *,
    loading: int,
    part: int,
    parts: int,
    curve: PlainCurve,
    factor: float,
    log_whole: float,
) -> ContributionSums:
    """Where the damage in one part comes from, as shares of exp(`log_whole`). `factor` is on the stresses."""

    def per_cycle(stds_mpa: Floats) -> Floats:
        return narrow_band_damage(MedianCurve(*curve), stds_mpa, stress_factor=factor, log_unit=log_whole)

    return sum_contributions(profile, loading, part, parts, per_cycle)


@task("fatigue.assess", version=2)
def assess(
    *,
    detail: PlainDetail,
    form: Format,
    lives: list[float],
    target: float | None,
    design_knee_mpa: float | None,
) -> Assessment:
    """Assess a detail in the format `form`, against a `target` β. `lives` are ages, in service lives."""
    nominal = at_design_knee = Detail.from_plain(detail)
    if design_knee_mpa and design_knee_mpa != nominal.curve.knee_mpa:
        at_design_knee = nominal.with_knee(design_knee_mpa)
    assessment: Assessment = {
        "formats": {name: _reliability(nominal.beta(name)) for name in get_args(Format)},
        "by_age": [_reliability(nominal.beta(form, math.log(share))) for share in lives],
        "log_damage": nominal.log_damage(),
        "at_design_knee": {"log_damage": at_design_knee.log_damage(), "beta": at_design_knee.beta(form)},
        "log_median_lives": nominal.log_median_lives,
        "log_life_std": nominal.log_life_std,
        "sensitivities": nominal.sensitivities(form),
        "per_shape": nominal.per_shape(form) if len(nominal.cycles) == 1 else None,
        "allowable": None,
    }
    if target is not None:
        assessment["allowable"] = nominal.allowable_factor(form, target), nominal.lives_to(form, target)
    return assessment


def _reliability(beta: float) -> ReliabilityEntry:
    return {"pf": float(special.ndtr(-beta)), "beta": beta}
