"""Let a pandas DataFrame stand in for a table's file, by making it one of the job's data files.

As a file it is stored, resumed and sent like any other. pandas is imported only if the user has done so.
"""

import csv
import io
import numbers
import re
import sys
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from datetime import date, time
from decimal import Decimal
from typing import TYPE_CHECKING

import numpy as np

from hullsure.errors import FieldPath, InvalidJobError, quoted
from hullsure.formats.data_files import FRAME_SUFFIX
from hullsure.formats.document import field_name
from hullsure.limits import Limit
from hullsure.notes import reworded

if TYPE_CHECKING:
    from pandas import DataFrame, Index

_LIKE_A_CLASS = re.compile(r"[-<>≤≥(\[ ]*\.?\d")
_UNNAMED = re.compile(r"Unnamed: \d+")
# Whole floats up to this size are written as integers. pandas makes floats of the ids in a column with gaps.
_LARGEST_ID = 2**53


class FrameTables:
    """The DataFrames of one job, as data files that are named for their fields."""

    def __init__(self) -> None:
        self.files: dict[str, bytes] = {}
        self._fields: dict[str, str] = {}
        self._indexes: dict[str, Index] = {}
        self._room, self._deepest = Limit.VALUES.allowed(), Limit.NESTING.allowed()

    def replaced(self, data: object, path: FieldPath = ()) -> object:
        """A copy of the data with the name of a file in place of each DataFrame."""
        # Data beyond the limits is left for the job's own check to refuse.
        self._room = self._room - 1 if len(path) <= self._deepest else -1
        if (pandas := sys.modules.get("pandas")) is None or self._room < 0:
            return data
        if isinstance(data, Mapping):
            return {key: self.replaced(value, (*path, str(key))) for key, value in data.items()}
        if isinstance(data, list | tuple):
            return [self.replaced(item, (*path, place)) for place, item in enumerate(data)]
        return self._added(data, path) if path and isinstance(data, pandas.DataFrame) else data

    def require_read(self, files_read: Collection[str]) -> None:
        """Refuse a DataFrame whose field took it for a word, and not for a table."""
        for name, field in self._fields.items():
            swept = any(other.startswith(f"sweep.{field}[") for other in self._fields.values())
            if name not in files_read and not swept:
                raise InvalidJobError("is a DataFrame, but the job reads no table from here", field=field)

    @contextmanager
    def naming_rows(self) -> Iterator[None]:
        """Add the label in the DataFrame's index to an error about one of its rows."""
        try:
            yield
        except InvalidJobError as error:
            index = self._indexes.get(error.file or "")
            if index is None or not error.line or error.line > len(index):
                raise
            [label] = index[error.line - 1 : error.line].tolist()
            problem = reworded(error.problem, f"{error.problem} (in the row with the index {quoted(label)})")
            raise InvalidJobError(problem, file=error.file, line=error.line, field=error.field) from None

    def _added(self, frame: "DataFrame", path: FieldPath) -> str:
        field = field_name(path)
        stem = re.sub(r"[^\w.\[\]-]", "_", field)[:200]
        name = stem + FRAME_SUFFIX
        if name in self.files:
            name = f"{stem}({len(self.files)}){FRAME_SUFFIX}"
        self._fields[name], self._indexes[name] = field, frame.index
        self.files[name] = _as_csv(frame, name)
        return name


def _as_csv(frame: "DataFrame", name: str) -> bytes:
    if frame.columns.nlevels > 1:
        raise InvalidJobError("has columns of several levels; give each column one name", file=name)
    # pandas makes such a column of a file whose lines all end in a separator.
    blank = [bool(_UNNAMED.fullmatch(str(label)) and column.isna().all()) for label, column in frame.items()]
    frame = frame.iloc[:, [place for place, is_blank in enumerate(blank) if not is_blank]]
    if frame.empty:
        raise InvalidJobError("is empty", file=name)
    header = [_text(label, name, None, None) for label in frame.columns]
    columns = [frame.iloc[:, place].tolist() for place in range(len(header))]
    for heading, values in reversed(_index_columns(frame, header, name)):
        header, columns = [heading, *header], [values, *columns]
    if len(header) > 1 and _are_classes(header[1:]):
        header[0] = _corner(header[0], frame.columns.name, name)
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(header)
    for line, row in enumerate(zip(*columns, strict=True), 1):
        writer.writerow(_text(cell, name, line, heading) for heading, cell in zip(header, row, strict=True))
    return text.getvalue().encode(errors="backslashreplace")


def _index_columns(frame: "DataFrame", header: list[str], name: str) -> list[tuple[str, list[object]]]:
    """The heading and the values of each level of the index that is more than the numbers of the rows."""
    columns = []
    for level, heading in enumerate(frame.index.names):
        labels = frame.index.get_level_values(level)
        if heading is None:
            if labels.inferred_type == "integer":
                continue
            heading = _heading_of_unnamed(labels, header, name)
        # set_index(drop=False) leaves the column beside its index.
        if header.count(str(heading)) == 1:
            column = frame.iloc[:, header.index(str(heading))]
            if not labels.equals(sys.modules["pandas"].Index(column)):
                problem = (
                    f"has an index and a column that differ, and both give the {quoted(heading)}; drop one"
                )
                raise InvalidJobError(problem, file=name)
        else:
            columns.append((str(heading), labels.tolist()))
    return columns


def _heading_of_unnamed(labels: "Index", header: list[str], name: str) -> str:
    if labels.inferred_type in ("datetime64", "datetime", "date"):
        return "time"
    if labels.inferred_type == "string" and not _are_classes(header):
        return "name"
    problem = "has an index with no name; name it with rename_axis, or drop it with reset_index(drop=True)"
    raise InvalidJobError(problem, file=name)


def _are_classes(headings: list[str]) -> bool:
    """Whether the columns are periods or headings, as those of a pivoted table are. One may be of totals."""
    return 2 * sum(bool(_LIKE_A_CLASS.match(heading)) for heading in headings) > len(headings)


def _corner(down: str, across: object, name: str) -> str:
    """The corner of a pivoted table, which says what its rows and its columns are."""
    if _LIKE_A_CLASS.match(down):
        problem = (
            "has only numbers for the names of its columns. Name them; or, if they are classes, name the "
            "index, as with rename_axis('Hs/Tz')"
        )
        raise InvalidJobError(problem, file=name)
    return down if across is None else f"{down}\\{across}"


def _text(cell: object, name: str, line: int | None, heading: str | None) -> str:
    """A cell as the readers of tables take it, with every bit of a number."""
    pandas = sys.modules["pandas"]
    if isinstance(cell, str):
        return cell
    if pandas.isna(cell) is True:
        return ""
    if isinstance(cell, bool | np.bool_):
        return "true" if cell else "false"
    if isinstance(cell, numbers.Integral) and not isinstance(cell, np.timedelta64):
        return str(cell)
    if isinstance(cell, float | np.floating | Decimal):
        number = float(cell)
        return str(int(number)) if number.is_integer() and abs(number) <= _LARGEST_ID else repr(number)
    if isinstance(cell, date | time):
        return cell.isoformat()
    if isinstance(cell, pandas.Interval):
        low, high = (_text(end, name, line, heading) for end in (cell.left, cell.right))
        return f"<{high}" if low == "-inf" else f">{low}" if high == "inf" else f"{low}-{high}"
    problem = f"{quoted(cell)} is a {type(cell).__name__}; a table holds numbers, text, booleans and dates"
    raise InvalidJobError(problem, file=name, line=line, field=heading)
