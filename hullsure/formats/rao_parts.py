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

_G = 9.80665
_PER_METRE = r"\s*/\s*m$"
# Each unit that is converted: the one that results have, and the factor.
_UNITS = {
    **{f"{prefix}nm": ("kN·m", factor) for prefix, factor in (("", 1e-3), ("k", 1), ("m", 1e3), ("g", 1e6))},
    **{f"{prefix}n": ("kN", factor) for prefix, factor in (("", 1e-3), ("k", 1), ("m", 1e3))},
    **{f"{prefix}pa": ("MPa", factor) for prefix, factor in (("", 1e-6), ("k", 1e-3), ("m", 1))},
    "tm": ("kN·m", _G),
    "tfm": ("kN·m", _G),
    "n/mm2": ("MPa", 1),
    "n/m2": ("MPa", 1e-6),
    "m": ("m", 1),
    "deg": ("deg", 1),
    "°": ("deg", 1),
    "rad": ("deg", 180 / np.pi),
    "m/s2": ("m/s²", 1),
}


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


def standard_unit(text: str) -> tuple[str, float]:
    """An unknown unit stays as it is, as a label.

    >>> standard_unit("N.m/m"), standard_unit("MN m"), standard_unit("ksi/m")
    (('kN·m', 0.001), ('kN·m', 1000.0), ('ksi', 1))
    """
    return known_unit(text) or (re.sub(_PER_METRE, "", text.strip()), 1)


def known_unit(text: str) -> tuple[str, float] | None:
    """The unit that results have in place of this one, and the factor to it. None if it is not converted."""
    response_unit = re.sub(_PER_METRE, "", text.strip())
    return _UNITS.get(re.sub(r"[\s.·*^()-]", "", response_unit.casefold().replace("²", "2")))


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


def on_a_grid(
    file: str, frequencies: Floats, headings: Floats, values: Complexes, **facts: Any
) -> TransferFunction:
    """From a value for each pair of frequency and heading, in any order. 0 and 360 may both be there."""
    frequencies, headings, values = (
        each.ravel() for each in np.broadcast_arrays(frequencies, headings, values)
    )
    if (frequencies < 0).any():
        raise InvalidJobError(
            "has a negative frequency; give wave frequencies, not encounter ones", file=file
        )
    waves = frequencies > 0
    along, columns = np.unique(frequencies[waves].round(9), return_inverse=True)
    around, rows = np.unique(headings[waves].round(3) % 360, return_inverse=True)
    values = values[waves]
    if len(along) < 2:
        raise InvalidJobError("needs at least two frequencies", file=file)
    if along[0] > 5 or along[-1] < 0.05 or along[0] < 1e-6 or along[-1] > 1e3:
        span = f"{along[0]:.3g} to {along[-1]:.3g} rad/s"
        raise InvalidJobError(
            f"runs from {span}, which are not a sea's frequencies; check their unit", file=file
        )
    if len(around) > 2 and around[-1] < 6.3 and (around % 1).any():
        raise InvalidJobError("has headings that seem to be radians; give degrees", file=file)
    if np.abs(values).max() > 1e30:
        raise InvalidJobError(f"has the value {np.abs(values).max():.3g}, which is no response", file=file)

    def place(row: int, column: int) -> str:
        return f"{along[column]:.4g} rad/s at a heading of {around[row]:g}°"

    counts = np.bincount(rows, minlength=len(around))
    if (counts < len(along)).any():
        row = int(counts.argmin())
        column = int(np.setdiff1d(np.arange(len(along)), columns[rows == row])[0])
        raise InvalidJobError(
            f"has no value for {place(row, column)}; give each heading all frequencies", file=file
        )
    grid = np.full((len(around), len(along)), np.nan, dtype=complex)
    grid[rows[::-1], columns[::-1]] = values[::-1]
    if np.isnan(grid).any():
        raise InvalidJobError(f"has no value for {place(*np.argwhere(np.isnan(grid))[0])}", file=file)
    clashes = np.abs(np.abs(grid[rows, columns]) - np.abs(values)) > 0.02 * np.abs(values).max()
    if clashes.any():
        at = int(clashes.argmax())
        raise InvalidJobError(f"has two different values for {place(rows[at], columns[at])}", file=file)
    return TransferFunction(frequencies=along, headings=around, values=grid, **facts)


def from_polar(amplitudes: Floats, leads_deg: Floats) -> Complexes:
    return np.asarray(amplitudes * np.exp(1j * np.radians(leads_deg)))
