"""From routes to the years that the ship spends in each zone."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from hullsure.jobs._common.sea.climate import ZONE_CLIMATE
from hullsure.jobs._common.sea.voyage import Route
from hullsure.jobs._common.sea.voyage_reading import Way
from hullsure.jobs._common.sea.zone_reading import OwnZones
from hullsure.jobs._common.sea.zones import ZoneKeys, times_of
from hullsure.jobs.route.answer import SailingEntry
from hullsure.jobs.route.plans.passage_remarks import remark_on_passages, remark_on_unused_zones
from hullsure.jobs.route.tasks import FollowedPassage, PlainChart, follow_lanes, follow_waypoints
from hullsure.notes import Notes
from hullsure.planning.steps import Model, Plan, Task, call, replies
from hullsure.sea.time_at_sea import TradePassage, YearsBySpeed, time_at_sea


class SailedRoute(NamedTuple):
    """The time that a route spends in each zone."""

    years: dict[str, float]
    years_by_speed: dict[str, YearsBySpeed]
    # None if the job gave the years itself.
    sailing: SailingEntry | None


def sail(
    job: ZoneKeys,
    zones: OwnZones,
    routes: Mapping[str, Route],
    ways_by_route: Mapping[str, Sequence[Way]],
    speed_knots: float | None,
    notes: Notes,
) -> Plan[dict[str, SailedRoute]]:
    """Follow the routes through the zones. `speed_knots` is for the passages that state none."""
    all_ways = [way for name in routes for way in ways_by_route[name]]
    followed = iter((yield from _follow(job, zones, all_ways, notes)))
    sailed = {}
    for name, route in routes.items():
        if route.zones:
            sailed[name] = _from_zone_years(route.zones, times_of(job, route).years_at_sea)
        else:
            passages = [(way, next(followed)) for way in ways_by_route[name]]
            sailed[name] = _from_passages(job, route, passages, speed_knots, notes)
            remark_on_passages(name, passages, notes)

    entered = dict.fromkeys(zone for route in sailed.values() for zone in route.years)
    for zone in entered:
        if zone in zones.climates:
            notes.add(zones.climates[zone].notes)
        else:
            notes.assume(ZONE_CLIMATE)
    remark_on_unused_zones(job, zones, entered, notes)
    return sailed


def _follow(job: ZoneKeys, zones: OwnZones, ways: Sequence[Way], notes: Notes) -> Plan[list[FollowedPassage]]:
    """Find what lies along each way, in a task of its own."""
    if not ways:
        return []
    has_nautical_zones = job.chart != "own_zones"
    chart = Model.of(PlainChart(own=zones.outlines, built_in=has_nautical_zones))
    followed = yield from replies([_task(way, chart) for way in ways], (0, 0.3))
    if has_nautical_zones:
        notes.assume("The outlines of the nautical zones are approximate boxes, and not DNV's own.")
    notes.assume("Miles in no zone go to the nearest one, and no weather changes the time spent in a zone.")
    return followed


def _task(way: Way, chart: Model) -> Task[FollowedPassage]:
    if way.passage.from_:
        return call(follow_lanes, 0.04, chart, points=way.points, avoid=way.passage.avoid or [])
    return call(follow_waypoints, 0.02 + 1e-5 * len(way.points), chart, points=way.points)


def _from_zone_years(years_by_zone: Mapping[str, float], years_at_sea: float | None) -> SailedRoute:
    """A route that gives the years in each zone, which are scaled to `years_at_sea` if there are any."""
    scale = years_at_sea / math.fsum(years_by_zone.values()) if years_at_sea else 1
    scaled = {zone: years * scale for zone, years in years_by_zone.items() if years}
    return SailedRoute(scaled, {zone: {None: years} for zone, years in scaled.items()}, None)


def _from_passages(
    job: ZoneKeys,
    route: Route,
    passages: Sequence[tuple[Way, FollowedPassage]],
    speed_knots: float | None,
    notes: Notes,
) -> SailedRoute:
    """A route of one passage or several, which have been followed."""
    years_at_sea, life_years = times_of(job, route)
    if abs((all_shares := sum(way.share for way, _ in passages)) - 1) > 0.01:
        notes.assume(f"The shares of the trades add up to {all_shares:g}, and are scaled to 1.")
    for way, _ in passages:
        notes.add(way.notes)
        if not years_at_sea and way.passage.port_days is None:
            notes.assume("A passage with no port_days has no time in port.")

    trades = [
        TradePassage(
            followed=followed,
            share=way.share,
            has_leg_speeds=way.has_leg_speeds,
            speed_knots=way.passage.speed_knots,
            default_speed_knots=speed_knots,
            port_days=way.passage.port_days or 0,
        )
        for way, followed in passages
    ]
    time = time_at_sea(
        trades,
        years_at_sea=years_at_sea,
        life_years=life_years or 0,
        maintenance_weeks=route.maintenance_weeks or 0,
    )
    sailing: SailingEntry = {
        "zone_years": time.years_by_zone,
        "outside_share": time.outside_share,
        "passages": [
            {
                "distance_nm": followed["distance_nm"],
                "days_at_sea": trade.days_at_sea,
                "years_at_sea": years,
                "outside_share": followed["outside_share"],
                "track": followed["track"],
                "straits": followed.get("straits"),
            }
            for (_, followed), trade, years in zip(passages, trades, time.years_by_passage, strict=True)
        ],
    }
    return SailedRoute(time.years_by_zone, time.years_by_zone_and_speed, sailing)
