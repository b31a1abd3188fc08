"""The times at which a track's points were passed."""

import contextlib
import math
import re
from collections.abc import Sequence
from datetime import UTC, datetime

import numpy as np

from hullsure.arrays import Floats

DATE = re.compile(r"(\d{4}|\d\d?)[-/.](\d\d?)[-/.](\d{4}|\d\d?)(?![\d.])")
CLOCK = re.compile(r"(\d\d?):(\d\d)(?::([\d.]+))?\s*([AP]M)?", re.IGNORECASE)
_UNIX_TIME = re.compile(r"\d{9,10}(\.\d*)?|\d{12,13}")
# A spreadsheet's count of days, from 1982 to 2064.
_SPREADSHEET_DAYS = re.compile(r"[345]\d{4}([.,]\d*)?")
_SPREADSHEET_DAY_OF_1970 = 25_569
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
# The day may stand before the month's name or after it.
_NAMED_DATE = re.compile(
    rf"(?:(\d\d?)[- ]*)?({'|'.join(_MONTHS)})[a-z]*[-. ]*(?(1)|(\d\d?),? )(\d{{4}}|\d\d)(?!\d)", re.IGNORECASE
)
_ZONE = re.compile(r"([-+])(\d\d):?(\d\d)?$")
# A larger count from 1970 is of milliseconds.
_MOST_SECONDS = 1e11
_ROWS_LOOKED_AT = 200


def readings_of(times: Sequence[str]) -> list[Floats]:
    """The hours since 1970, with NaN for what is no time. Dates such as 03/04/2024 give two readings.

    >>> [np.diff(hours).tolist() for hours in readings_of(["1/2/2024 11:00 PM", "2/2/2024 1:00 AM"])]
    [[2.0], [722.0]]
    """
    readings = [np.array([_hours(text, day_first=True) for text in times])]
    if any((date := DATE.match(text)) and len(date[1]) < 4 for text in times[:_ROWS_LOOKED_AT]):
        readings.append(np.array([_hours(text, day_first=False) for text in times]))
    gaps = [int(np.isnan(hours).sum()) for hours in readings]
    return [hours for hours, count in zip(readings, gaps, strict=True) if count == min(gaps) < len(times)]


def is_time(text: str) -> bool:
    return bool(readings_of([text]))


def _hours(text: str, *, day_first: bool) -> float:
    if _SPREADSHEET_DAYS.fullmatch(text):
        return 24 * (float(text.replace(",", ".")) - _SPREADSHEET_DAY_OF_1970)
    if _UNIX_TIME.fullmatch(text):
        return float(text) / (3600 if float(text) < _MOST_SECONDS else 3_600_000)
    with contextlib.suppress(ValueError):
        moment = datetime.fromisoformat(text)
        return moment.replace(tzinfo=moment.tzinfo or UTC).timestamp() / 3600
    if named := _NAMED_DATE.match(text):
        month = _MONTHS.index(named[2].casefold()) + 1
        text, day_first = f"{named[1] or named[3]}/{month}/{named[4]}{text[named.end() :]}", True
    with contextlib.suppress(ValueError):
        if date := DATE.match(text):
            first, second, last = map(int, date.groups())
            if len(date[1]) == 4:
                year, month, day = first, second, last
            else:
                year = last if last > 99 else 2000 + last
                month, day = (second, first) if day_first else (first, second)
            midnight = datetime(year, month, day, tzinfo=UTC)
            return midnight.timestamp() / 3600 + _hours_of_the_day(text[date.end() :])
    return math.nan


def _hours_of_the_day(text: str) -> float:
    if not (clock := CLOCK.search(text)):
        return 0
    hours = int(clock[1]) % 12 + 12 * (clock[4].upper() == "PM") if clock[4] else float(clock[1])
    if zone := _ZONE.search(text, clock.end()):
        hours -= int(f"{zone[1]}1") * (int(zone[2]) + int(zone[3] or 0) / 60)
    return hours + int(clock[2]) / 60 + float(clock[3] or 0) / 3600
