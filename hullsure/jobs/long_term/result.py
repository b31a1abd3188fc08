"""The result of a `long_term` job."""

from collections.abc import Iterator
from typing import Any, ClassVar, Literal

from hullsure.jobs._common.results import Record, Result, Table, WorstEnd, amount_text, record_table
from hullsure.jobs._common.sea.voyage_result import Contributions, Sailing, WeibullFit

_LABELS_OF_EXTREMES = {
    "extreme": "Most probable extreme",
    "hog": "Hogging",
    "sag": "Sagging",
    "total_hog": "Hogging with still water",
    "total_sag": "Sagging with still water",
}


class Gumbel(Record):
    """Gumbel's distribution, written as a variable of a `reliability` job."""

    dist: Literal["gumbel"]
    location: float
    scale: float


class PeakLaw(Record):
    """Weibull's distribution of single peaks."""

    shape: float
    scale: float


class ReturnValue(Record):
    """The level that is upcrossed once in so many years, or None if they are shorter than a cycle."""

    years: float
    level: float | None


class CycleValue(Record):
    """The level that a cycle exceeds with this probability."""

    probability: float
    level: float


class LifetimeExtreme(Record):
    """The greatest value in a life. `distribution_error` is that of Gumbel's fit to its upper tail."""

    most_probable: float
    median: float
    mean: float
    std: float
    distribution: Gumbel
    distribution_error: float


class WaveExtreme(LifetimeExtreme):
    """The greatest wave load in a life, and the levels that are reached more or less often."""

    return_values: list[ReturnValue]
    per_cycle: list[CycleValue]
    peaks: PeakLaw | None


class Exceedance(Record):
    """How often a level is upcrossed, and how likely it is to be exceeded in the life."""

    level: float
    upcrossings: float
    per_cycle: float
    probability: float
    probability_hog: float | None = None
    probability_sag: float | None = None


class RuleMoment(Record):
    """The midship wave bending moments of one rule."""

    rule: str
    hog_knm: float
    sag_knm: float


class LongTermResult(Result):
    """The greatest loads of a life at sea, in `unit`.

    `extreme` is that of the linear response, `hog` and `sag` are those of a non-linear one, and the totals
    include the still-water load.
    """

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
        """The extremes that this result has, by their fields."""
        return {key: extreme for key in _LABELS_OF_EXTREMES if (extreme := getattr(self, key))}

    _LEADING_FIGURES: ClassVar[dict[str, WorstEnd]] = {"most_probable_extreme": "greatest"}

    def figures(self) -> dict[str, Any]:
        others = {key: extreme.most_probable for key, extreme in self._extremes().items() if key != "extreme"}
        return {"most_probable_extreme": self.most_probable_extreme, **others, "unit": self.unit}

    def tables(self) -> Iterator[Table]:
        waves = {
            key: extreme for key, extreme in self._extremes().items() if isinstance(extreme, WaveExtreme)
        }
        yield record_table(
            "return_values",
            [
                {"years": row.years}
                | {key: extreme.return_values[number].level for key, extreme in waves.items()}
                for number, row in enumerate(self.extreme.return_values)
            ],
        )
        yield record_table(
            "extremes",
            [
                {"of": key}
                | extreme.model_dump(include={"most_probable", "median", "mean", "std"})
                | vars(extreme.distribution)
                for key, extreme in self._extremes().items()
            ],
        )
        yield record_table("exceedance", [row.model_dump(exclude_none=True) for row in self.exceedance])
        yield from self.contributions.tables()
        if self.rule_moments:
            yield record_table("rule_moments", [vars(row) for row in self.rule_moments])
        if self.sailing:
            yield Table("zone_years", ("zone", "years"), list(self.sailing.zone_years.items()))

    def summary(self) -> list[tuple[str, str]]:
        lines = []
        for key, extreme in self._extremes().items():
            moments = f"mean {amount_text(extreme.mean)}, std {amount_text(extreme.std)}"
            lines.append(
                (_LABELS_OF_EXTREMES[key], f"{amount_text(extreme.most_probable, self.unit)} ({moments})")
            )
        counts = f"{self.cycles:.3g} cycles, {self.condition_count:,} conditions"
        lines.append(("Life", f"{self.years_at_sea:.4g} years at sea, {counts}"))
        lines.append(("Mostly from", self.contributions.leading_text()))
        for row in self.rule_moments:
            lines.append(
                (row.rule, f"hog {amount_text(row.hog_knm)}, sag {amount_text(row.sag_knm, 'kN·m')}")
            )
        return lines
