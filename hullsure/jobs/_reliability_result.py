"""The result of a `reliability` job."""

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

    def tables(self) -> list[Table]:
        estimates = {name: {"mode": name} for name in self.modes} if self.modes else {"": {}}
        modes = [{"mode": name, **_figures(mode)} for name, mode in (self.modes or {}).items()]
        points = [
            {**estimates[name], "variable": variable, "design_point": value, "importance": share}
            for name, mode in (self.modes or {"": self}).items()
            if mode.design_point and mode.importance
            for (variable, value), share in zip(
                mode.design_point.items(), mode.importance.values(), strict=True
            )
        ]
        return [
            record_table(name, rows) for name, rows in (("modes", modes), ("design_points", points)) if rows
        ]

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
