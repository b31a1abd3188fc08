"""Find a scatter table among the rows of a file."""

import itertools
import math
import re

import numpy as np

from hullsure.formats._labels import adds_up, is_total
from hullsure.formats._rows import Row
from hullsure.formats._sheet import Sheet, sheet_at
from hullsure.formats.cells import Grid
from hullsure.formats.numbers import number_in
from hullsure.formats.scatter_classes import class_ends
from hullsure.formats.wave_names import is_height, is_period

# What numpy and MATLAB users put in the corner of a matrix, which can hold no text.
_PLACEHOLDERS = (0, -1, -999, 999)
_NAMED_CLASS = re.compile(r"(t[zpe])_?(\d+(?:\.\d+)?)s?", re.IGNORECASE)


def _classes_spelt_out(cells: list[str]) -> list[str]:
    """Tz_4.5, Tz_5.5 and so on are classes, while Tp_1, Tp_2 and so on may be sensors or parts of a sea."""
    named = [_NAMED_CLASS.fullmatch(cell) for cell in cells[1:] if not is_total(cell)]
    periods = [match[2] for match in named if match]
    if len(periods) < max(len(named), 3):
        return cells
    if "." not in periods[0] and (len(periods) < 5 or int(periods[0]) < 3):
        return cells
    return [cells[0], *(_NAMED_CLASS.sub(r"\1=\2", cell) for cell in cells[1:])]


def _rise_in_steps(labels: list[str]) -> bool:
    """Whether there are three classes or more, about evenly spaced, as a row of a record has not."""
    periods = [ends[0] for label in labels if (ends := class_ends(label)) and math.isfinite(ends[0])]
    steps = np.diff(periods)
    return len(steps) > 1 and 0 < steps.max() <= (2.5 if len(steps) > 3 else 1.05) * steps.min()


def _is_in_a_record(rows: list[Row], index: int) -> bool:
    """Whether the row is one of data, under the header of a record."""
    cells = rows[index][1]
    if is_height(cells[0]) or is_period(cells[0]) or _rise_in_steps(cells[1:]):
        return False
    above = (row for _, row in reversed(rows[:index]) if not any(map(class_ends, row)))
    return any(
        len(set(header)) >= len(cells) and all(header[1:]) and any(map(is_height, header))
        for header in itertools.islice(above, 2)
    )


def _is_header(cells: list[str]) -> bool:
    labels = [cell for cell in cells[1:] if not is_total(cell)]
    # With one label mistyped, its first column must not pass for a record of heights.
    enough = any if is_height(cells[0]) else all
    return class_ends(cells[0]) is None and len(labels) >= 2 and enough(map(class_ends, labels))


def find_scatter(grid: Grid) -> Sheet | None:
    """A record's rows are a word and some numbers too, but no class begins the rows below them."""
    for index, (_, cells) in enumerate(grid.rows[:200]):
        labels = (below[0] for _, below in grid.rows[index + 1 : index + 50] if not below[0].startswith("#"))
        header = _classes_spelt_out(cells)
        if not (_is_header(header) and any(map(class_ends, itertools.islice(labels, 2)))):
            continue
        if not _is_in_a_record(grid.rows, index):
            cells[:] = header
            return _sheet(grid, index)
    return None


def find_bare_scatter(grid: Grid) -> Sheet | None:
    """A matrix with a number in its corner, with no corner, or with a name beside its classes."""
    rows = grid.rows
    start = next(
        (i for i, (_, cells) in enumerate(rows[:200]) if sum(map(bool, map(class_ends, cells))) > 2), None
    )
    if start is None or len(rows) < start + 3:
        return None
    (line, header), body = rows[start], rows[start + 1 :]
    if class_ends(header[0]) is None and class_ends(header[1]) is None:
        beside = {header[0], *(cells[0] for _, cells in body)} - {""}
        if len(beside) > 1 or any(map(class_ends, beside)) or any(len(cells) < 2 for _, cells in body):
            return None
        header = [" ".join([*beside, header[1]]).strip(), *header[2:]]
        body = [(place, cells[1:]) for place, cells in body]
    elif number_in(header[0]) in _PLACEHOLDERS and all(len(cells) <= len(header) for _, cells in body):
        header = ["", *header[1:]]
    elif all(len(cells) == len(header) + 1 for _, cells in body):
        header = ["", *header]
    else:
        return None
    # A list of sea states with no header is a matrix too, but its first row does not rise in steps.
    if not _rise_in_steps(header[1:]):
        return None
    return _sheet(grid._replace(rows=[*rows[:start], (line, header), *body], padding={}), start)


def _sheet(grid: Grid, start: int) -> Sheet:
    _name_totals(
        grid.rows[start][1],
        [row for row in grid.rows[start + 1 :] if len(row[1]) > 1 and row[1][0][:1] != "#"],
    )
    return sheet_at(grid, start, named=False)


def _name_totals(header: list[str], body: list[Row]) -> None:
    """A last row or column with no label is one of totals, if it adds up."""
    if not body:
        return
    *above, last = rows = [cells for _, cells in body]
    width = len(header)
    if all(len(cells) == width + 1 and adds_up(cells[-1], cells[1:-1]) for cells in above or rows):
        header.append("Sum")
    columns = ([cells[column] for cells in above if column < len(cells)] for column in itertools.count(1))
    if not last[0] and all(
        adds_up(total or "0", parts) for total, parts in zip(last[1:], columns, strict=False)
    ):
        last[0] = "Sum"
