"""A transfer function as a table: a row for each frequency and heading, or a column for each heading."""

import re

import numpy as np

from hullsure.arrays import Complexes, Floats
from hullsure.errors import FieldError, InvalidJobError, quoted
from hullsure.formats._labels import words_of
from hullsure.formats._rao_units import check_unit
from hullsure.formats._sheet import Sheet, find_sheet
from hullsure.formats._workbook import is_workbook
from hullsure.formats.cells import split_rows
from hullsure.formats.data_files import DataFiles
from hullsure.formats.numbers import number_in
from hullsure.formats.rao_parts import (
    LIMITS,
    FrequencyUnit,
    Reading,
    Settings,
    from_polar,
    in_rad_s,
    is_limit,
)
from hullsure.sea.response_units import standard_unit
from hullsure.sea.transfer_grid import on_a_grid
from hullsure.sea.waves import KNOT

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
_ENCOUNTER = re.compile(r"\b(encounter|we|ωe|(omega|ω|w) e)\b")
_RADIANS = re.compile(r"\brad(ians?)?\b")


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


def read_rao_table(files: DataFiles, file: str, settings: Settings, *, rescaled: bool) -> Reading | None:
    """None if the file is no such table. `rescaled` says that the job has a `factor` for the response."""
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
    if wide and grid.is_frame:
        _require_headings_across(sheet)
    sheet, units = sheet.without_units()
    # Each heading with the unit that stands under it.
    described = [
        f"{heading} ({unit.strip('()[]')})" if unit else heading
        for heading, unit in zip(sheet.header, units, strict=True)
    ]
    sheet = sheet._replace(header=[described[0], *sheet.header[1:]] if wide else described)
    found = (
        {"frequency": [0]} if wide else {key: each for key, each in _columns(sheet.header).items() if each}
    )
    repeats = _repeated_frequencies(sheet, found["frequency"])
    found["frequency"] = [column for column in found["frequency"] if column not in repeats]
    if twice := [key for key, each in found.items() if len(each) > 1]:
        raise sheet.invalid(f"two columns give the {twice[0]}")
    if (wide or "heading" in found) == (settings.heading_deg is not None):
        raise FieldError(f"is needed if {file} has no headings, and only then", "heading_deg")
    limits = [line for line, cell in sheet.texts(found["frequency"][0]) if is_limit(cell)]
    if not (sheet := sheet.without(limits, LIMITS)).body:
        raise sheet.invalid("needs at least two frequencies")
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
    frequency_unit = _frequency_unit(sheet, titles["frequency"], settings)
    frequencies = in_rad_s(data["frequency"], frequency_unit)
    responses = [titles[key] for key in ("amplitude", "real", "imaginary") if key in titles]
    check_unit(sheet, described[1:] if wide else responses, settings.unit or "", rescaled=rescaled)
    if _RADIANS.search(words_of(titles.get("heading", ""))):
        raise sheet.invalid(f"{quoted(titles['heading'])} is in radians; give degrees")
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
    _account(sheet, {key: index for key, [index] in found.items()}, repeats, frequency_unit, settings)
    return Reading(functions, [], [])


def _require_headings_across(sheet: Sheet) -> None:
    """A pivoted DataFrame names both its sides in its corner, and may have been pivoted the other way."""
    down, _, across = sheet.header[0].partition("\\")
    sides = _columns([down, across])
    if 0 in sides["heading"] or (across and 1 not in sides["heading"]):
        raise sheet.invalid(
            f"is by {quoted(down)} and {quoted(across or 'its columns')}, but needs a row for each "
            "frequency and a column for each heading"
        )
    if _RADIANS.search(words_of(across)):
        raise sheet.invalid(f"{quoted(across)} is in radians; give degrees")


def _repeated_frequencies(sheet: Sheet, columns: list[int]) -> list[int]:
    """The columns that give the encounter frequency, or the period, beside the frequency of the waves."""
    words = {column: words_of(sheet.header[column]) for column in columns}
    of_waves = [column for column in columns if not _ENCOUNTER.search(words[column])]
    periods = [column for column in of_waves if re.search(_FREQUENCY_UNITS["s"], words[column])]
    kept = [column for column in of_waves if column not in periods] or periods or columns
    if len(periods) == len(kept) == 1 and periods != kept:
        frequency, period = sheet.numbers([*kept, *periods], is_limit)
        products = (frequency * period)[(frequency > 0) & (period > 0)]
        # In hertz, or in rad/s, to within the rounding of a printed table.
        if not any(np.allclose(products, turn, rtol=0.05) for turn in (1, 2 * np.pi)):
            raise sheet.invalid("has a frequency and a period that disagree; keep only that of the waves")
    return [column for column in columns if column not in kept]


def _account(
    sheet: Sheet,
    columns: dict[str, int],
    repeats: list[int],
    frequency_unit: FrequencyUnit,
    settings: Settings,
) -> None:
    response = str(settings.quantity or "response")
    sheet.use(
        columns["frequency"], "wave period" if frequency_unit == "s" else "wave frequency", frequency_unit
    )
    harmless, notes = list(repeats), []
    if _is_wide(sheet.header):
        for column in range(1, len(sheet.header)):
            sheet.use(column, f"{response} at that heading", settings.unit)
    if "heading" in columns:
        sheet.use(columns["heading"], "heading", "deg")
    if "speed" in columns:
        sheet.use(columns["speed"], "speed", _speed_unit(sheet, sheet.header[columns["speed"]]))
    if "real" in columns:
        for part in ("real", "imaginary"):
            sheet.use(columns[part], f"{part} part of {response}", settings.unit)
    elif "amplitude" in columns:
        sheet.use(columns["amplitude"], response, settings.unit)
        if "phase" in columns and settings.phases:
            in_radians = _RADIANS.search(words_of(sheet.header[columns["phase"]]))
            sheet.use(columns["phase"], f"phase {settings.phases}", "rad" if in_radians else "deg")
        elif "phase" in columns:
            harmless.append(columns["phase"])
            notes.append("Phases matter only where responses are added, which needs `phases`.")
    advice = "A table holds one response, by frequency, heading and speed."
    sheet.account("transfer function", notes=notes, harmless=harmless, advice=advice)


def _frequency_unit(sheet: Sheet, title: str, settings: Settings) -> FrequencyUnit:
    words = words_of(title)
    if _ENCOUNTER.search(words):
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
        words = words_of(titles["phase"])
        in_radians = _RADIANS.search(words)
        says_degrees = "deg" in words or "°" in titles["phase"]
        if settings.phases and not (in_radians or says_degrees) and 0 < np.abs(data["phase"]).max() < 6.3:
            sheet.grid.files.warn(
                f"The phases in {sheet.file} are taken as degrees, but none is above 2π. "
                "If they are radians, call their column phase_rad."
            )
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
    return data["speed"] * (KNOT if _speed_unit(sheet, titles["speed"]) == "knots" else 1)


def _speed_unit(sheet: Sheet, title: str) -> str:
    if not (match := re.search(r"\b(kn|kts?|knots|m s)\b", words_of(title))):
        raise sheet.invalid(f"{quoted(title)} needs its unit: call it speed_knots or speed_m_s")
    return "m/s" if match[1] == "m s" else "knots"
