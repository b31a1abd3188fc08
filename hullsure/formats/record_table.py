"""A record of sea states in a text file or a workbook."""

import numpy as np

from hullsure.arrays import Floats
from hullsure.errors import FieldError, quoted, unknown
from hullsure.formats._dates import date_columns, months_in
from hullsure.formats._labels import words_of
from hullsure.formats._listed_classes import (
    is_lower_edge,
    midpoints_of_labels,
    quantity_of_edge,
    with_edges_paired,
)
from hullsure.formats._quality_flags import flag_in_words, is_flag
from hullsure.formats._rows import Row, is_number
from hullsure.formats._sheet import Sheet, find_sheet
from hullsure.formats._summary_rows import record_without_statistics
from hullsure.formats.cells import Grid
from hullsure.formats.numbers import number_in
from hullsure.formats.records import UNUSED_ADVICE, Record, read_record
from hullsure.formats.series import Choices, Series, counts_rows
from hullsure.formats.units import METRES, unit_in_brackets, unit_named
from hullsure.formats.wave_names import is_height, is_period

_GAPS = {"", "mm", "nan", "-nan", "na", "n/a", "#n/a", "null", "none", "-", "--", "missing"}
# How far below a header its data must begin, and how far they must go before another header.
_ROWS_OF_UNITS, _ROWS_OF_DATA = 3, 20
_NUMBERING = ("", "n", "no", "nr", "number", "index", "id", "row", "record")
_OF_UNITS = ("unit", "units", "uom", "height unit")
# NDBC's codes for the weather and the tide, and for its two periods, of which one is used.
_OF_NDBC = (
    "WDIR",
    "WD",
    "WSPD",
    "GST",
    "PRES",
    "BAR",
    "ATMP",
    "WTMP",
    "DEWP",
    "VIS",
    "PTDY",
    "TIDE",
    "DPD",
    "APD",
)


def _is_gap(text: str) -> bool:
    return text.casefold() in _GAPS


def _names_heights(cell: str) -> bool:
    return is_height(cell) or is_height(quantity_of_edge(cell) or "")


def find_record(grid: Grid, choices: Choices) -> Sheet | None:
    """Titles and blocks of metadata may speak of wave heights too, but no heights follow them."""
    wanted = choices.columns.get("wave_height")

    def has_heights(cells: list[str]) -> bool:
        if 2 * sum(map(is_number, cells)) > len(cells):
            return False
        return wanted in cells if wanted else any(map(_names_heights, cells))

    rows = grid.rows[: 200 + _ROWS_OF_DATA]
    headers = {index: cells for index, (_, cells) in enumerate(rows) if has_heights(cells)}

    def heads_data(index: int) -> bool:
        header = headers[index]
        below = [
            (place, cells)
            for place, (_, cells) in enumerate(rows[index + 1 : index + 1 + _ROWS_OF_DATA], index + 1)
            if cells != header
        ]
        others = (cells for place, cells in below if place in headers and len(cells) > 1)
        if any(not (cells[0].startswith("#") and not header[0].startswith("#")) for cells in others):
            return False
        data = [cells for _, cells in below if not cells[0].startswith("#")][: _ROWS_OF_UNITS + 1]
        return any(len(cells) <= len(header) and any(map(is_number, cells)) for cells in data)

    # Failing that, the widest shows best what is wrong with the file.
    likely = next(filter(heads_data, headers), max(headers, key=lambda i: len(headers[i]), default=None))
    if likely is None or (len(headers[likely]) == 1 and not heads_data(likely)):
        return None
    return find_sheet(grid, lambda cells: cells is headers[likely])


