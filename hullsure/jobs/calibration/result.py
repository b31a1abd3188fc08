"""The result of a `calibration` job."""

from collections.abc import Iterator
from typing import Any, ClassVar

from hullsure.jobs._common.results import Record, Result, Table, WorstEnd, record_table


class Compared(Record):
    """`row` is the line in the file, or the test's number."""

    row: int
    observed: float
    predicted: float
    ratio: float


class CalibrationResult(Result):
    bias: float
    cov: float
    bias_interval: tuple[float, float]
    cov_interval: tuple[float, float]
    distribution: dict[str, str | float]
    trends: dict[str, float]
    tests: list[Compared]

    _LEADING_FIGURES: ClassVar[dict[str, WorstEnd]] = {"bias": "greatest"}

    def figures(self) -> dict[str, Any]:
        return {"bias": self.bias, "cov": self.cov, "tests": len(self.tests)}

    def tables(self) -> Iterator[Table]:
        yield record_table("tests", [vars(row) for row in self.tests])
        yield Table("trends", ("against", "correlation"), list(self.trends.items()))

    def summary(self) -> list[tuple[str, str]]:
        return [
            ("Bias", "{:.4g} (95% interval {:.4g} to {:.4g})".format(self.bias, *self.bias_interval)),
            ("COV", "{:.1%} (95% interval {:.1%} to {:.1%})".format(self.cov, *self.cov_interval)),
            ("Tests", f"{len(self.tests):,}; the ratio is test over prediction"),
        ]
