"""Lines, points and areas from GeoJSON, where longitude comes first."""

import itertools
import json
import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from hullsure.errors import FieldError, InvalidJobError, quoted, unknown
from hullsure.formats._labels import words_of
from hullsure.formats.account import ColumnUse, FileAccount, SkippedRows, unused_numbers
from hullsure.formats.data_files import DataFiles
from hullsure.formats.positions import degrees_of
from hullsure.formats.route_parts import (
    FoundRoute,
    at_planned_speeds,
    by_arrival,
    is_leg_kind,
    is_rhumb,
    one_of,
    rows_of_ship,
    ship_column,
    time_columns,
    warn_of_unused_speeds,
)
from hullsure.sea.chart import Outline
from hullsure.sea.tracks import Waypoint

_KINDS = ("Point", "MultiPoint", "LineString", "MultiLineString", "Polygon", "MultiPolygon")
_POSITION = ColumnUse("coordinates", "longitude and latitude", "deg")
_SPEED = re.compile(r"(?<!wind )speed|\bsog\b")


class _Shape(NamedTuple):
    name: str | None
    kind: str
    coordinates: Any
    properties: dict[str, Any]

    def parts(self) -> list[Any]:
        """The points, lines or polygons that it is made of."""
        return _items(self.coordinates if self.kind.startswith("Multi") else [self.coordinates])


def route_in_geojson(
    text: str, file: str, name: str | None, files: DataFiles, *, speed_is_given: bool
) -> FoundRoute:
    """Each line is a route. With no line, the points of each ship are one."""
    shapes = _shapes(text, file)
    lines = [shape for shape in shapes if shape.kind in ("LineString", "MultiLineString")]
    marks = [shape for shape in shapes if shape.kind in ("Point", "MultiPoint")]
    skipped = {"areas": len(shapes) - len(lines) - len(marks)}
    uses = [_POSITION]
    if lines:
        chosen = [one_of([(line.name, line) for line in lines], name, "route", file)]
        parts = [list(map(_waypoint, _items(part))) for part in chosen[0].parts()]
        breaks = list(itertools.accumulate(map(len, parts[:-1])))
        route = FoundRoute([point for part in parts for point in part], (), breaks)
        skipped |= {"other lines": len(lines) - 1, "loose points": len(marks)}
        if astray := {_waypoint(point) for mark in marks for point in mark.parts()} - set(route.points):
            files.warn(f"{file} has points that are not on its line, and were left out: {len(astray):,}.")
    else:
        chosen, route = _route_of_points(marks, file, name, uses)
        skipped["other ships"] = len(marks) - len(chosen)
    route = _with_legs(route, chosen, uses, file, files, speed_is_given=speed_is_given)
    used = {use.name for use in uses}
    unused = {key: value for shape in chosen for key, value in shape.properties.items() if key not in used}
    speeds = [key for key in unused if _SPEED.search(words_of(key))]
    warn_of_unused_speeds(speeds, file, files, speed_is_given=speed_is_given)
    # The properties of points are like the columns of a table. Most of a line's only describe it.
    numeric = [
        key for key, value in unused.items() if type(value) in (int, float) and key not in ("id", *speeds)
    ]
    if numeric and not lines:
        files.warn(unused_numbers(file, numeric, "A route takes only positions, `leg` and `speed_knots`."))
    files.record(
        FileAccount(
            file,
            "GeoJSON line" if lines else "GeoJSON points",
            tuple(uses),
            tuple(unused),
            len(route.points),
            tuple(SkippedRows(reason, count) for reason, count in skipped.items() if count),
        )
    )
    return route


