"""The result of a `long_term` job."""

from collections.abc import Iterator
from typing import Any, Literal

from hullsure.jobs._common.results import Record, Result, Table, amount_text, record_table
from hullsure.jobs._common.sea.voyage_result import Contributions, Sailing, WeibullFit


class Gumbel(Record):
    """A variable of a `reliability` job."""

    dist: Literal["gumbel"]
    location: float
    scale: float


class PeakLaw(Record):
    shape: float
    scale: float


class ReturnValue(Record):
    """`level` is None if the period is shorter than a cycle."""

    years: float
    level: float | None


class CycleValue(Record):
    probability: float
    level: float


class LifetimeExtreme(Record):
    most_probable: float
    median: float
    mean: float
    std: float
    distribution: Gumbel
    distribution_error: float


class WaveExtreme(LifetimeExtreme):
    return_values: list[ReturnValue]
    per_cycle: list[CycleValue]
    peaks: PeakLaw | None


class Exceedance(Record):
    level: float
    upcrossings: float
    per_cycle: float
    probability: float
    probability_hog: float | None = None
    probability_sag: float | None = None


class RuleMoment(Record):
    rule: str
    hog_knm: float
    sag_knm: float


class LongTermResult(Result):
    most_probable_extreme: float
    extreme_without_steepness_limit: float | None = None
    unit: str
    years_at_sea: float
    cycles: float
    condition_count: int
    extreme: WaveExtreme
    hog: WaveExtreme | None = None
    sag: WaveExtreme | None = None
    total_hog: LifetimeExtreme | None = None
    total_sag: LifetimeExtreme | None = None
    exceedance: list[Exceedance]
    contributions: Contributions
    rule_moments: list[RuleMoment]
    sailing: Sailing | None
    fits: dict[str, WeibullFit]
    assumptions: list[str]

    def _extremes(self) -> dict[str, LifetimeExtreme]:
        return {
            key: each
            for key in ("extreme", "hog", "sag", "total_hog", "total_sag")
            if (each := getattr(self, key))
        }

    def figures(self) -> dict[str, Any]:
        others = {key: each.most_probable for key, each in self._extremes().items() if key != "extreme"}
        return {"most_probable_extreme": self.most_probable_extreme, **others, "unit": self.unit}

    def tables(self) -> Iterator[Table]:
        waves = {key: each for key, each in self._extremes().items() if isinstance(each, WaveExtreme)}
        yield record_table(
            "return_values",
            [
                {"years": row.years} | {key: each.return_values[number].level for key, each in waves.items()}
                for number, row in enumerate(self.extreme.return_values)
            ],
        )
        yield record_table(
            "extremes",
            [
                {"of": key}
                | each.model_dump(include={"most_probable", "median", "mean", "std"})
                | vars(each.distribution)
                for key, each in self._extremes().items()
            ],
        )
        yield record_table("exceedance", [row.model_dump(exclude_none=True) for row in self.exceedance])
        yield from self.contributions.tables()
        if self.rule_moments:
            yield record_table("rule_moments", [vars(row) for row in self.rule_moments])
        if self.sailing:
            yield Table("zone_years", ("zone", "years"), list(self.sailing.zone_years.items()))

    def summary(self) -> list[tuple[str, str]]:
        labels = {"extreme": "Most probable extreme", "hog": "Hogging", "sag": "Sagging"}
        labels |= {"total_hog": "Hogging with still water", "total_sag": "Sagging with still water"}
        lines = [
            (
                labels[key],
                f"{amount_text(each.most_probable, self.unit)} (mean {amount_text(each.mean)}, std "
                f"{amount_text(each.std)})",
            )
            for key, each in self._extremes().items()
        ]
        lines.append(
            (
                "Life",
                f"{self.years_at_sea:.4g} years at sea, {self.cycles:.3g} cycles, {self.condition_count:,} "
                "conditions",
            )
        )
        lines.append(("Mostly from", self.contributions.leading_text()))
        return lines + [
            (row.rule, f"hog {amount_text(row.hog_knm)}, sag {amount_text(row.sag_knm, 'kN·m')}")
            for row in self.rule_moments
        ]
