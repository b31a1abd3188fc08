"""The wave climate of a job: built in, written out, or in a file."""

import re
from typing import Annotated, Any, Literal, NamedTuple

import numpy as np
from pydantic import Field

from hullsure.errors import FieldError
from hullsure.formats.height_units import HeightUnit
from hullsure.formats.scatter import Side
from hullsure.formats.scatter_classes import Classes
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
from hullsure.formats.validation import WILL_BE_PREPARED
from hullsure.formats.wave_names import FilePeriod, Towards
from hullsure.jobs._common.citations import Assumed
from hullsure.jobs._common.sea.place import Position
from hullsure.notes import Note, Notes
from hullsure.sea.atlas import TABLES, atlas_distribution, nautical_zones, scatter_table
from hullsure.sea.climates import ClimateStatistics, Modelled, Observed, SeaStates
from hullsure.sea.spectra import Period, Spectrum
from hullsure.sea.waves import steepness
from hullsure.sea.weibull_fit import FEWEST_CLASSES, HeightDistribution

WaveHeight = Annotated[Positive, Field(le=40)]
WavePeriod = Annotated[Number, Field(ge=0.1, le=60)]
ZONE_CLIMATE = Note(
    "Each zone's climate is the all-year Weibull fit of DNV-RP-C205, Table C-1.", Assumed.NAUTICAL_ZONES
)
_CITED_TABLES = {"iacs-rec34-rev1": Assumed.NORTH_ATLANTIC, "iacs-rec34-rev2": Assumed.NORTH_ATLANTIC}

_Occurrences = Annotated[list[Annotated[Number, Field(ge=0, le=1e30)]], ONE_OR_MORE]
# The keys that suit only a file with a scatter table, and only one with a record of sea states.
KEYS_OF_TABLES = ("classes", "rows")
KEYS_OF_RECORDS = ("columns", "ignore_columns", "missing", "direction", "position")


class WeibullHeights(Schema):
    """Weibull's distribution of significant wave height, and the periods that go with each height."""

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


class PreparedClimate(NamedTuple):
    """A job's climate as statistics of sea states, with the remarks on them and the file they came from."""

    statistics: ClimateStatistics
    notes: Notes
    file: str | None


