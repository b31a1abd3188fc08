"""A record of sea states, from a buoy or a hindcast, whatever its format."""

import re
from collections.abc import Callable, Collection, Sequence
from typing import NamedTuple

import numpy as np

from hullsure._arrays import Floats
from hullsure._errors import FieldError, InvalidJobError, quoted, unknown
from hullsure.formats import _wave_names as names
from hullsure.formats._cells import Grid, Sheet, find_sheet, is_total
from hullsure.formats._dates import months_in
from hullsure.formats._numbers import number_in
from hullsure.sea._climates import Observed, SeaStates
from hullsure.sea._spectra import Period

_GAPS = {"", "mm", "nan", "-nan", "na", "n/a", "#n/a", "null", "none", "-", "--", "missing"}
_CODE = re.compile(r"-?9{2,}(\.(0|9+))?|-9(\.(0|9+))?|-1\.0|-?3276[78]\.0")
# What each can be at sea.
_RANGES = {"wave_height": (0, 30), "period": (0.1, 40), "direction": (-180, 360), "weight": (0, 1e18)}


class Series(NamedTuple):
    """A column or a variable. `description` has all that the file says of it, and NaN marks a gap."""

    name: str
    description: str
    load: Callable[[], Floats]
    # The error for the value at a position.
    invalid: Callable[[str, int], InvalidJobError]


class Choices(NamedTuple):
    period: Period | None
    direction: names.Towards | None
    # The names of the columns of wave_height, period and direction, where they cannot be told.
    columns: dict[str, str]
    missing: Collection[float]


class Record(NamedTuple):
    climate: Observed
    records: int
    months: int | None
    assumptions: list[str]
    warnings: list[str]


def find_record(grid: Grid, choices: Choices) -> Sheet | None:
    def is_header(cells: list[str]) -> bool:
        wanted = choices.columns.get("wave_height")
        return wanted in cells if wanted else any(map(names.is_height, cells))

    # A title may speak of wave heights too, but no numbers follow it.
    rows = grid.rows
    first = next(
        (i for i, (_, cells) in enumerate(rows) if i and any(number_in(c) >= 0 for c in cells[-3:])), 0
    )
    width = max((len(cells) for _, cells in rows[first : first + 20]), default=0)
    return find_sheet(grid, lambda cells: len(cells) >= width and is_header(cells))


def read_sheet(sheet: Sheet, below: list[str], choices: Choices) -> Record:
    """`below` is the row under the header, where NDBC and others put the units."""
    has_units = len(below) == len(sheet.header) and not any(number_in(cell) >= 0 for cell in below)
    if has_units and sheet.body[0][1] is below and "m" in below:
        sheet = sheet._replace(body=sheet.body[1:])
    if len(sheet.body) > 1 and is_total(sheet.body[-1][1][0]) and not is_total(sheet.body[0][1][0]):
        sheet = sheet._replace(body=sheet.body[:-1])

    def series(column: int) -> Series:
        return Series(
            sheet.header[column],
            f"{sheet.header[column]} {below[column] * has_units if column < len(below) else ''}".strip(),
            lambda: sheet.numbers([column], lambda text: text.casefold() in _GAPS)[0],
            lambda problem, row: sheet.invalid(problem, sheet.body[row][0], column),
        )

    return read_record(sheet.file, list(map(series, range(len(sheet.header)))), months_in(sheet), choices)


