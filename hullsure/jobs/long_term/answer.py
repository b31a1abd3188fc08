"""What the plan of a `long_term` job returns: plain data that fits `LongTermResult`, for other kinds too."""

from typing import NotRequired, TypedDict

from hullsure.jobs.route.answer import Fits, SailingEntry
from hullsure.sea.lifetime import ExtremeStatistics, PeakWeibull


class ReturnValueEntry(TypedDict):
    """The level that is upcrossed once in so many years, or None if they are shorter than a cycle."""

    years: float
    level: float | None


class CycleValueEntry(TypedDict):
    """The level that a cycle exceeds with this probability."""

    probability: float
    level: float


class WaveExtremeEntry(ExtremeStatistics):
    """The greatest wave load in a life, and the levels that are reached more or less often."""

    return_values: list[ReturnValueEntry]
    per_cycle: list[CycleValueEntry]
    peaks: PeakWeibull | None


class Extremes(TypedDict):
    """The greatest loads in a life. Hogging and sagging are both positive."""

    # Of the linear response.
    extreme: WaveExtremeEntry
    # If a loading condition is non-linear.
    hog: NotRequired[WaveExtremeEntry]
    sag: NotRequired[WaveExtremeEntry]
    # With the still-water load, if the job has voyages.
    total_hog: NotRequired[ExtremeStatistics]
    total_sag: NotRequired[ExtremeStatistics]


class ExceedanceEntry(TypedDict):
    """How often a level is upcrossed, and how likely it is to be exceeded in the life."""

    level: float
    upcrossings: float
    per_cycle: float
    probability: float
    probability_hog: NotRequired[float]
    probability_sag: NotRequired[float]


class SeaStateEntry(TypedDict):
    """The share of an extreme or of a damage that one class of sea states gives."""

    wave_height_m: float
    tz_s: float
    tp_s: float
    share: float


class ContributionsEntry(TypedDict):
    """Where an extreme or a damage comes from, as in `Contributions`."""

    sea_states: list[SeaStateEntry]
    headings: list[dict[str, float]]
    speeds: list[dict[str, float]]
    zones: dict[str, float]
    conditions: dict[str, float]
    extrapolated: float
    energy_outside: float
    spike_share: float
    interpolation_loss: float


class RuleMomentEntry(TypedDict):
    """The midship wave bending moments of one rule."""

    rule: str
    hog_knm: float
    sag_knm: float


class LongTermAnswer(Extremes):
    """The wave loads of a life at sea, in `unit`."""

    most_probable_extreme: float
    extreme_without_steepness_limit: float | None
    unit: str
    years_at_sea: float
    cycles: float
    condition_count: int
    exceedance: list[ExceedanceEntry]
    contributions: ContributionsEntry
    rule_moments: list[RuleMomentEntry]
    sailing: SailingEntry | None
    fits: Fits
    assumptions: list[str]
