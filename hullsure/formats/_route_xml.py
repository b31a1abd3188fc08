"""Routes in GPX and RTZ, and RTZ in its zip archive, RTZP."""

import io
import itertools
import zipfile
from collections.abc import Iterable
from pathlib import PurePosixPath
from xml.etree.ElementTree import Element, ParseError

from hullsure.errors import FieldError, InvalidJobError, quoted
from hullsure.formats.account import ColumnUse, FileAccount, SkippedRows
from hullsure.formats.data_files import DataFiles
from hullsure.formats.positions import degrees_of
from hullsure.formats.route_parts import (
    FoundRoute,
    at_planned_speeds,
    is_rhumb,
    one_of,
    warn_of_unused_speeds,
)
from hullsure.formats.text import decode_text, within_limit
from hullsure.limits import Limit
from hullsure.sea.tracks import Waypoint

_POSITION = (ColumnUse("lat", "latitude", "deg"), ColumnUse("lon", "longitude", "deg"))
# RTZ 1.0 has the second spelling.
_IN_A_SCHEDULE = ("scheduleElement", "sheduleElement")
_GPX_POINTS = {"rte": "rtept", "trk": "trkseg/trkpt"}


def rtz_in_archive(content: bytes, file: str, name: str | None) -> str | None:
    """The text of the route that `name` picks in an RTZP file. None for a workbook, or a damaged archive."""
    try:
        archive = zipfile.ZipFile(io.BytesIO(content))
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        return None
    with archive:
        paths = [(PurePosixPath(entry.filename), entry) for entry in archive.infolist()]
        # macOS adds a hidden twin of each file.
        routes = [
            (path.stem, entry)
            for path, entry in paths
            if path.suffix.lower() == ".rtz" and path.name[0] != "."
        ]
        if not routes and "[Content_Types].xml" in archive.namelist():
            return None
        entry = one_of(routes, name, "RTZ route", file)
        # Only these two methods can be unpacked a little at a time.
        if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise InvalidJobError(
                "is packed by an unusual method; unpack it, and give the .rtz file", file=file
            )
        try:
            with archive.open(entry) as stream:
                unpacked = stream.read(Limit.FILE_BYTES.allowed() + 1)
        # The library raises almost anything on a damaged or encrypted file.
        except Exception as error:
            raise InvalidJobError(f"cannot be unpacked: {str(error)[:100]}", file=file) from None
    return decode_text(within_limit(unpacked, f"{file}, once unpacked,"), file, called=file)[0]


def route_in_xml(
    text: str, file: str, name: str | None, files: DataFiles, *, speed_is_given: bool
) -> FoundRoute:
    from defusedxml import DefusedXmlException, ElementTree

    try:
        root = _tree(ElementTree.iterparse(io.StringIO(text), ("start", "end")), text.count("<"))
    except ParseError as error:
        reason = str(error).partition(":")[0]
        raise InvalidJobError(f"not valid XML: {reason}", file=file, line=error.position[0]) from None
    except DefusedXmlException:
        raise InvalidJobError("declares XML entities, which a route has no use for", file=file) from None
    if root.tag == "route":
        return _from_rtz(root, file, name, files, speed_is_given=speed_is_given)
    if root.tag != "gpx":
        raise InvalidJobError(f"is XML of the kind {quoted(root.tag)}, and neither GPX nor RTZ", file=file)
    return _from_gpx(root, file, name, files, speed_is_given=speed_is_given)


def _tree(events: Iterable[tuple[str, Element]], tags: int) -> Element:
    Limit.VALUES.check(tags)
    depth, deepest = 0, Limit.NESTING.allowed()
    for event, element in events:
        if (depth := depth + (1 if event == "start" else -1)) > deepest:
            raise FieldError(f"has {Limit.NESTING.refusal()}")
        # Every program has its own namespace.
        element.tag = element.tag.rpartition("}")[2]
    return element


