"""Waypoints from GPX, RTZ, RTZP, GeoJSON and tables. The content says which it is."""

from collections.abc import Mapping

from hullsure.errors import FieldError, InvalidJobError
from hullsure.formats._route_checks import checked_points
from hullsure.formats._route_table import route_in_table
from hullsure.formats._route_xml import route_in_xml, rtz_in_archive
from hullsure.formats._workbook import is_workbook
from hullsure.formats.data_files import DataFiles
from hullsure.formats.geojson import route_in_geojson
from hullsure.formats.route_header import Role
from hullsure.sea.tracks import Waypoint


def read_route(
    files: DataFiles,
    file: str,
    name: str | None,
    columns: Mapping[Role, str] | None = None,
    *,
    speed_is_given: bool = False,
) -> list[Waypoint]:
    """`name` picks one of several routes or ships, and `columns` says which column of a table is which.

    With `speed_is_given`, the route has a speed of its own, and that overrules those in XML or GeoJSON.
    """
    # A workbook is a zip archive too.
    if is_workbook(content := files.read(file, "file")):
        text = (rtz_in_archive(content, file, name) or "").lstrip()
        name = None if text else name
    else:
        text = files.text(file, "file").lstrip()
    if columns and text.startswith(("<", "{", "[")):
        raise FieldError(f"is for a table, which {file} is not", "columns")
    try:
        if text.startswith("<"):
            route = route_in_xml(text, file, name, files, speed_is_given=speed_is_given)
        elif text.startswith(("{", "[")):
            route = route_in_geojson(text, file, name, files, speed_is_given=speed_is_given)
        else:
            route = route_in_table(files, file, name, columns or {})
    except FieldError as error:
        if error.path:
            raise
        raise InvalidJobError(error.problem, file=file) from None
    return checked_points(route, file, files)
