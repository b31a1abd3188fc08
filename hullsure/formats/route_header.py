"""Which columns of a table hold a route: by the job's word, by the header, or by the look of the cells."""

import itertools
import re
from collections.abc import Mapping
from typing import Literal, TypeAlias

from hullsure.errors import FieldError, InvalidJobError, quoted, unknown
from hullsure.formats._labels import words_of
from hullsure.formats._rows import is_number
from hullsure.formats._sheet import Sheet, find_sheet, sheet_without_header
from hullsure.formats.cells import Grid
from hullsure.formats.positions import Axis, degrees_of
from hullsure.formats.route_parts import cells_of, is_leg_kind, ship_column

Role: TypeAlias = Literal["lat", "lon", "leg", "speed_knots", "ship"]

_UNITS = r"deg|degrees|decimal|dd|wgs ?84"
_HEADINGS: dict[Role, re.Pattern[str]] = {
    "lat": re.compile(rf"(lat|latitude|latitud|latitudine|breite|breitengrad)( ({_UNITS}|n|north|s|south))*"),
    "lon": re.compile(
        rf"(lon|long|lng|longitude|longitud|longitudine|länge|längengrad)( ({_UNITS}|e|east|w|west))*"
    ),
    "leg": re.compile(r"leg ?type|geometry( ?type)?|sail(ing)?( mode)?|rl gc|legs"),
    "speed_knots": re.compile(r"speed (knots|kn|kts?)"),
}
_RADIANS = re.compile(r"\brad(ians?)?\b")
_OTHER_UNITS: dict[Role, re.Pattern[str]] = {
    "lat": _RADIANS,
    "lon": _RADIANS,
    "speed_knots": re.compile(r"\b(m s|ms|mps|km h|kmh|kph|mph)\b"),
}
# Times and dates, which would also pass for degrees, minutes and seconds.
_CLOCK_OR_DATE = re.compile(r"\d+[:-]\d+([:-][\d.]+)?")
_TIME_ZONE = re.compile(r"[-+]\d{4}")
_DECIMALS = re.compile(r"[.,](\d+)")
# Courses and speeds are seldom written more finely than this.
_DECIMALS_OF_A_POSITION = 3
_ROWS_LOOKED_AT = 200
_NO_COLUMNS = (
    "is not GPX, RTZ or GeoJSON, nor a table with the columns lat and lon; `columns` can name or number "
    "them, as {lat: 2, lon: 3}"
)


def route_sheet(grid: Grid, stated: Mapping[Role, str]) -> tuple[Sheet, dict[Role, int]]:
    """The table, and the place of each column that has a role. `stated` are headings, or numbers from 1."""
    if "lat" in stated and stated["lat"].isdecimal() and stated["lon"].isdecimal():
        sheet = _sheet_by_numbers(grid, int(stated["lat"]) - 1, int(stated["lon"]) - 1)
    elif "lat" in stated:
        wanted = {words_of(stated[axis]) for axis in ("lat", "lon") if not stated[axis].isdecimal()}
        if (found := find_sheet(grid, lambda cells: wanted <= set(map(words_of, cells)))) is None:
            raise FieldError(f"{grid.file} has no header with {stated['lat']} and {stated['lon']}", "columns")
        sheet = found
    elif found := find_sheet(grid, lambda cells: all(_headed(cells, axis) for axis in ("lat", "lon"))):
        sheet = found
    else:
        sheet, lat, lon = _sheet_by_looks(grid)
        stated = {**stated, "lat": str(lat + 1), "lon": str(lon + 1)}
    sheet, units = sheet.without_units()
    columns = {role: _stated_column(sheet, role, text) for role, text in stated.items()}
    titles = [f"{heading} {unit}" for heading, unit in zip(sheet.header, units, strict=True)]
    if len(set(columns.values())) < len(columns):
        raise FieldError("gives one column two roles", "columns")
    for role in _HEADINGS:
        if role in columns:
            continue
        matches = (
            _headed(sheet.header, role)
            or _headed(titles, role)
            or (_columns_of_legs(sheet) if role == "leg" else [])
        )
        # A column such as `Lat N/S` may hold only the sides.
        if len(matches) > 1 and role in ("lat", "lon"):
            matches = [
                column for column in matches if not "".join(cells_of(sheet, column)).isalpha()
            ] or matches
        if len(matches) > 1:
            raise sheet.invalid(f"two columns give the {role}; `columns` can pick one")
        if matches:
            columns[role] = matches[0]
    if "ship" not in columns and (ship := ship_column(sheet.header)) is not None:
        columns["ship"] = ship
    for role, column in columns.items():
        if (other := _OTHER_UNITS.get(role)) and other.search(words_of(titles[column])):
            unit = "knots" if role == "speed_knots" else "degrees"
            raise sheet.invalid(f"{quoted(titles[column].strip())} is not in {unit}; convert it")
    # A row of units may say that the angles are counted to the south or the west.
    header = [
        title.strip() if column in (columns["lat"], columns["lon"]) else sheet.header[column]
        for column, title in enumerate(titles)
    ]
    return sheet._replace(header=header), columns


