"""Waypoints from GPX, RTZ, GeoJSON and CSV. The content says which it is."""

import io
import re
from collections.abc import Iterable, Sequence
from typing import TypeVar
from xml.etree.ElementTree import Element, ParseError

from hullsure._errors import FieldError, InvalidJobError, quoted, unknown
from hullsure._limits import Limit
from hullsure.formats._cells import Sheet, find_sheet, split_rows, words_of
from hullsure.formats._data_files import DataFiles
from hullsure.formats._geojson import routes_in
from hullsure.formats._positions import Axis, degrees_of
from hullsure.formats._workbook import is_workbook
from hullsure.sea._tracks import Waypoint

T = TypeVar("T")
_Routes = list[tuple[str | None, list[Waypoint]]]

_RHUMB = {"rhumb": True, "rhumb line": True, "rl": True, "loxodrome": True}
_RHUMB |= {"great circle": False, "gc": False, "orthodrome": False}
_COLUMNS = {
    "lat": re.compile(r"(lat|latitude)( (deg|degrees|dd|n|north|wgs ?84))*"),
    "lon": re.compile(r"(lon|long|lng|longitude)( (deg|degrees|dd|e|east|wgs ?84))*"),
    "leg": re.compile(r"leg type|geometry( ?type)?|sail(ing)?( mode)?|rl gc|legs"),
    "speed": re.compile(r"speed (knots|kn|kts?)"),
}


def read_route(files: DataFiles, file: str, name: str | None) -> list[Waypoint]:
    """`name` picks one of several routes."""
    text = "" if is_workbook(files.read(file, "file")) else files.text(file, "file").lstrip()
    try:
        if text.startswith("<"):
            routes = _from_xml(text, file)
        else:
            routes = (
                routes_in(text, file) if text.startswith(("{", "[")) else [(None, _from_csv(files, file))]
            )
    except FieldError as error:
        raise InvalidJobError(error.problem, file=file) from None
    return one_of(routes, name, "route", file)


def one_of(found: Sequence[tuple[str | None, T]], name: str | None, what: str, file: str) -> T:
    """Each is known by its name, or by its number from 1."""
    names = [str(own or number) for number, (own, _) in enumerate(found, 1)]
    if not found:
        raise InvalidJobError(f"holds no {what}", file=file)
    if name is None and len(found) > 1:
        raise FieldError(
            f"{file} holds {len(found)} {what}s; give one's `name`: {', '.join(names[:20])}", "file"
        )
    if name is not None and names.count(name) != 1:
        raise FieldError(unknown(what, name, names) if name not in names else f"{file} has it twice", "name")
    return found[0 if name is None else names.index(name)][1]


def _from_xml(text: str, file: str) -> _Routes:
    from defusedxml import DefusedXmlException, ElementTree

    try:
        root = _tree(ElementTree.iterparse(io.StringIO(text), ("start", "end")), text.count("<"))
    except ParseError as error:
        reason = str(error).partition(":")[0]
        raise InvalidJobError(f"not valid XML: {reason}", file=file, line=error.position[0]) from None
    except DefusedXmlException:
        raise InvalidJobError("declares XML entities, which a route has no use for", file=file) from None
    if root.tag == "route":
        return [(None, _from_rtz(root))]
    if root.tag != "gpx":
        raise InvalidJobError(f"is XML of the kind {quoted(root.tag)}, and neither GPX nor RTZ", file=file)
    for kind, points in (("rte", "rtept"), ("trk", "trkseg/trkpt")):
        if found := [each for each in root.findall(kind) if each.find(points) is not None]:
            return [(each.findtext("name"), list(map(_point, each.findall(points)))) for each in found]
    return [(None, list(map(_point, root.findall("wpt"))))]


