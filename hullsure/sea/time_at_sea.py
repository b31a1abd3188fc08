"""The years that a ship's trades give it in each zone (SSC-398, section 2.3.2, step 1)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

from hullsure.sea.chart import FollowedTrack

# Years by the speed in knots that a route states, and by None where it states none.
YearsBySpeed: TypeAlias = dict[float | None, float]


@dataclass(frozen=True, kw_only=True)
class TradePassage:
    """A passage that a ship sails over and over, for a share of its time in service."""

    followed: FollowedTrack
    # In proportion to those of the other passages. It includes the time in port.
    share: float
    has_leg_speeds: bool
    # The speed that the passage states, and the one that sets its time if it states none.
    speed_knots: float | None
    default_speed_knots: float | None
    port_days: float

    @property
    def days_at_sea(self) -> float | None:
        """The length of one passage, or None if no speed is known."""
        # Without speeds for its legs, a track's hours are those at one knot.
        knots = 1 if self.has_leg_speeds else self.speed_knots or self.default_speed_knots
        return sum(self.followed["hours"].values()) / knots / 24 if knots else None

    @property
    def share_at_sea(self) -> float:
        """The share of the passage's time that is not spent in port."""
        days = self.days_at_sea
        return days / (days + self.port_days) if days else 1


class TimeAtSea(NamedTuple):
    """A ship's years at sea. They are added up by zone, so that a zone is met only once."""

    years_by_passage: list[float]
    years_by_zone: dict[str, float]
    years_by_zone_and_speed: dict[str, YearsBySpeed]
    # The share of the time that is spent in no zone, and so counts for the nearest.
    outside_share: float


def time_at_sea(
    passages: Sequence[TradePassage],
    *,
    years_at_sea: float | None,
    life_years: float,
    maintenance_weeks: float,
) -> TimeAtSea:
    """Share the years at sea between passages and zones.

    If `years_at_sea` is None, they are what the life leaves after each year's maintenance and the ports.
    """
    years_in_service = 1 if years_at_sea else life_years * (1 - maintenance_weeks / 52)
    all_shares = sum(passage.share for passage in passages)
    unscaled = [years_in_service * passage.share / all_shares * passage.share_at_sea for passage in passages]
    all_unscaled = math.fsum(unscaled)
    all_years = years_at_sea or all_unscaled
    by_passage = [years * (all_years / all_unscaled) for years in unscaled]

    by_zone: dict[str, float] = {}
    by_zone_and_speed: dict[str, YearsBySpeed] = {}
    for passage, years in zip(passages, by_passage, strict=True):
        all_hours = math.fsum(passage.followed["hours"].values())
        for zone, hours in passage.followed["hours"].items():
            by_zone[zone] = by_zone.get(zone, 0) + years * hours / all_hours
            by_speed = by_zone_and_speed.setdefault(zone, {})
            for leg_knots, hours_at_speed in passage.followed["hours_by_speed"][zone]:
                knots = leg_knots if passage.has_leg_speeds else passage.speed_knots
                by_speed[knots] = by_speed.get(knots, 0) + years * hours_at_speed / all_hours
    years_outside = sum(
        years * passage.followed["outside_share"] for passage, years in zip(passages, by_passage, strict=True)
    )
    return TimeAtSea(by_passage, by_zone, by_zone_and_speed, years_outside / all_years)