def _with_legs(
    route: FoundRoute,
    shapes: list[_Shape],
    uses: list[ColumnUse],
    file: str,
    files: DataFiles,
    *,
    speed_is_given: bool,
) -> FoundRoute:
    """The route with the `leg` and `speed_knots` of its line, or of each point. They are added to `uses`."""
    points = route.points

    def at_each_point(key: str) -> list[str]:
        texts = [str(shape.properties.get(key) or "") for shape in shapes]
        return texts * len(points) if len(texts) == 1 else texts if len(texts) == len(points) else []

    # `leg` may as well number the legs.
    if any(map(is_leg_kind, legs := at_each_point("leg"))):
        kinds = by_arrival([is_rhumb(text) if text else None for text in legs], "leg", file, files)
        points = [point._replace(rhumb=kind) for point, kind in zip(points, kinds, strict=True)]
        uses.append(ColumnUse("leg", "kind of leg"))
    speeds = [] if speed_is_given else at_each_point("speed_knots")
    if timed := at_planned_speeds(points, speeds, "speed_knots", file, files):
        uses.append(ColumnUse("speed_knots", "speed of the leg", "knots"))
    return route._replace(points=timed or points)


def _route_of_points(
    marks: list[_Shape], file: str, name: str | None, uses: list[ColumnUse]
) -> tuple[list[_Shape], FoundRoute]:
    """One ship's points, and its route. The properties that are read are added to `uses`."""

    def texts(key: str) -> list[str]:
        return [str(mark.properties.get(key) or "") for mark in marks]

    keys = list(dict.fromkeys(key for mark in marks for key in mark.properties))
    if (ship := ship_column(keys)) is None:
        one_of([(None, marks)], name, "route", file)
    else:
        uses.append(ColumnUse(keys[ship], "ship"))
        marks = [marks[row] for row in rows_of_ship(texts(keys[ship]), name, file)]
    points = [_waypoint(point) for mark in marks for point in mark.parts()]
    times = []
    if (timed := time_columns(keys)) and len(points) == len(marks):
        uses.append(ColumnUse(keys[timed[0]], "order of the points"))
        times = texts(keys[timed[0]])
    return marks, FoundRoute(points, times)


def areas_in(text: str, file: str) -> list[tuple[str | None, Outline]]:
    return [
        (
            shape.name,
            [[list(map(_place, _items(ring))) for ring in _items(polygon)] for polygon in shape.parts()],
        )
        for shape in _shapes(text, file)
        if shape.kind in ("Polygon", "MultiPolygon")
    ]


def account_of_area(file: str, outline: Outline, other_areas: int) -> FileAccount:
    """Its rows are the corners of the area."""
    corners = sum(len(ring) for polygon in outline for ring in polygon)
    skipped = (SkippedRows("other areas", other_areas),) if other_areas else ()
    return FileAccount(file, "GeoJSON area", (_POSITION,), rows_read=corners, skipped=skipped)


def _shapes(text: str, file: str) -> list[_Shape]:
    try:
        return list(_within(json.loads(text), None, {}))
    except json.JSONDecodeError as error:
        raise InvalidJobError(f"not valid JSON: {error.msg}", file=file, line=error.lineno) from None
    except FieldError:
        raise
    except (RecursionError, ValueError):
        raise InvalidJobError(
            "is too deeply nested, or has too long a number, for GeoJSON", file=file
        ) from None


def _within(node: Any, name: str | None, properties: dict[str, Any]) -> Iterator[_Shape]:
    if isinstance(node, list):
        for item in node:
            yield from _within(item, name, properties)
    elif isinstance(node, dict):
        facts = node["properties"] if isinstance(node.get("properties"), dict) else {}
        if (own := facts.get("name", facts.get("zone", node.get("id")))) is not None:
            name = str(own)
        if "coordinates" in node:
            if node.get("type") not in _KINDS:
                raise FieldError(unknown("type of geometry", str(node.get("type")), _KINDS))
            yield _Shape(name, node["type"], node["coordinates"], facts or properties)
        for key in ("features", "geometry", "geometries"):
            yield from _within(node.get(key), name, facts or properties)


def _items(part: Any) -> list[Any]:
    if not isinstance(part, list) or not part:
        raise FieldError(f"has {quoted(part)} where a list of coordinates belongs")
    return part


def _place(point: Any) -> list[float]:
    if len(_items(point)) < 2:
        raise FieldError(f"has {quoted(point)} where a longitude and a latitude belong")
    return [degrees_of(point[0], "lon"), degrees_of(point[1], "lat")]


def _waypoint(point: Any) -> Waypoint:
    lon, lat = _place(point)
    return Waypoint(lat, lon)
