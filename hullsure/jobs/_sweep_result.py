"""The result of a job with a `sweep`."""

import json
from collections.abc import Iterator
from typing import Any, Generic, Literal, TypeVar

from hullsure.jobs._results import Record, Result, Table, amount_text, record_table

CaseResult = TypeVar("CaseResult", bound=Result)
# Of these, the least is the worst; of any other figure, the greatest.
SAFETY_FIGURES = ("beta", "hog_knm", "sag_knm")
_LEADING = (*SAFETY_FIGURES, "most_probable_extreme", "design_extreme", "bias")


class Case(Record, Generic[CaseResult]):
    parameters: dict[str, Any]
    status: Literal["succeeded", "partial", "failed"]
    result: CaseResult | None
    warnings: list[str]
    error: str | None = None


class Ranked(Record):
    """Cases are numbered from 1."""

    case: int
    value: float


class SweepResult(Result, Generic[CaseResult]):
    cases: list[Case[CaseResult]]
    ranking: list[Ranked] | None = None

    def figures(self) -> dict[str, Any]:
        return {"cases": len(self.cases), "failed": sum(case.status == "failed" for case in self.cases)}

    def tables(self) -> Iterator[Table]:
        labels = [
            {"case": number} | {key: _cell(value) for key, value in case.parameters.items()}
            for number, case in enumerate(self.cases, 1)
        ]
        cases = list(zip(labels, self.cases, strict=True))
        outcomes = [label | _outcome(case) for label, case in cases]
        if self.ranking is not None:
            places = {each.case: place for place, each in enumerate(self.ranking, 1)}
            outcomes = [row | {"rank": places.get(number)} for number, row in enumerate(outcomes, 1)]
            outcomes.sort(key=lambda row: row["rank"] or len(cases) + 1)
        yield record_table("cases", outcomes)
        details: dict[str, list[dict[str, Any]]] = {}
        for label, case in cases:
            for table in case.result.tables() if case.result else ():
                rows = (label | dict(zip(table.columns, row, strict=True)) for row in table.rows)
                details.setdefault(table.name, []).extend(rows)
        yield from (record_table(name, rows) for name, rows in details.items())

    def summary(self) -> list[tuple[str, str]]:
        figures = self.figures()
        text = f"{figures['cases']:,}, of which {figures['failed']:,} failed"
        if partial := sum(case.status == "partial" for case in self.cases):
            text += f" and {partial:,} ran out of budget"
        lines = [("Cases", text)]
        for key, values in self._leading().items():
            found = [(value, number) for number, value in enumerate(values, 1) if value is not None]
            (least, first), (most, last) = min(found), max(found, key=lambda pair: pair[0])
            extent = f"from {amount_text(least)} in case {first:,} to {amount_text(most)} in case {last:,}"
            lines.append(("β" if key == "beta" else key, extent))
        return lines

    def _leading(self) -> dict[str, list[float | None]]:
        """The one or two figures that say most, with each case's value."""
        figures: list[dict[str, Any]] = [case.result.figures() if case.result else {} for case in self.cases]
        keys = dict.fromkeys(key for each in figures for key, value in each.items() if type(value) is float)
        chosen = [key for key in _LEADING if key in keys] or list(keys)
        return {key: [each.get(key) for each in figures] for key in chosen[:2]}


def _outcome(case: Case[Any]) -> dict[str, Any]:
    return {"status": case.status, **(case.result.figures() if case.result else {"error": case.error})}


def _cell(value: Any) -> Any:
    return json.dumps(value, ensure_ascii=False) if isinstance(value, dict | list) else value
