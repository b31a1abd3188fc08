"""The speed at which a loading condition sails each part of its route."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hullsure.jobs._common.sea.voyage_reading import Way
from hullsure.notes import Notes
from hullsure.sea.jensen import speed_factor
from hullsure.sea.safeguards import default_speed_m_s
from hullsure.sea.sources import Source
from hullsure.sea.time_at_sea import YearsBySpeed
from hullsure.sea.waves import KNOT

# A route with more speeds than this, as a recorded track has, is sailed at whole knots.
_MOST_SPEEDS = 12
# A job with no speed is told what this one would add to its loads.
_USUAL_KNOTS = 12


class Speeds(NamedTuple):
    """The speeds at which a loading condition meets the waves."""

    # The route's own speeds, from the slowest up. There are none if another speed overrules them.
    route_knots: list[float]
    # The speed of the rest of the life, if there is any.
    other_m_s: float | None

    @property
    def all_m_s(self) -> list[float]:
        """All the speeds, from the slowest up."""
        others = [] if self.other_m_s is None else [self.other_m_s]
        return sorted({*(knots * KNOT for knots in self.route_knots), *others})

    def shares(self, zones: Sequence[YearsBySpeed]) -> list[tuple[float, list[float]]]:
        """Each speed in m/s, with its share of the time in each of the zones."""
        shares = {speed_m_s: [0.0] * len(zones) for speed_m_s in self.all_m_s}
        for zone, years_by_speed in enumerate(zones):
            whole = math.fsum(years_by_speed.values())
            for knots, years in years_by_speed.items():
                for speed_m_s, weight in self._sailed_at(knots):
                    shares[speed_m_s][zone] += weight * years / whole
        return list(shares.items())

    def _sailed_at(self, knots: float | None) -> list[tuple[float, float]]:
        """The speeds in m/s that stand for a stated one, with their weights: the nearest on either side."""
        if knots is None or not self.route_knots:
            assert self.other_m_s is not None
            return [(self.other_m_s, 1.0)]
        place = float(np.interp(knots, self.route_knots, range(len(self.route_knots))))
        slower, faster = self.route_knots[math.floor(place)], self.route_knots[math.ceil(place)]
        return [(slower * KNOT, 1 - place % 1), (faster * KNOT, place % 1)]


def speeds_of(
    ways: Sequence[Way], source: Source, notes: Notes, *, job_knots: float | None, loading_knots: float | None
) -> Speeds:
    """The speeds of a loading condition, from those that it, the job and the route state.

    A loading condition's speed holds everywhere. The job's is for the passages that state none; if all state
    one, it can only be meant to overrule them.
    """
    stated = _stated_knots(ways)
    route_knots = sorted(knots for knots in stated if knots is not None)
    all_are_stated = bool(route_knots) and None not in stated
    ruling, whose = loading_knots, "loading condition"
    if loading_knots is None and all_are_stated:
        ruling, whose = job_knots, "job"
    if ruling is not None:
        if route_knots and route_knots != [ruling]:
            _remark_on_overruled(route_knots, ruling, whose, notes)
        return Speeds([], ruling * KNOT)
    if len(route_knots) > _MOST_SPEEDS:
        notes.assume(
            f"The route has {len(route_knots):,} speeds, and each is shared between the nearest whole knots."
        )
        slowest, fastest = route_knots[0], route_knots[-1]
        route_knots = sorted({slowest, *map(float, range(math.ceil(slowest), math.ceil(fastest))), fastest})
    if all_are_stated:
        return Speeds(route_knots, None)
    if job_knots is not None:
        return Speeds(route_knots, job_knots * KNOT)
    default_m_s = default_speed_m_s([source], Notes() if route_knots else notes)
    _remark_on_default(stated, source, default_m_s, notes)
    return Speeds(route_knots, default_m_s)


def _remark_on_default(stated: set[float | None], source: Source, default_m_s: float, notes: Notes) -> None:
    """Warn that a passage, or the whole job, has no speed, where that may make the loads too low."""
    some_are_stated = any(knots is not None for knots in stated)
    if some_are_stated or (stated and not default_m_s):
        notes.warn(
            f"A passage has no speed, so the ship meets its waves at {default_m_s / KNOT:.4g} knots, and "
            "loads grow with speed. Give it speed_knots."
        )
    elif source.dimensions:
        growth = speed_factor(_USUAL_KNOTS * KNOT, source.dimensions["length_m"]) - 1
        notes.warn(
            f"The job has no speed, so the ship meets its waves at rest. At {_USUAL_KNOTS} knots, Jensen's "
            f"moment is {growth:.0%} greater. Give speed_knots, which is 0 for a moored unit."
        )


def _stated_knots(ways: Sequence[Way]) -> set[float | None]:
    """The speeds of all legs and passages, and None if a passage has none."""
    stated: set[float | None] = set()
    for way in ways:
        if way.has_leg_speeds:
            stated.update(point.speed_knots for point in way.points[1:])
        else:
            stated.add(way.passage.speed_knots)
    return stated


def _remark_on_overruled(route_knots: list[float], knots: float, whose: str, notes: Notes) -> None:
    """Say that the waves are met at the job's or the loading condition's speed, and not at the route's."""
    stated = f"{route_knots[0]:.4g}"
    if len(route_knots) > 1:
        stated += f" to {route_knots[-1]:.4g}"
    text = (
        f"The waves are met at the {whose}'s {knots:g} knots. The route's {stated} knots only set the time "
        "in each zone."
    )
    # A loading condition with its own speed is plainly meant; a job's may be a default that was left in.
    if whose == "job" and knots < route_knots[-1]:
        notes.warn(text)
    else:
        notes.assume(text)
