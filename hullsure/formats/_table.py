"""Read a table with a header from CSV, as people and spreadsheets save it."""

import csv
import io
import itertools
import re
from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

from hullsure._errors import InvalidJobError, quoted
from hullsure._limits import Limit
from hullsure.formats._data_files import DataFiles
from hullsure.formats._text import decode_text, plain_value

_STATED_SEPARATOR = re.compile(r"sep=([^\r\n\"])\r?\n")
_COMMA_DECIMAL = re.compile(r"[-+−]?[0-9]+,[0-9]+([eE][-+]?[0-9]+)?")
_POINT_DECIMAL = re.compile(r"[-+−]?[0-9]*\.[0-9]+([eE][-+]?[0-9]+)?")
_THOUSANDS = re.compile(r"[-+−]?[1-9][0-9]{0,2}[.,][0-9]{3}")

# A row's line in the file, and its cells.
_Row = tuple[int, list[str]]


@dataclass(frozen=True)
class DataTable:
    """A cell is a number, true or false, or text; or None, if the table may have gaps."""

    file: str
    columns: list[str]
    rows: list[list[Any]]
    lines: list[int]
    header: int

    def invalid(self, problem: str, row: int, column: str | None) -> InvalidJobError:
        return InvalidJobError(problem, file=self.file, line=self.lines[row], field=column)


def read_table(
    files: DataFiles, name: str, *path: str | int, sparse: bool = False, names: Collection[str] = ()
) -> DataTable:
    """`path` is the field that names the file. The columns in `names`, in any case, stay text."""
    text, warnings = decode_text(files.read(name, *path), name, called=name)
    files.warnings += warnings
    if "\0" in text:
        raise InvalidJobError("is not a text file; save the table as CSV", file=name)
    separator, rows = _split(text, name)
    if len(rows) < 2:
        raise InvalidJobError("needs a header and at least one row below it", file=name)
    (header_line, columns), *body = rows
    if "" in columns:
        raise InvalidJobError(f"column {columns.index('') + 1} has no name", file=name, line=header_line)
    if repeated := [column for column, count in Counter(columns).items() if count > 1]:
        raise InvalidJobError(f"two columns are called {quoted(repeated[0])}", file=name, line=header_line)
    if len(body) * len(columns) > Limit.VALUES.allowed():
        raise InvalidJobError(f"has {Limit.VALUES.refusal()}", file=name)
    for line, cells in body:
        if len(cells) > len(columns):
            advice = "; write numbers with a decimal point and no commas" * (separator == ",")
            problem = f"has {len(cells)} cells, and the header has {len(columns)}{advice}"
            raise InvalidJobError(problem, file=name, line=line)
        cells += [""] * (len(columns) - len(cells))
        if "" in cells and not sparse:
            raise InvalidJobError("has no value", file=name, line=line, field=columns[cells.index("")])
    free = [column.lower() not in names for column in columns]
    numbers = ((line, cell) for line, cells in body for cell in itertools.compress(cells, free))
    comma = separator != "," and _has_decimal_commas(list(numbers), separator, name)
    values = [
        [
            _value(cell, comma=comma) if cell and read else cell or None
            for cell, read in zip(cells, free, strict=True)
        ]
        for _, cells in body
    ]
    return DataTable(name, columns, values, [line for line, _ in body], header_line)


def _split(text: str, file: str) -> tuple[str, list[_Row]]:
    """The separator, and the rows from the header on, without their empty cells at the end."""
    if stated := _STATED_SEPARATOR.match(text):
        separator, text = stated[1], "\n" + text[stated.end() :]
    else:
        last = text.rstrip().rpartition("\n")[2]
        separator = next((mark for mark in "\t;" if mark in last), ",")
    reader = csv.reader(
        io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True, strict=True
    )
    rows: list[_Row] = []
    try:
        for row in reader:
            cells = [cell.strip() for cell in row]
            while cells and not cells[-1]:
                cells.pop()
            if cells:
                rows.append((reader.line_num, cells))
    except csv.Error as error:
        raise InvalidJobError(f"not valid CSV: {error}", file=file, line=reader.line_num) from None
    # A title is a lone cell above a wider row of names. A wider row of numbers is a fault, and not a header.
    start = next((index for index, (_, cells) in enumerate(rows) if len(cells) > 1), 0)
    titled = start and all(isinstance(_value(cell, comma=True), str) for cell in rows[start][1])
    return separator, rows[start:] if titled else rows


def _has_decimal_commas(cells: list[tuple[int, str]], separator: str, file: str) -> bool:
    """A number such as 1,234 is read only if another one shows which mark is the decimal one."""
    commas = [(line, cell) for line, cell in cells if _COMMA_DECIMAL.fullmatch(cell)]
    points = [(line, cell) for line, cell in cells if _POINT_DECIMAL.fullmatch(cell)]
    if commas and points:
        line, cell = max(commas[0], points[0])
        problem = f"{quoted(commas[0][1])} and {quoted(points[0][1])} have different decimal marks; use one"
        raise InvalidJobError(f"{problem}, and no thousands separators", file=file, line=line)
    # Semicolons come from the countries that group thousands with points.
    doubtful = commas or (points if separator == ";" else [])
    if doubtful and all(_THOUSANDS.fullmatch(cell) for _, cell in doubtful):
        line, cell = doubtful[0]
        whole = re.sub("[.,]", "", cell)
        problem = f"{quoted(cell)} may have a decimal mark or a thousands separator; write {cell}0 or {whole}"
        raise InvalidJobError(problem, file=file, line=line)
    return bool(commas)


def _value(cell: str, *, comma: bool) -> Any:
    value = plain_value(cell.replace(",", ".") if comma and _COMMA_DECIMAL.fullmatch(cell) else cell)
    return cell if value is None else value
