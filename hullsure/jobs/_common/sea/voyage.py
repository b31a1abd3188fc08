"""Where a ship sails, and for how long."""

import itertools
from typing import Annotated, Any, NamedTuple

from pydantic import BeforeValidator, Field

from hullsure.errors import FieldError, FieldPath, below
from hullsure.formats.route_header import Role
from hullsure.formats.schema import (
    NOT_EMPTY,
    ONE_OR_MORE,
    Name,
    Number,
    Positive,
    Schema,
    one_given,
    refuse_given,
    require_given,
)
from hullsure.formats.validation import WILL_BE_PREPARED
from hullsure.jobs._common.sea.place import Knots, Latitude, Leg, Longitude, Point
from hullsure.notes import Notes
from hullsure.sea.lanes import Strait, is_in_kiel_canal, strait_called
from hullsure.sea.ports import find_port
from hullsure.sea.tracks import Track, Waypoint, has_no_shortest_way

Years = Annotated[Positive, Field(ge=1e-9, le=1e6)]
_WAYS = ("file", "waypoints", "from_")
_OF_A_PASSAGE = ("name", "columns", "to", "via", "avoid", "legs", "speed_knots", "port_days")


class Call(Schema):
    """A port or a position that a passage calls at. A port's name or UN/LOCODE may stand alone."""

    port: Name | None = None
    lat: Latitude | None = None
    lon: Longitude | None = None

    @classmethod
    def _expand_shorthand(cls, value: Any) -> Any:
        return {"port": value} if isinstance(value, str) else value

    def model_post_init(self, context: object) -> None:
        if one_given(self, "port", "lat") == "lat":
            require_given(self, "with lat", "lon")
        else:
            one_given(self, "port", "lon")
            find_port(self.port or "")

    def waypoint(self, notes: Notes) -> Waypoint:
        """The position of the call, with a note of which port its name was taken for."""
        if self.port is None:
            return Waypoint(self.lat or 0, self.lon or 0)
        port = find_port(self.port)
        notes.assume(f"{self.port} is {port}.")
        return Waypoint(port.lat, port.lon)


class Course(NamedTuple):
    """The waypoints of a passage, or the ports that lanes are yet to be found between."""

    points: list[Waypoint]
    notes: Notes


class Passage(Schema):
    """One way from port to port. The way back is taken to be the same."""

    file: str | None = None
    name: Name | None = None
    columns: dict[Role, Name] | None = None
    waypoints: list[Point] | None = None
    from_: Call | None = Field(None, alias="from")
    to: Call | None = None
    via: Annotated[list[Call], ONE_OR_MORE] | None = None
    avoid: Annotated[list[Annotated[Strait, BeforeValidator(strait_called)]], ONE_OR_MORE] | None = None
    legs: Leg | None = None
    speed_knots: Knots | None = None
    port_days: Annotated[Number, Field(ge=0, le=1e5)] | None = None

    def calls(self) -> list[Call]:
        """The ports or positions that lanes are to join, in order."""
        return [call for call in (self.from_, *(self.via or ()), self.to) if call]

    def _check_way(self, context: object) -> None:
        """Refuse keys that do not go with the way in which the passage is given."""
        way = one_given(self, *_WAYS)
        if way != "file":
            refuse_given(self, "picks a route in a file", "name")
            refuse_given(self, "names the columns of a file", "columns")
        if self.columns and ("lat" in self.columns) != ("lon" in self.columns):
            raise FieldError("needs both lat and lon, or neither", "columns")
        if self.from_:
            require_given(self, "with from", "to")
            refuse_given(self, "has no use between ports", "legs")
        else:
            refuse_given(self, "goes with from", "to", "via", "avoid")
        if self.file is None and context is not WILL_BE_PREPARED:
            self.written_course()

    def written_course(self) -> Course:
        """The course of a passage that names no file."""
        return self._course_between_ports() if self.from_ else self._course_of_waypoints()

    def _course_between_ports(self) -> Course:
        notes = Notes()
        calls = [call.waypoint(notes) for call in self.calls()]
        if len(set(calls)) < 2:
            raise FieldError("is where the passage starts; add `via` for a round trip", "to")
        if "kiel" in (self.avoid or ()) and any(map(is_in_kiel_canal, calls[1:-1])):
            raise FieldError("bars the Kiel Canal, which `via` asks for", "avoid")
        notes.assume("Between ports, the ship takes the shortest lane of searoute's network.")
        return Course(calls, notes)

    def _course_of_waypoints(self) -> Course:
        notes = Notes()
        points = [
            Waypoint(point.lat, point.lon, point.leg == "rhumb" if point.leg else None, point.speed_knots)
            for point in self.waypoints or ()
        ]
        if len(points) > 1 and (
            points[0].rhumb not in (None, points[1].rhumb)
            or points[0].speed_knots not in (None, points[1].speed_knots)
        ):
            notes.warn(
                "The `leg` and `speed_knots` of a waypoint are those of the way to it, so the first "
                "waypoint's have no effect."
            )
        return self.course_through(points, notes)

    def course_through(self, points: list[Waypoint], notes: Notes) -> Course:
        """The course through these points, with the passage's kind and speed for legs that state none."""
        key = "waypoints" if self.file is None else "file"
        if len(points) < 2 or Track(points).legs_nm.sum() < 1e-6:
            raise FieldError("a route needs at least two different points", key)
        if self.legs is None and any(point.rhumb is None for point in points[1:]):
            notes.assume("Legs of no stated kind are great circles.")
        if self.legs and all(point.rhumb not in (None, self.legs == "rhumb") for point in points[1:]):
            notes.warn(
                f"`legs: {self.legs}` has no effect on {self.file or 'a route'}, whose legs each have a kind."
            )
        has_speed = [point.speed_knots is not None for point in points[1:]]
        if self.speed_knots and all(has_speed):
            notes.warn(
                f"`speed_knots: {self.speed_knots:g}` has no effect on {self.file or 'a route'}, whose legs "
                "each have a speed."
            )
        if any(has_speed) and not all(has_speed):
            require_given(self, "for the legs that have no speed of their own", "speed_knots")
        other_legs_knots = self.speed_knots if any(has_speed) else None
        points = [
            Waypoint(lat, lon, self.legs == "rhumb" if rhumb is None else rhumb, speed or other_legs_knots)
            for lat, lon, rhumb, speed in points
        ]
        for number, leg in enumerate(itertools.pairwise(points), 1):
            if has_no_shortest_way(*leg):
                raise FieldError(f"leg {number} could go either way round the earth; add a point on it", key)
        return Course(points, notes)

    def check_port_days(self, speed_knots: float | None, *, has_leg_speeds: bool) -> None:
        """Refuse days in port if no speed gives the days at sea. `speed_knots` is the job's."""
        if self.port_days and not (has_leg_speeds or self.speed_knots or speed_knots):
            raise FieldError("is needed to weigh the time at sea against port_days", "speed_knots")