def _from_gpx(
    root: Element, file: str, name: str | None, files: DataFiles, *, speed_is_given: bool
) -> FoundRoute:
    """Planned routes come before recorded tracks, and those before loose waypoints."""
    routes, tracks = (
        [(holder.findtext("name"), holder) for holder in root.findall(tag) if holder.find(path) is not None]
        for tag, path in _GPX_POINTS.items()
    )
    # A track is often saved under the name of the route that it followed.
    names = {route_name for route_name, _ in routes} - {None}
    choices = routes + [track for track in tracks if track[0] not in names] if name else routes or tracks
    chosen = one_of(choices or [(None, root)], name, "route", file)
    elements = chosen.findall(_GPX_POINTS.get(chosen.tag, "wpt"))
    points = list(map(_point, elements))

    loose = root.findall("wpt") if chosen is not root else []
    others = [holder for _, holder in routes + tracks if holder is not chosen]
    skipped = {
        "other routes and tracks": sum(len(holder.findall(_GPX_POINTS[holder.tag])) for holder in others),
        "loose waypoints": len(loose),
    }
    if others and name is None:
        files.warn(
            f"{file} holds a recorded track beside its route, which is used. `name: 2` picks the track."
        )
    on_the_route = {(element.get("lat"), element.get("lon")) for element in elements}
    if astray := sum((element.get("lat"), element.get("lon")) not in on_the_route for element in loose):
        files.warn(f"{file} has loose waypoints that are not on its route, and were left out: {astray:,}.")

    recorded = chosen.tag == "trk"
    tags = dict.fromkeys(element.tag for element in chosen.iter() if (element.text or "").strip())
    times = (
        [(element.findtext("time") or "").strip() for element in elements]
        if recorded and "time" in tags
        else []
    )
    # GPX has no planned speed, and a plotter's own tag for one may hold no more than its default.
    speeds = [tag for tag in tags if "speed" in tag.lower()]
    warn_of_unused_speeds(speeds, file, files, speed_is_given=speed_is_given)
    files.record(
        FileAccount(
            file,
            {"rte": "GPX route", "trk": "GPX track"}.get(chosen.tag, "GPX waypoints"),
            (*_POSITION, ColumnUse("time", "order of the points")) if times else _POSITION,
            tuple(tag for tag in tags if not (times and tag == "time")),
            len(points),
            tuple(SkippedRows(reason, count) for reason, count in skipped.items() if count),
        )
    )
    sizes = [size for segment in chosen.findall("trkseg") if (size := len(segment.findall("trkpt")))]
    return FoundRoute(points, times, list(itertools.accumulate(sizes[:-1])))


def _from_rtz(
    root: Element, file: str, name: str | None, files: DataFiles, *, speed_is_given: bool
) -> FoundRoute:
    def geometry(holder: Element | None) -> str | None:
        leg = None if holder is None else holder.find("leg")
        return None if leg is None else leg.get("geometryType")

    info = root.find("routeInfo")
    one_of([(None if info is None else info.get("routeName"), root)], name, "route", file)
    usual = geometry(root.find("waypoints/defaultWaypoint")) or "Loxodrome"
    waypoints = root.findall("waypoints/waypoint")
    points = [
        _point(waypoint.find("position"))._replace(rhumb=is_rhumb(geometry(waypoint) or usual))
        for waypoint in waypoints
    ]
    uses = [*_POSITION, ColumnUse("geometryType", "kind of leg")]
    speeds = [] if speed_is_given else _scheduled_speeds(root, waypoints)
    if timed := at_planned_speeds(points, speeds, "speed", file, files):
        uses.append(ColumnUse("speed", "speed of the leg", "knots"))
    keys = (
        key for element in root.iter() if element.tag in ("leg", *_IN_A_SCHEDULE) for key in element.attrib
    )
    unused = [key for key in dict.fromkeys(keys) if key not in {use.name for use in uses}]
    # The least and the greatest speed of a leg are only limits, which a speed that is stated makes idle.
    planned = ("speed",) if timed or speed_is_given else ("speed", "speedMin", "speedMax")
    warn_of_unused_speeds(
        [key for key in unused if key in planned], file, files, speed_is_given=speed_is_given
    )
    files.record(FileAccount(file, "RTZ route", tuple(uses), tuple(unused), len(points)))
    return FoundRoute(timed or points)


def _scheduled_speeds(root: Element, waypoints: list[Element]) -> list[str]:
    """The speed at each waypoint in a route's only schedule. A calculated one overrules a manual one."""
    if len(root.findall("schedules/schedule")) != 1:
        return []
    speeds = {
        element.get("waypointId"): element.attrib["speed"]
        for part in ("manual", "calculated")
        for element in root.findall(f"schedules/schedule/{part}/*")
        if element.tag in _IN_A_SCHEDULE and "speed" in element.attrib
    }
    return [speeds.get(waypoint.get("id", ""), "") for waypoint in waypoints]


def _point(element: Element | None) -> Waypoint:
    if element is None or not {"lat", "lon"} <= element.attrib.keys():
        raise FieldError("has a point without its lat and lon")
    return Waypoint(degrees_of(element.get("lat"), "lat"), degrees_of(element.get("lon"), "lon"))