class Climate(Schema):
    """A wave climate. The name of a built-in table or of a file, or a zone's number, may stand alone."""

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

    @classmethod
    def _expand_shorthand(cls, value: Any) -> Any:
        if isinstance(value, bool) or not isinstance(value, str | int):
            return value
        if match := re.fullmatch(r"(?:zone[- ]?)?(\d+)", str(value)):
            return {"zone": match[1]}
        return {"file" if "." in str(value) else "name": value}

    def model_post_init(self, context: object) -> None:
        origin = one_given(self, "name", "zone", "file", "weibull", "wave_heights_m")
        if origin != "file":
            refuse_given(self, "is for a climate in a file", "height_unit", *KEYS_OF_TABLES, *KEYS_OF_RECORDS)
        if origin != "wave_heights_m":
            refuse_given(self, "goes with wave_heights_m", "periods_s", "occurrences")
        if origin in ("name", "zone", "weibull"):
            refuse_given(self, "has no use, since this climate knows its own period", "period")
        if origin in ("zone", "weibull"):
            refuse_given(self, "has no use, since this climate is a Weibull law already", "tail")
        if self.name is not None:
            require_known("climate", self.name, TABLES, "name")
        if self.file is None and context is not WILL_BE_PREPARED:
            self.completed(*self.without_a_file())

    def completed(self, statistics: ClimateStatistics, remarks: Notes) -> PreparedClimate:
        """The climate of these statistics, checked for steepness and with the tail that the job asks for."""
        notes = Notes().add(remarks)
        if isinstance(statistics, Observed):
            if self.wave_heights_m or self.file:
                _check_steepness(statistics.states, self.file or "the climate", notes)
            if self.tail == "weibull":
                fitted_distribution(statistics)
                statistics = statistics.with_fitted_tail()
                notes.assume(
                    "The highest sea states follow the fitted Weibull law, at the observed steepness."
                )
        return PreparedClimate(statistics, notes, self.file)

    def without_a_file(self) -> tuple[ClimateStatistics, Notes]:
        """The statistics that are built in or written out, and what is assumed of them."""
        if self.name is not None:
            assumed = Note(f"The climate is {TABLES[self.name][1]}.", _CITED_TABLES.get(self.name, ""))
            return scatter_table(self.name), Notes([assumed])
        if self.zone is not None:
            if self.zone not in nautical_zones():
                raise FieldError("the nautical zones are numbered 1 to 104", "zone")
            return nautical_zones()[self.zone].climate, Notes([ZONE_CLIMATE])
        if weibull := self.weibull:
            heights = atlas_distribution(weibull.scale_m, weibull.shape, weibull.location_m)
            return Modelled(heights, weibull.period_constants), Notes()
        return self._written(), Notes()

    def _written(self) -> Observed:
        """The climate that the job writes out: a scatter table, or a list of heights with their periods."""
        if self.period == "ts":
            raise FieldError("may be ts only for a file; give Tp, which is about Ts / 0.93", "period")
        period: Period = self.period or "tz"
        heights = np.array(self.wave_heights_m)
        periods = np.array(self.periods_s) if self.periods_s else None
        rows = self.occurrences or [[1.0]] * len(heights)
        if self.periods_s:
            require_given(self, "to say which period these are: tz, tp, t01 or t0m1", "period")
        else:
            refuse_given(self, "goes with periods_s", "period")
        widths = {len(row) for row in rows}
        if len(rows) != len(heights) or widths not in ({1}, {1 if periods is None else len(periods)}):
            raise FieldError("needs a row for each wave height, with a count for each period", "occurrences")
        if not (counts := np.array(rows)).any():
            raise FieldError("holds no sea state", "occurrences")
        if periods is not None and widths == {1} and (len(periods) > 1 or not self.occurrences):
            if len(periods) != len(heights):
                raise FieldError(
                    "needs a period for each wave height, or a table of occurrences", "periods_s"
                )
            seen = counts[:, 0] > 0
            states = SeaStates(heights[seen], periods[seen], period, counts[seen, 0] / counts.sum())
            return Observed.of_record(heights, counts[:, 0], states)
        if (np.diff(heights) <= 0).any():
            raise FieldError("must be the midpoints of classes, from the lowest up", "wave_heights_m")
        return Observed.of_table(heights, periods, period, counts)


def _check_steepness(states: SeaStates | None, name: str, notes: Notes) -> None:
    """Warn of a few sea states that are too steep to exist, and refuse a climate that has many."""
    if states is None:
        return
    zero_crossing = states.periods_s * Spectrum(1).to_peak(states.period) / Spectrum(1).to_peak("tz")
    share = states.shares[steepness(states.heights_m, zero_crossing) > 1 / 7].sum()
    text = f"{share:.0%} of the sea states in {name} are steeper than waves can be"
    if share > 0.3:
        raise FieldError(f"{text}; are heights and periods swapped, or the heights not in metres?")
    if share > 0.01:
        notes.warn(f"{text}. Check its units, and which period it has.")


def fitted_distribution(statistics: ClimateStatistics) -> HeightDistribution:
    """The climate's distribution of heights. One with too few classes for a fit is refused."""
    if (distribution := statistics.height_distribution) is None:
        raise FieldError(f"a Weibull fit needs wave heights in at least {FEWEST_CLASSES + 1} classes")
    return distribution


def require_periods(climate: PreparedClimate) -> None:
    """Refuse a climate that has only wave heights."""
    statistics = climate.statistics
    if not (statistics.states if isinstance(statistics, Observed) else statistics.period_constants):
        raise FieldError(f"{climate.file or 'it'} has wave heights but no periods, and a response needs both")
