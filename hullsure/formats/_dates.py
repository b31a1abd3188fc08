"""Which months a table's records are from, however their dates are written."""

import re
from collections import Counter
from collections.abc import Sequence
from datetime import UTC, datetime

from hullsure.errors import quoted
from hullsure.formats._labels import words_of
from hullsure.formats._rows import Row
from hullsure.formats._sheet import Sheet
from hullsure.formats.account import lines_of
from hullsure.formats.data_files import DateOrder
from hullsure.formats.numbers import Cell, number_in
from hullsure.formats.wave_names import is_height, is_period

_TITLE = re.compile(r"\b(date|time|datetime|timestamp|datum|dato|fecha|utc|gmt)\b")
_PARTS = re.compile(r"y{1,4}|yr|year|mm?|mo|mon|month|dd?|dy|day|hh?|hr|hour|mn|min|minute|ss|sec|second")
_YEAR = r"(?:19|20)\d\d"
_YEAR_FIRST = re.compile(
    rf"{_YEAR}(?:\s*[-/.年 ]\s*(1[0-2]|0?[1-9])(?!\d)|(1[0-2]|0[1-9])[0-3]\d(?:\d\d){{0,3}}(?!\d))"
)
_YEAR_LAST = re.compile(rf"(\d\d?)[-/.] ?(\d\d?)[-/.] ?(?:{_YEAR}|\d\d)(?!\d)")
_NAMES = (
    "jan",
    "feb",
    "mar|mär",
    "apr",
    "may|mai",
    "jun",
    "jul",
    "aug",
    "sep",
    "oct|okt",
    "nov",
    "dec|dez|des",
)
_ENDINGS = r"(?:r?uary?|ch|z|il|e|i|y|ust|t|t?ember|ober)?"
_NAME = re.compile(rf"\b(?:{'|'.join(f'({name})' for name in _NAMES)}){_ENDINGS}\b")
# From 1954 to 2064 a spreadsheet's count of days is told by its size, as are Unix seconds from 1973.
_SPREADSHEET_DAYS, _UNIX_SECONDS = (20_000, 60_000), (1e8, 4e9)
_SPREADSHEET_DAY_OF_1970 = 25_569
_PLACE_OF_THE_MONTH: dict[DateOrder, int] = {"month_first": 0, "day_first": 1}


def months_in(sheet: Sheet, order_from: Sequence[Row] | None = None) -> list[int] | None:
    """How many records each month has, of the months that have any. None if no dates can be read.

    `order_from` are more rows than the sheet has left, which may show whether the day or the month is first.
    """
    titles = list(map(words_of, sheet.header))
    # NDBC's mm is the minute. Months without days are those of a table of counts.
    has_days = not {"dd", "day", "dy"}.isdisjoint(titles)
    for column, (title, words) in enumerate(zip(sheet.header, titles, strict=True)):
        if has_days and (title == "MM" or words in ("month", "mo", "mon")):
            return (
                list(Counter(text.lstrip("0").casefold() for _, text in sheet.texts(column) if text).values())
                or None
            )
    dated = [column for column, words in enumerate(titles) if _TITLE.search(words)]
    if not dated and (is_height(sheet.header[0]) or is_period(sheet.header[0])):
        # A class such as 10.5-11.5 would pass for a date.
        return None
    counts = (
        _months(sheet, column, order_from or sheet.body, titled=column in dated) for column in dated or [0]
    )
    return next(filter(None, counts), None)


def date_columns(sheet: Sheet) -> list[int]:
    """The columns of a table with dates that hold those, or parts of them."""
    titles = list(map(words_of, sheet.header))
    return [c for c, words in enumerate(titles) if _TITLE.search(words) or _PARTS.fullmatch(words)] or [0]


def _months(sheet: Sheet, column: int, order_from: Sequence[Row], *, titled: bool) -> list[int]:
    months: Counter[int] = Counter()
    # Dates whose day and month may be in either order.
    repeats: Counter[tuple[int, int]] = Counter()
    cells = sheet.texts(column)
    # A count of hours from the start may pass through the range of a count of days.
    counts_time = titled and number_in(cells[0][1]) > _SPREADSHEET_DAYS[0]
    for _, text in cells:
        if match := _YEAR_FIRST.match(text):
            months[int(match[1] or match[2])] += 1
        elif match := _YEAR_LAST.match(text):
            repeats[int(match[1]), int(match[2])] += 1
        elif (match := _NAME.search(re.sub(r"\d", " ", text.casefold()))) and re.search(r"\d\d", text):
            months[match.lastindex or 0] += 1
        elif counts_time and (month := _month_of_a_count(number_in(text))):
            months[month] += 1
    unordered: dict[tuple[int, int], Cell] = {}
    for line, text in sheet._replace(body=list(order_from)).texts(column) if repeats else ():
        if match := _YEAR_LAST.match(text):
            unordered.setdefault((int(match[1]), int(match[2])), (line, text))
    place = _PLACE_OF_THE_MONTH[_order(sheet, column, unordered)]
    for pair, count in repeats.items():
        # Among mixed dates, one that shows its order goes by that.
        if 1 <= (month := pair[place] if pair[place] <= 12 else pair[1 - place]) <= 12:
            months[month] += count
    return list(months.values())


def _month_of_a_count(count: float) -> int | None:
    if _SPREADSHEET_DAYS[0] < count < _SPREADSHEET_DAYS[1]:
        count = (count - _SPREADSHEET_DAY_OF_1970) * 86_400
    elif not _UNIX_SECONDS[0] < count < _UNIX_SECONDS[1]:
        return None
    return datetime.fromtimestamp(count, UTC).month


def _order(sheet: Sheet, column: int, dates: dict[tuple[int, int], Cell]) -> DateOrder:
    """It is asked for only if the dates do not show it, and it matters."""
    months = {order: {pair[place] for pair in dates} for order, place in _PLACE_OF_THE_MONTH.items()}
    possible = [order for order in months if months[order] <= set(range(1, 13))]
    stated = sheet.grid.files.customs.date_order
    if not possible:
        line, text = max(dates[max(dates)], dates[max(dates, key=lambda pair: pair[1])])
        sheet.grid.files.warn(
            f"{lines_of(sheet.file, [line])}: {quoted(text)} is no date, or has its day and month in another "
            "order than others. The records all count, but the months that they cover may be miscounted."
        )
        return stated or min(months, key=lambda order: len(months[order]))
    if len(possible) > 1 and stated:
        return stated
    if len({len(months[order]) for order in possible}) == 1:
        return possible[0]
    line, text = next(cell for (first, second), cell in dates.items() if first != second)
    # No country puts the month first between points.
    if re.match(r"\d+\.", text):
        return "day_first"
    problem = (
        f"{quoted(text)} may have the day or the month first; set `date_order` in the job to day_first or "
        "month_first"
    )
    raise sheet.invalid(problem, line, column)
