"""From routes to the years that the ship spends in each zone."""

import math
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from hullsure.jobs._common.sea.climate import ZONE_CLIMATE
from hullsure.jobs._common.sea.voyage import Route
from hullsure.jobs._common.sea.voyage_reading import Way, Ways
from hullsure.jobs._common.sea.zone_reading import OwnZones
from hullsure.jobs._common.sea.zones import ZoneKeys, times_of
from hullsure.jobs.route.plans.passage_remarks import remark_on_passages, remark_on_unused_zones
from hullsure.jobs.route.tasks import follow_lanes, follow_waypoints
from hullsure.notes import Notes
from hullsure.planning.steps import Model, Plan, Round, Task
from hullsure.sea.climates import Climate, Observed


class Sailed(NamedTuple):
    years: dict[str, float]
    # None if the job gave the years itself.
    record: dict[str, Any] | None
    # By zone, and then by the speed in knots that a leg, a trade or the route states; None where none does.
    years_by_speed: dict[str, dict[float | None, float]]


def sail(
    job: ZoneKeys,
    zones: OwnZones,
    routes: Mapping[str, Route],
    ways_by_route: Mapping[str, Ways],
    speed_knots: float | None,
    notes: Notes,
) -> Plan[dict[str, Sailed]]:
    ways = [way for name in routes for way, _ in ways_by_route[name]]
    followed: list[Any] = []
    if ways:
        chart = Model.of({"own": zones.outlines, "built_in": job.chart != "own_zones"})
        followed = yield Round([_task(way, chart) for way in ways], span=(0, 0.3))
        if job.chart != "own_zones":
            notes.assume("The outlines of the nautical zones are approximate boxes, and not DNV's own.")
        notes.assume(
            "Miles in no zone go to the nearest one, and no weather changes the time spent in a zone."
        )
    found, sailed = iter(followed), {}
    for name, route in routes.items():
        years_at_sea, life_years = times_of(job, route)
        if route.zones:
            scale = years_at_sea / math.fsum(route.zones.values()) if years_at_sea else 1
            in_zones = {zone: years * scale for zone, years in route.zones.items() if years}
            sailed[name] = Sailed(in_zones, None, {zone: {None: years} for zone, years in in_zones.items()})
        else:
            passages = [(way, share, next(found)) for way, share in ways_by_route[name]]
            sailed[name] = _sailed(route, passages, years_at_sea, life_years or 0, speed_knots, notes)
            remark_on_passages(name, [(way, passage) for way, _, passage in passages], notes)
    for zone in dict.fromkeys(zone for each in sailed.values() for zone in each.years) if job.zones else [""]:
        notes.add(zones.climates[zone].notes if zone in zones.climates else Notes([ZONE_CLIMATE]))
    remark_on_unused_zones(job, zones, {zone for route in sailed.values() for zone in route.years}, notes)
    return sailed


def _task(way: Way, chart: Model) -> Task:
    if way.passage.from_:
        return Task(follow_lanes, {"points": way.points, "avoid": way.passage.avoid or []}, 0.04, chart)
    return Task(follow_waypoints, {"points": way.points}, 0.02 + 1e-5 * len(way.points), chart)


def _sailed(
    route: Route,
    passages: list[tuple[Way, float, dict[str, Any]]],
    years_at_sea: float | None,
    life_years: float,
    speed_knots: float | None,
    notes: Notes,
) -> Sailed:
    """SSC-398's step 1. Years are added up by zone, so that a zone is met only once."""
    records, whole = [], sum(share for _, share, _ in passages)
    if abs(whole - 1) > 0.01:
        notes.assume(f"The shares of the trades add up to {whole:g}, and are scaled to 1.")
    for way, share, passage in passages:
        notes.add(way.notes)
        speed = 1 if way.timed else way.passage.speed_knots or speed_knots
        days = sum(passage["hours"].values()) / speed / 24 if speed else None
        at_sea = days / (days + (way.passage.port_days or 0)) if days else 1
        if not years_at_sea and way.passage.port_days is None:
            notes.assume("A passage with no port_days has no time in port.")
        in_service = life_years * (1 - (route.maintenance_weeks or 0) / 52) if not years_at_sea else 1
        records.append(
            {
                "distance_nm": passage["distance_nm"],
                "days_at_sea": days,
                "years_at_sea": in_service * share / whole * at_sea,
                "outside_share": passage["outside_share"],
                "track": passage["track"],
                "straits": passage.get("straits"),
            }
        )
    reckoned = math.fsum(record["years_at_sea"] for record in records)
    years: dict[str, float] = {}
    years_by_speed: dict[str, dict[float | None, float]] = {}
    for record, (way, _, passage) in zip(records, passages, strict=True):
        record["years_at_sea"] *= (years_at_sea or reckoned) / reckoned
        hours = math.fsum(passage["hours"].values())
        for zone, spent in passage["hours"].items():
            years[zone] = years.get(zone, 0) + record["years_at_sea"] * spent / hours
            in_zone = years_by_speed.setdefault(zone, {})
            for leg_knots, at_speed in passage["hours_by_speed"][zone]:
                knots = leg_knots if way.timed else way.passage.speed_knots
                in_zone[knots] = in_zone.get(knots, 0) + record["years_at_sea"] * at_speed / hours
    outside = sum(record["years_at_sea"] * record["outside_share"] for record in records) / (
        years_at_sea or reckoned
    )
    return Sailed(years, {"zone_years": years, "outside_share": outside, "passages": records}, years_by_speed)


def fits_of(climates: Iterable[tuple[str, Climate]], notes: Notes) -> dict[str, Any]:
    """The Weibull laws that were fitted to observations."""
    laws = {name: climate.law for name, climate in climates if isinstance(climate, Observed) and climate.law}
    for name, law in laws.items():
        assert law.r_squared is not None
        assert law.tail_error_m is not None
        if law.r_squared < 0.98 or abs(law.tail_error_m) > 0.1 * law.observed_to_m:
            notes.warn(
                f"Weibull's law fits the heights of {name} poorly: R² is {law.r_squared:.3f}, and at the "
                "top of the "
                f"data it is {abs(law.tail_error_m):.2f} m too {'high' if law.tail_error_m > 0 else 'low'}."
            )
    return {name: law._asdict() for name, law in laws.items()}
