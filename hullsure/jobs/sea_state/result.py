"""The result of a `sea_state` job."""

from collections.abc import Iterator
from typing import Any, ClassVar

from pydantic import Field

from hullsure.jobs._common.results import Record, Result, Table, WorstEnd, amount_text, record_table

# The table of the worst conditions has these columns, and so many rows for each response.
_BRIEF = ("response", "wave_height_m", "tz_s", "heading_deg", "speed_knots", "std", "most_probable", "design")
_WORST_ROWS = 15
_GREATEST = {
    "whipping_hog": "hogging with whipping",
    "whipping_sag": "sagging with whipping",
    "total_hog": "total hogging",
    "total_sag": "total sagging",
    "slams_per_hour": "slams an hour",
}


class Extremes(Record):
    """The extremes of a load in one condition. A key that the job does not ask for is None."""

    wave_height_m: float | None = None
    tz_s: float | None = None
    tp_s: float | None = None
    heading_deg: float | None = None
    speed_knots: float | None = None
    std: float
    most_probable: float
    design: float
    most_probable_hog: float | None = None
    most_probable_sag: float | None = None
    design_hog: float | None = None
    design_sag: float | None = None
    upcrossings: float


class Statistics(Extremes):
    """The extremes of a response in one condition, with its spectral moments and what is added to it."""

    whipping_hog: float | None = None
    whipping_sag: float | None = None
    total_hog: float | None = None
    total_sag: float | None = None
    slam_probability: float | None = None
    slams_per_hour: float | None = None
    period_s: float | None
    mean_amplitude: float
    significant_amplitude: float
    m0: float
    m2: float
    m4: float | None = None
    bandwidth: float | None = None
    energy_outside: float | None = None
    spike_share: float | None = None
    interpolation_loss: float | None = None


class Combined(Extremes):
    """The extremes of the sum of loads in one condition, with their correlations and their factors."""

    correlations: list[tuple[str, str, float]]
    load_factors: dict[str, float | None]
    total_hog: float | None = None
    total_sag: float | None = None


class HeadingShare(Record):
    """The greatest design extreme at one heading, and its share of the greatest at any."""

    heading_deg: float
    design: float
    share: float


class EquivalentWave(Record):
    """The regular wave that gives the design load, and that load spread along the hull."""

    load: float
    heading_deg: float
    frequency_rad_s: float
    period_s: float
    length_m: float
    amplitude_m: float
    uniform_per_m: float | None = None
    single_section_per_m: float | None = None
    sinusoidal_peak_per_m: float | None = None


class ResponseResult(Record):
    """One response in its worst condition, and in those that are listed."""

    unit: str
    worst: Statistics
    conditions: list[Statistics]
    headings: list[HeadingShare]
    equivalent_wave: EquivalentWave | None
    # The condition in which each of the totals and the slam rate is greatest.
    greatest: dict[str, Statistics] = Field(default_factory=dict)


class CombinationResult(Record):
    """The sum of loads in its worst condition, and in those that are listed."""

    unit: str
    worst: Combined
    conditions: list[Combined]
    headings: list[HeadingShare]
    greatest: dict[str, Combined] = Field(default_factory=dict)


class SeaStateResult(Result):
    """The extremes of a job's responses in its sea states.

    The first three fields are those of the combination's worst condition, or else of the first response's.
    """

    most_probable_extreme: float
    design_extreme: float
    unit: str
    condition_count: int
    responses: dict[str, ResponseResult]
    combination: CombinationResult | None
    assumptions: list[str]

    _LEADING_FIGURES: ClassVar[dict[str, WorstEnd]] = {
        "most_probable_extreme": "greatest",
        "design_extreme": "greatest",
    }

    def figures(self) -> dict[str, Any]:
        return {key: getattr(self, key) for key in ("most_probable_extreme", "design_extreme", "unit")}

    def _parts(self) -> list[tuple[str, ResponseResult | CombinationResult]]:
        """The responses and then their combination, each with its name."""
        if self.combination:
            return [*self.responses.items(), ("combination", self.combination)]
        return [*self.responses.items()]

    def tables(self) -> Iterator[Table]:
        parts = self._parts()
        yield self._worst_table()
        yield record_table(
            "conditions", [_flat(name, row) for name, part in parts for row in part.conditions]
        )
        if headings := [{"response": name, **vars(row)} for name, part in parts for row in part.headings]:
            yield record_table("headings", headings)
        waves = [
            _flat(name, response.equivalent_wave)
            for name, response in self.responses.items()
            if response.equivalent_wave
        ]
        if waves:
            yield record_table("equivalent_waves", waves)

    def _worst_table(self) -> Table:
        """The worst condition of every response, then the second worst of every one, and so on."""
        ranked = []
        for name, part in self._parts():
            worst = sorted(part.conditions, key=lambda row: -row.design)[:_WORST_ROWS]
            ranked += [(rank, _flat(name, row)) for rank, row in enumerate(worst)]
        ranked.sort(key=lambda pair: pair[0])
        return record_table("worst", [{key: row[key] for key in _BRIEF if key in row} for _, row in ranked])

    def summary(self) -> list[tuple[str, str]]:
        lines = [
            (
                "Conditions",
                f"{self.condition_count:,}; these extremes hold only if the ship meets that sea state",
            )
        ]
        for name, part in self._parts():
            row = part.worst
            text = (
                f"most probable {amount_text(row.most_probable, part.unit)}, design "
                f"{amount_text(row.design, part.unit)}"
            )
            if row.design_hog is not None and row.design_sag is not None:
                text += f" (hog {amount_text(row.design_hog)}, sag {amount_text(row.design_sag)})"
            lines.append((name, text + _where(row)))
            for key, governing in part.greatest.items():
                amount = amount_text(getattr(governing, key), "" if key == "slams_per_hour" else part.unit)
                lines.append((f"{name}, {_GREATEST[key]}", amount + _where(governing)))
        return lines


def _where(row: Extremes) -> str:
    if row.tz_s is None:
        return ""
    sea = f"Hs {row.wave_height_m:.4g} m, Tz {row.tz_s:.4g} s"
    return f", at {sea}, {row.heading_deg:g}°, {row.speed_knots:.4g} knots"


def _flat(name: str, record: Record) -> dict[str, object]:
    """A record as a row of a table, without its empty fields."""
    row: dict[str, object] = {"response": name}
    row |= {key: value for key, value in vars(record).items() if value is not None}
    if isinstance(record, Combined):
        del row["correlations"], row["load_factors"]
        row |= {f"correlation {first} {second}": rho for first, second, rho in record.correlations}
        row |= {f"factor {load}": factor for load, factor in record.load_factors.items()}
    return row
