"""A scatter table written as a list: each row has a class of height, a class of period and its count."""

import re
from collections.abc import Callable, Sequence

import numpy as np

from hullsure.arrays import Floats
from hullsure.formats._labels import words_apart, words_of
from hullsure.formats._sheet import Sheet
from hullsure.formats.scatter_classes import class_ends, class_midpoints
from hullsure.formats.series import Series
from hullsure.formats.wave_names import is_height, is_period

_LOWER = re.compile(r"\b((?<!\d )min|from|low|lower|lo)\b( (edge|bound|limit))?")
_UPPER = re.compile(r"\b(max|to|high|upper|hi)\b( (edge|bound|limit))?")
# A class in other units than metres and seconds is not read, since its unit would be lost.
_CLASS = re.compile(r"([-–—\d.,<>≤≥=+()\[\] ]|to|m|s)+")


def midpoints_of_labels(sheet: Sheet, column: int) -> Floats | None:
    """For a column of classes such as 2-3. None for any other."""
    cells = sheet.texts(column)
    ends = class_ends(cells[0][1])
    if ends is None or ends[0] == ends[1]:
        return None
    lines = {text: line for line, text in reversed(cells)}
    if not all(_CLASS.fullmatch(text) and class_ends(text) for text in lines):
        return None
    middles = class_midpoints(sheet, [(line, text) for text, line in lines.items()], None)
    by_label = dict(zip(lines, middles.tolist(), strict=True))
    return np.array([by_label[text] for _, text in cells])


def quantity_of_edge(heading: str) -> str | None:
    """What a column has the lower or upper edges of.

    >>> quantity_of_edge("Hs_min (m)"), quantity_of_edge("Tz to"), quantity_of_edge("Hs")
    ('hs m', 'tz', None)
    """
    words = words_of(words_apart(heading))
    quantity = " ".join(_UPPER.sub("", _LOWER.sub("", words)).split())
    return quantity if quantity != words and (is_height(quantity) or is_period(quantity)) else None


def is_lower_edge(heading: str) -> bool:
    """
    >>> is_lower_edge("Hs from (m)"), is_lower_edge("Hs from buoy")
    (True, False)
    """
    return bool(re.search(rf"{_LOWER.pattern}( m| ft| cm)?$", words_of(words_apart(heading))))


def with_edges_paired(columns: Sequence[Series]) -> list[Series]:
    """In place of both columns of a pair such as `Hs min` and `Hs max`, the midpoints of the classes."""
    paired = list(columns)
    for is_quantity in (is_height, is_period):
        edges = [series for series in columns if is_quantity(quantity_of_edge(series.name) or "")]
        plain = [series for series in columns if is_quantity(series.name) and series not in edges]
        lower = [series for series in edges if _LOWER.search(words_of(words_apart(series.name)))]
        if plain or len(edges) != 2 or len(lower) != 1:
            continue
        first, second = edges
        quantity = quantity_of_edge(first.name)
        if quantity and quantity == quantity_of_edge(second.name) and first.unit == second.unit:
            middles = first._replace(
                name=f"{first.name} and {second.name}", description=quantity, load=_halfway(first, second)
            )
            paired = [middles if series in edges else series for series in paired]
    return paired


def _halfway(first: Series, second: Series) -> Callable[[], Floats]:
    def load() -> Floats:
        # The highest class is often open, and must not be lost as a gap.
        if (is_open := np.isnan(first.load()) != np.isnan(second.load())).any():
            raise second.invalid("a class needs both of its edges", int(is_open.argmax()))
        return (first.load() + second.load()) / 2

    return load
