"""Warnings of the keys that a job with waves accepts, but that cannot change its answer."""

import math
from collections.abc import Collection, Iterable, Iterator, Mapping

from hullsure.formats.schema import given_keys
from hullsure.jobs._common.sea.climate import PreparedClimate
from hullsure.jobs._common.sea.life import LoadingKeys, SailingKeys
from hullsure.jobs._common.sea.life_building import LoadingCondition
from hullsure.jobs._common.sea.rao import Ship
from hullsure.sea.climates import Observed
from hullsure.sea.safeguards import NOT_INTERPOLATED
from hullsure.sea.sources import Source
from hullsure.sea.waves import KNOT

_OF_CONDITIONS = ("rao", "speed_knots", "nonlinear", "still_water")
_OF_THE_BOW = ("waterplane_coefficient", "bow_flare")


def idle(key: str, reason: str) -> str:
    """The warning that a key has no effect, and why."""
    return f"`{key}` has no effect: {reason}."


def idle_in_life(
    job: SailingKeys,
    climate: PreparedClimate | None,
    loadings: Mapping[str, LoadingKeys] | None,
    conditions: Collection[LoadingCondition],
    *,
    interpolated_elsewhere: bool = False,
) -> Iterator[str]:
    """The warnings of a life's keys that have no effect.

    `loadings` are the loading conditions as the job gives them, and `conditions` as they are sailed.
    `interpolated_elsewhere` says that `interpolation` serves another part of the job.
    """
    if loadings:
        yield from _overruled_keys(job, loadings.values())
    is_interpolated = interpolated_elsewhere or any(condition.is_interpolated for condition in conditions)
    if job.interpolation and not is_interpolated:
        yield NOT_INTERPOLATED
    yield from _idle_reductions(job, climate, conditions)


def _overruled_keys(job: SailingKeys, loadings: Collection[LoadingKeys]) -> Iterator[str]:
    for key in _OF_CONDITIONS:
        overruled = all(getattr(loading, key, None) is not None for loading in loadings)
        # On a route, the job's speed also sets the time at sea.
        if getattr(job, key, None) is not None and overruled and not (key == "speed_knots" and job.route):
            yield idle(key, "each of the loading conditions has its own")


def _idle_reductions(
    job: SailingKeys, climate: PreparedClimate | None, conditions: Collection[LoadingCondition]
) -> Iterator[str]:
    fastest_m_s = max(condition.speeds.all_m_s[-1] for condition in conditions)
    statistics, highest_m = climate.statistics if climate else None, math.inf
    if isinstance(statistics, Observed) and statistics.states and not statistics.fitted_tail:
        highest_m = statistics.states.heights_m.max()
    for step in job.speed_reduction or ():
        key = f"speed_reduction above {step.above_m:g} m"
        if step.above_m >= highest_m:
            yield f"The {key} has no effect: the climate's highest sea is {highest_m:g} m."
        elif step.speed_knots * KNOT >= fastest_m_s:
            yield f"The {key} slows nothing: the ship makes at most {fastest_m_s / KNOT:.4g} knots."


def idle_in_ship(ship: Ship | None, sources: Iterable[Source], *, used: bool = False) -> Iterator[str]:
    """The warnings of a `ship` or its keys that have no effect, in a job without rule moments.

    `used` says that something besides Jensen's formula takes the ship.
    """
    if ship and not (used or any(source.dimensions for source in sources)):
        yield idle("ship", "the transfer functions are not Jensen's formula")
    elif ship:
        for key in given_keys(ship, *_OF_THE_BOW):
            yield idle(f"ship.{key}", "it is for the rule moments of a long_term job, and not for the loads")
