"""The result of a `reliability` job."""

import math
from collections.abc import Iterator
from typing import Any, Literal

from pydantic import Field

from hullsure.jobs._common.results import (
    Bounds,
    Interim,
    Record,
    Result,
    Table,
    bounds_summary,
    index_text,
    range_text,
    record_table,
)
from hullsure.jobs.reliability.estimate import (
    CorrelationEffects,
    DunnettSobel,
    EquivalentMargin,
    Estimate,
    ModelRuns,
    ModePair,
)

Estimator = Literal[
    "monte_carlo", "importance_sampling", "subset", "line_sampling", "conditional_expectation", "exact"
]
TITLES = {
    "auto": "Chosen for each condition",
    "form": "FORM",
    "sorm": "SORM",
    "fosm": "Mean-value FOSM",
    "exact": "Exact",
    "monte_carlo": "Monte Carlo",
    "importance_sampling": "Importance sampling",
    "subset": "Subset simulation",
    "line_sampling": "Line sampling",
    "conditional_expectation": "Conditional expectation",
}
# So that the value which a target asks for, typed back into the job, meets that target.
_TARGET_TOLERANCE = 1e-4


class ReachedTarget(Record):
    """`result` is that of the job with `vary` at `value`."""

    beta: float
    vary: str
    value: float
    result: "ReliabilityResult"


class ReliabilityResult(Estimate, Result):
    method: Literal["auto", "form", "sorm", "fosm"] | Estimator
    estimator: Estimator | None = None
    explanation: list[str] | None = None
    convergence: list[Interim] | None = None
    form: "ReliabilityResult | None" = None

    modes: dict[str, Estimate] | None = None
    bounds: Bounds | None = None
    simple_bounds: Bounds | None = None
    bounds_by: Literal["ditlevsen", "murotsu"] | None = None
    dunnett_sobel: DunnettSobel | None = None
    equivalent_margin: EquivalentMargin | None = None
    cut_sets: list[EquivalentMargin] | None = None
    mode_pairs: list[ModePair] | None = None
    correlation_sensitivities: CorrelationEffects | None = None

    conditions: "dict[str, ReliabilityResult] | None" = None
    share: float | None = None
    target: ReachedTarget | None = None
    undefined: int | None = None
    model_runs: ModelRuns | None = None
    assumptions: list[str] = Field(default_factory=list)

    def figures(self) -> dict[str, Any]:
        bounds = {"lower": self.bounds.lower, "upper": self.bounds.upper} if self.bounds else {}
        return _figures(self) | bounds | ({"target_value": self.target.value} if self.target else {})

    def missed_checks(self) -> list[str]:
        # Where no failure was sampled, β is only known to be above its value.
        if self.target and not self.pf_is_upper_limit and self._shortfall() > _TARGET_TOLERANCE:
            return [f"target of β {self.target.beta:g}"]
        return []

    def _shortfall(self) -> float:
        beta = math.copysign(math.inf, 0.5 - (self.pf or 0)) if self.beta is None else self.beta
        return self.target.beta - beta if self.target else 0.0

    def tables(self) -> Iterator[Table]:
        rows: dict[str, list[dict[str, Any]]] = {}
        for name, row in self._rows():
            rows.setdefault(name, []).append(row)
        return (record_table(name, records) for name, records in rows.items())

    def summary(self) -> list[tuple[str, str]]:
        below, above = ("below ", "above ") if self.pf_is_upper_limit else ("", "")
        lines = [("Pf", f"{below}{self.pf:.4e}"), ("β", above + index_text(self.beta))]
        if self.interval:
            lines.append(("95% interval", range_text(*self.interval)))
        if self.bounds and self.simple_bounds:
            lines += bounds_summary(self.bounds, self.simple_bounds, self.bounds_by or "ditlevsen")
        if self.target:
            lines.append((f"For β = {self.target.beta:g}", f"{self.target.vary} = {self.target.value:.6g}"))
        lines.append(("Method", self._method_text()))
        return lines + [("", sentence) for sentence in self.explanation or ()]

    def _method_text(self) -> str:
        method = self.estimator or self.method
        spread = f", COV {self.cov:.2%}" if self.cov else ""
        if method == "monte_carlo" and self.failures is not None:
            return f"Monte Carlo, {self.failures:,} failures in {self.samples or self.evaluations:,}{spread}"
        return TITLES[method] + (f", {self.evaluations:,} evaluations{spread}" if self.evaluations else "")

    def _rows(self) -> Iterator[tuple[str, dict[str, Any]]]:
        """Each row with the name of its table, the table most worth reading first."""
        if self.target:
            yield from (row for row in self.target.result._rows() if row[0] == "partial_factors")
        for name, condition in (self.conditions or {}).items():
            yield "conditions", {"condition": name, "share": condition.share} | condition.figures()
            yield from ((table, {"condition": name} | row) for table, row in condition._rows())
        for name, mode in (self.modes or {}).items():
            yield "modes", {"mode": name} | _figures(mode)
        linearised = self.form if self.form and self.form.modes else self
        for name, mode in (linearised.modes or {}).items():
            yield from ((table, {"mode": name} | row) for table, row in _variable_rows(mode))
        yield from _variable_rows(self)
        for pair in linearised.mode_pairs or ():
            first, second = pair.modes
            yield "mode_pairs", {"first": first, "second": second, **pair.model_dump(exclude={"modes"})}
        if effects := self.correlation_sensitivities:
            for effect in effects.measures:
                label = {"measure": effect.measure, "modes": " & ".join(effect.modes)}
                for (first, second, _), entry in zip(effects.pairs, effect.entries, strict=True):
                    yield (
                        "correlation_sensitivities",
                        label | {"first": first, "second": second, "entry": entry},
                    )


def _variable_rows(estimate: Estimate) -> Iterator[tuple[str, dict[str, Any]]]:
    for name, sensitivity in (estimate.sensitivities or {}).items():
        yield "sensitivities", {"variable": name, **sensitivity.model_dump()}
    point, importance = estimate.design_point or {}, estimate.importance or {}
    for name, value in point.items():
        yield "design_points", {"variable": name, "design_point": value, "importance": importance[name]}
    for name, factor in (estimate.partial_factors or {}).items():
        yield "partial_factors", {"variable": name, "design_point": point[name], "partial_factor": factor}
    for number, other in enumerate(estimate.design_points or (), 1):
        for name, value in other.design_point.items():
            yield "all_design_points", {"point": number, "beta": other.beta, "variable": name, "value": value}


def _figures(estimate: Estimate) -> dict[str, Any]:
    figures: dict[str, Any] = {"pf": estimate.pf, "beta": estimate.beta}
    if estimate.interval:
        low, high = estimate.interval
        figures |= {"interval_low": low, "interval_high": high, "failures": estimate.failures}
    return figures
