"""Read a table with a header from CSV or xlsx, as people and spreadsheets save it."""

import itertools
import math
from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from hullsure._errors import InvalidJobError, quoted, unknown
from hullsure._limits import Limit
from hullsure.formats._cells import Row, adds_up, split_rows, words_of
from hullsure.formats._data_files import DataFiles
from hullsure.formats._numbers import number_in, plainly
from hullsure.formats._text import plain_value

_REMARKS = ("remark", "remarks", "note", "notes", "comment", "comments", "description")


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
    files: DataFiles,
    name: str,
    *path: str | int,
    sparse: bool = False,
    names: Collection[str] = (),
    keys: Collection[str] = (),
) -> DataTable:
    """`path` is the field that names the file.

    The columns in `names`, in any case, stay text. Any `keys` that the header may have tell it from titles.
    """
    grid = split_rows(files, name, *path)
    rows = grid.rows[_header_index(grid.rows, keys) :]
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
        grid.require_width(columns, (line, cells))
        cells += [""] * (len(columns) - len(cells))
    if _ends_in_totals([cells for _, cells in body]):
        files.warn(f"Line {body.pop()[0]} of {name} was left out, as a row of totals.")
    free = [key_of(column) not in names for column in columns]
    # Free text says nothing of the decimal mark.
    telling = [read and key_of(column) != "label" for column, read in zip(columns, free, strict=True)]
    for line, cells in () if sparse else body:
        if "" in cells:
            raise InvalidJobError("has no value", file=name, line=line, field=columns[cells.index("")])
    numbers = ((line, cell) for line, cells in body for cell in itertools.compress(cells, telling))
    mark = grid.decimal_mark(list(numbers))
    values = [
        [
            _value(cell, mark) if cell and read else cell or None
            for cell, read in zip(cells, free, strict=True)
        ]
        for _, cells in body
    ]
    return DataTable(name, columns, values, [line for line, _ in body], header_line)


def _header_index(rows: list[Row], keys: Collection[str]) -> int:
    """The first row with the most keys, or else the widest row of words. One of numbers is a fault."""

    def likeness(cells: list[str]) -> tuple[int, int]:
        worded = all(math.isnan(number_in(cell)) for cell in cells)
        known = len(set(keys).intersection(map(key_of, cells)))
        return (known, 0) if known > 1 else (0, len(cells) * worded)

    top = [likeness(cells) for _, cells in rows[:50]]
    return top.index(max(top)) if top else 0


def _ends_in_totals(rows: list[list[str]]) -> bool:
    """A row may be called Total and be data, so every cell of it must be a sum."""
    *above, last = rows
    if len(above) < 2 or words_of(last[0]) not in ("total", "totals", "sum") or not any(last[1:]):
        return False
    columns = list(zip(*above, strict=True))
    return all(adds_up(total, parts) for total, parts in zip(last[1:], columns[1:], strict=True) if total)


def key_of(column: str) -> str:
    """
    >>> key_of(" Yield (MPa)")
    'yield_mpa'
    """
    return words_of(column).replace(" ", "_")


def read_records(
    files: DataFiles,
    file: str,
    *path: str | int,
    needed: Sequence[str],
    optional: Sequence[str],
    names: Sequence[str],
    aliases: Mapping[str, str],
) -> tuple[DataTable, list[dict[str, Any]]]:
    """Each row by its keys, without its gaps and remarks.

    Any other column may be misspelt, and is refused.
    """
    table = read_table(
        files,
        file,
        *path,
        sparse=True,
        names=(*names, *aliases, *_REMARKS),
        keys=(*needed, *optional, *aliases),
    )
    keys = [aliases.get(key, key) for key in map(key_of, table.columns)]
    for column, key in zip(table.columns, keys, strict=True):
        if key not in (*needed, *optional, *_REMARKS):
            raise InvalidJobError(
                unknown("column", column, (*needed, *optional)), file=file, line=table.header
            )
        if keys.count(key) > 1:
            raise InvalidJobError(f"two columns give the {key}", file=file, line=table.header)
    for key in needed:
        if key not in keys:
            raise InvalidJobError(f"has no column {quoted(key)}", file=file, line=table.header)
    rows = [
        {key: cell for key, cell in zip(keys, row, strict=True) if cell is not None and key not in _REMARKS}
        for row in table.rows
    ]
    for number, row in enumerate(rows):
        for key in needed:
            if key not in row:
                raise table.invalid("has no value", number, key)
    return table, rows


def _value(cell: str, mark: str) -> Any:
    value = plain_value(plainly(cell, mark))
    return cell if value is None else value
