"""The classes in the margins of a scatter table, as people label them."""

import math
import re
from typing import Literal, TypeAlias

import numpy as np

from hullsure.arrays import Floats
from hullsure.errors import quoted
from hullsure.formats._sheet import Sheet
from hullsure.formats.numbers import number_in

Classes: TypeAlias = Literal["midpoints", "upper_edges", "lower_edges"]

_UNIT = r"m|ft|cm|s|sec"
_NUMBER = rf"(\d+(?:[.,]\d+)?)\s*(?:{_UNIT})?"
_QUANTITY = r"(?:hs|hm0|tz|tp|te)"
_SINGLE = re.compile(_NUMBER)
_RANGE = re.compile(
    rf"[\[(]?{_NUMBER}\s*(?:-|–|—|to|\.\.|, |[<≤]=?\s*{_QUANTITY}\s*[<≤]=?)\s*{_NUMBER}[\])]?"
)
# Only one round and one square bracket, or decimal points, tell an interval from a decimal comma.
_INTERVAL = re.compile(r"(?=\[.*\)|\(.*\]|.*\.)[\[(](\d+(?:\.\d+)?),(\d+(?:\.\d+)?)[\])]")
_BELOW = re.compile(rf"(?:<=?|≤|under|below|up to)\s*{_NUMBER}")
_ABOVE = re.compile(rf"(?:>=?|≥|over|above)\s*{_NUMBER}|{_NUMBER}\s*(?:\+|(?:and|or) (?:above|over|more))")


def class_ends(label: str) -> tuple[float, float] | None:
    """A bare number is both ends."""
    if not math.isnan(number := number_in(label)):
        return number, number
    label = re.sub(rf"^{_QUANTITY}(\s*=\s*|\s+|(?=[<>≤≥]))", "", label.casefold())
    if match := _SINGLE.fullmatch(label):
        return number_in(match[1]), number_in(match[1])
    if match := _RANGE.fullmatch(label) or _INTERVAL.fullmatch(label):
        return number_in(match[1]), number_in(match[2])
    if match := _BELOW.fullmatch(label):
        return -math.inf, number_in(match[1])
    return (number_in(match[1] or match[2]), math.inf) if (match := _ABOVE.fullmatch(label)) else None


def class_midpoints(sheet: Sheet, labels: list[tuple[int, str]], classes: Classes | None) -> Floats:
    for line, label in labels:
        if class_ends(label) is None:
            raise sheet.invalid(
                f"{quoted(label)} is not a class, such as 2.5 or 2-3; call a row of totals Sum", line
            )
    low, high = np.array([class_ends(label) for _, label in labels]).T
    closed = np.isfinite(high - low)
    middles = np.where(closed, (np.nan_to_num(low) + np.nan_to_num(high)) / 2, np.nan)
    order = np.sort(middles[closed])
    if len(order) < 2:
        raise sheet.invalid("needs at least two classes of wave height and two of period")
    gaps = np.diff(order)
    if classes in ("upper_edges", "lower_edges"):
        widths = np.append(gaps[0], gaps) if classes == "upper_edges" else -np.append(gaps, gaps[-1])
        middles -= (low == high) * np.interp(np.nan_to_num(middles), order, widths) / 2
    # An open class is taken to be as wide as its neighbour.
    middles = np.where(np.isinf(low), np.maximum(high - gaps[0] / 2, high / 2), middles)
    middles = np.where(np.isinf(high), low + gaps[-1] / 2, middles)
    for index, (line, label) in enumerate(labels):
        if middles[index] in middles[:index]:
            raise sheet.invalid(f"has the class {quoted(label)} twice", line)
        if middles[index] <= 0:
            raise sheet.invalid(
                f"{quoted(label)} is no midpoint of a class; set `classes` if it is an edge", line
            )
    return middles
