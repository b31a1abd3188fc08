"""What the name of a column or a variable says about the waves in it."""

import re
from typing import Literal, TypeAlias

from hullsure._errors import FieldError, quoted
from hullsure.formats._cells import words_of
from hullsure.sea._spectra import Period

Towards: TypeAlias = Literal["from", "towards"]

# Parts of a sea are not the whole sea.
_PARTIAL = re.compile(r"\b(swell|wind|ww|sw[12]|max|(?<!density )maximum|current|std)\b")
_HEIGHT = re.compile(
    r"\b(hs|h s|hm0|hsig|h1 3|swh|wvht|vhm0|vavh|(sig|significant) (wave )?height|wave heights?)\b"
)
_PERIODS: dict[Period, re.Pattern[str]] = {
    "tz": re.compile(
        r"\b(tz|t z|t0?2|tm0?2|vtm02|mp2|apd|zero (up ?|down ?)?crossing|second frequency moment)\b"
    ),
    "tp": re.compile(r"\b(tp|t p|dpd|vtpk|pp1d|(peak|dominant|modal) (wave )?period|density maximum)\b"),
    "t0m1": re.compile(
        r"\b(t0m1|t0 1|tm 1( 0)?|tm 10|tm10|vtm10|te|mwp|energy period|inverse frequency moment)\b"
    ),
    "t01": re.compile(r"\b(t0?1|tm0?1|mp1|first frequency moment)\b"),
}
_ANY_PERIOD = re.compile(r"\b(periods?|tm|t (s|sec))\b|^t$")
_DIRECTION = re.compile(
    r"\b(mwd|vmdr|wave (from |to )?dir(ection)?|waves (from|towards))\b|^(mean )?dir(ection)?\b"
)
_FROM = re.compile(r"\b(mwd|vmdr|from)\b")
_WEIGHT = re.compile(r"^(n|counts?|occurrences?|probability|prob|weight|share|percent|frequency|hours)$")
_METRES = {"ft": 0.3048, "feet": 0.3048, "cm": 0.01, "mm": 0.001}


def is_height(name: str) -> bool:
    return bool(_HEIGHT.search(words := words_of(name)) and not _PARTIAL.search(words))


def is_period(name: str) -> bool:
    words = words_of(name)
    return bool((period_named(name) or _ANY_PERIOD.search(words)) and not _PARTIAL.search(words))


def is_direction(name: str) -> bool:
    return bool(_DIRECTION.search(words := words_of(name)) and not _PARTIAL.search(words))


def is_weight(name: str) -> bool:
    return bool(_WEIGHT.match(words_of(name)))


def period_named(name: str) -> Period | None:
    """
    >>> period_named("Hs (m) / Tp (s)"), period_named("Tm-1,0"), period_named("mean period")
    ('tp', 't0m1', None)
    """
    found = [period for period, pattern in _PERIODS.items() if pattern.search(words_of(name))]
    return found[0] if len(found) == 1 else None


def settled_period(name: str, stated: Period | None, file: str) -> Period:
    """The file's word and the job's must not differ, and one of them must say."""
    named = period_named(name)
    if named and stated and named != stated:
        raise FieldError(f"is {stated}, but {file} says {quoted(name)}, which is {named}", "period")
    if period := named or stated:
        return period
    raise FieldError(
        f"is needed, since {file} does not say which period it has: tz, tp, t01 or t0m1. Tp is 1.3 to 1.4 "
        "times Tz",
        "period",
    )


def towards_named(name: str) -> Towards | None:
    words = words_of(name)
    return "towards" if re.search(r"\b(to|towards)\b", words) else "from" if _FROM.search(words) else None


def metres_in(name: str) -> float:
    return next((_METRES[word] for word in words_of(name).split() if word in _METRES), 1.0)
