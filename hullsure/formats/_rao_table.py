"""A transfer function as a table: a row for each frequency and heading, or a column for each heading."""

import re

import numpy as np

from hullsure._arrays import Complexes, Floats
from hullsure._errors import FieldError, InvalidJobError, quoted
from hullsure.formats._cells import Sheet, find_sheet, split_rows, words_of
from hullsure.formats._data_files import DataFiles
from hullsure.formats._numbers import number_in
from hullsure.formats._rao_parts import (
    FrequencyUnit,
    Reading,
    Settings,
    from_polar,
    in_rad_s,
    on_a_grid,
    standard_unit,
)
from hullsure.formats._workbook import is_workbook
from hullsure.sea._waves import KNOT

_COLUMNS = {
    "frequency": re.compile(r"(wave |encounter )?(freq|frequency|omega|ω|w|we|ωe|f|period|t)\b"),
    "heading": re.compile(r"(wave )?(heading|direction|dir|angle|beta|mu)\b"),
    "amplitude": re.compile(r"(amplitude|amp|ampl|modulus|abs|magnitude|rao|value)\b(?!.*phase)"),
    "phase": re.compile(r"(rao )?phase\b"),
    "real": re.compile(r"(real|re)\b"),
    "imaginary": re.compile(r"(imaginary|imag|im)\b"),
    "speed": re.compile(r"speed\b"),
}
_FREQUENCY_UNITS: dict[FrequencyUnit, str] = {
    "rad/s": r"\b(rad|omega|ω)\b",
    "hz": r"\bhz\b",
    "s": r"\bperiod\b|^t\b",
}


def _columns(header: list[str]) -> dict[str, list[int]]:
    words = list(map(words_of, header))
    return {
        key: [i for i, each in enumerate(words) if pattern.match(each)] for key, pattern in _COLUMNS.items()
    }


def _heading_in(cell: str) -> float:
    return number_in(re.sub(r"\s*(°|deg)$", "", cell))


def _is_wide(header: list[str]) -> bool:
    return (
        len(header) > 1
        and np.isnan(number_in(header[0]))
        and not np.isnan(list(map(_heading_in, header[1:]))).any()
    )


def _is_header(cells: list[str]) -> bool:
    found = _columns(cells)
    return _is_wide(cells) or bool(found["frequency"] and (found["amplitude"] or found["real"]))


def read_rao_table(files: DataFiles, file: str, settings: Settings) -> Reading | None:
    """None if the file is no such table."""
    try:
        grid = split_rows(files, file, "file", spaces=True)
    except InvalidJobError:
        if is_workbook(files.read(file)):
            raise
        return None
    # Any listing has lines of a word and some numbers, so a header must be near the top.
    top = [row for row in grid.rows if row[1][0][:1] != "#"][:8] + grid.rows[:1]
    if not any(_is_header(cells) for _, cells in top):
        return None
    sheet = find_sheet(grid, lambda cells: _is_header(cells) and cells[0] != "#")
    if sheet is None:
        return None
    settings.refuse_all_but("CSV", *(key for key in Settings._fields if key not in ("x_m", "length_scale_m")))
    for key in ("unit", "head_sea_deg"):
        if getattr(settings, key) is None:
            raise FieldError(f"is needed, since a table such as {file} does not say", key)
    wide = _is_wide(sheet.header)
    found = (
        {"frequency": [0]} if wide else {key: each for key, each in _columns(sheet.header).items() if each}
    )
    if twice := [key for key, each in found.items() if len(each) > 1]:
        raise sheet.invalid(f"two columns give the {twice[0]}")
    if (wide or "heading" in found) == (settings.heading_deg is not None):
        raise FieldError(f"is needed if {file} has no headings, and only then", "heading_deg")
    indices = range(len(sheet.header)) if wide else [index for [index] in found.values()]
    numbers = sheet.numbers(indices)
    if wide:
        data = {"frequency": numbers[0], "amplitude": numbers[1:]}
        data["heading"] = np.array([[_heading_in(cell)] for cell in sheet.header[1:]])
    else:
        data = {"heading": np.array(settings.heading_deg)} | dict(zip(found, numbers, strict=True))
    titles = {key: sheet.header[index] for key, [index] in found.items()}

    unit, factor = standard_unit(settings.unit or "")
    values, phased = _values(sheet, data, titles, settings)
    frequencies = in_rad_s(data["frequency"], _frequency_unit(sheet, titles["frequency"], settings))
    arrays = np.broadcast_arrays(frequencies, _headings(data["heading"], settings), factor * values)
    speeds = np.broadcast_to(_speeds(sheet, data, titles), arrays[0].shape)
    functions = [
        on_a_grid(
            file,
            *(each[speeds == speed] for each in arrays),
            unit=unit,
            quantity=settings.quantity,
            phased=phased,
            speed_m_s=speed if "speed" in data else None,
        )
        for speed in np.unique(speeds).tolist()
    ]
    return Reading(functions, [], [])


