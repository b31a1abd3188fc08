"""The wave climate of a job: built in, written out, or in a file."""

import re
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import Field, PrivateAttr

from hullsure.errors import FieldError, InvalidJobError
from hullsure.formats.cells import split_rows
from hullsure.formats.data_files import DataFiles
from hullsure.formats.height_units import HeightUnit
from hullsure.formats.netcdf import is_netcdf, read_netcdf
from hullsure.formats.record_table import find_record, read_record_table
from hullsure.formats.records import Record
from hullsure.formats.scatter import Side, read_scatter
from hullsure.formats.scatter_classes import Classes
from hullsure.formats.scatter_layout import find_bare_scatter, find_scatter
from hullsure.formats.schema import (
    ANY_CASE,
    NOT_EMPTY,
    ONE_OR_MORE,
    Name,
    Number,
    Positive,
    Schema,
    one_given,
    refuse_given,
    require_given,
    require_known,
)
from hullsure.formats.series import Choices
from hullsure.formats.wave_names import FilePeriod, Towards
from hullsure.jobs._common.citations import Assumed
from hullsure.jobs._common.sea.place import Position
from hullsure.notes import Note, Notes
from hullsure.sea import climates
from hullsure.sea.atlas import TABLES, atlas_law, nautical_zones, scatter_table
from hullsure.sea.climates import Modelled, Observed, SeaStates
from hullsure.sea.spectra import Period, Spectrum
from hullsure.sea.waves import steepness
from hullsure.sea.weibull_fit import FEWEST_CLASSES, HeightLaw

WaveHeight = Annotated[Positive, Field(le=40)]
WavePeriod = Annotated[Number, Field(ge=0.1, le=60)]
ZONE_CLIMATE = Note(
    "Each zone's climate is the all-year Weibull fit of DNV-RP-C205, Table C-1.", Assumed.NAUTICAL_ZONES
)
_CITED_TABLES = {"iacs-rec34-rev1": Assumed.NORTH_ATLANTIC, "iacs-rec34-rev2": Assumed.NORTH_ATLANTIC}

# With fewer, months differ by chance.
_RECORDS_TO_COMPARE = 240
_Occurrences = Annotated[list[Annotated[Number, Field(ge=0, le=1e30)]], ONE_OR_MORE]
_OF_TABLES, _OF_RECORDS = (
    ("classes", "rows"),
    ("columns", "ignore_columns", "missing", "direction", "position"),
)


class WeibullHeights(Schema):
    scale_m: Annotated[Number, Field(ge=0.01, le=20)]
    shape: Annotated[Number, Field(ge=0.3, le=10)]
    location_m: Annotated[Number, Field(ge=0, le=10)] = 0
    # DNV's a1, a2, b1 and b2.
    period_constants: (
        tuple[
            Annotated[Positive, Field(le=2.5)],
            Annotated[Number, Field(ge=0, le=0.5)],
            Annotated[Number, Field(ge=0, le=1)],
            Annotated[Number, Field(ge=-5, le=0.1)],
        ]
        | None
    ) = None


