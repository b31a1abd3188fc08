"""What the name of a column or a variable says about the waves in it."""

import re
import unicodedata
from typing import Literal, TypeAlias

from hullsure.errors import FieldError, quoted
from hullsure.formats._labels import words_apart, words_of
from hullsure.formats.data_files import DataFiles
from hullsure.sea.spectra import Period

Towards: TypeAlias = Literal["from", "towards"]
# A file may also have ts, the significant period, which is converted as it is read.
FilePeriod: TypeAlias = Literal["tp", "tz", "t01", "t0m1", "ts"]

# Ts over Tp for a JONSWAP spectrum with a gamma of 3.3 (Goda, Random Seas and Design of Maritime Structures).
_SIGNIFICANT_OVER_PEAK = 0.93

_WHOLE_SEA = re.compile(r"\bwind( waves?| seas?)? (and )?swell\b")
# Parts of a sea are not the whole sea, and what is said about a value is not the value.
_PARTIAL = re.compile(
    r"\b(swell|wind|ww|sw[12]|partition|within|max|(?<!density )maximum|current|std|spread(ing)?|return|"
    r"(?<!\d )min|minimum|precipitation|temperature|error|uncertainty|qc|flags?|[ht]?1 10|tenth)\b"
    r"|^(p|prob|probability) "
)
_SIGNIFICANT_HEIGHT = re.compile(
    r"\b(hs|h s|hm0|hmo|h m0|hsig|h ?1 3|h13|swh|wvht|vhm0|vavh|vghs|wave ?hs|"
    r"(sig|significant) (wave )?height)\b"
)
_ANY_HEIGHT = re.compile(r"\bwave heights?\b")
_OTHER_STATISTIC = re.compile(r"\b(mean|average|avg|rms|hrms|hmean|hmax|highest|largest|individual)\b")
_PERIODS: dict[FilePeriod, re.Pattern[str]] = {
    "tz": re.compile(
        r"\b(tz|t z|t0?2|tm0?2|vtm02|vtza|mp2|apd|wavetz|"
        r"zero (up ?|down ?)?crossing|second frequency moment)\b"
    ),
    "tp": re.compile(
        r"\b(tp|t p|dpd|vtpk|pp1d|wavetp|tpsmoo|(peak|dominant|modal) (wave )?period|"
        r"period.* density maximum)\b"
    ),
    "t0m1": re.compile(r"\b(t0m1|tm 1 0|tm 10|tm10|vtm10|te|mwp|energy period|inverse frequency moment)\b"),
    "t01": re.compile(r"\b(t0?1|tm0?1|mp1|first frequency moment)\b(?! (3|10)\b)"),
    "ts": re.compile(r"\b(ts|t ?sig|th? ?1 ?3|vavt|(sig|significant) (wave )?period)\b"),
}
_ANY_PERIOD = re.compile(r"\b(periods?|tm|tmean|tavg|t0 1|t (s|sec))\b|^t$")
_PEAK_FREQUENCY = re.compile(r"\b(fp|peak (wave )?frequency)\b")
_OF_ONE_WAVE = re.compile(r"\b(tmax|thmax|highest wave)\b")
_DIRECTION = re.compile(
    r"\b(mwd|vmdr|wave (from |to )?dir(ection)?|waves (from|towards))\b|^(mean )?dir(ection)?\b"
)
_FROM = re.compile(r"\b(mwd|vmdr|from)\b")


def _words(name: str) -> str:
    """As `words_of`, but with the signs that tell one period from another spelt out."""
    text = unicodedata.normalize("NFKC", words_apart(name)).casefold().replace("−", "-")
    text = re.sub(r"(?<![a-z])t[_ ]?m?[_ ]?(0[,_ ]?-1|,?-1([,._ ]?0)?)(?!\d)", "t0m1", text)
    text = re.sub(r"(?<![a-z])t[_ ]?m?[_ ]?0,?([12])(?!\d)", r"t0\1", text)
    return _WHOLE_SEA.sub("", words_of(text))


def is_partial(name: str) -> bool:
    return bool(_PARTIAL.search(_words(name)))


def is_height(name: str) -> bool:
    """Whether it is the significant height of the whole sea."""
    words = _words(name)
    unqualified = _ANY_HEIGHT.search(words) and not _OTHER_STATISTIC.search(words) and "period" not in words
    return bool((_SIGNIFICANT_HEIGHT.search(words) or unqualified) and not _PARTIAL.search(words))


def is_other_height(name: str) -> bool:
    """Whether it is a height of waves other than the significant one, such as the greatest or the mean."""
    words = _words(name)
    other = re.search(r"\b(h ?(max|rms|mean)|h ?1 10|(max|maximum|mean|rms) (wave )?height)\b", words)
    return bool(other and not _SIGNIFICANT_HEIGHT.search(words))


def says_significant(name: str) -> bool:
    """Whether it is called the significant height, and not just a wave height."""
    return bool(_SIGNIFICANT_HEIGHT.search(_words(name)))


def is_counted_height(name: str) -> bool:
    """Whether it is the mean of the highest third of the waves, and not a moment of their spectrum."""
    return bool(re.search(r"\b(vavh|h ?1 3|h13)\b", _words(name)))


def without_height(name: str) -> str:
    """The other words of a heading."""
    return _SIGNIFICANT_HEIGHT.sub("", _words(name))


def is_period(name: str) -> bool:
    words = _words(name)
    if _PARTIAL.search(words) or _OF_ONE_WAVE.search(words) or (is_direction(name) and "period" not in words):
        return False
    return bool(period_named(name) or _ANY_PERIOD.search(words))


def is_peak_frequency(name: str) -> bool:
    return bool(_PEAK_FREQUENCY.search(words := _words(name)) and not _PARTIAL.search(words))


def is_direction(name: str) -> bool:
    return bool(_DIRECTION.search(words := _words(name)) and not _PARTIAL.search(words))


def period_named(name: str) -> FilePeriod | None:
    """
    >>> period_named("Hs (m) / Tp (s)"), period_named("Tm-1,0"), period_named("T0,1"), period_named("T1/3")
    ('tp', 't0m1', 't01', 'ts')
    """
    words = _words(name)
    periods = [period for period, pattern in _PERIODS.items() if pattern.search(words)]
    return periods[0] if len(periods) == 1 else None


def settled_period(name: str, stated: FilePeriod | None, file: str) -> FilePeriod:
    """The file's word and the job's must not differ, and one of them must say."""
    named = period_named(name)
    if named and stated and named != stated:
        raise FieldError(f"is {stated}, but {file} says {quoted(name)}, which is {named}", "period")
    if period := named or stated:
        return period
    raise FieldError(
        f"is needed, since {file} does not say which period it has: tz, tp, t01, t0m1 or ts. Tp is 1.3 to "
        "1.4 times Tz",
        "period",
    )


def spectral_period(period: FilePeriod, file: str, files: DataFiles) -> tuple[Period, float]:
    """A period that a spectrum has, and the factor that turns the file's into it."""
    if period != "ts":
        return period, 1.0
    files.warn(
        f"{file} has the significant period T1/3, which was taken as {_SIGNIFICANT_OVER_PEAK} Tp. The ratio "
        "is 0.88 to 0.96, by the shape of the spectrum; give Tp or Tz if you have it."
    )
    return "tp", 1 / _SIGNIFICANT_OVER_PEAK


def towards_named(name: str) -> Towards | None:
    words = words_of(name)
    return "towards" if re.search(r"\b(to|towards)\b", words) else "from" if _FROM.search(words) else None
