"""Lines, points and areas from GeoJSON, where longitude comes first."""

import json
from collections.abc import Iterator
from typing import Any

from hullsure._errors import FieldError, InvalidJobError, quoted
from hullsure.formats._positions import degrees_of
from hullsure.sea._chart import Outline
from hullsure.sea._tracks import Waypoint

# A geometry's name, its type and its coordinates.
_Shape = tuple[str | None, str, Any]


def routes_in(text: str, file: str) -> list[tuple[str | None, list[Waypoint]]]:
    """Each line is a route. With no line, the points are one."""
    shapes = _shapes(text, file)
    lines = [
        (name, [point for part in _items(parts if "Multi" in kind else [parts]) for point in _items(part)])
        for name, kind, parts in shapes
        if kind in ("LineString", "MultiLineString")
    ]
    points = [
        point
        for _, kind, part in shapes
        if kind in ("Point", "MultiPoint")
        for point in _items(part if "Multi" in kind else [part])
    ]
    return [
        (name, [Waypoint(lat, lon) for lon, lat in map(_place, line)])
        for name, line in lines or [(None, points)]
    ]


def areas_in(text: str, file: str) -> list[tuple[str | None, Outline]]:
    return [
        (
            name,
            [
                [[_place(corner) for corner in _items(ring)] for ring in _items(polygon)]
                for polygon in _items(parts if "Multi" in kind else [parts])
            ],
        )
        for name, kind, parts in _shapes(text, file)
        if kind in ("Polygon", "MultiPolygon")
    ]


def _shapes(text: str, file: str) -> list[_Shape]:
    try:
        return list(_within(json.loads(text), None))
    except json.JSONDecodeError as error:
        raise InvalidJobError(f"not valid JSON: {error.msg}", file=file, line=error.lineno) from None
    except (RecursionError, ValueError):
        raise InvalidJobError(
            "is too deeply nested, or has too long a number, for GeoJSON", file=file
        ) from None


def _within(node: Any, name: str | None) -> Iterator[_Shape]:
    if isinstance(node, list):
        for item in node:
            yield from _within(item, name)
    elif isinstance(node, dict):
        facts = node["properties"] if isinstance(node.get("properties"), dict) else {}
        if (own := facts.get("name", facts.get("zone", node.get("id")))) is not None:
            name = str(own)
        if "coordinates" in node:
            yield name, str(node.get("type")), node["coordinates"]
        for key in ("features", "geometry", "geometries"):
            yield from _within(node.get(key), name)


def _items(part: Any) -> list[Any]:
    if not isinstance(part, list) or not part:
        raise FieldError(f"has {quoted(part)} where a list of coordinates belongs")
    return part


def _place(point: Any) -> list[float]:
    if len(_items(point)) < 2:
        raise FieldError(f"has {quoted(point)} where a longitude and a latitude belong")
    return [degrees_of(point[0], "lon"), degrees_of(point[1], "lat")]
