"""Read a table with a header from CSV or xlsx, as people and spreadsheets save it."""

import itertools
import re
from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from hullsure.errors import InvalidJobError, quoted, unknown
from hullsure.formats._labels import counts_from_one, words_of
from hullsure.formats._rows import Row, is_number
from hullsure.formats._sheet import Sheet, sheet_at
from hullsure.formats._spilt_decimals import check_spilt_decimals
from hullsure.formats._summary_rows import ends_in_totals, statistics_of_tests
from hullsure.formats.cells import split_rows
from hullsure.formats.data_files import DataFiles
from hullsure.formats.numbers import plainly
from hullsure.formats.text import plain_value
from hullsure.formats.units import force_and_length, unit_in_brackets, unit_named, unit_of_key
from hullsure.limits import Limit

# Unlike other remarks, these are often a bare number.
_CITATION = re.compile(r"sources?|references?|refs?")
_REMARK = re.compile(
    r"(\w+ )?(remarks?|notes?|comments?|descriptions?|bemerkung(en)?|kommentar|remarques?|merknad(er)?|"
    r"commentaires?|opmerking(en)?|info|information|reasons?|explanation|annotations?|memo)"
    rf"( \w+)*|{_CITATION.pattern}"
)


@dataclass(frozen=True)
class DataTable:
    """A cell is a number, true or false, or text; or None, if the table may have gaps."""

    file: str
    columns: list[str]
    rows: list[list[Any]]
    lines: list[int]
    header: int
    sheet: Sheet
    # What a row of units says of each column.
    units: list[str]

    def account(
        self, read_as: str, used: Mapping[str, str], *, ignored: Collection[str] = (), advice: str = ""
    ) -> None:
        """Record how the file was read. `used` has the key of the job that each column gives."""
        for place, (column, unit) in enumerate(zip(self.columns, self.units, strict=True)):
            if column not in used:
                continue
            wanted = unit_of_key(used[column])
            if wanted and unit and unit_named(unit) != wanted:
                problem = f"must be in {wanted}, and the row of units says {quoted(unit)}"
                raise self.sheet.invalid(problem, None, place)
            self.sheet.use(place, used[column], wanted or unit_named(unit) or unit or None)
        harmless = [
            place
            for place, column in enumerate(self.columns)
            if column in ignored or (column not in used and counts_from_one(self.sheet.texts(place)))
        ]
        self.sheet.account(read_as, harmless=harmless, advice=advice)

    def warn_of_mixed_units(self, columns: Collection[str]) -> None:
        """For columns that a formula may combine: two forces, lengths or moments in different units."""
        first_of: dict[tuple[str, ...], tuple[str, str]] = {}
        for column, unit in zip(self.columns, self.units, strict=True):
            if column not in columns or unit_of_key(key_of(column)) or not (parts := force_and_length(unit)):
                continue
            other, other_unit = first_of.setdefault((*parts, *re.findall("/", unit)), (column, unit))
            if force_and_length(other_unit) != parts:
                self.sheet.grid.files.warn(
                    f"{self.file} has {other} in {other_unit} and {column} in {unit}. No unit is converted, "
                    "so the job's formulas must allow for that."
                )
                return

    def invalid(self, problem: str, row: int, column: str | None) -> InvalidJobError:
        return InvalidJobError(problem, file=self.file, line=self.lines[row], field=column)


