"""Tell a table's rows of data from its remarks and footnotes."""

import itertools
import math
import re
from collections.abc import Sequence
from typing import NamedTuple

from hullsure.formats.numbers import number_in

# A row's line in the file, and its cells.
Row = tuple[int, list[str]]

_DIGIT = re.compile(r"\d")
_BEGINS_AS_A_NUMBER = re.compile(r"[-+−<>≤≥.]?\s*\d")
# Enough rows to show what a table's rows are like.
_SAMPLE = 200


def is_number(cell: str) -> bool:
    return not math.isnan(number_in(cell))


class RowShape(NamedTuple):
    """What a table's rows of data have in common."""

    fewest_cells: int
    columns_with_digits: list[int]

    @classmethod
    def of(cls, rows: Sequence[Row]) -> "RowShape":
        sample = [cells for _, cells in rows[:_SAMPLE]]
        fewest = min(map(len, sample), default=1)
        # One row may be of units, and some cells may be gaps.
        with_digits = [
            column
            for column in range(fewest)
            if 2 * sum(bool(_DIGIT.search(cells[column])) for cells in sample) > len(sample)
        ]
        return cls(fewest, with_digits)

    def fits(self, cells: list[str], *, named: bool = False) -> bool:
        """With `named`, the first cell may be any text."""
        columns = [column for column in self.columns_with_digits if column or not named]
        return len(cells) >= self.fewest_cells and all(_DIGIT.search(cells[column]) for column in columns)


class HashRows(NamedTuple):
    """The lines that begin with #, by what they are."""

    remarks: list[int]
    commented_out: list[int]
    # Rows that are read, though their # may have been meant to strike them out.
    doubtful: list[int]


def sort_hash_rows(body: Sequence[Row], *, named: bool | None = None) -> HashRows:
    """A # may begin a remark, strike out a row of data, or be part of a name such as `#2 hold`.

    `named` says whether the first column holds names. By default its other cells show that.
    """
    sorted_rows = HashRows([], [], [])
    marked = [row for row in body if row[1][0].startswith("#")]
    if not marked:
        return sorted_rows
    plain = [row for row in body if not row[1][0].startswith("#")]
    widest = max(len(cells) for _, cells in marked)
    shape = RowShape.of(plain or [row for row in marked if len(row[1]) == widest])
    numbered = any(_BEGINS_AS_A_NUMBER.match(cells[0]) for _, cells in plain[:_SAMPLE])
    if named is None:
        named = not numbered
    for line, cells in marked:
        name = cells[0].lstrip("# ")
        fits = len(cells) > 1 and shape.fits(cells, named=named)
        # A spreadsheet's #N/A or #REF! is a cell that went wrong.
        if re.fullmatch(r"#(N/A|[A-Z/0]+[!?])", cells[0]):
            continue
        if fits and named and (name[:1].isdigit() or not cells[0].startswith("# ")) and name:
            if plain and (numbered or not name[0].isdigit()):
                sorted_rows.doubtful.append(line)
        elif fits or any(map(is_number, [name, *cells[1:]])):
            sorted_rows.commented_out.append(line)
        else:
            sorted_rows.remarks.append(line)
    return sorted_rows


def footnotes(body: Sequence[Row]) -> list[int]:
    """The lines at the end of a table that hold a sentence and nothing else."""

    def is_sentence(row: Row) -> bool:
        cells = row[1]
        words = re.split(r"[\s;,|]+", " ".join(cells))
        prose = len(words) > 2 or ":" in cells[0] or cells[0].startswith(("*", "```"))
        few_numbers = 2 * sum(map(is_number, words)) < len(words)
        return len(cells) == 1 and prose and few_numbers and not _BEGINS_AS_A_NUMBER.match(cells[0])

    lines = [line for line, _ in itertools.takewhile(is_sentence, reversed(body))]
    # In a table of one column, they may be its values.
    return lines if len(lines) < len(body) and len(body[0][1]) > 1 else []