def _headed(header: list[str], role: Role) -> list[int]:
    return [column for column, cell in enumerate(header) if _HEADINGS[role].fullmatch(words_of(cell))]


def _columns_of_legs(sheet: Sheet) -> list[int]:
    """`leg` may as well number the legs, so the cells decide, for that and any other heading."""

    def holds_legs(column: int) -> bool:
        texts = {text for _, text in sheet.texts(column)} - {"", "-"}
        if words_of(sheet.header[column]) == "leg":
            return any(map(is_leg_kind, texts))
        return bool(texts) and all(map(is_leg_kind, texts))

    return list(filter(holds_legs, range(len(sheet.header))))


def _stated_column(sheet: Sheet, role: Role, text: str) -> int:
    if text.isdecimal():
        if not 1 <= int(text) <= len(sheet.header):
            raise FieldError(f"the columns of {sheet.file} are 1 to {len(sheet.header)}", "columns", role)
        return int(text) - 1
    headings = list(map(words_of, sheet.header))
    if words_of(text) not in headings:
        raise FieldError(unknown("column", text, filter(None, sheet.header)), "columns", role)
    return headings.index(words_of(text))


def _is_angle(cell: str, axis: Axis) -> bool:
    try:
        degrees_of(cell, axis)
    except FieldError:
        return False
    return True


def _has_position(cells: list[str], lat: int, lon: int) -> bool:
    return (
        0 <= min(lat, lon) <= max(lat, lon) < len(cells)
        and _is_angle(cells[lat], "lat")
        and _is_angle(cells[lon], "lon")
    )


def _has_header(sheet: Sheet, *columns: int) -> bool:
    """Whether the row above a table's first has words over these columns."""
    above = sheet.titles[-1][1] if sheet.titles else []
    return len(above) > max(columns) and not any(is_number(above[column]) for column in columns)


def _headless(grid: Grid, lat: int, lon: int) -> Sheet | None:
    # The first row may lack a cell that others have, such as the kind of a leg that leads to it.
    widths = [len(cells) for _, cells in grid.rows[:_ROWS_LOOKED_AT] if _has_position(cells, lat, lon)][:2]
    if not widths:
        return None

    def is_data(cells: list[str]) -> bool:
        """A first row with half a position is data too, so that it is refused and not taken for a title."""
        return len(cells) in widths and (_is_angle(cells[lat], "lat") or _is_angle(cells[lon], "lon"))

    return sheet_without_header(grid, [""] * max(widths), is_data)


def _sheet_by_numbers(grid: Grid, lat: int, lon: int) -> Sheet:
    if (sheet := _headless(grid, lat, lon)) is None:
        problem = f"{grid.file} has no latitudes in column {lat + 1} beside longitudes in column {lon + 1}"
        raise FieldError(problem, "columns")
    if _has_header(sheet, lat, lon):
        return find_sheet(grid, lambda cells: cells is sheet.titles[-1][1]) or sheet
    return sheet