def read_table(
    files: DataFiles,
    name: str,
    *path: str | int,
    sparse: bool = False,
    names: Collection[str] = (),
    keys: Collection[str] = (),
    needed: Collection[str] = (),
    summarised: bool = False,
) -> DataTable:
    """`path` is the field that names the file.

    The columns in `names`, in any case, stay text. Any `keys` that the header may have tell it from titles.
    In a `sparse` table, cells may be empty, though no sound row lacks one that is `needed`.
    A `summarised` table may end in rows of means and the like.
    """
    grid = split_rows(files, name, *path)
    start = 0 if grid.is_frame else _header_index(grid.rows, keys)
    if len(grid.rows) < start + 2:
        raise InvalidJobError("needs a header and at least one row below it", file=name)
    header_line, columns = grid.rows[start]
    if "" in columns:
        raise InvalidJobError(f"column {columns.index('') + 1} has no name", file=name, line=header_line)
    if repeated := [column for column, count in Counter(columns).items() if count > 1]:
        raise InvalidJobError(f"two columns are called {quoted(repeated[0])}", file=name, line=header_line)
    if (len(grid.rows) - start - 1) * len(columns) > Limit.VALUES.allowed():
        raise InvalidJobError(f"has {Limit.VALUES.refusal()}", file=name)
    remarks = [column for column in columns if is_remark(column) and key_of(column) not in keys]
    free = [key_of(column) not in names and column not in remarks for column in columns]
    last_optional = columns[-1] in remarks or (sparse and key_of(columns[-1]) not in needed)
    named = True if not free[0] or key_of(columns[0]) == "label" else None
    sheet, units = sheet_at(grid, start, named=named, last_optional=last_optional).without_units()
    if grid.separator == "," and last_optional:
        worded = [column for column in remarks if not _CITATION.fullmatch(key_of(column))]
        check_spilt_decimals(sheet, [columns.index(column) for column in worded])
    for _, cells in sheet.body:
        cells += [""] * (len(columns) - len(cells))
    if ends_in_totals([cells for _, cells in sheet.body]):
        files.warn(f"Line {sheet.body[-1][0]} of {name} was left out, as a row of totals.")
        sheet = sheet.without([sheet.body[-1][0]], "totals")
    if summarised:
        sheet = sheet.without(statistics_of_tests(sheet.body), "totals or statistics", warn=True)
    units = [unit or _unit_after_key(column, keys) for column, unit in zip(columns, units, strict=True)]
    body = sheet.body
    # Free text says nothing of the decimal mark.
    telling = [read and key_of(column) != "label" for column, read in zip(columns, free, strict=True)]
    for line, cells in () if sparse else body:
        if "" in cells:
            for column, cell in zip(columns, cells, strict=True):
                if not cell and column not in remarks:
                    raise InvalidJobError("has no value", file=name, line=line, field=column)
    numbers = ((line, cell) for line, cells in body for cell in itertools.compress(cells, telling))
    mark = grid.decimal_mark(list(numbers))
    values = [
        [
            _value(cell, mark) if cell and read else cell or None
            for cell, read in zip(cells, free, strict=True)
        ]
        for _, cells in body
    ]
    if grid.is_frame and "label" in (headings := list(map(key_of, columns))):
        _keep_labels(values, body, headings.index("label"))
    return DataTable(name, columns, values, [line for line, _ in body], header_line, sheet, units)


def _keep_labels(values: list[list[Any]], body: list[Row], column: int) -> None:
    """A DataFrame's numbers read back as they were written, so a label such as 1.10 was text."""
    for row, (_, cells) in zip(values, body, strict=True):
        if cells[column] and str(row[column]) != cells[column]:
            row[column] = cells[column]


def _unit_after_key(column: str, keys: Collection[str]) -> str:
    """The unit of a heading such as `x (m)`, whose key is x."""
    stem = _without_brackets(column)
    return (unit_in_brackets(column) or "") if key_of(column) not in keys and key_of(stem) in keys else ""


def _without_brackets(column: str) -> str:
    return re.sub(r"\s*[(\[][^()\[\]]+[)\]]$", "", column)


def _header_index(rows: list[Row], keys: Collection[str]) -> int:
    """The first row with the most keys, or else the widest row of words. One of numbers is a fault."""

    def likeness(cells: list[str]) -> tuple[int, int]:
        worded = not any(map(is_number, cells))
        known = len(set(keys).intersection(map(key_of, cells)))
        return (known, 0) if known > 1 else (0, len(cells) * worded)

    top = [likeness(cells) for _, cells in rows[:50]]
    return top.index(max(top)) if top else 0


def key_of(column: str) -> str:
    """
    >>> key_of(" Yield (MPa)")
    'yield_mpa'
    """
    return words_of(column).replace(" ", "_")


def is_remark(column: str) -> bool:
    """Whether a column is of free text for people. The path of a field, with its dots, never is.

    >>> is_remark("Surveyor's notes"), is_remark("Remark 2"), is_remark("variables.note.mean")
    (True, True, False)
    """
    return not re.search(r"\.\w", column) and bool(_REMARK.fullmatch(words_of(column.replace("'", ""))))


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
        names=(*names, *aliases),
        keys=(*needed, *optional, *aliases),
        needed=needed,
    )
    stems = {
        column: key_of(_without_brackets(column) if _unit_after_key(column, (*needed, *optional)) else column)
        for column in table.columns
    }
    used = {column: aliases.get(stem, stem) for column, stem in stems.items()}
    used = {
        column: key for column, key in used.items() if key in (*needed, *optional) or not is_remark(column)
    }
    keys = list(used.values())
    for column, key in used.items():
        if key not in (*needed, *optional):
            raise InvalidJobError(
                unknown("column", column, (*needed, *optional)), file=file, line=table.header
            )
        if keys.count(key) > 1:
            raise InvalidJobError(f"two columns give the {key}", file=file, line=table.header)
    for key in needed:
        if key not in keys:
            raise InvalidJobError(f"has no column {quoted(key)}", file=file, line=table.header)
    rows = [
        {
            used[column]: cell
            for column, cell in zip(table.columns, row, strict=True)
            if cell is not None and column in used
        }
        for row in table.rows
    ]
    for number, row in enumerate(rows):
        for key in needed:
            if key not in row:
                raise table.invalid("has no value", number, key)
    table.account(f"table of {'loads' if 'load_cases' in path else path[-1]}" if path else "table", used)
    return table, rows


def _value(cell: str, mark: str) -> Any:
    value = plain_value(plainly(cell, mark))
    return cell if value is None else value
