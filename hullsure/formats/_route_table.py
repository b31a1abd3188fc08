"""A route as a table of waypoints, or of the positions of one or more ships."""

import itertools
import math
import re
from collections.abc import Mapping

import numpy as np

from hullsure.arrays import Floats
from hullsure.errors import FieldError
from hullsure.formats._labels import words_of
from hullsure.formats._route_angles import angles_in
from hullsure.formats._route_checks import legs_nm, zigzags
from hullsure.formats._route_times import CLOCK, DATE, is_time
from hullsure.formats._sheet import Sheet
from hullsure.formats.cells import split_rows
from hullsure.formats.data_files import DataFiles
from hullsure.formats.numbers import number_in
from hullsure.formats.route_header import Role, is_counter, route_sheet
from hullsure.formats.route_parts import (
    FoundRoute,
    by_arrival,
    cells_of,
    is_rhumb,
    is_speed,
    one_of,
    rows_of_ship,
    time_columns,
)
from hullsure.sea.tracks import Waypoint

_USES: dict[Role, tuple[str, str | None]] = {
    "leg": ("kind of leg", None),
    "speed_knots": ("speed of the leg", "knots"),
    "ship": ("ship", None),
}
_VOYAGE = re.compile(r"(voyage|trip|route|track|passage|segment)( ?(id|no|number|name))?|(.* )?id")
_NUMBERING = re.compile(r"((wp|wpt|waypoint|point|leg) ?)?(no|nr|num|number|seq|sequence|order|index)?")
_MMSI = re.compile(r"[0-9]{9}")
# Ships that keep close together make no wide zigzag, and only a few are looked for.
_MOST_SHIPS_IN_COMPANY = 5
# What AIS sends when it has no position.
_NO_LATITUDE, _NO_LONGITUDE = 91, 181


def route_in_table(files: DataFiles, file: str, name: str | None, stated: Mapping[Role, str]) -> FoundRoute:
    sheet, columns = route_sheet(split_rows(files, file, "file", spaces=True), stated)
    counters = [column for column in range(len(sheet.header)) if is_counter(tuple(cells_of(sheet, column)))]
    positions = zip(sheet.texts(columns["lat"]), cells_of(sheet, columns["lon"]), strict=True)
    unplaced = [
        line
        for (line, lat), lon in positions
        if (number_in(lat), number_in(lon)) == (_NO_LATITUDE, _NO_LONGITUDE)
    ]
    if not (sheet := sheet.without(unplaced, "no position")).body:
        raise sheet.invalid("has no row with a position")
    lat, lon = columns.pop("lat"), columns.pop("lon")
    places = np.column_stack([angles_in(sheet, lat, "lat", lon), angles_in(sheet, lon, "lon", lat)])
    if "ship" not in columns and (ship := _unnamed_ship_column(sheet, places, columns)) is not None:
        columns["ship"] = ship
    if "ship" in columns:
        rows = rows_of_ship(cells_of(sheet, columns["ship"]), name, file)
        kept = {sheet.body[row][0] for row in rows}
        sheet = sheet.without([line for line, _ in sheet.body if line not in kept], "other ships")
        places = places[rows]
    else:
        one_of([(None, sheet)], name, "route", file)
    legs, speeds = _legs(sheet, columns.get("leg")), _speeds(sheet, columns.get("speed_knots"))
    points = list(map(Waypoint, *places.T.tolist(), legs, speeds))
    for role, column in columns.items():
        sheet.use(column, *_USES[role])
    times, breaks = _times(sheet), _breaks(sheet)
    numbering = _numbering(sheet)
    harmless = counters if numbering is None else [*counters, numbering]
    advice = "A route takes only positions, kinds of leg and `speed_knots`, which `columns` can name."
    sheet.account("waypoints", harmless=harmless, advice=advice)
    return FoundRoute(
        points, times, breaks, [] if numbering is None else list(map(int, cells_of(sheet, numbering)))
    )


