"""A record of sea states, from a buoy or a hindcast, whatever its format."""

import math
import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hullsure.arrays import Floats
from hullsure.errors import FieldError, InvalidJobError, quoted, unknown
from hullsure.formats import wave_names as names
from hullsure.formats._quality_flags import condemned_by, flags_of, is_flag
from hullsure.formats._rows import Row
from hullsure.formats._weights import find_weights
from hullsure.formats.account import ColumnUse
from hullsure.formats.data_files import DataFiles
from hullsure.formats.height_units import SETTLE_THE_UNIT, height_unit, unit_of_column
from hullsure.formats.series import Choices, Series, checked
from hullsure.formats.units import METRES, unit_named
from hullsure.sea.climates import Observed, SeaStates

Mask = NDArray[np.bool_]

UNUSED_ADVICE = "Name one that has a use in the climate's `columns`, and the others in `ignore_columns`."


class Record(NamedTuple):
    climate: Observed
    assumptions: list[str]
    warnings: list[str]
    # For the account of the file: each series that was used, and the records left out for each reason.
    uses: dict[Series, ColumnUse]
    left_out: dict[str, Mask]
    notes: list[str]
    # For a time series, how many of the records that count are in each month that has any.
    months: Sequence[int] = ()


class _Periods(NamedTuple):
    series: Series
    values_s: Floats
    # The file has the peak frequency instead.
    inverted: bool = False


def read_record(
    file: str,
    columns: Sequence[Series],
    choices: Choices,
    files: DataFiles,
    *,
    dated: bool,
    free_text: Sequence[Row] = (),
) -> Record:
    """A `dated` record is a time series, and not a list of sea states with how often each occurs."""
    return _Reader(file, columns, choices, files).read(free_text, dated=dated)


