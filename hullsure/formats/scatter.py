"""A scatter table: classes of wave height down the side, and of period along the top."""

import math
import re
from typing import Literal, TypeAlias

import numpy as np

from hullsure.arrays import Floats
from hullsure.errors import FieldError, quoted
from hullsure.formats._labels import is_total, words_of
from hullsure.formats._rows import Row, is_number
from hullsure.formats._sheet import Sheet
from hullsure.formats.account import ColumnUse, lines_of
from hullsure.formats.height_units import HeightUnit, height_unit, unit_in_heading
from hullsure.formats.numbers import number_in, plainly
from hullsure.formats.scatter_classes import Classes, class_ends, class_midpoints
from hullsure.formats.units import METRES, unit_named
from hullsure.formats.wave_names import (
    FilePeriod,
    is_height,
    is_other_height,
    is_period,
    period_named,
    settled_period,
    spectral_period,
)
from hullsure.sea.climates import Observed

Side: TypeAlias = Literal["wave_height", "period"]

_NO_PERIOD = re.compile(r"\b(months?|seasons?|wind|dir|directions?|headings?|sectors?|t ?max)\b")
_EDGES = re.compile(r"\b(upper|lower) (class |bin )?(limits?|edges?|bounds?|boundar(y|ies))\b")


def _is_empty(count: str) -> bool:
    return count in ("", "-", "–", "—", ".")


def read_scatter(
    sheet: Sheet,
    *,
    period: FilePeriod | None,
    classes: Classes | None,
    side: Side | None,
    unit: HeightUnit | None,
) -> Observed:
    file, files = sheet.file, sheet.grid.files
    sheet, units = sheet.without_units()
    sheet = sheet.without_percent_signs(range(1, len(sheet.header)), _is_empty)
    totals = [row for row in sheet.body if is_total(row[1][0])]
    sheet = sheet.without([line for line, _ in totals], "totals")
    # The corner may go on below the header, as the name of the classes down the side.
    subheadings = [row for row in sheet.body[:1] if len(row[1]) == 1 and class_ends(row[1][0]) is None]
    sheet = sheet.without([line for line, _ in subheadings if is_height(sheet.body[0][1][0])], "titles")
    if not sheet.body:
        raise sheet.invalid("holds no sea state")
    columns = [index for index, cell in enumerate(sheet.header) if index and not is_total(cell)]
    counts = np.nan_to_num(sheet.numbers(columns, _is_empty)).T
    if (counts < 0).any():
        row, column = np.argwhere(counts < 0)[0]
        raise sheet.invalid("a count cannot be negative", sheet.body[row][0], columns[column])
    if not counts.any():
        raise sheet.invalid("holds no sea state")
    down = class_midpoints(sheet, sheet.texts(0), classes)
    along = class_midpoints(sheet, [(sheet.header_line, sheet.header[column]) for column in columns], classes)

    _check_totals(sheet, totals, columns, counts)

    corner = " / ".join(filter(None, [*(cells[0] for _, cells in subheadings), sheet.header[0]]))
    first, *others = re.split(r"[/\\|]| vs| by ", corner)
    _check_quantities(sheet, corner, [first, *others])
    if classes is None:
        _check_edges(sheet, corner)
    if side is None and is_period(first) and not is_height(first):
        raise FieldError(
            f"is needed, since the corner of {file} begins with a period: say whether its rows are "
            "classes of wave_height or of period",
            "rows",
        )
    side_labels, top_labels = [text for _, text in sheet.texts(0)], [sheet.header[c] for c in columns]
    if side == "period":
        heights, periods, counts, height_labels, period_labels = (
            along,
            down,
            counts.T,
            top_labels,
            side_labels,
        )
    else:
        heights, periods, height_labels, period_labels = down, along, side_labels, top_labels
    given = _period(sheet, f"{corner} {period_labels[0]}", period)
    spectral, factor = spectral_period(given, file, files)
    shown = _unit_shown(sheet, corner, [*height_labels, *(units[1:] if side == "period" else units[:1])])
    length = height_unit(shown, [*sheet.free_text(), (sheet.header_line, [corner])], unit, file, files)

    margins = [(f"classes of {given.capitalize()}", "s"), ("classes of Hs", length)]
    top, down_the_side = margins[::-1] if side == "period" else margins
    sheet.uses[0] = ColumnUse("first column", *down_the_side)
    sheet.uses[-1] = ColumnUse("header", *top)
    for column in range(1, len(sheet.header)):
        counted = ColumnUse(f"{top_labels[0]} to {top_labels[-1]}", "occurrences")
        sheet.uses[column] = counted if column in columns else ColumnUse(sheet.header[column], "a check")
    _check_conditional(sheet, counts)
    is_open = [label for label in height_labels if (ends := class_ends(label)) and math.isinf(ends[1])]
    sheet.account(
        "scatter table",
        notes=[f"The class {label} is taken to be as wide as the one below." for label in is_open],
    )
    rows, across = np.argsort(heights), np.argsort(periods)
    return Observed.of_table(
        heights[rows] * METRES[length], periods[across] * factor, spectral, counts[np.ix_(rows, across)]
    )