class Climate(Schema):
    """The name of a built-in table, or the number of a zone, may stand alone."""

    name: str | None = None
    zone: Name | None = None
    file: str | None = None
    weibull: WeibullHeights | None = None
    wave_heights_m: Annotated[list[WaveHeight], NOT_EMPTY] | None = None
    periods_s: list[WavePeriod] | None = None
    occurrences: list[_Occurrences] | None = None
    period: Annotated[FilePeriod, ANY_CASE] | None = None
    classes: Classes | None = None
    rows: Side | None = None
    columns: dict[Literal["wave_height", "period", "direction", "weight"], Name] | None = None
    ignore_columns: Annotated[list[Name], ONE_OR_MORE] | None = None
    height_unit: HeightUnit | None = None
    missing: Annotated[list[Annotated[Number, Field(ge=-1e38, le=1e38)]], ONE_OR_MORE] | None = None
    direction: Towards | None = None
    position: Position | None = None
    tail: Literal["observed", "weibull"] | None = None

    _climate: climates.Climate = PrivateAttr()
    _notes: Notes = PrivateAttr()

    @classmethod
    def _expand_shorthand(cls, value: Any) -> Any:
        if isinstance(value, bool) or not isinstance(value, str | int):
            return value
        if match := re.fullmatch(r"(?:zone[- ]?)?(\d+)", str(value)):
            return {"zone": match[1]}
        return {"file" if "." in str(value) else "name": value}

    def model_post_init(self, context: object) -> None:
        given = one_given(self, "name", "zone", "file", "weibull", "wave_heights_m")
        if given != "file":
            refuse_given(self, "is for a climate in a file", "height_unit", *_OF_TABLES, *_OF_RECORDS)
        if given != "wave_heights_m":
            refuse_given(self, "goes with wave_heights_m", "periods_s", "occurrences")
        if given in ("name", "zone", "weibull"):
            refuse_given(self, "has no use, since this climate knows its own period", "period")
        if given in ("zone", "weibull"):
            refuse_given(self, "has no use, since this climate is a Weibull law already", "tail")
        if self.file is None:
            climate, notes = self._without_a_file()
        elif isinstance(context, DataFiles):
            climate, notes = context.once(("climate", self.model_dump_json()), lambda: self._read(context))
        else:
            return
        self._climate, self._notes = climate, Notes().add(notes)
        if isinstance(climate, Observed):
            if self.wave_heights_m or self.file:
                _check_steepness(climate.states, self.file or "the climate", self._notes)
            if self.tail == "weibull":
                fitted_law(self)
                self._climate = climate.with_fitted_tail()
                self._notes.assume(
                    "The highest sea states follow the fitted Weibull law, at the observed steepness."
                )

    def _without_a_file(self) -> tuple[climates.Climate, Notes]:
        if self.name is not None:
            require_known("climate", self.name, TABLES, "name")
            assumed = Note(f"The climate is {TABLES[self.name][1]}.", _CITED_TABLES.get(self.name, ""))
            return scatter_table(self.name), Notes([assumed])
        if self.zone is not None:
            if self.zone not in nautical_zones():
                raise FieldError("the nautical zones are numbered 1 to 104", "zone")
            return nautical_zones()[self.zone].climate, Notes([ZONE_CLIMATE])
        if law := self.weibull:
            return Modelled(atlas_law(law.scale_m, law.shape, law.location_m), law.period_constants), Notes()
        return self._written(), Notes()

    def _written(self) -> Observed:
        """A row of occurrences for each height, with one for each period or one for the height alone."""
        if self.period == "ts":
            raise FieldError("may be ts only for a file; give Tp, which is about Ts / 0.93", "period")
        period: Period = self.period or "tz"
        heights, periods = np.array(self.wave_heights_m), self.periods_s and np.array(self.periods_s)
        rows = self.occurrences or [[1.0]] * len(heights)
        if self.periods_s:
            require_given(self, "to say which period these are: tz, tp, t01 or t0m1", "period")
        else:
            refuse_given(self, "goes with periods_s", "period")
        widths = {len(row) for row in rows}
        if len(rows) != len(heights) or widths not in ({1}, {len(self.periods_s or "1")}):
            raise FieldError("needs a row for each wave height, with a count for each period", "occurrences")
        if not (counts := np.array(rows)).any():
            raise FieldError("holds no sea state", "occurrences")
        if isinstance(periods, np.ndarray) and widths == {1} and (len(periods) > 1 or not self.occurrences):
            if len(periods) != len(heights):
                raise FieldError(
                    "needs a period for each wave height, or a table of occurrences", "periods_s"
                )
            seen = counts[:, 0] > 0
            states = SeaStates(heights[seen], periods[seen], period, counts[seen, 0] / counts.sum())
            return Observed.of_record(heights, counts[:, 0], states)
        if (np.diff(heights) <= 0).any():
            raise FieldError("must be the midpoints of classes, from the lowest up", "wave_heights_m")
        return Observed.of_table(
            heights, periods if isinstance(periods, np.ndarray) else None, period, counts
        )

    def _read(self, files: DataFiles) -> tuple[climates.Climate, Notes]:
        file = self.file or ""
        columns: dict[str, str] = {str(key): name for key, name in (self.columns or {}).items()}
        choices = Choices(
            self.period,
            self.direction,
            columns,
            self.missing or (),
            self.height_unit,
            self.ignore_columns or (),
        )
        if is_netcdf(files.read(file, "file")):
            refuse_given(self, "is for a scatter table", *_OF_TABLES)
            position = self.position and (self.position.lat, self.position.lon)
            return _from_record(read_netcdf(files, file, choices, position or None), file)
        grid = split_rows(files, file, "file", spaces=True)
        scatter = find_scatter(grid)
        if not scatter and (sheet := find_record(grid, choices)):
            refuse_given(
                self, f"has no use for {file}, which is a record at one place", *_OF_TABLES, "position"
            )
            return _from_record(read_record_table(sheet, choices), file)
        if not (scatter := scatter or find_bare_scatter(grid)):
            raise InvalidJobError(
                "is neither a scatter table, with a label such as Hs/Tz in its corner, nor a record with a "
                "column of significant wave heights; `columns` can name that column",
                file=file,
            )
        refuse_given(self, f"is for a record of sea states, and {file} is a scatter table", *_OF_RECORDS)
        table = read_scatter(
            scatter, period=self.period, classes=self.classes, side=self.rows, unit=self.height_unit
        )
        periods = table.states.periods_s if table.states else ()
        if table.observed_to_m > 40 or not all(0.1 <= period <= 60 for period in periods):
            raise InvalidJobError("has classes that are not metres and seconds of any sea", file=file)
        return table, Notes(
            [] if self.classes else [f"A bare number in the margins of {file} is a class's midpoint."]
        )


def _from_record(record: Record, file: str) -> tuple[Observed, Notes]:
    notes = Notes().add(record)
    months = record.months
    if months and len(months) < 12:
        notes.warn(f"{file} covers only {len(months)} of the 12 months, and so is not the climate of a year.")
    elif sum(months) >= _RECORDS_TO_COMPARE and 2 * min(months) < sum(months) / 12:
        notes.warn(
            f"{file} has {min(months):,} records in one month of the year and {max(months):,} in another. "
            "All count alike, so its seasons are out of proportion."
        )
    return record.climate, notes


def _check_steepness(states: SeaStates | None, name: str, notes: Notes) -> None:
    if states is None:
        return
    zero_crossing = states.periods_s * Spectrum(1).to_peak(states.period) / Spectrum(1).to_peak("tz")
    share = states.shares[steepness(states.heights_m, zero_crossing) > 1 / 7].sum()
    text = f"{share:.0%} of the sea states in {name} are steeper than waves can be"
    if share > 0.3:
        raise FieldError(f"{text}; are heights and periods swapped, or the heights not in metres?")
    if share > 0.01:
        notes.warn(f"{text}. Check its units, and which period it has.")


def fitted_law(climate: Climate) -> HeightLaw:
    if (law := climate._climate.law) is None:
        raise FieldError(f"a Weibull fit needs wave heights in at least {FEWEST_CLASSES + 1} classes")
    return law


def require_periods(climate: Climate) -> None:
    found = climate._climate
    if not (found.states if isinstance(found, Observed) else found.period_constants):
        raise FieldError(f"{climate.file or 'it'} has wave heights but no periods, and a response needs both")
