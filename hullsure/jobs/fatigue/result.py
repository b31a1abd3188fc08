"""The result of a `fatigue` job."""

from collections.abc import Iterator
from typing import Any

from pydantic import Field

from hullsure.jobs._common.results import Record, Result, Table, index_text, record_table
from hullsure.jobs._common.sea.voyage_result import Contributions, Sailing, WeibullFit


class Reliability(Record):
    """The probability that the detail cracks, and its safety index."""

    pf: float
    beta: float


class AtAge(Reliability):
    """The probability of a crack by some age, and its safety index."""

    years: float


class CurveResult(Record):
    """The S-N curve that was used: N·S^slope = constant, for ranges in MPa."""

    slope: float
    median_constant: float
    design_constant: float
    cov: float
    knee_mpa: float | None
    second_slope: float | None
    design_knee_mpa: float | None = None


class RangeDistribution(Record):
    """The Weibull distribution of the stress ranges, before the stress concentration."""

    shape: float
    scale_mpa: float
    largest_mpa: float


class Sensitivity(Record):
    """A variable's direction cosine, and the change of β for a relative change of its median and its COV."""

    alpha: float
    per_median: float
    per_cov: float


class Allowable(Record):
    """The stresses, or the age, at which the detail just meets its target β. None where none does."""

    stress_factor: float | None
    largest_mpa: float | None
    years: float | None


class FatigueResult(Result):
    """The probability that a detail cracks in its life, with its damage and where that comes from."""

    pf: float
    beta: float
    format: str
    formats: dict[str, Reliability]
    life_years: float
    cycles: float
    damage: float
    design_damage: float
    damage_without_steepness_limit: float | None = None
    median_life_years: float | None
    equivalent_range_mpa: float
    log_life_std: float
    by_years: list[AtAge]
    curve: CurveResult
    ranges: RangeDistribution | None
    sensitivities: dict[str, Sensitivity]
    per_shape: float | None
    allowable: Allowable | None
    target_beta: float | None = None
    thickness_factor: float = 1.0
    contributions: Contributions | None = None
    sailing: Sailing | None = None
    fits: dict[str, WeibullFit] = Field(default_factory=dict)
    assumptions: list[str]

    def figures(self) -> dict[str, Any]:
        return {key: getattr(self, key) for key in ("pf", "beta", "damage", "median_life_years")}

    def missed_checks(self) -> list[str]:
        if self.target_beta is not None:
            return [f"fatigue target of β {self.target_beta:g}"] if self.beta < self.target_beta else []
        # A report of version 0.1.0 has the stress that its target allows, but not the target.
        stress_factor = self.allowable.stress_factor if self.allowable else None
        return ["fatigue target"] if stress_factor and stress_factor < 1 else []

    def _shortfall(self) -> float:
        return (self.target_beta or 0.0) - self.beta

    def tables(self) -> Iterator[Table]:
        yield Table(
            "by_years", ("years", "beta", "pf"), [(row.years, row.beta, row.pf) for row in self.by_years]
        )
        yield record_table(
            "sensitivities", [{"variable": name, **vars(row)} for name, row in self.sensitivities.items()]
        )
        if self.contributions:
            yield from self.contributions.tables()

    def summary(self) -> list[tuple[str, str]]:
        life = "without end" if self.median_life_years is None else f"{self.median_life_years:.4g} years"
        lines = [
            ("Pf", f"{self.pf:.4e} in {self.life_years:.4g} years, {self.format} format"),
            ("β", index_text(self.beta)),
            (
                "Miner's sum",
                f"{self.damage:.4g} on the median curve, {self.design_damage:.4g} on the design curve",
            ),
            ("Median life", life),
        ]
        if self.contributions:
            lines.append(("Mostly from", self.contributions.leading_text()))
        if self.allowable and self.allowable.stress_factor and self.allowable.years:
            text = (
                f"stresses × {self.allowable.stress_factor:.4g}, or {self.allowable.years:.4g} years as "
                "they are"
            )
            lines.append(("For the target", text))
        return lines