def read_record_table(sheet: Sheet, choices: Choices) -> Record:
    for name in choices.ignored:
        if name not in sheet.header:
            raise FieldError(unknown("column", name, sheet.header), "ignore_columns")
    sheet, units = sheet.without_units()
    sheet = record_without_statistics(sheet)
    months = months_in(sheet)
    units = _with_column_of_units(sheet, units if any(units) else _units_above(sheet))
    columns = [_series(sheet, column, unit) for column, unit in enumerate(units)]
    named = {*choices.columns.values(), *choices.ignored}
    if not months and not any(map(quantity_of_edge, named)):
        columns = with_edges_paired(columns)
    record = read_record(
        sheet.file,
        list(dict.fromkeys(columns)),
        choices,
        sheet.grid.files,
        dated=bool(months),
        free_text=sheet.free_text(),
    )

    for column in date_columns(sheet) if months else ():
        sheet.use(column, "date")
    for column, series in enumerate(columns):
        if use := record.uses.get(series):
            is_edge = series.name != sheet.header[column]
            sheet.use(column, f"edges of {use.used_as}" if is_edge else use.used_as, use.unit)
            if is_lower_edge(series.name) and use.used_as == "Hs" and not is_edge:
                sheet.grid.files.warn(
                    f"{quoted(series.name)} in {sheet.file} was read as Hs itself. If it has the lower edges "
                    "of classes, the waves are too low; add a column of the upper edges."
                )
    known = (*choices.ignored, *(_OF_NDBC if "WVHT" in sheet.header else ()))
    harmless = [
        column for column, series in enumerate(columns) if series.name in known or _numbers_the_rows(series)
    ]
    body: list[Row] = sheet.body
    for reason, rows in record.left_out.items():
        sheet = sheet.without([body[row][0] for row in np.flatnonzero(rows).tolist()], reason)
    sheet.account("record of sea states", notes=record.notes, harmless=harmless, advice=UNUSED_ADVICE)
    if months and len(sheet.body) < len(body):
        # A buoy that is out of action all winter still has its rows.
        months = months_in(sheet, order_from=body)
    return record._replace(months=months or ())


def _units_above(sheet: Sheet) -> list[str]:
    """A row of units may also stand over the header."""
    above = sheet.titles[-1][1] if sheet.titles else []
    pairs = list(zip(sheet.header, above, strict=False))
    fits = (
        len(above) == len(sheet.header)
        and any(is_height(name) and unit_named(cell) in METRES for name, cell in pairs)
        and any(is_period(name) and unit_named(cell) == "s" for name, cell in pairs)
    )
    return [unit_named(cell) or "" for cell in above] if fits else [""] * len(sheet.header)


def _with_column_of_units(sheet: Sheet, units: list[str]) -> list[str]:
    """A column called `unit` that has a length in every row gives the unit of the heights."""
    for column, name in enumerate(sheet.header):
        if words_of(name) not in _OF_UNITS:
            continue
        lengths = {unit_named(text) for text in {text for _, text in sheet.texts(column)} if text}
        if lengths and lengths <= set(METRES):
            if len(lengths) > 1:
                raise sheet.invalid("has several units; give all the wave heights in one", None, column)
            sheet.use(column, "unit of Hs")
            length = str(lengths.pop())
            return [
                unit or (length if is_height(heading) and not unit_in_brackets(heading) else "")
                for heading, unit in zip(sheet.header, units, strict=True)
            ]
    return units


def _numbers_the_rows(series: Series) -> bool:
    if words_of(series.name) not in _NUMBERING:
        return False
    values = series.numbers()
    return values is not None and counts_rows(values)


def _series(sheet: Sheet, column: int, unit: str) -> Series:
    name = sheet.header[column]
    loaded: list[Floats] = []

    def load() -> Floats:
        if not loaded:
            loaded.append(_flags(sheet, column) if is_flag(name) else _numbers(sheet, column))
        return loaded[0]

    return Series(
        name,
        # The row of units may also say which period it is, or where the waves come from.
        name if unit_named(unit) else f"{name} {unit}".strip(),
        unit_named(unit) or unit_in_brackets(name) or unit or None,
        load,
        lambda problem, row: sheet.invalid(problem, sheet.body[row][0], column),
    )


def _numbers(sheet: Sheet, column: int) -> Floats:
    name = sheet.header[column]
    if (is_height(name) or is_period(name)) and (middles := midpoints_of_labels(sheet, column)) is not None:
        return middles
    return np.asarray(sheet.without_percent_signs([column], _is_gap).numbers([column], _is_gap)[0])


def _flags(sheet: Sheet, column: int) -> Floats:
    """A word that is not known is infinite, and so on no scale."""
    texts = [text for _, text in sheet.texts(column)]
    codes = {
        text: number_in(text) if is_number(text) or _is_gap(text) else flag_in_words(text) or np.inf
        for text in set(texts)
    }
    return np.array([codes[text] for text in texts])