def _check_quantities(sheet: Sheet, corner: str, axes: list[str]) -> None:
    """Atlases also count heights by month or direction, and the greatest waves by period."""
    by_another = any(_NO_PERIOD.match(words_of(axis)) for axis in axes[1:]) and not any(map(is_period, axes))
    if by_another or (is_other_height(corner) and not any(map(is_height, axes))):
        raise sheet.invalid(
            f"has {quoted(corner)} in its corner, and a climate needs significant wave heights by period"
        )


def _check_edges(sheet: Sheet, corner: str) -> None:
    """Free text may say that bare numbers are the edges of their classes."""
    if not all(is_number(cells[0]) for _, cells in sheet.body):
        return
    for line, cells in [*sheet.free_text(), (sheet.header_line, [corner])]:
        if edges := _EDGES.search(words_of(" ".join(cells))):
            sheet.grid.files.warn(
                f"The classes of {sheet.file} were read as midpoints, though its line {line} speaks of "
                f"{edges[0]}. Set `classes` of the climate to settle it."
            )
            return


def _period(sheet: Sheet, margins: str, stated: FilePeriod | None) -> FilePeriod:
    """That which the corner or the labels name, or else the titles."""
    if period_named(margins):
        return settled_period(margins, stated, sheet.file)
    titles = [cell for _, cells in sheet.titles for cell in cells]
    period = settled_period(" ".join(titles), stated, sheet.file)
    # Te, T1 and the like are also names of places and of trials.
    spelt_out = re.compile(r"\b(tz|tp|period)\b|^\w+( s| sec)?$")
    if not stated and not any(period_named(cell) and spelt_out.search(words_of(cell)) for cell in titles):
        sheet.grid.files.warn(
            f"The periods of {sheet.file} were read as {period}, as its title suggests. Set `period` of the "
            "climate to settle it."
        )
    return period


def _unit_shown(sheet: Sheet, corner: str, labels: list[str]) -> str | None:
    """The unit of the heights, if the corner or their classes give it."""
    in_labels = (unit_named(word) for label in labels for word in re.findall(r"[a-z]+", label.casefold()))
    units = {unit for unit in (unit_in_heading(corner), *in_labels) if unit}
    if "s" in units:
        raise FieldError(
            f"must be changed, since the wave heights of {sheet.file} would be in seconds", "rows"
        )
    if len(units) > 1:
        raise sheet.invalid(f"has wave heights in {' and in '.join(sorted(units))}; use one unit")
    return next(iter(units), None)


def _check_conditional(sheet: Sheet, counts: Floats) -> None:
    """Shares of each row or column do not say how often that row or column occurs."""
    for sums in (counts.sum(axis=0), counts.sum(axis=1)):
        if len(sums := sums[sums > 0]) > 2 and any(
            np.allclose(sums, whole, rtol=0.02) for whole in (1, 100, 1000)
        ):
            sheet.grid.files.warn(
                f"Every row or every column of {sheet.file} adds up to about {sums[0]:.0f}, so all of them "
                "count as equally common. A scatter table needs shares of all the sea states."
            )


def _check_totals(sheet: Sheet, totals: list[Row], columns: list[int], counts: Floats) -> None:
    """Printed totals show a count that was mistyped, or a class that was lost."""
    if not totals and len(columns) == len(sheet.header) - 1:
        return
    mark = sheet.grid.decimal_mark([cell for column in columns for cell in sheet.texts(column)])

    def differs(total: str, parts: Floats) -> bool:
        total = plainly(total, mark)
        # Each count may have been rounded to the last digit of the total.
        rounding = 0.5 * (np.count_nonzero(parts) + 1) * 10.0 ** -len(total.partition(".")[2])
        return is_number(total) and abs(number_in(total) - parts.sum()) > max(rounding, 0.002 * parts.sum())

    wrong = {
        line
        for line, cells in totals
        for place, column in enumerate(columns)
        if column < len(cells) and differs(cells[column], counts[:, place])
    }
    for column in set(range(1, len(sheet.header))) - set(columns):
        wrong |= {
            line for (line, text), row in zip(sheet.texts(column), counts, strict=True) if differs(text, row)
        }
        wrong |= {line for line, cells in totals if column < len(cells) and differs(cells[column], counts)}
    if wrong:
        sheet.grid.files.warn(
            f"{lines_of(sheet.file, sorted(wrong))}: the counts do not add up to the total that is given. "
            "The counts were used; look for one that is mistyped or missing."
        )
