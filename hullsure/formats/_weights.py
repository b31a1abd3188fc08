"""Find the column that says how often each sea state of a list occurs."""

import re
from collections.abc import Sequence

import numpy as np

from hullsure.arrays import Floats
from hullsure.errors import FieldError, quoted
from hullsure.formats._labels import words_apart, words_of
from hullsure.formats.series import Series, counts_rows

_SHARE = r"weight(s|ing|ed)?|wt|probabilit(y|ies)|prob|likelihood|shares?|fraction|proportion"
_COUNT = (
    r"n|counts?|occ|occurr?[ea]nces?|per ?cent|percentage|pct|per ?mille|ppm|hours|hrs|frequency|duration|"
    r"observations|obs|samples|exposure|nb|anzahl|anteil|häufigkeit|wahrscheinlichkeit|probabilité|fréquence"
)
# These are as often something else: a pressure, a wave's frequency or a row's number.
_DOUBTFUL = r"p|f|w|freq|number|num|no|days"
_FILLER = (
    r"of|per|in|a|the|each|year|yr|annum|annual|yearly|relative|rel|joint|total|time|sea|states?|factor|"
    r"records|cases|events|hs|tz|tp|h|i|\d+"
)
_WEIGHT = re.compile(rf"(({_SHARE}|{_COUNT}|{_DOUBTFUL}|{_FILLER})\b ?)+")
_CUMULATIVE = re.compile(r"\b(cum|cumul|cumulative|cdf|exceed\w*)\b")
# What shares, or the hours and days of a year, add up to.
_WHOLES = np.array([1, 100, 365.25, 1000, 8766, 1e4, 1e5, 1e6])
_MEASURED = re.compile(r"\b(wind|speed|current|depth|temp\w*|heading|gamma)\b")
_OTHER_UNITS = ("Hz", "rad/s", "hPa", "Pa", "kPa", "m/s", "deg", "m")


def find_weights(
    candidates: Sequence[Series], periods_s: Floats | None, *, dated: bool, file: str
) -> list[Series]:
    """The weights among the columns that have no other use, and then any that repeat them on another scale.

    A time series is weighted only by shares that say so.
    """
    weights = [
        series
        for series in candidates
        if _is_weight(series, dated=dated) and not _is_wave_frequency(series, periods_s)
    ]
    if not all(_in_proportion(weights[0].load(), other.load()) for other in weights[1:]):
        listed = ", ".join(quoted(series.name) for series in weights[:8])
        raise FieldError(
            f"{file} has several columns that may be the weight: {listed}; name one in `columns`", "file"
        )
    for series in () if weights or dated else candidates:
        _refuse_if_like_weights(series, file)
    # Counts are not rounded, as shares are.
    return sorted(weights, key=lambda series: -float(np.nansum(series.load())))


def _words(name: str) -> str:
    spelt = words_apart(name).replace("%", " percent ").replace("‰", " per mille ")
    return words_of(re.sub("[<>≤≥]", " cumulative ", spelt))


def _is_wave_frequency(series: Series, periods_s: Floats | None) -> bool:
    """Whether a column called frequency goes as one over the period, in Hz or rad/s, and is no shares."""
    if periods_s is None or _words(series.name) not in ("frequency", "freq", "f", "w"):
        return False
    values = series.load()
    cycles = (values * periods_s)[values * periods_s > 0]
    if not len(cycles) or (np.nan_to_num(values) % 1 == 0).all():
        return False
    steady = cycles.max() < 2 * cycles.min() and 0.5 < np.median(cycles) < 10
    return bool(steady and not _makes_a_whole(values, _WHOLES[:2], 0.002))


def _is_weight(series: Series, *, dated: bool) -> bool:
    words = _words(series.name)
    if not _WEIGHT.fullmatch(words) or series.unit in _OTHER_UNITS:
        return False
    if re.search(rf"\b({_SHARE})\b", words):
        return True
    if dated or not re.search(rf"\b({_COUNT}|{_DOUBTFUL})\b", words):
        return False
    values = series.numbers()
    if values is not None and counts_rows(values):
        return False
    if re.search(rf"\b({_COUNT})\b", words):
        return True
    if values is None:
        return False
    tallied = (
        re.search(r"\b(freq|number|num|days)\b|\bno of\b", words) and (np.nan_to_num(values) % 1 == 0).all()
    )
    return (
        bool(tallied)
        or _makes_a_whole(values, _WHOLES, 0.02)
        or bool(words.split()[0] == "p" and np.nansum(values) <= 1)
    )


def _makes_a_whole(values: Floats, wholes: Floats, tolerance: float) -> bool:
    return bool(np.nanmin(values) >= 0 and (abs(np.nansum(values) / wholes - 1) <= tolerance).any())


def _in_proportion(first: Floats, second: Floats) -> bool:
    """To within the rounding of a printed table."""
    totals = np.nansum(first), np.nansum(second)
    return bool(min(totals) > 0) and np.allclose(
        first / totals[0], second / totals[1], atol=0.006, equal_nan=True
    )


def _refuse_if_like_weights(series: Series, file: str) -> None:
    if series.unit in _OTHER_UNITS or (values := series.numbers()) is None:
        return
    otherwise = "or list it in `ignore_columns` if the rows count alike"
    if _CUMULATIVE.search(words := _words(series.name)):
        raise FieldError(
            f"{quoted(series.name)} in {file} is cumulative; give each row's own share instead, {otherwise}",
            "file",
        )
    if re.search(r"\b(probabilit|occurr?ence|weight)", words):
        raise FieldError(
            f"{quoted(series.name)} in {file} may say how often each sea state occurs; name it as the "
            f"`weight` in `columns`, {otherwise}",
            "file",
        )
    if _makes_a_whole(values, _WHOLES[:2], 0.002) and not _MEASURED.search(words):
        raise FieldError(
            f"{quoted(series.name)} in {file} adds up to {np.nansum(values):.4g}, as shares do; name it as "
            f"the `weight` in `columns`, {otherwise}",
            "file",
        )