def _unnamed_ship_column(sheet: Sheet, places: Floats, columns: Mapping[Role, int]) -> int | None:
    """A column of MMSI numbers under any heading, or one whose values sort a zigzag into shorter tracks."""
    most_ships = len(sheet.body) / 2 if zigzags(places) else min(len(sheet.body) / 2, _MOST_SHIPS_IN_COMPANY)
    for column in range(len(sheet.header)):
        if column in columns.values() or column in sheet.uses:
            continue
        cells = cells_of(sheet, column)
        ships = set(cells)
        if 1 < len(ships) <= len(cells) / 2 and all(map(_MMSI.fullmatch, ships)):
            return column
        if not 1 < len(ships) <= most_ships:
            continue
        numbers = np.unique(cells, return_inverse=True)[1]
        order = np.argsort(numbers, kind="stable")
        sorted_nm = legs_nm(places[order])[np.diff(numbers[order]) == 0].sum()
        take_turns = np.count_nonzero(np.diff(numbers)) >= len(ships)
        # A shuttle's port names sort it too, but into points that do not move.
        if take_turns and 0 < sorted_nm < legs_nm(places).sum() / 2:
            return column
    return None


def _legs(sheet: Sheet, column: int | None) -> list[bool | None]:
    if column is None:
        return [None] * len(sheet.body)
    kinds: list[bool | None] = []
    for line, text in sheet.texts(column):
        try:
            kinds.append(is_rhumb(text) if text.strip("-") else None)
        except FieldError as error:
            raise sheet.invalid(error.problem, line, column) from None
    return by_arrival(kinds, sheet.name_of(column), sheet.file, sheet.grid.files)


def _speeds(sheet: Sheet, column: int | None) -> list[float | None]:
    if column is None:
        return [None] * len(sheet.body)
    written = sheet.numbers([column], lambda text: not text.strip("-"))[0].tolist()
    known = [None if math.isnan(speed) else speed for speed in written]
    speeds = by_arrival(known, sheet.name_of(column), sheet.file, sheet.grid.files)
    # No leg leads to the first point.
    for (line, _), speed in zip(sheet.body[1:], speeds[1:], strict=True):
        if speed is not None and not is_speed(speed):
            raise sheet.invalid(f"{speed:g} is no speed in knots for the leg that leads here", line, column)
    return [None, *speeds[1:]]


def _times(sheet: Sheet) -> list[str]:
    """The first column of dates or times, with the time of day if that is in the next column."""
    first_row, headed = sheet.body[0][1], time_columns(sheet.header)
    for column, cell in enumerate(first_row):
        if column in sheet.uses:
            continue
        # A bare number is a time only if its heading says so.
        if (column in headed and is_time(cell)) or (not sheet.header[column] and DATE.match(cell)):
            parts = [column]
            if ":" not in cell and CLOCK.match("".join(first_row[column + 1 : column + 2])):
                parts.append(column + 1)
            for part in parts:
                sheet.use(part, "order of the points")
            return [" ".join(texts) for texts in zip(*(cells_of(sheet, part) for part in parts), strict=True)]
    return []


def _numbering(sheet: Sheet) -> int | None:
    """A column that gives each point a number of its own."""
    for column, heading in enumerate(sheet.header):
        if heading and column not in sheet.uses and _NUMBERING.fullmatch(words_of(heading)):
            cells = cells_of(sheet, column)
            if len(set(cells)) == len(cells) and all(cell.isdecimal() and len(cell) < 10 for cell in cells):
                return column
    return None


def _breaks(sheet: Sheet) -> list[int]:
    """The rows, from 0, at which a column of voyages begins another."""
    for column, heading in enumerate(sheet.header):
        if _VOYAGE.fullmatch(words_of(heading)):
            voyages = cells_of(sheet, column)
            # With a value of its own on most rows, it numbers legs or gives courses.
            if len(set(voyages)) <= len(voyages) / 2 and column not in sheet.uses:
                sheet.use(column, "voyage")
                return [
                    row
                    for row, pair in enumerate(itertools.pairwise(voyages), 1)
                    if pair[1] not in ("", pair[0])
                ]
    return []