class Trade(Passage):
    """One of a route's passages, with its `share` of the time in service, in port and at sea."""

    share: Positive

    def model_post_init(self, context: object) -> None:
        self._check_way(context)


class Route(Passage):
    """One passage, several `trades`, or the years in each of the `zones`."""

    zones: Annotated[dict[Name, Annotated[Number, Field(ge=0, le=1e6)]], NOT_EMPTY] | None = None
    trades: Annotated[list[Trade], NOT_EMPTY] | None = None
    years_at_sea: Years | None = None
    life_years: Years | None = None
    maintenance_weeks: Annotated[Number, Field(ge=0, lt=52)] | None = None

    @classmethod
    def _expand_shorthand(cls, value: Any) -> Any:
        return {"file": value} if isinstance(value, str) else value

    def model_post_init(self, context: object) -> None:
        if (way := one_given(self, "zones", "trades", *_WAYS)) not in ("zones", "trades"):
            self._check_way(context)
            return
        refuse_given(self, f"belongs to a passage, and has no use beside {way}", *_OF_A_PASSAGE)
        if self.zones:
            refuse_given(self, "has no use beside the years in each zone", "maintenance_weeks")
            if not any(self.zones.values()):
                raise FieldError("the route spends no time in any zone", "zones")

    def passages(self) -> list[tuple[Passage, float, FieldPath]]:
        """Each passage with its share and its place in the route. Years in zones have none."""
        if self.trades:
            return [(trade, trade.share, ("trades", number)) for number, trade in enumerate(self.trades)]
        return [] if self.zones else [(self, 1.0, ())]

    def check_time(
        self, years_at_sea: float | None, life_years: float | None, speed_knots: float | None
    ) -> None:
        """Refuse years and speeds that give no time at sea. They are the route's, or else the job's."""
        at_sea = years_at_sea or sum((self.zones or {}).values())
        if life_years and at_sea > life_years * (1 + 1e-9):
            raise FieldError(f"has {at_sea:g} years at sea in a life of {life_years:g}")
        if not (at_sea or life_years):
            raise FieldError("needs years_at_sea, or life_years with the time in port")
        if years_at_sea:
            refuse_given(self, "has no use, since years_at_sea is given", "maintenance_weeks", "port_days")
        for passage, _, path in self.passages():
            # Whether the legs in a file have speeds is known once it is read.
            if passage.file is None:
                leg_ends = (passage.waypoints or [])[1:]
                has_leg_speeds = any(point.speed_knots is not None for point in leg_ends)
                with below(*path):
                    passage.check_port_days(speed_knots, has_leg_speeds=has_leg_speeds)
