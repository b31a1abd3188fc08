"""From the route that a job names to the points of its passages."""

from typing import NamedTuple

from hullsure.errors import below
from hullsure.formats.data_files import DataFiles
from hullsure.formats.route_files import read_route
from hullsure.jobs._common.preparing import once_per_part
from hullsure.jobs._common.sea.voyage import Course, Passage, Route
from hullsure.notes import Notes
from hullsure.sea.tracks import Waypoint


class Way(NamedTuple):
    """A passage with its waypoints, or with the ports that lanes are yet to be found between."""

    passage: Passage
    # Of the time in service, in proportion to those of the route's other passages.
    share: float
    points: list[Waypoint]
    notes: Notes

    @property
    def has_leg_speeds(self) -> bool:
        """Whether its legs have speeds of their own."""
        return self.points[-1].speed_knots is not None


def read_ways(route: Route, speed_knots: float | None, files: DataFiles) -> list[Way]:
    """The ways of a route; there are none if it gives the years in each zone. `speed_knots` is the job's."""
    ways = []
    for passage, share, path in route.passages():
        with below(*path):
            way = Way(passage, share, *course_of(passage, files))
            passage.check_port_days(speed_knots, has_leg_speeds=way.has_leg_speeds)
        ways.append(way)
    return ways


def course_of(passage: Passage, files: DataFiles) -> Course:
    """The points of a passage, whether the job or a file gives them."""
    if (file := passage.file) is None:
        return once_per_part(passage, files, passage.written_course)

    def read() -> Course:
        points = read_route(
            files, file, passage.name, passage.columns, speed_is_given=bool(passage.speed_knots)
        )
        return passage.course_through(points, Notes())

    return once_per_part(passage, files, lambda: files.once(("route", passage.model_dump_json()), read))