def _tree(events: Iterable[tuple[str, Element]], tags: int) -> Element:
    Limit.VALUES.check(tags)
    depth, deepest = 0, Limit.NESTING.allowed()
    for event, element in events:
        if (depth := depth + (1 if event == "start" else -1)) > deepest:
            raise FieldError(f"has {Limit.NESTING.refusal()}")
        # Every program has its own namespace.
        element.tag = element.tag.rpartition("}")[2]
    return element


def _from_rtz(root: Element) -> list[Waypoint]:
    def geometry(holder: Element | None) -> str | None:
        leg = None if holder is None else holder.find("leg")
        return None if leg is None else leg.get("geometryType")

    usual = geometry(root.find("waypoints/defaultWaypoint")) or "Loxodrome"
    return [
        _point(each.find("position"))._replace(rhumb=_is_rhumb(geometry(each) or usual))
        for each in root.findall("waypoints/waypoint")
    ]


def _point(element: Element | None) -> Waypoint:
    if element is None or not {"lat", "lon"} <= element.attrib.keys():
        raise FieldError("has a point without its lat and lon")
    return Waypoint(degrees_of(element.get("lat"), "lat"), degrees_of(element.get("lon"), "lon"))


def _is_rhumb(text: str) -> bool:
    if words_of(text) not in _RHUMB:
        raise FieldError(unknown("kind of leg", text, ("rhumb", "great_circle")))
    return _RHUMB[words_of(text)]


def _columns(header: list[str]) -> dict[str, list[int]]:
    return {
        key: [index for index, cell in enumerate(header) if pattern.fullmatch(words_of(cell))]
        for key, pattern in _COLUMNS.items()
    }


def _from_csv(files: DataFiles, file: str) -> list[Waypoint]:
    grid = split_rows(files, file, "file", spaces=True)
    sheet = find_sheet(grid, lambda cells: all(map(_columns(cells).get, ("lat", "lon"))))
    if sheet is None:
        raise InvalidJobError(
            "is not GPX, RTZ or GeoJSON, nor a table with the columns lat and lon", file=file
        )
    columns = _columns(sheet.header)
    if twice := [key for key, found in columns.items() if len(found) > 1]:
        raise sheet.invalid(f"two columns give the {twice[0]}")
    axes: tuple[Axis, ...] = ("lat", "lon")
    parts: list[Sequence[object]] = [_angles(sheet, columns[axis][0], axis) for axis in axes]
    parts += [_legs(sheet, columns["leg"]), _speeds(sheet, columns["speed"])]
    return [Waypoint._make(row) for row in zip(*parts, strict=True)]


def _angles(sheet: Sheet, column: int, axis: Axis) -> list[float]:
    # A side in a column of its own would be missed, and the route put in another ocean.
    if any(text.upper() in ("S", "W") for _, text in sheet.texts(column + 1)):
        raise sheet.invalid("has its side in the next column; write both in one, as 34 34.8S", None, column)
    angles = []
    for line, text in sheet.texts(column):
        try:
            angles.append(degrees_of(text, axis))
        except FieldError as error:
            raise sheet.invalid(error.problem if text else "has no value", line, column) from None
    return angles


def _legs(sheet: Sheet, columns: list[int]) -> list[bool | None]:
    kinds: list[bool | None] = []
    for line, text in sheet.texts(columns[0] if columns else len(sheet.header)):
        try:
            kinds.append(_is_rhumb(text) if text else None)
        except FieldError as error:
            raise sheet.invalid(error.problem, line, columns[0]) from None
    return kinds


def _speeds(sheet: Sheet, columns: list[int]) -> list[float | None]:
    if not columns:
        return [None] * len(sheet.body)
    speeds = sheet.numbers(columns, lambda text: not text)[0].tolist()
    # No leg leads to the first point.
    for (line, _), speed in zip(sheet.body[1:], speeds[1:], strict=True):
        if speed <= 0 or speed > 100:
            raise sheet.invalid(
                f"{speed:g} is no speed in knots for the leg that leads here", line, columns[0]
            )
    return [speed if speed > 0 else None for speed in speeds]
