"""The quality flags of measured waves, and the values that they condemn."""

import re
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from hullsure.errors import quoted
from hullsure.formats._labels import words_of
from hullsure.formats.data_files import DataFiles
from hullsure.formats.series import Series

# Suspect, bad and missing, on the scale that Copernicus, OceanSITES, QARTOD and CDIP share.
_BAD = (3.0, 4.0, 9.0)
_FLAG = re.compile(r"\b(quality (control )?(flags?|code)|qc( flags?| agg)?|flags?|qf|quality control)\b")
_OF_THE_RECORD = ("", "wave", "waves", "data", "primary", "waveflagprimary")
_BAD_WORDS = re.compile(r"bad|fail|suspect|questionable|doubtful|missing|erroneous|invalid|reject|spike")
_GOOD_WORDS = re.compile(r"good|pass|ok|valid")


def is_flag(name: str) -> bool:
    return bool(_FLAG.search(words := words_of(name))) or words == "waveflagprimary"


def flag_in_words(text: str) -> float | None:
    """The usual code for a flag that is written out."""
    if _BAD_WORDS.search(text.casefold()):
        return 4.0
    return 1.0 if _GOOD_WORDS.search(text.casefold()) else None


def bad_flags(values: Sequence[float], meanings: str) -> tuple[float, ...] | None:
    """From the attributes flag_values and flag_meanings of the CF conventions."""
    if not len(values) or len(values) != len(meanings.split()):
        return None
    pairs = zip(values, meanings.casefold().split(), strict=True)
    return tuple(float(value) for value, meaning in pairs if _BAD_WORDS.search(meaning))


def flags_of(series: Series, columns: Sequence[Series]) -> list[Series]:
    """Those that are tied to it by the file or by their name, and those of the whole record."""
    subjects = (words_of(series.name), *_OF_THE_RECORD)
    return [
        flag
        for flag in columns
        if (flag.name in series.flagged_by and (flag.bad_flags is not None or is_flag(flag.description)))
        or (is_flag(flag.name) and _FLAG.sub("", words_of(flag.name)).strip() in subjects)
    ]


def condemned_by(flag: Series, file: str, files: DataFiles) -> NDArray[np.bool_] | None:
    """None, with a warning, if its codes are on no scale that is known."""
    if flag.bad_flags is not None:
        return np.isin(flag.load(), flag.bad_flags)
    values = flag.numbers()
    if values is not None:
        codes = set(np.unique(values[~np.isnan(values)]).tolist())
        # With only 0 and 1, either may mean bad.
        if codes <= set(range(10)) and codes != {0, 1} and not np.isin(values, _BAD).all():
            return np.isin(values, _BAD)
    files.warn(
        f"{file} does not say what the quality flags in {quoted(flag.name)} mean, so they removed no record. "
        "Take the bad records out of the file."
    )
    return None
