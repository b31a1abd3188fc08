"""The result of a `reliability` job."""

from collections.abc import Iterator
from typing import Any, Literal

from hullsure.jobs._results import (
    Bounds,
    Record,
    Result,
    Table,
    bounds_summary,
    index_text,
    range_text,
    record_table,
)


class Estimate(Record):
    """The probability of one limit state, or of a system. What the method does not give is None."""

    pf: float
    beta: float | None
    evaluations: int

    interval: tuple[float, float] | None = None
    cov: float | None = None
    failures: int | None = None
    pf_is_upper_limit: bool = False

    design_point: dict[str, float] | None = None
    importance: dict[str, float] | None = None
    iterations: int | None = None


class ReliabilityResult(Estimate, Result):
    method: Literal["form", "monte_carlo"]
    modes: dict[str, Estimate] | None = None
    bounds: Bounds | None = None
    simple_bounds: Bounds | None = None
    undefined: int | None = None
    assumptions: list[str]

    def figures(self) -> dict[str, Any]:
        bounds = {"lower": self.bounds.lower, "upper": self.bounds.upper} if self.bounds else {}
        return _figures(self) | bounds

    def tables(self) -> Iterator[Table]:
        modes = [({"mode": name}, mode) for name, mode in (self.modes or {}).items()]
        if modes:
            yield record_table("modes", [label | _figures(mode) for label, mode in modes])
        points = [
            label | {"variable": name, "design_point": value, "importance": mode.importance[name]}
            for label, mode in modes or [({}, self)]
            if mode.design_point and mode.importance
            for name, value in mode.design_point.items()
        ]
        if points:
            yield record_table("design_points", points)

    def summary(self) -> list[tuple[str, str]]:
        below, above = ("below ", "above ") if self.pf_is_upper_limit else ("", "")
        lines = [("Pf", f"{below}{self.pf:.4e}"), ("β", above + index_text(self.beta))]
        if self.interval:
            lines.append(("95% interval", range_text(*self.interval)))
        if self.bounds and self.simple_bounds:
            lines += bounds_summary(self.bounds, self.simple_bounds)
        if self.method == "form":
            return [*lines, ("Method", f"FORM, {self.evaluations:,} evaluations")]
        spread = f", COV {self.cov:.2%}" if self.cov else ""
        return [
            *lines,
            ("Method", f"Monte Carlo, {self.failures:,} failures in {self.evaluations:,}{spread}"),
        ]


def _figures(estimate: Estimate) -> dict[str, Any]:
    figures: dict[str, Any] = {"pf": estimate.pf, "beta": estimate.beta}
    if estimate.interval:
        low, high = estimate.interval
        figures |= {"interval_low": low, "interval_high": high, "failures": estimate.failures}
    return figures
