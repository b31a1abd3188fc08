"""Split any table into cells, whatever the country or the program that saved it."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from hullsure.errors import InvalidJobError, quoted
from hullsure.formats._rows import Row
from hullsure.formats._split_numbers import POINTS_ONLY, check_padded_rows
from hullsure.formats._workbook import is_workbook, read_sheet
from hullsure.formats.account import lines_of
from hullsure.formats.data_files import FRAME_SUFFIX, DataFiles, split_sheet
from hullsure.formats.numbers import Cell, decimal_mark, plainly
from hullsure.limits import Limit

# In place of a separator.
_WORKBOOK, _FRAME = "xlsx", "DataFrame"
_OF_FRAMES = "Its rows are counted from 1. An index of whole numbers is no part of it unless it has a name."
_STATED_SEPARATOR = re.compile(r"sep=([^\r\n\"])\r?\n")
# Cells that are allowed for each value. Some are empty, and most columns of a record are never read.
_CELLS_OF_A_TABLE, _CELLS_OF_A_RECORD = 1.1, 3


class Grid(NamedTuple):
    """The rows of a file that are not empty, without their empty cells at the end."""

    file: str
    separator: str
    rows: list[Row]
    files: DataFiles
    # By line, how many empty cells a row had at its end.
    padding: dict[int, int]
    # For the account of the file.
    notes: tuple[str, ...] = ()

    @property
    def is_frame(self) -> bool:
        """Whether it was a DataFrame, whose first row is its header and which has no titles or remarks."""
        return self.separator == _FRAME

    def decimal_mark(self, cells: Sequence[Cell]) -> str:
        """That of the cells which should be numbers."""
        # Semicolons come from the countries that group thousands with points.
        suspect = self.separator == ";" or (
            self.separator == "\t" and self.files.customs.decimal_mark == "comma"
        )
        others = ((line, cell) for line, row in self.rows for cell in row)
        mark = decimal_mark(cells, others, suspect_points=suspect, file=self.file, files=self.files)
        if mark == "," and self.separator in (_WORKBOOK, _FRAME):
            # Their own numbers come with points, so those of its text cannot be told from them.
            for line, text in cells:
                if "," not in text and plainly(text, ",") != plainly(text, "."):
                    problem = (
                        f"has {quoted(text)} among text with decimal commas; convert that text to numbers"
                    )
                    raise InvalidJobError(problem, file=self.file, line=line)
        return mark

    def require_widths(self, header: Row, body: Sequence[Row], *, last_optional: bool | None = None) -> None:
        """Refuse rows that do not fit the header, or warn of those that only end in a stray comma.

        `last_optional` says whether the last column may be empty. By default the rows show that.
        """
        width = len(header[1])
        for line, cells in body:
            if len(cells) > width or (self.separator == " " and len(cells) < width):
                problem = f"has {len(cells)} cells, and the header has {width}"
                if self.separator == ",":
                    problem += f"; {POINTS_ONLY}"
                raise InvalidJobError(problem, file=self.file, line=line)
        if self.separator == "," and self.padding:
            if last_optional is None:
                last_optional = any(len(cells) < width for _, cells in body)
            check_padded_rows(header, body, self.padding, self.file, self.files, last_optional=last_optional)


def split_rows(files: DataFiles, name: str, *path: str | int, spaces: bool = False) -> Grid:
    """With `spaces`, those separate the cells of a file that has no other separator."""
    if is_workbook(content := files.read(name, *path)):
        rows, notes, warnings = read_sheet(content, *split_sheet(name), str(path[-1]) if path else "")
        for warning in warnings:
            files.warn(warning)
        return _grid(name, _WORKBOOK, rows, files)._replace(notes=tuple(notes))
    text = files.text(name, *path, advice="; save the table as CSV or xlsx")
    is_frame = name.endswith(FRAME_SUFFIX)
    if is_frame:
        separator = ","
    elif stated := _STATED_SEPARATOR.match(text):
        separator, text = stated[1], "\n" + text[stated.end() :]
    else:
        separator = _separator(text, spaces=spaces)
    lines, most = max(text.count("\n"), text.count("\r")), Limit.VALUES.allowed()
    count = lines + text.count(separator) * (separator != " ")
    if lines > most + 1 or count > most * (_CELLS_OF_A_RECORD if spaces else _CELLS_OF_A_TABLE):
        raise InvalidJobError(f"has {Limit.VALUES.refusal()}", file=name)
    if separator == " ":
        rows = [(line, cells) for line, row in enumerate(text.splitlines(), 1) if (cells := row.split())]
        return Grid(name, " ", rows, files, {})
    reader = csv.reader(
        io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True, strict=True
    )
    try:
        if is_frame:
            return _frame_grid(name, list(enumerate(reader)), files)
        return _grid(name, separator, ((reader.line_num, row) for row in reader), files)
    except csv.Error as error:
        raise InvalidJobError(f"not valid CSV: {error}", file=name, line=reader.line_num) from None


def _frame_grid(file: str, rows: list[Row], files: DataFiles) -> Grid:
    """An empty row is warned of: it is no mere spacing, and the results no longer line up with the rows."""
    grid = _grid(file, _FRAME, rows, files)
    if empty := sorted({line for line, _ in rows} - {line for line, _ in grid.rows}):
        files.warn(f"{lines_of(file, empty)}: left out for having no values.")
    return grid._replace(notes=(_OF_FRAMES,))


def _separator(text: str, *, spaces: bool) -> str:
    # A title or a footnote may hold any mark, so it takes most of the last lines to decide.
    lines = [line for line in text[-20_000:].splitlines() if line.strip()]
    unmarked = [line for line in lines if not line.lstrip().startswith("# ")] or lines
    last = [line for line in unmarked if re.search(r"[\d\t;,|]", line)][-9:]
    marks = (mark for mark in "\t;,|" if sum(mark in line for line in last) > len(last) / 2)
    return next(marks, " " if spaces else next((m for m in "\t;" if m in "".join(last[-1:])), ","))


def _grid(file: str, separator: str, given: Iterable[Row], files: DataFiles) -> Grid:
    """Empty columns on the left go too."""
    rows, padding = [], {}
    for line, row in given:
        cells = [cell.replace("\N{NO-BREAK SPACE}", " ").strip() for cell in row]
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            rows.append((line, cells))
            if len(cells) < len(row):
                padding[line] = len(row) - len(cells)
    margin = min((next(i for i, cell in enumerate(cells) if cell) for _, cells in rows), default=0)
    if margin:
        rows = [(line, cells[margin:]) for line, cells in rows]
    return Grid(file, separator, rows, files, padding)