class _Reader:
    def __init__(self, file: str, columns: Sequence[Series], choices: Choices, files: DataFiles) -> None:
        self._file, self._choices, self._files = file, choices, files
        for what, name in choices.columns.items():
            if name in choices.ignored:
                raise FieldError("is in `ignore_columns` too", "columns", what)
        self._columns = [series for series in columns if series.name not in choices.ignored]
        self._uses: dict[Series, ColumnUse] = {}

    def read(self, free_text: Sequence[Row], *, dated: bool) -> Record:
        file = self._file
        height, heights, flagged = self._heights(free_text)
        chosen = self._periods(heights >= 0)
        bearings = self._bearings() if chosen else None
        counted, weights = self._weights(heights, chosen.values_s if chosen else None, dated=dated)
        known = (heights >= 0) & (weights > 0)
        if not (known & (heights > 0)).any():
            raise InvalidJobError(f"has no value of {height.name}", file=file)
        used, states, warnings, notes = [f"{height.name} as Hs"], None, [], []
        if counted and chosen and not dated:
            self._check_empty_heights(height, np.isnan(height.load()) & (chosen.values_s > 0) & (weights > 0))
        if chosen and (whole := known & (chosen.values_s > 0)).any():
            series, periods, inverted = chosen
            given = names.settled_period("Tp" if inverted else series.description, self._choices.period, file)
            period, factor = names.spectral_period(given, file, self._files)
            used_as = "1/Tp" if inverted else given.capitalize()
            self._use(series, used_as, "Hz" if inverted else "s")
            used.append(f"{series.name} as {used_as}")
            shares = weights[whole] / weights[whole].sum()
            waves_from = None if bearings is None else bearings[whole]
            states = SeaStates(heights[whole], factor * periods[whole], period, shares, waves_from)
            if without := int(known.sum() - whole.sum()):
                notes.append(f"{without:,} of the rows read have no period, and count for wave heights only.")
            if (
                weights[whole].sum() < 0.95 * weights[known].sum()
                or heights[whole].max() < heights[known].max()
            ):
                warnings.append(
                    f"Only {whole.sum():,} of the {known.sum():,} wave heights in {file} have a period. The "
                    f"highest of those is {heights[whole].max():g} m, and of all {heights[known].max():g} m."
                )
        weighed = f"by {counted.name}" if counted else "alike"
        assumption = (
            f"{file}: {known.sum():,} of {len(known):,} records have waves, and count {weighed}, with "
            f"{' and '.join(used)}."
        )
        left_out = {
            "flagged as bad": flagged,
            "no wave height": np.isnan(heights) & ~flagged,
            "no weight": (heights >= 0) & ~known,
        }
        climate = Observed.of_record(heights[known], weights[known], states)
        return Record(climate, [assumption], warnings, self._uses, left_out, notes)

    def _use(self, series: Series, used_as: str, unit: str | None = None) -> None:
        self._uses[series] = ColumnUse(series.name, used_as, unit)

    def _pick(self, what: str, test: Callable[[Series], bool]) -> list[Series]:
        """The column that the job names, or else those that pass the test."""
        if (wanted := self._choices.columns.get(what)) is None:
            named = self._choices.columns.values()
            return [series for series in self._columns if series.name not in named and test(series)]
        if matches := [series for series in self._columns if series.name == wanted]:
            return matches
        raise FieldError(
            unknown("column", wanted, [series.name for series in self._columns]), "columns", what
        )

    def _only(self, candidates: list[Series], what: str) -> Series | None:
        if len(candidates) > 1:
            listed = ", ".join(quoted(series.name) for series in candidates[:8])
            raise FieldError(
                f"{self._file} has several columns that may be the {what}: {listed}; name one in `columns`",
                "file",
            )
        return candidates[0] if candidates else None

    def _unflagged(self, series: Series) -> tuple[Floats, Mask]:
        """Its values less those that its quality flags condemn, and which those are."""
        raw = series.load()
        flagged = np.zeros(len(raw), bool)
        for flag in flags_of(series, self._columns):
            if (condemned := condemned_by(flag, self._file, self._files)) is not None:
                self._use(flag, "quality flag")
                flagged |= condemned & ~np.isnan(raw)
        if flagged.any():
            self._files.warn(
                f"Quality flags in {self._file} condemn {flagged.sum():,} of its values of {series.name}, "
                f"the greatest of them {raw[flagged].max():g}. Those were left out."
            )
        return np.where(flagged, np.nan, raw), flagged

    def _values(self, series: Series, what: str, factor: float = 1) -> Floats:
        return checked(series, what, self._unflagged(series)[0], self._choices.missing, factor)

    def _heights(self, free_text: Sequence[Row]) -> tuple[Series, Floats, Mask]:
        candidates = self._pick("wave_height", lambda series: names.is_height(series.description))
        candidates = [s for s in candidates if names.says_significant(s.description)] or candidates
        # A buoy may give the spectrum's Hm0 and, beside it, the mean of the highest third.
        spectral = [series for series in candidates if not names.is_counted_height(series.name)]
        if (series := self._only(spectral or candidates, "wave_height")) is None:
            listed = ", ".join(series.name for series in self._columns[:12]) or "nothing"
            raise InvalidJobError(f"holds no significant wave height, only {listed}", file=self._file)
        unit = self._height_unit(series, free_text)
        self._use(series, "Hs", unit)
        raw, flagged = self._unflagged(series)
        heights = checked(series, "wave_height", raw, self._choices.missing, METRES[unit])
        highest = raw[heights >= 0].max(initial=0)
        if highest in (9.9, 9.99, 9.999) and (count := int((raw == highest).sum())) > 2:
            self._files.warn(
                f"The highest {series.name} in {self._file} is {highest:g}, which it has {count:,} times. If "
                "that marks a gap, list it in `missing`."
            )
        return series, heights, flagged

    def _height_unit(self, series: Series, free_text: Sequence[Row]) -> str:
        shown, doubtful = unit_of_column(series.name, series.unit, self._file)
        unit = height_unit(shown, free_text, self._choices.height_unit, self._file, self._files)
        if doubtful and unit == "m" and not self._choices.height_unit:
            self._files.warn(
                f"{quoted(series.name)} in {self._file} was read in metres, though it comes with "
                f"{quoted(doubtful)}. {SETTLE_THE_UNIT}"
            )
        return unit

    def _check_empty_heights(self, height: Series, empty: Mask) -> None:
        """A pivot table writes each height once, and leaves it empty in the rows that share it."""
        if 5 * empty.sum() > len(empty):
            problem = "has no value, though its row has a period and a weight; write the height in every row"
            raise height.invalid(problem, int(empty.argmax()))
        if empty.any():
            self._files.warn(
                f"{self._file} has no {height.name} for {empty.sum():,} of its sea states, though they have "
                "a period and a weight. Those were left out."
            )

    def _periods(self, known: Mask) -> _Periods | None:
        """The fullest column of periods, and of those one that says which period it has."""
        stated = self._choices.period
        candidates = [series for series in self._pick("period", _is_period) if series not in self._uses]
        named = {series: names.period_named(series.description) for series in candidates}
        if stated and stated in named.values():
            candidates = [series for series in candidates if named[series] == stated]
        elif set(named.values()) - {"ts", None}:
            # The significant period is converted only roughly.
            candidates = [series for series in candidates if named[series] != "ts"]

        def rank(series: Series) -> tuple[int, bool]:
            raw = series.load()
            in_range = (raw >= 0.1) & (raw <= 40) & ~np.isin(raw, list(self._choices.missing))
            return int(np.sum(known & in_range)), bool(named[series])

        if not candidates:
            if frequency := next(filter(_is_peak_frequency, self._columns), None):
                return self._peak_periods(frequency)
            if stated:
                self._files.warn(
                    f"`period` has no effect, since {self._file} has no column known as a period."
                )
            return None
        series = max(candidates, key=rank)
        if _is_peak_frequency(series) and not named[series]:
            return self._peak_periods(series)
        if series.unit and unit_named(series.unit) not in (None, "s"):
            raise FieldError(
                f"{quoted(series.name)} is in {series.unit}, and so is no period", "columns", "period"
            )
        return _Periods(series, self._values(series, "period"))

    def _peak_periods(self, frequency: Series) -> _Periods:
        hertz = checked(frequency, "peak_frequency", self._unflagged(frequency)[0], self._choices.missing)
        return _Periods(frequency, 1 / hertz, inverted=True)

    def _bearings(self) -> Floats | None:
        """Where the waves come from. None unless it is known which way the directions point."""
        stated = self._choices.direction
        candidates = self._pick("direction", lambda series: names.is_direction(series.description))
        # The mean direction goes before that at the spectrum's peak.
        candidates = [s for s in candidates if "density_maximum" not in s.description] or candidates
        if stated and not candidates:
            raise FieldError(
                f"{self._file} has no column of wave directions; name it in `columns`", "direction"
            )
        if len(candidates) != 1 and not stated:
            return None
        series = self._only(candidates, "direction")
        assert series
        named = names.towards_named(series.description)
        if named and stated not in (None, named):
            raise FieldError(
                f"is {stated}, but {quoted(series.name)} in {self._file} is {named}", "direction"
            )
        if not (sense := named or stated):
            return None
        in_radians = series.unit == "rad" or bool(re.search(r"[_ ]rad(ians?)?$", series.name.casefold()))
        self._use(series, f"direction {sense}", "rad" if in_radians else "deg")
        degrees = self._values(series, "direction", math.degrees(1) if in_radians else 1)
        return (degrees + 180 * (sense == "towards")) % 360

    def _weights(
        self, heights: Floats, periods_s: Floats | None, *, dated: bool
    ) -> tuple[Series | None, Floats]:
        candidates = self._pick(
            "weight", lambda series: series not in self._uses and not _is_of_waves(series)
        )
        if "weight" in self._choices.columns:
            series = self._only(candidates, "weight")
        else:
            alike = find_weights(candidates, periods_s, dated=dated, file=self._file)
            series = alike[0] if alike else None
            for repeat in alike[1:]:
                self._use(repeat, "a check of the weights")
        if series is None:
            return None, np.ones(len(heights))
        self._use(series, "weight")
        weights = checked(series, "weight", series.load(), self._choices.missing)
        if (lost := np.isnan(weights) & (heights >= 0)).any():
            self._files.warn(
                f"{self._file} has no {series.name} for {lost.sum():,} of its sea states, the highest of "
                f"them {heights[lost].max():g} m. Those were left out."
            )
        return series, weights


def _is_period(series: Series) -> bool:
    if series.unit and unit_named(series.unit) not in (None, "s"):
        return False
    if series.description.casefold() == "ts":
        # It is as often a time stamp.
        values = series.numbers()
        return values is not None and bool(1 < np.nanmedian(values) < 40)
    return names.is_period(series.description)


def _is_peak_frequency(series: Series) -> bool:
    """Whether it is that in Hz. A table that gives no unit may as well have it in rad/s."""
    return series.unit == "Hz" and names.is_peak_frequency(series.description)


def _is_of_waves(series: Series) -> bool:
    tests = (names.is_height, names.is_period, names.is_direction, is_flag)
    return any(test(series.description) for test in tests)
