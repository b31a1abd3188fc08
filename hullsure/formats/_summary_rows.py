"""Rows of totals, means and the like, which sum up a table and are not its data."""

import itertools
import math
import re

import numpy as np

from hullsure.formats._labels import adds_up, is_summary, is_total, words_of
from hullsure.formats._rows import Row
from hullsure.formats._sheet import Sheet
from hullsure.formats.numbers import number_in
from hullsure.formats.wave_names import is_height

# Under a time series, these label figures that were worked out from it.
_DERIVED = re.compile(r"p\d\d?( \d+)?|.*\bpercentile|\d+ ?(years?|yrs?)\b.*")
_BEGINS_AS_A_DATE = re.compile(r"(19|20)\d\d|\d\d?[-/.]\d\d?[-/.]\d")


def ends_in_totals(rows: list[list[str]]) -> bool:
    """A row may be called Total and be data, so every cell of it must be a sum."""
    *above, last = rows
    if len(above) < 2 or words_of(last[0]) not in ("total", "totals", "sum") or not any(last[1:]):
        return False
    columns = list(zip(*above, strict=True))
    return all(adds_up(total, parts) for total, parts in zip(last[1:], columns[1:], strict=True) if total)


def statistics_of_tests(body: list[Row]) -> list[int]:
    """The lines of means and the like: by their labels, or a last one with no label that has the means."""
    if is_summary(body[0][1][0]):
        return []
    # Among the tests, a specimen may be called SD or Max.
    closing = list(
        itertools.takewhile(lambda row: is_summary(row[1][0]) or row[1][0] == "SD", reversed(body))
    )
    lines = [line for line, cells in body if re.fullmatch(r"(mean|average)( of .*)?", words_of(cells[0]))]
    if any(is_summary(cells[0]) for _, cells in closing):
        lines = sorted({*lines, *(line for line, _ in closing)})
    *above, (last_line, last) = body
    if lines or last[0] or len(above) < 3 or not all(cells[0] for _, cells in above):
        return lines
    means = [sum(number_in(cells[column]) for _, cells in above) / len(above) for column in range(len(last))]
    pairs = zip(last, means, strict=True)
    are_means = all(math.isclose(number_in(cell), mean, rel_tol=0.005) for cell, mean in pairs if cell)
    return [last_line] if are_means else []


def record_without_statistics(sheet: Sheet) -> Sheet:
    """The sheet less the rows that sum up the others."""
    first = sheet.body[0][1][0]
    if is_summary(first):
        return sheet
    if _BEGINS_AS_A_DATE.match(first):
        derived = itertools.takewhile(
            lambda row: is_summary(row[1][0]) or _DERIVED.fullmatch(words_of(row[1][0])), reversed(sheet.body)
        )
        labelled = (row for row in sheet.body if row[1][0][:1].isalpha() and is_summary(row[1][0]))
        return sheet.without({line for line, _ in (*labelled, *derived)}, "totals or statistics", warn=True)
    closing = list(itertools.takewhile(lambda row: is_summary(row[1][0]), reversed(sheet.body)))
    if not closing:
        return sheet
    # In a list of design seas, one called Max is no statistic if it is higher than all the others.
    column = next((place for place, name in enumerate(sheet.header) if is_height(name)), 0)
    heights = {line: number_in(text) for line, text in sheet.texts(column)}
    highest = np.nan_to_num(list(heights.values())[: -len(closing)]).max()
    lines = [line for line, cells in closing if is_total(cells[0]) or not heights[line] > highest]
    return sheet.without(lines, "totals or statistics", warn=True)
