"""A short-term study as plain data: its conditions, its responses and their combination.

Journals hold digests of these records, so the order of their keys may not change. A tuple reaches a worker as
a list.
"""

from typing import TypedDict

from hullsure.sea.combination import Method
from hullsure.sea.sources import PlainSource


class SlamThresholds(TypedDict):
    """The relative motion and the relative velocity that a slam needs."""

    draught_m: float
    threshold_m_s: float


class ResponseModel(TypedDict):
    """One response: where it comes from, and what is added to its wave load."""

    source: PlainSource | None
    # In place of a source: the standard deviation, and the upcrossings a second.
    statistics: tuple[float, float] | None
    # The fields of a `Nonlinearity`.
    nonlinearity: tuple[float, float, float | None] | None
    # "most_probable" gives the design extreme the non-linear factor of the most probable one.
    factor_at: str | None
    still_water: float | None
    slamming: SlamThresholds | None
    # As `whipped_peaks` takes it.
    whipping: dict[str, float] | None
    # The load that the equivalent wave must give, if that is not the design extreme.
    equivalent_load: float | None


class CombinationModel(TypedDict):
    """The responses that are added, by name. With no `correlations`, their phases give those."""

    loads: list[str]
    correlations: list[list[float]] | None
    method: Method


class SeaStatesModel(TypedDict):
    """The sea states of a study."""

    heights_m: list[float]
    peak_periods_s: list[float]
    # Whether each height has its own period, and does not go with them all.
    paired: bool
    # The compass bearing of each sea state, if it has its own.
    waves_from: list[float] | None


class ShortTermModel(SeaStatesModel):
    """All that `ShortTerm` is built from."""

    # The fields of a `Sea`.
    sea: tuple[tuple[float], tuple[float, bool] | None, float, bool]
    # They are the ship's courses if the sea states have `waves_from`.
    headings: list[float]
    speeds_m_s: list[float]
    # How long a sea state lasts.
    seconds: float
    risk: float
    encounters: float
    responses: dict[str, ResponseModel]
    combine: CombinationModel | None


def condition_count(model: ShortTermModel) -> int:
    """The number of combinations of sea state, heading and speed in a study."""
    periods = 1 if model["paired"] else len(model["peak_periods_s"])
    return len(model["heights_m"]) * periods * len(model["headings"]) * len(model["speeds_m_s"])
