"""What the readers of transfer functions share: settings, units, and the way from rows to a grid."""

import re
from typing import Any, Literal, NamedTuple, TypeAlias

import numpy as np

from hullsure.arrays import Complexes, Floats
from hullsure.errors import FieldError, InvalidJobError, quoted, unknown
from hullsure.formats.account import FileAccount, lines_of
from hullsure.formats.numbers import number_in
from hullsure.sea.transfer import TransferFunction

FrequencyUnit: TypeAlias = Literal["rad/s", "hz", "s"]

# Why the rows that `is_limit` finds are skipped.
LIMITS = "zero or infinite frequency"


class Settings(NamedTuple):
    """What a job may say about a file."""

    quantity: str | int | None = None
    x_m: float | None = None
    length_scale_m: float | None = None
    frequency_unit: FrequencyUnit | None = None
    unit: str | None = None
    head_sea_deg: float | None = None
    starboard_sea_deg: float | None = None
    heading_deg: float | None = None
    phases: Literal["lead", "lag"] | None = None

    def refuse_all_but(self, format_name: str, *keys: str) -> None:
        for key, value in self._asdict().items():
            if value is not None and key not in keys:
                raise FieldError(f"has no use for a file of {format_name}", key)


class Reading(NamedTuple):
    """A function for each speed. A table has no `account` here, since its sheet records one."""

    functions: list[TransferFunction]
    assumptions: list[str]
    warnings: list[str]
    account: FileAccount | None = None
    # Whether the file has one side of the ship, and the other was made from it.
    is_mirrored: bool = False


def is_limit(first_cell: str) -> bool:
    """Whether a frequency or period marks the limit of zero or infinite frequency, which holds no wave.

    >>> [is_limit(cell) for cell in ("0.0", "-0.100000E+01", "Infinity", "0.5", "-0.5")]
    [True, True, True, False, False]
    """
    word = first_cell.upper()
    return word.lstrip("+") in ("INF", "INF.", "INFINITY", "∞") or number_in(word.replace("D", "E")) in (
        0,
        -1,
    )


def like_data(file: str, lines: list[int], place: str) -> list[str]:
    """The warning, if any, for lines of numbers that were left out. `place` says where they are."""
    return [f"{lines_of(file, lines)}: left out for being {place}, though like data."] if lines else []


def in_rad_s(given: Floats, unit: FrequencyUnit) -> Floats:
    return {"rad/s": given, "hz": 2 * np.pi * given}.get(unit, 2 * np.pi / np.where(given, given, np.inf))


def numbers_on(line: str, number: int, file: str) -> list[float]:
    """Fortran lets a minus sign touch the number before it."""
    words = re.sub(r"(?<=\d)-", " -", line).split()
    numbers = [number_in(word.upper().replace("D", "E")) for word in words]
    if odd := [word for word, value in zip(words, numbers, strict=True) if value != value]:
        raise InvalidJobError(f"{quoted(odd[0])} is not a number", file=file, line=number)
    return numbers


def chosen(wanted: str | int | None, held: list[Any], file: str) -> Any:
    if wanted is None and len(held) > 1:
        raise FieldError(f"is needed, since {file} holds {', '.join(map(str, held))}", "quantity")
    if wanted is not None and wanted not in held:
        raise FieldError(f"in {file}, {unknown('quantity', wanted, map(str, held))}", "quantity")
    return held[0] if wanted is None else wanted


def from_polar(amplitudes: Floats, leads_deg: Floats) -> Complexes:
    return np.asarray(amplitudes * np.exp(1j * np.radians(leads_deg)))
