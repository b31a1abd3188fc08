"""The zones of a job that has routes: the user's own, on top of the built-in ones."""

from collections.abc import Collection
from typing import Annotated, Literal, NamedTuple

from hullsure.errors import FieldError, below, quoted, unknown
from hullsure.formats.schema import (
    NOT_EMPTY,
    Name,
    Schema,
    given_keys,
    one_given,
    refuse_given,
    require_given,
)
from hullsure.formats.validation import WILL_BE_PREPARED
from hullsure.jobs._common.sea.climate import Climate
from hullsure.jobs._common.sea.place import Latitude, Longitude, Position
from hullsure.jobs._common.sea.voyage import Route, Years
from hullsure.sea.atlas import box, nautical_zones
from hullsure.sea.chart import Outline, fault_of


class Zone(Schema):
    """A zone of the job's own, with its climate, its area or both.

    The area is a box, whose `lon` runs from west to east, an outline, or a polygon in a GeoJSON file.
    """

    climate: Climate | None = None
    lat: tuple[Latitude, Latitude] | None = None
    lon: tuple[Longitude, Longitude] | None = None
    outline: list[Position] | None = None
    file: str | None = None
    name: Name | None = None

    def model_post_init(self, context: object) -> None:
        if self.file is None:
            refuse_given(self, "picks an area in a file", "name")
        if self.lat or self.lon:
            require_given(self, "for a box", "lat", "lon")
        if not given_keys(self, "lat", "outline", "file"):
            require_given(self, "if the zone has no area", "climate")
            return
        one_given(self, "lat", "outline", "file")
        if context is not WILL_BE_PREPARED:
            self.written_outline()

    def written_outline(self) -> Outline | None:
        """The area that the job itself gives, as a box or as an outline."""
        if self.lat and self.lon:
            west, east = self.lon
            date_line_turn = 360 if east < west else 0
            corners = box(min(self.lat), max(self.lat), west, east + date_line_turn)
            return checked_outline([[corners]], "lat")
        if self.outline is not None:
            return checked_outline([[[[corner.lon, corner.lat] for corner in self.outline]]], "outline")
        return None


def checked_outline(outline: Outline, key: str) -> Outline:
    """The outline that a zone's `key` gives, if it bounds an area."""
    if outline and key != "lat":
        _require_short_edges(outline, key)
    if outline and (fault := fault_of(outline)):
        raise FieldError(fault, key)
    return outline


def _require_short_edges(outline: Outline, key: str) -> None:
    for ring in (ring for polygon in outline for ring in polygon):
        if any(180 < abs(a[0] - b[0]) < 360 for a, b in zip(ring, ring[1:] + ring[:1], strict=True)):
            raise FieldError(
                "has an edge of over 180° of longitude; across the date line, count on as 170, 190", key
            )


class ZoneKeys(Schema):
    """The zones of a job with routes, and the years of every route that gives none of its own."""

    zones: Annotated[dict[Name, Zone], NOT_EMPTY] | None = None
    chart: Literal["nautical_zones", "own_zones"] | None = None
    years_at_sea: Years | None = None
    life_years: Years | None = None


class RouteYears(NamedTuple):
    """The years at sea and the years of life of a route, as far as they are given."""

    years_at_sea: float | None
    life_years: float | None


def times_of(job: ZoneKeys, route: Route) -> RouteYears:
    """A route's years. The job's years at sea are only for a route that gives neither number."""
    if route.years_at_sea or route.life_years:
        return RouteYears(route.years_at_sea, route.life_years or job.life_years)
    return RouteYears(job.years_at_sea, job.life_years)


def check_zones(job: ZoneKeys) -> None:
    """Refuse a zone that has no climate, and a chart of the job's own zones that has no areas."""
    for name, zone in (job.zones or {}).items():
        if zone.climate is None and name not in nautical_zones():
            raise FieldError("is needed, since this is no nautical zone", "zones", name, "climate")
    if job.chart == "own_zones" and not any(
        zone.lat or zone.outline or zone.file for zone in (job.zones or {}).values()
    ):
        raise FieldError("needs `zones` with their areas", "chart")


def check_route(job: ZoneKeys, route: Route, speed_knots: float | None, *path: str | int) -> None:
    """Refuse the route at `path` if it names an unknown zone, or if its time at sea cannot be found."""
    own_zones = job.zones or {}
    with below(*path):
        for zone in route.zones or ():
            if zone not in nautical_zones() and zone not in own_zones:
                raise FieldError(_unknown_zone_text(zone, own_zones), "zones", zone)
        route.check_time(*times_of(job, route), speed_knots)


def _unknown_zone_text(zone: str, own_zones: Collection[str]) -> str:
    if not own_zones:
        return f"unknown zone {quoted(zone)}; the nautical zones are numbered 1 to 104"
    problem = unknown("zone", zone, own_zones)
    # A suggestion ends its sentence with a question mark.
    joint = " The" if problem.nearest else "; the"
    return f"{problem}{joint} nautical zones are numbered 1 to 104"


def own_climates(job: ZoneKeys) -> dict[str, Climate]:
    """The climate keys of each zone that the job gives one."""
    return {name: zone.climate for name, zone in (job.zones or {}).items() if zone.climate}
