"""A table among the rows of a file: its header, its body, and the account of what was left out."""

import itertools
import re
from collections.abc import Callable, Collection, Sequence
from typing import NamedTuple

import numpy as np

from hullsure.arrays import Floats
from hullsure.errors import InvalidJobError, quoted
from hullsure.formats._rows import Row, RowShape, footnotes, is_number, sort_hash_rows
from hullsure.formats.account import ColumnUse, FileAccount, SkippedRows, lines_of, unused_numbers
from hullsure.formats.cells import Grid
from hullsure.formats.numbers import Cell, number_in, plainly
from hullsure.formats.units import unit_named

_ROWS_OF_UNITS = 3
_SAMPLING = {"", "Smp", "Avg", "Max", "Min", "Std", "Tot"}
_NO_UNIT = ("-", "[-]", "(-)")


class Sheet(NamedTuple):
    """A table with a header, and perhaps titles above it.

    Its reader says which columns it `use`s, leaves out rows by `without`, and ends with `account`.
    """

    grid: Grid
    titles: list[Row]
    header_line: int
    header: list[str]
    body: list[Row]
    # By the column's place.
    uses: dict[int, ColumnUse]
    skipped: tuple[SkippedRows, ...]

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

    def without_percent_signs(self, columns: Sequence[int], gaps: Callable[[str], bool]) -> "Sheet":
        """For shares, of which only the proportions matter. Unless all are percentages, the signs stay."""
        texts = (cells[column] for _, cells in self.body for column in columns if column < len(cells))
        if not all(text.endswith("%") or gaps(text) or text == "0" for text in texts):
            return self
        body = [(line, [cell.removesuffix("%").strip() for cell in cells]) for line, cells in self.body]
        return self._replace(body=body)

    def free_text(self) -> list[Row]:
        """The titles, remarks and footnotes."""
        reasons = ("remarks", "footnotes")
        lines = {line for rows in self.skipped if rows.reason in reasons for line in rows.lines}
        return [*self.titles, *(row for row in self.grid.rows if row[0] in lines)] if lines else self.titles

    def name_of(self, column: int) -> str:
        return self.header[column] or f"column {column + 1}"

    def use(self, column: int, used_as: str, unit: str | None = None) -> None:
        """Note what a column is taken for, and in which unit the file has it."""
        self.uses[column] = ColumnUse(self.name_of(column), used_as, unit)

    def without(self, lines: Collection[int], reason: str, *, warn: bool = False) -> "Sheet":
        """The sheet less some rows of its body. `reason` is a word or two; `warn` if they may be data."""
        if not lines:
            return self
        gone = set(lines)
        if warn:
            self.grid.files.warn(f"{lines_of(self.file, sorted(gone))}: left out ({reason}).")
        return self._replace(
            body=[row for row in self.body if row[0] not in gone],
            skipped=(*self.skipped, SkippedRows.at(reason, sorted(gone))),
        )

    def without_units(self) -> tuple["Sheet", list[str]]:
        """The sheet less any row of units under its header, and what that row says of each column."""
        width = len(self.header)
        below = (row for row in self.grid.rows if row[0] > self.header_line)
        worded = list(itertools.takewhile(_has_no_values, itertools.islice(below, _ROWS_OF_UNITS)))
        for line, cells in worded:
            if self.grid.separator == " " and cells[0] == "#" and len(cells) > width:
                cells = cells[1:]
            # NDBC's MM is a gap.
            named = [column for column, cell in enumerate(cells) if cell != "MM" and unit_named(cell)]
            aligned = len(cells) == width or (len(cells) < width and not cells[0].startswith("#"))
            blank = set(cells) <= {"", *_NO_UNIT}
            if aligned and (blank or any(map(self._holds_numbers, named))):
                # A logger adds a row that says how each value was sampled.
                sampling = [place for place, words in worded if set(words) <= _SAMPLING]
                lines = [
                    place for place, _ in self.body[:_ROWS_OF_UNITS] if place <= line or place in sampling
                ]
                units = [
                    "" if cell in (heading, *_NO_UNIT) else cell
                    for heading, cell in itertools.zip_longest(self.header, cells, fillvalue="")
                ]
                return self.without(lines, "units"), units
        return self, [""] * width

    def account(
        self, read_as: str, *, notes: Sequence[str] = (), harmless: Collection[int] = (), advice: str = ""
    ) -> None:
        """Record how the file was read, and warn of the columns of numbers that were not used.

        Columns that are `harmless`, such as one that only numbers the rows, give no warning.
        `advice` is a sentence to end the warning with.
        """
        unused = [column for column in range(len(self.header)) if column not in self.uses]
        numeric = [self.name_of(c) for c in unused if c not in harmless and self._holds_numbers(c)]
        if numeric:
            self.grid.files.warn(unused_numbers(self.file, numeric, advice))
        self.grid.files.record(
            FileAccount(
                self.file,
                read_as,
                tuple(dict.fromkeys(self.uses[column] for column in sorted(self.uses))),
                tuple(map(self.name_of, unused)),
                len(self.body),
                self.skipped,
                (*self.grid.notes, *notes),
            )
        )

    def _holds_numbers(self, column: int) -> bool:
        cells = (cells[column] for _, cells in self.body if column < len(cells))
        return any(
            is_number(plainly(cell.removesuffix("%"), ".")) or is_number(plainly(cell, ",")) for cell in cells
        )