def _frequency_unit(sheet: Sheet, title: str, settings: Settings) -> FrequencyUnit:
    words = words_of(title)
    if re.search(r"\b(encounter|we|ωe|(omega|ω|w) e)\b", words):
        raise sheet.invalid(f"{quoted(title)} is the encounter frequency; give that of the waves")
    named = [unit for unit, pattern in _FREQUENCY_UNITS.items() if re.search(pattern, words)]
    if named and settings.frequency_unit not in (None, *named):
        raise FieldError(
            f"is {settings.frequency_unit}, but {sheet.file} says {quoted(title)}", "frequency_unit"
        )
    if unit := settings.frequency_unit or (named[0] if len(named) == 1 else None):
        return unit
    raise FieldError(
        f"is needed, since {sheet.file} does not say: rad/s, hz, or s for periods", "frequency_unit"
    )


def _values(
    sheet: Sheet, data: dict[str, Floats], titles: dict[str, str], settings: Settings
) -> tuple[Complexes, bool]:
    """Phases count only if the job says whether they lead or lag."""
    if ("real" in data) != ("imaginary" in data):
        raise sheet.invalid("needs both a real and an imaginary part")
    if "real" in data:
        values = data["real"] + 1j * data["imaginary"]
    elif "phase" in data:
        in_radians = "rad" in words_of(titles["phase"]).split()
        values = from_polar(data["amplitude"], np.degrees(data["phase"]) if in_radians else data["phase"])
    elif settings.phases:
        raise FieldError(f"has no use, since {sheet.file} has no phases", "phases")
    else:
        values = data["amplitude"].astype(complex)
    if "amplitude" in data and (negative := np.atleast_2d(data["amplitude"] < 0).any(axis=0)).any():
        raise sheet.invalid("an amplitude cannot be negative", sheet.body[int(negative.argmax())][0])
    return (values.conj() if settings.phases == "lag" else values), settings.phases is not None


def _headings(given: Floats, settings: Settings) -> Floats:
    head = settings.head_sea_deg or 0
    turn = ((90 if settings.starboard_sea_deg is None else settings.starboard_sea_deg) - head) % 360
    if turn not in (90, 270):
        raise FieldError("must be 90° from head_sea_deg", "starboard_sea_deg")
    return 180 + (given - head) * (1 if turn == 270 else -1)


def _speeds(sheet: Sheet, data: dict[str, Floats], titles: dict[str, str]) -> Floats:
    if "speed" not in data:
        return np.zeros(())
    if not (match := re.search(r"\b(kn|kts?|knots|m s)\b", words_of(titles["speed"]))):
        raise sheet.invalid(f"{quoted(titles['speed'])} needs its unit: call it speed_knots or speed_m_s")
    return data["speed"] * (1 if match[1] == "m s" else KNOT)