def _sheet_by_looks(grid: Grid) -> tuple[Sheet, int, int]:
    """A table with no header, and its columns of latitudes and of longitudes."""
    rows = [cells for _, cells in grid.rows[-_ROWS_LOOKED_AT:]]
    widths = list(map(len, rows))
    width = max(set(widths), key=widths.count, default=0)
    rows = [cells for cells in rows if len(cells) >= width and any(_is_angle(cell, "lon") for cell in cells)]
    rows = [cells for cells in rows if cells[0][:1] != "#"] or rows
    if sided := _before_their_sides(rows):
        lat, lon = sided
    elif width == 2 and any(not _is_angle(x, "lat") and _has_position([y, x], 0, 1) for x, y, *_ in rows):
        lat, lon = 1, 0
    elif (first := _likely_latitude(rows)) is not None:
        lat, lon = first, first + 1
    else:
        raise InvalidJobError(_NO_COLUMNS, file=grid.file)
    sheet = _headless(grid, lat, lon)
    # A header in words that are not known may well say that the longitude comes first.
    if sheet is None or _has_header(sheet, lat, lon):
        raise InvalidJobError(_NO_COLUMNS, file=grid.file)
    start = sheet.body[0][1]
    if not (sided or _names_its_side(start[lat])):
        grid.files.warn(
            f"{grid.file} has no header. Columns {lat + 1} and {lon + 1} are taken as latitude and "
            f"longitude, so that it starts at latitude {quoted(start[lat])} and longitude "
            f"{quoted(start[lon])}. `columns: {{lat: {lat + 1}, lon: {lon + 1}}}` confirms that."
        )
    return sheet, lat, lon


def _before_their_sides(rows: list[list[str]]) -> tuple[int, int] | None:
    """The columns of the degrees in rows such as `49 30.0 N 6 00.0 W`, where the sides stand alone."""
    columns = [set(map(str.upper, cells)) for cells in zip(*rows, strict=False)]
    north, east = (
        next((column for column, cells in enumerate(columns) if cells <= set(sides)), None)
        for sides in ("NS", "EW")
    )
    # Both angles have as many parts as stand between the two sides.
    if north is None or east is None or not 1 <= (parts := east - north - 1) <= min(north, 3):
        return None
    return north - parts, east - parts


def _names_its_side(latitude: str) -> bool:
    return bool(re.search("[NS]", latitude.upper()))


def _likely_latitude(rows: list[list[str]]) -> int | None:
    """None if the cells leave it open which two columns are the position, or which is the latitude."""
    columns = list(zip(*rows, strict=False))

    def may_be(cells: tuple[str, ...], axis: Axis) -> bool:
        counts_rows = len(cells) > 2 and is_counter(cells)
        timed = any(_CLOCK_OR_DATE.fullmatch(cell) or _TIME_ZONE.fullmatch(cell) for cell in cells)
        # One bad cell must not move the choice on to the next column.
        angles = sum(_is_angle(cell, axis) for cell in cells)
        return not (timed or (counts_rows and cells is columns[0])) and 2 * angles >= len(cells)

    def decimals(column: int) -> int:
        return max((len(digits) for cell in columns[column] for digits in _DECIMALS.findall(cell)), default=0)

    pairs = [
        first
        for first, (left, right) in enumerate(itertools.pairwise(columns))
        if may_be(left, "lat") and may_be(right, "lon")
    ]
    if sided := [first for first in pairs if _names_its_side(columns[first][0])]:
        return sided[0] if len(sided) == 1 else None
    if not pairs:
        return None
    fine = [first for first in pairs if min(decimals(first), decimals(first + 1)) >= _DECIMALS_OF_A_POSITION]
    first = (fine or pairs)[0]
    # The position may begin a column sooner, with the longitude, or a column later, after an hour or a name.
    before = first > 0 and may_be(columns[first - 1], "lon") and decimals(first - 1) >= decimals(first + 1)
    after = first + 1 in pairs and not decimals(first) and all(cell.isdecimal() for cell in columns[first])
    return None if before or after else first


def is_counter(cells: tuple[str, ...]) -> bool:
    """Whether a column only numbers the rows."""
    return all(cell.isdecimal() and len(cell) < 10 for cell in cells) and all(
        int(later) - int(earlier) == 1 for earlier, later in itertools.pairwise(cells)
    )