def read_record(file: str, columns: Sequence[Series], months: int | None, choices: Choices) -> Record:
    def pick(what: str, test: Callable[[str], bool]) -> list[Series]:
        if (wanted := choices.columns.get(what)) is None:
            return [each for each in columns if test(each.description)]
        if found := [each for each in columns if each.name == wanted]:
            return found
        raise FieldError(unknown("column", wanted, [each.name for each in columns]), "columns", what)

    def values(series: Series, what: str) -> Floats:
        return _checked(series, what, choices.missing)

    height = _only(pick("wave_height", names.is_height), "wave_height", file)
    if height is None:
        listed = ", ".join(each.name for each in columns[:12]) or "nothing"
        raise InvalidJobError(f"holds no significant wave height, only {listed}", file=file)
    heights = values(height, "wave_height")
    counted = _only(pick("weight", names.is_weight), "weight", file) if not months else None
    weights = values(counted, "weight") if counted else np.ones(len(heights))
    known = (heights >= 0) & (weights > 0)
    if not (known & (heights > 0)).any():
        raise InvalidJobError(f"has no value of {height.name}", file=file)
    used, states, warnings = [f"{height.name} as Hs"], None, []

    candidates = pick("period", names.is_period)
    fitting = [each for each in candidates if names.period_named(each.description) == choices.period]
    periods = {each: values(each, "period") for each in (fitting if choices.period else []) or candidates}
    # The fullest, and of those one that says what it is.
    ranked = sorted(
        periods,
        key=lambda each: (
            -int(np.sum(known & (periods[each] > 0))),
            not names.period_named(each.description),
        ),
    )
    if ranked and (whole := known & (periods[ranked[0]] > 0)).any():
        period = names.settled_period(ranked[0].description, choices.period, file)
        used.append(f"{ranked[0].name} as {period.capitalize()}")
        bearings = _bearings(pick("direction", names.is_direction), choices, file)
        shares = weights[whole] / weights[whole].sum()
        states = SeaStates(
            heights[whole],
            periods[ranked[0]][whole],
            period,
            shares,
            None if bearings is None else bearings[whole],
        )
        if whole.sum() < 0.95 * known.sum() or heights[whole].max() < heights[known].max():
            warnings.append(
                f"Only {whole.sum():,} of the {known.sum():,} wave heights in {file} have a period. The "
                f"highest of those is {heights[whole].max():g} m, and of all {heights[known].max():g} m."
            )
    climate = Observed.of_record(heights[known], weights[known], states)
    weighed = f"by {counted.name}" if counted else "alike"
    assumption = (
        f"{file}: {known.sum():,} of {len(known):,} records have waves, and count {weighed}, with "
        f"{' and '.join(used)}."
    )
    return Record(climate, int(known.sum()), months, [assumption], warnings)


def _only(found: list[Series], what: str, file: str) -> Series | None:
    if len(found) > 1:
        listed = ", ".join(quoted(each.name) for each in found[:8])
        raise FieldError(
            f"{file} has several columns that may be the {what}: {listed}; name one in `columns`", "file"
        )
    return found[0] if found else None


def _bearings(found: list[Series], choices: Choices, file: str) -> Floats | None:
    """None unless it is known which way they point."""
    if choices.direction and not found:
        raise FieldError(f"{file} has no column of wave directions; name it in `columns`", "direction")
    if len(found) != 1 and not choices.direction:
        return None
    series = _only(found, "direction", file)
    assert series
    named = names.towards_named(series.description)
    if named and choices.direction not in (None, named):
        raise FieldError(
            f"is {choices.direction}, but {quoted(series.name)} in {file} is {named}", "direction"
        )
    if not (sense := named or choices.direction):
        return None
    return (_checked(series, "direction", choices.missing) + 180 * (sense == "towards")) % 360


def _checked(series: Series, what: str, missing: Collection[float]) -> Floats:
    """With NaN for missing-value codes. Any other impossible value is an error."""
    raw = series.load()
    raw = np.where(np.isin(raw.astype(np.float32), np.array(list(missing), np.float32)), np.nan, raw)
    values = raw * (names.metres_in(series.description) if what == "wave_height" else 1)
    low, high = _RANGES[what]
    # In feet or centimetres, a code may pass for a height.
    suspects = (values < low) | (values > high) | ((raw >= 999) & (what == "wave_height"))
    suspects |= (raw == 99) & (values > 20) & (what == "wave_height")
    for odd in np.unique(raw[suspects]):
        at = raw == odd
        if _CODE.fullmatch(str(round(float(odd), 4))) or abs(odd) > 1e19 or odd == 0:
            values[at] = np.nan
        elif not low <= values[at.argmax()] <= high:
            problem = (
                f"{odd:g} is no {what.replace('_', ' ')}; check its unit, or list it in `missing` if it "
                "marks a gap"
            )
            raise series.invalid(problem, int(at.argmax()))
    return values
