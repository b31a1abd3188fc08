"""The words of a heading, and the labels of rows of totals and statistics."""

import math
import re
from collections.abc import Iterable, Sequence

import numpy as np

from hullsure.formats.numbers import Cell, number_in

_TOTAL = re.compile(r"(grand )?(sums?|totals?|all|summe|somme|gesamt|σ|marginal)( .*)?")
_STATISTIC = re.compile(
    r"(mean|average|avg|median|min|max|minimum|maximum|std|std? ?dev|s d|standard deviation|variance|"
    r"c ?o ?v|coefficient of variation|count|sub ?total|mittel(wert)?|moyenne)( values?)?"
    r"|(mean|average) of .*"
)


def words_of(heading: str) -> str:
    """
    >>> words_of("Zero-up-crossing_Period (s)")
    'zero up crossing period s'
    """
    return " ".join(re.findall(r"[^\W_]+", heading.casefold()))


def words_apart(heading: str) -> str:
    """
    >>> words_apart("PeakPeriod"), words_apart("kNm")
    ('Peak Period', 'kNm')
    """
    return re.sub(r"(?:(?<=[a-z]{2})|(?<=Hs))(?=[A-Z][a-z])", " ", heading)


def is_total(cell: str) -> bool:
    return bool(_TOTAL.fullmatch(words_of(cell)))


def is_summary(cell: str) -> bool:
    """Whether it labels a row of totals, means or the like."""
    return is_total(cell) or bool(_STATISTIC.fullmatch(words_of(cell)))


def counts_from_one(cells: Sequence[Cell]) -> bool:
    """Whether a column only numbers the rows."""
    return all(text == str(number) for number, (_, text) in enumerate(cells, 1))


def adds_up(total: str, parts: Iterable[str]) -> bool:
    """To within the rounding of a printed table."""
    return math.isclose(number_in(total), np.nansum(list(map(number_in, parts))), rel_tol=0.01, abs_tol=0.11)
