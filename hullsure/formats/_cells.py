"""Split any table into cells, and find its header, whatever the country or the program that saved it."""

import csv
import io
import math
import re
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

import numpy as np

from hullsure._arrays import Floats
from hullsure._errors import InvalidJobError, quoted
from hullsure._limits import Limit
from hullsure.formats._data_files import DataFiles, split_sheet
from hullsure.formats._numbers import Cell, decimal_mark, number_in, plainly
from hullsure.formats._workbook import is_workbook, read_sheet

# In place of a separator.
_WORKBOOK = "xlsx"
_TOTAL = re.compile(r"(grand )?(sums?|totals?|all|summe|somme|gesamt|σ|marginal)( .*)?")
_STATED_SEPARATOR = re.compile(r"sep=([^\r\n\"])\r?\n")
# Cells that are allowed for each value. Some are empty, and most columns of a record are never read.
_CELLS_OF_A_TABLE, _CELLS_OF_A_RECORD = 1.1, 3

# A row's line in the file, and its cells.
Row = tuple[int, list[str]]


class Grid(NamedTuple):
    """The rows of a file that are not empty, without their empty cells at the end."""

    file: str
    separator: str
    rows: list[Row]
    files: DataFiles

    def decimal_mark(self, cells: Sequence[Cell]) -> str:
        """That of the cells which should be numbers."""
        # Semicolons come from the countries that group thousands with points.
        suspect = self.separator == ";" or (
            self.separator == "\t" and self.files.customs.decimal_mark == "comma"
        )
        others = ((line, cell) for line, row in self.rows for cell in row)
        mark = decimal_mark(cells, others, suspect_points=suspect, file=self.file, files=self.files)
        if mark == "," and self.separator == _WORKBOOK:
            # A workbook's own numbers come with points, so those of its text cannot be told from them.
            for line, text in cells:
                if "," not in text and plainly(text, ",") != plainly(text, "."):
                    problem = (
                        f"has {quoted(text)} among text with decimal commas; convert that text to numbers"
                    )
                    raise InvalidJobError(problem, file=self.file, line=line)
        return mark

    def require_width(self, header: list[str], row: Row) -> None:
        line, cells = row
        if len(cells) > len(header) or (self.separator == " " and len(cells) < len(header)):
            advice = "; write numbers with a decimal point and no commas" * (self.separator == ",")
            problem = f"has {len(cells)} cells, and the header has {len(header)}{advice}"
            raise InvalidJobError(problem, file=self.file, line=line)


def split_rows(files: DataFiles, name: str, *path: str | int, spaces: bool = False) -> Grid:
    """With `spaces`, those separate the cells of a file that has no other separator."""
    if is_workbook(content := files.read(name, *path)):
        rows = read_sheet(content, *split_sheet(name), str(path[-1]) if path else "")
        return Grid(name, _WORKBOOK, _trimmed(rows), files)
    text = files.text(name, *path, advice="; save the table as CSV or xlsx")
    if stated := _STATED_SEPARATOR.match(text):
        separator, text = stated[1], "\n" + text[stated.end() :]
    else:
        separator = _separator(text, spaces=spaces)
    lines, most = max(text.count("\n"), text.count("\r")), Limit.VALUES.allowed()
    count = lines + text.count(separator) * (separator != " ")
    if lines > most + 1 or count > most * (_CELLS_OF_A_RECORD if spaces else _CELLS_OF_A_TABLE):
        raise InvalidJobError(f"has {Limit.VALUES.refusal()}", file=name)
    if separator == " ":
        rows = [(line, cells) for line, row in enumerate(text.splitlines(), 1) if (cells := row.split())]
        return Grid(name, " ", rows, files)
    reader = csv.reader(
        io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True, strict=True
    )
    try:
        return Grid(name, separator, _trimmed((reader.line_num, row) for row in reader), files)
    except csv.Error as error:
        raise InvalidJobError(f"not valid CSV: {error}", file=name, line=reader.line_num) from None


def _separator(text: str, *, spaces: bool) -> str:
    # A title or a footnote may hold any mark, so it takes most of the last lines to decide.
    last = [line for line in text[-20_000:].splitlines() if line.strip()][-9:]
    marks = (mark for mark in "\t;,|" if sum(mark in line for line in last) > len(last) / 2)
    return next(marks, " " if spaces else next((m for m in "\t;" if m in "".join(last[-1:])), ","))


def _trimmed(given: Iterable[Row]) -> list[Row]:
    """Empty columns on the left go too."""
    rows = []
    for line, row in given:
        cells = [cell.replace("\N{NO-BREAK SPACE}", " ").strip() for cell in row]
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            rows.append((line, cells))
    margin = min((next(i for i, cell in enumerate(cells) if cell) for _, cells in rows), default=0)
    return [(line, cells[margin:]) for line, cells in rows] if margin else rows


def words_of(heading: str) -> str:
    """
    >>> words_of("Zero-up-crossing_Period (s)")
    'zero up crossing period s'
    """
    return " ".join(re.findall(r"[^\W_]+", heading.casefold()))


def is_total(cell: str) -> bool:
    return bool(_TOTAL.fullmatch(words_of(cell)))


def adds_up(total: str, parts: Iterable[str]) -> bool:
    """To within the rounding of a printed table."""
    return math.isclose(number_in(total), np.nansum(list(map(number_in, parts))), rel_tol=0.01, abs_tol=0.11)


class Sheet(NamedTuple):
    """A table with a header, and perhaps titles above it."""

    grid: Grid
    titles: list[Row]
    header_line: int
    header: list[str]
    body: list[Row]

    @property
    def file(self) -> str:
        return self.grid.file

    def invalid(self, problem: str, line: int | None = None, column: int | None = None) -> InvalidJobError:
        field = None if column is None else self.header[column] or None
        return InvalidJobError(problem, file=self.file, line=line or self.header_line, field=field)

    def texts(self, column: int) -> list[Cell]:
        return [(line, cells[column] if column < len(cells) else "") for line, cells in self.body]

    def numbers(self, columns: Sequence[int], gaps: Callable[[str], bool] = lambda _: False) -> Floats:
        """A row for each of the columns. Cells that are `gaps` are NaN, and any other text is an error."""
        cells = [cell for column in columns for cell in self.texts(column)]
        mark = self.grid.decimal_mark(cells)
        values = {text: number_in(plainly(text, mark)) for text in {text for _, text in cells}}
        numbers = np.array([values[text] for _, text in cells])
        for index in np.flatnonzero(np.isnan(numbers)).tolist():
            line, text = cells[index]
            if not gaps(text):
                problem = f"{quoted(text)} is not a number" if text else "has no value"
                raise self.invalid(problem, line, columns[index // len(self.body)])
        return numbers.reshape(len(columns), -1)


def find_sheet(grid: Grid, is_header: Callable[[list[str]], bool]) -> Sheet | None:
    """Rows below the header that begin with # are remarks."""
    rows = grid.rows
    start = next((index for index, (_, cells) in enumerate(rows[:200]) if is_header(cells)), None)
    if start is None:
        return None
    body = [row for row in rows[start + 1 :] if not row[1][0].startswith("#")]
    sheet = Sheet(grid, rows[:start], *rows[start], body)
    if not body:
        raise sheet.invalid("has no rows below its header")
    for row in body:
        grid.require_width(sheet.header, row)
    return sheet
