"""A column of a record of sea states or a variable of a hindcast, and what a job says about those."""

import re
from collections.abc import Callable, Collection, Mapping
from typing import NamedTuple

import numpy as np

from hullsure.arrays import Floats
from hullsure.errors import InvalidJobError
from hullsure.formats.height_units import HeightUnit
from hullsure.formats.wave_names import FilePeriod, Towards

_CODE = re.compile(r"-?9{2,}(\.(0|9+))?|-9(\.(0|9+))?|-1\.0|-?3276[78]\.0")
# What each can be at sea.
_RANGES = {
    "wave_height": (0, 30),
    "period": (0.1, 40),
    "peak_frequency": (0.025, 10),
    "direction": (-180, 360),
    "weight": (0, 1e18),
}


class Series(NamedTuple):
    """`description` has what the file says that it is, and NaN marks a gap."""

    name: str
    description: str
    # Its usual symbol, or the file's own words if those are of no unit that is known.
    unit: str | None
    load: Callable[[], Floats]
    # The error for the value at a position.
    invalid: Callable[[str, int], InvalidJobError]
    # The values of a quality flag that mark bad data, if the file says which those are.
    bad_flags: tuple[float, ...] | None = None
    # The names of the quality flags that the file ties to it.
    flagged_by: tuple[str, ...] = ()

    def numbers(self) -> Floats | None:
        """None if it holds text, or nothing."""
        try:
            values = self.load()
        except InvalidJobError:
            return None
        return None if np.isnan(values).all() else values


class Choices(NamedTuple):
    """The settings of a climate that bear on a record."""

    period: FilePeriod | None
    direction: Towards | None
    # The names of the columns of wave_height, period, direction and weight, where they cannot be told.
    columns: Mapping[str, str]
    missing: Collection[float]
    height_unit: HeightUnit | None = None
    ignored: Collection[str] = ()


def checked(series: Series, what: str, raw: Floats, missing: Collection[float], factor: float = 1) -> Floats:
    """The `raw` values times a `factor`, with NaN for missing-value codes. Impossible ones are errors."""
    raw = np.where(np.isin(raw.astype(np.float32), np.array(list(missing), np.float32)), np.nan, raw)
    values = raw * factor
    low, high = _RANGES[what]
    suspects = (values < low) | (values > high)
    if what == "wave_height":
        # In feet or centimetres, a code may pass for a height.
        suspects |= (raw >= 999) | ((raw == 99) & (values > 20))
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


def counts_rows(values: Floats) -> bool:
    """Whether the values only number the rows, or count time in equal steps from zero."""
    steps = np.diff(values)
    if len(values) < 4 or not (steps[0] > 0 and (steps == steps[0]).all()):
        return False
    return bool(values[0] == 0 or values[0] == steps[0] == 1)