def _has_no_values(row: Row) -> bool:
    return not any(re.match(r"[-+−]?\.?\d(?!/s)", cell) for cell in row[1])


def find_sheet(grid: Grid, is_header: Callable[[list[str]], bool]) -> Sheet | None:
    """The table under the first row that is a header."""
    start = next((index for index, (_, cells) in enumerate(grid.rows[:200]) if is_header(cells)), None)
    return None if start is None else sheet_at(grid, start)


def sheet_at(
    grid: Grid, start: int, *, named: bool | None = None, last_optional: bool | None = None
) -> Sheet:
    """The table whose header is the row at `start`.

    `named` says whether its first column holds names, and `last_optional` whether its last may be empty.
    """
    rows = grid.rows
    (line, header), body = rows[start], rows[start + 1 :]
    repeats = [place for place, cells in body if cells == header]
    data = next((cells for _, cells in body if not cells[0].startswith("#")), header)
    if grid.separator == " " and header[0] == "#" and len(data) < len(header):
        # The # marks the header as a remark, and heads no column.
        header = header[1:]
    sheet = Sheet(grid, rows[:start], line, header, body, {}, ()).without(repeats, "the header again")
    sheet = _without_remarks(sheet, named)
    grid.require_widths((line, header), sheet.body, last_optional=last_optional)
    return sheet


def sheet_without_header(
    grid: Grid, headings: Sequence[str], is_data: Callable[[list[str]], bool]
) -> Sheet | None:
    """The table that begins at the first row of data. Columns beyond the `headings` have no name."""
    rows = grid.rows
    start = next((index for index, (_, cells) in enumerate(rows[:200]) if is_data(cells)), None)
    if start is None:
        return None
    line, first = rows[start]
    header = [*headings, *[""] * (len(first) - len(headings))]
    sheet = _without_remarks(Sheet(grid, rows[:start], line, header, rows[start:], {}, ()), None)
    grid.require_widths((line, header), sheet.body)
    return sheet


def _without_remarks(sheet: Sheet, named: bool | None) -> Sheet:
    """Titles and remarks are counted as skipped, and those that look like data are warned of."""
    if sheet.grid.is_frame:
        if any(line for line, _ in sheet.titles):
            raise sheet.invalid("is like a header, and the DataFrame's own columns are not; rename those")
        if not sheet.body:
            raise sheet.invalid("has no rows below its header")
        return sheet._replace(skipped=(SkippedRows.at("titles", [0]),)) if sheet.titles else sheet
    files, hashed = sheet.grid.files, sort_hash_rows(sheet.body, named=named)
    if sheet.titles:
        sheet = sheet._replace(
            skipped=(SkippedRows.at("titles", [line for line, _ in sheet.titles]), *sheet.skipped)
        )
    sheet = sheet.without(hashed.remarks, "remarks").without(hashed.commented_out, "struck out with #")
    sheet = sheet.without(footnotes(sheet.body), "footnotes")
    if not sheet.body:
        raise sheet.invalid("has no rows below its header")
    if hashed.commented_out:
        files.warn(
            f"{lines_of(sheet.file, hashed.commented_out)}: left out for the # in front, though like data. "
            "Take off the # of a row that should count."
        )
    if hashed.doubtful:
        files.warn(
            f"{lines_of(sheet.file, hashed.doubtful)}: read as data, with the # as part of the name. "
            "Delete a row that should not count."
        )
    shape = RowShape.of(sheet.body)
    numeric = [row for row in sheet.titles if 2 * sum(map(is_number, row[1])) > len(row[1])]
    above = [
        line
        for line, cells in sheet.titles
        if len(cells) <= len(sheet.header)
        and shape.fits(cells)
        and 2 * sum(map(is_number, cells)) >= max(len(shape.columns_with_digits), 2)
    ]
    if len(numeric) > 2:
        # Another table, of any shape.
        above = sorted({*above, *(line for line, _ in numeric)})
    if above:
        files.warn(f"{lines_of(sheet.file, above)}: left out for being above the header, though like data.")
    return sheet
