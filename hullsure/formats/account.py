"""What a reader made of a file: the columns that it used, and the rows that it read and skipped."""

import itertools
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Self

from hullsure.errors import quoted

_LINES_KEPT = 10
_COLUMNS_IN_A_LINE = 8


@dataclass(frozen=True)
class ColumnUse:
    """A column, variable or element of a file, and what it was taken for. `unit` is that in the file."""

    name: str
    used_as: str
    unit: str | None = None

    def in_words(self) -> str:
        """
        >>> ColumnUse("WVHT", "Hs", "m").in_words(), ColumnUse("id", "id").in_words()
        ('WVHT as Hs in m', 'id')
        """
        words = self.name if self.name == self.used_as else f"{self.name} as {self.used_as}"
        # A key such as t_mm says its own unit.
        said = self.name == self.used_as and "_" in self.name
        return f"{words} in {self.unit}" if self.unit and not said else words


@dataclass(frozen=True)
class SkippedRows:
    """Rows that were left out for one reason. `lines` has the first ten, if the file has lines."""

    reason: str
    count: int
    lines: tuple[int, ...] = ()

    @classmethod
    def at(cls, reason: str, lines: Sequence[int]) -> Self:
        return cls(reason, len(lines), tuple(lines[:_LINES_KEPT]))


@dataclass(frozen=True)
class FileAccount:
    """How one of a job's files was read.

    The rows read and the rows skipped are all of a table's rows but its header and the empty ones.
    `rows_read` is None for a file that has nothing like rows.
    """

    file: str
    read_as: str
    columns: tuple[ColumnUse, ...] = ()
    unused_columns: tuple[str, ...] = ()
    rows_read: int | None = None
    skipped: tuple[SkippedRows, ...] = ()
    notes: tuple[str, ...] = ()

    @property
    def rows_skipped(self) -> int:
        return sum(rows.count for rows in self.skipped)

    def in_words(self) -> str:
        """The account as one line."""
        parts = [self.read_as]
        if self.rows_read is not None:
            rows = f"{self.rows_read:,} {'row' if self.rows_read == 1 else 'rows'} read"
            reasons = ", ".join(f"{skipped.reason}: {skipped.count:,}" for skipped in self.skipped)
            parts.append(f"{rows}, {self.rows_skipped:,} skipped ({reasons})" if reasons else rows)
        if self.columns:
            parts.append(f"used {listed(self._uses_in_words())}")
        if self.unused_columns:
            parts.append(f"not used: {listed(self.unused_columns)}")
        return f"{self.file}: {'; '.join(parts)}."

    def _uses_in_words(self) -> Iterator[str]:
        """Neighbours with one use, such as the parts of a date, are told together."""
        for (used_as, unit), columns in itertools.groupby(self.columns, lambda use: (use.used_as, use.unit)):
            yield ColumnUse(" + ".join(column.name for column in columns), used_as, unit).in_words()

    def to_dict(self) -> dict[str, Any]:
        """As an entry of the report's `files`."""
        return {
            "file": self.file,
            "read_as": self.read_as,
            "columns": [dict(vars(column)) for column in self.columns],
            "unused_columns": list(self.unused_columns),
            "rows_read": self.rows_read,
            "rows_skipped": self.rows_skipped,
            "skipped": [vars(rows) | {"lines": list(rows.lines)} for rows in self.skipped],
            "notes": list(self.notes),
        }

    @classmethod
    def from_dict(cls, entry: Mapping[str, Any]) -> Self:
        return cls(
            entry["file"],
            entry["read_as"],
            tuple(ColumnUse(use["name"], use["used_as"], use["unit"]) for use in entry["columns"]),
            tuple(entry["unused_columns"]),
            entry["rows_read"],
            tuple(
                SkippedRows(rows["reason"], rows["count"], tuple(rows["lines"])) for rows in entry["skipped"]
            ),
            tuple(entry["notes"]),
        )


def listed(items: Iterable[object], most: int = _COLUMNS_IN_A_LINE) -> str:
    """
    >>> listed([4, 7, 9], most=2)
    '4, 7 and 1 more'
    """
    texts = [str(item)[:80] for item in items]
    shown = ", ".join(texts[:most])
    return f"{shown} and {len(texts) - most:,} more" if len(texts) > most else shown


def lines_of(file: str, lines: Sequence[int]) -> str:
    """The start of a sentence about some lines of a file.

    >>> lines_of("sea.csv", [4]), lines_of("sea.csv", [4, 7])
    ('Line 4 of sea.csv', 'Lines 4, 7 of sea.csv')
    """
    return f"{'Line' if len(lines) == 1 else 'Lines'} {listed(lines)} of {file}"


def unused_numbers(file: str, columns: Sequence[str], advice: str = "") -> str:
    """The warning for columns or variables that hold numbers and play no part in the answer."""
    return f"{file} has numbers that were not used, in {listed(map(quoted, columns), 12)}. {advice}".strip()
