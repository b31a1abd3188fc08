"""Split a text table into cells, and read numbers from them, whatever the country or the program."""

import csv
import io
import math
import re
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

import numpy as np

from hullsure._arrays import Floats
from hullsure._errors import InvalidJobError, quoted
from hullsure.formats._data_files import DataFiles, split_sheet
from hullsure.formats._workbook import is_workbook, read_sheet

# In place of a separator.
WORKBOOK = "xlsx"
COMMA_DECIMAL = re.compile(r"[-+−]?[0-9]+,[0-9]+([eE][-+]?[0-9]+)?")
_POINT_DECIMAL = re.compile(r"[-+−]?[0-9]*\.[0-9]+([eE][-+]?[0-9]+)?")
_THOUSANDS = re.compile(r"[-+−]?[1-9][0-9]{0,2}[.,][0-9]{3}")
_STATED_SEPARATOR = re.compile(r"sep=([^\r\n\"])\r?\n")

# A row's line in the file, and its cells.
Row = tuple[int, list[str]]
Cell = tuple[int, str]


def split_rows(files: DataFiles, name: str, *path: str | int, spaces: bool = False) -> tuple[str, list[Row]]:
    """The separator, and the rows that are not empty, without their empty cells at the end.

    With `spaces`, those separate the cells of a file that has no other separator.
    """
    if is_workbook(content := files.read(name, *path)):
        file, sheet = split_sheet(name)
        return WORKBOOK, _trimmed(read_sheet(content, file, sheet, str(path[-1]) if path else ""))
    text = files.text(name, *path, advice="; save the table as CSV or xlsx")
    if stated := _STATED_SEPARATOR.match(text):
        separator, text = stated[1], "\n" + text[stated.end() :]
    else:
        # A title or a footnote may hold any mark, so it takes most of the last lines to decide.
        last = [line for line in text[-20_000:].splitlines() if line.strip()][-9:]
        marks = (mark for mark in "\t;," if sum(mark in line for line in last) > len(last) / 2)
        separator = next(marks, " " if spaces else next((m for m in "\t;" if m in "".join(last[-1:])), ","))
    if separator == " ":
        return " ", [(line, cells) for line, row in enumerate(text.splitlines(), 1) if (cells := row.split())]
    reader = csv.reader(
        io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True, strict=True
    )
    try:
        return separator, _trimmed((reader.line_num, row) for row in reader)
    except csv.Error as error:
        raise InvalidJobError(f"not valid CSV: {error}", file=name, line=reader.line_num) from None


def _trimmed(given: Iterable[Row]) -> list[Row]:
    """Empty columns on the left go too."""
    rows = []
    for line, row in given:
        cells = [cell.strip() for cell in row]
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            rows.append((line, cells))
    margin = min((next(i for i, cell in enumerate(cells) if cell) for _, cells in rows), default=0)
    return [(line, cells[margin:]) for line, cells in rows] if margin else rows


def has_decimal_commas(cells: Sequence[Cell], separator: str, file: str) -> bool:
    """A number such as 1,234 is read only if another one shows which mark is the decimal one."""
    commas = [(line, cell) for line, cell in cells if COMMA_DECIMAL.fullmatch(cell)]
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


def number_in(text: str) -> float:
    """With either decimal mark. NaN if it is no finite number."""
    try:
        number = float(text.replace("−", "-").replace(",", ".").replace("_", "?"))
    except ValueError:
        return math.nan
    return number if math.isfinite(number) else math.nan


def words_of(heading: str) -> str:
    """
    >>> words_of("Zero-up-crossing_Period (s)")
    'zero up crossing period s'
    """
    return " ".join(re.findall(r"[^\W_]+", heading.casefold()))


class Sheet(NamedTuple):
    """A table with a header, and perhaps titles above it."""

    file: str
    separator: str
    titles: list[Row]
    header_line: int
    header: list[str]
    body: list[Row]

    def invalid(self, problem: str, line: int | None = None, column: int | None = None) -> InvalidJobError:
        field = None if column is None else self.header[column] or None
        return InvalidJobError(problem, file=self.file, line=line or self.header_line, field=field)

    def texts(self, column: int) -> list[Cell]:
        return [(line, cells[column] if column < len(cells) else "") for line, cells in self.body]

    def numbers(self, columns: Sequence[int], gaps: Callable[[str], bool] = lambda _: False) -> Floats:
        """A row for each of the columns. Cells that are `gaps` are NaN, and any other text is an error."""
        cells = [cell for column in columns for cell in self.texts(column)]
        if self.separator == ";" or any("," in text for _, text in cells):
            has_decimal_commas(cells, self.separator, self.file)
        numbers = np.array([number_in(text) for _, text in cells])
        for index in np.flatnonzero(np.isnan(numbers)).tolist():
            line, text = cells[index]
            if not gaps(text):
                problem = f"{quoted(text)} is not a number" if text else "has no value"
                raise self.invalid(problem, line, columns[index // len(self.body)])
        return numbers.reshape(len(columns), -1)


def find_sheet(
    file: str, separator: str, rows: list[Row], is_header: Callable[[list[str]], bool]
) -> Sheet | None:
    """Rows below the header that begin with # are remarks."""
    start = next((index for index, (_, cells) in enumerate(rows[:200]) if is_header(cells)), None)
    if start is None:
        return None
    body = [row for row in rows[start + 1 :] if not row[1][0].startswith("#")]
    sheet = Sheet(file, separator, rows[:start], *rows[start], body)
    if not body:
        raise sheet.invalid("has no rows below its header")
    for line, cells in body:
        if len(cells) > len(sheet.header) or (separator == " " and len(cells) < len(sheet.header)):
            advice = "; write numbers with a decimal point and no commas" * (separator == ",")
            raise sheet.invalid(
                f"has {len(cells)} cells, and the header has {len(sheet.header)}{advice}", line
            )
    return sheet
