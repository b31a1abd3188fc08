"""Parts of a ship's life at sea, and the extremes that they add up to."""

from collections.abc import Mapping
from functools import partial
from typing import NotRequired, TypeAlias, TypedDict

import numpy as np

from hullsure.errors import AnalysisError
from hullsure.jobs.long_term.answer import ExceedanceEntry, WaveExtremeEntry
from hullsure.planning.task import task
from hullsure.sea.contributions import ContributionSums, sum_contributions
from hullsure.sea.lifetime import (
    CombinationRule,
    ExtremeStatistics,
    Lifetime,
    VoyagesInCondition,
    round_levels,
    with_still_water,
)
from hullsure.sea.operational_profile import OperationalProfile, UpcrossingSums
from hullsure.sea.upcrossings import Counts, PlainCounts, upcrossings_per_cycle

_FEWEST_CYCLES = 10

# A loading condition's upcrossings, its number of voyages, and its still-water mean and standard deviation.
PlainVoyages: TypeAlias = tuple[PlainCounts | None, float, float, float]


class WaveLoads(TypedDict):
    """The extremes of a life's wave loads. Those in hogging and sagging are of a non-linear response."""

    linear: WaveExtremeEntry
    hog: NotRequired[WaveExtremeEntry]
    sag: NotRequired[WaveExtremeEntry]
    # The most probable linear extreme with no limit on steepness.
    unlimited: float
    exceedance: list[ExceedanceEntry]


@task("long_term.count_upcrossings", version=2, prepare=OperationalProfile)
def count_upcrossings(profile: OperationalProfile, *, loading: int, part: int, parts: int) -> UpcrossingSums:
    """How often each level is upcrossed in one part of the life."""
    return profile.upcrossings(loading, part, parts)


@task("long_term.trace_level", version=2, prepare=OperationalProfile)
def trace_level(
    profile: OperationalProfile, *, loading: int, part: int, parts: int, level: float
) -> ContributionSums:
    """Where the upcrossings of a level come from, in one part of the life."""
    return sum_contributions(profile, loading, part, parts, partial(upcrossings_per_cycle, level))


@task("long_term.describe_waves", version=2)
def describe_waves(
    *,
    curves: dict[str, PlainCounts | None],
    unlimited: PlainCounts | None,
    years: float,
    cycles: float,
    periods: list[float],
    per_cycle: list[float],
    levels: list[float] | None,
) -> WaveLoads:
    """The extremes of the upcrossings in `curves`, which are `linear` and may also be `hog` and `sag`.

    `periods` are return periods in years, and `per_cycle` are probabilities of exceedance in one cycle.
    """
    lifetimes = {name: _lifetime(curve) for name, curve in curves.items()}
    if cycles < _FEWEST_CYCLES:
        raise AnalysisError(f"the life has only {cycles:.3g} cycles, too few for an extreme")

    def extreme_of(lifetime: Lifetime) -> WaveExtremeEntry:
        return {
            **lifetime.statistics(),
            "return_values": [
                {"years": period, "level": lifetime.return_level(period, years=years, cycles=cycles)}
                for period in periods
            ],
            "per_cycle": [
                {"probability": probability, "level": float(lifetime.level(probability * cycles))}
                for probability in per_cycle
            ],
            "peaks": lifetime.peak_distribution(cycles),
        }

    loads: WaveLoads = {
        "linear": extreme_of(lifetimes["linear"]),
        "unlimited": float(_lifetime(unlimited).level(1)),
        "exceedance": _exceedance(lifetimes, levels or round_levels(lifetimes.values()), cycles),
    }
    if "hog" in lifetimes:
        loads["hog"], loads["sag"] = extreme_of(lifetimes["hog"]), extreme_of(lifetimes["sag"])
    return loads


@task("long_term.add_still_water", version=2)
def add_still_water(*, conditions: list[PlainVoyages], rule: CombinationRule) -> ExtremeStatistics:
    """The greatest sum of the still-water and the wave load, in hogging or in sagging."""
    voyages = [
        VoyagesInCondition(_lifetime(curve), number, mean, std) for curve, number, mean, std in conditions
    ]
    return with_still_water(voyages, rule).statistics()


def _lifetime(curve: PlainCounts | None) -> Lifetime:
    if curve is None:
        raise AnalysisError(
            "the response is zero in every sea state, heading and speed of a loading condition"
        )
    counts = Counts.from_plain(curve)
    return Lifetime.of(counts.levels, counts.counts)


def _exceedance(
    lifetimes: Mapping[str, Lifetime], levels: list[float], cycles: float
) -> list[ExceedanceEntry]:
    """A row of the table of exceedance for each level."""
    at_levels = np.array(levels, float)
    upcrossings = lifetimes["linear"].upcrossings(at_levels).tolist()
    probabilities = {name: lifetime.exceedance(at_levels).tolist() for name, lifetime in lifetimes.items()}
    rows = []
    for number, level in enumerate(at_levels.tolist()):
        row: ExceedanceEntry = {
            "level": level,
            "upcrossings": upcrossings[number],
            "per_cycle": upcrossings[number] / cycles,
            "probability": probabilities["linear"][number],
        }
        if "hog" in lifetimes:
            row["probability_hog"] = probabilities["hog"][number]
            row["probability_sag"] = probabilities["sag"][number]
        rows.append(row)
    return rows
