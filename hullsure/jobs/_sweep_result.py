"""The result of a job with a `sweep`."""

import json
from collections.abc import Iterator
from typing import Any, Generic, Literal, TypeVar

from hullsure.jobs._results import Record, Result, Table, record_table

CaseResult = TypeVar("CaseResult", bound=Result)


class Case(Record, Generic[CaseResult]):
    parameters: dict[str, Any]
    status: Literal["succeeded", "partial", "failed"]
    result: CaseResult | None
    warnings: list[str]
    error: str | None = None


class SweepResult(Result, Generic[CaseResult]):
    cases: list[Case[CaseResult]]

    def figures(self) -> dict[str, Any]:
        return {"cases": len(self.cases), "failed": sum(case.status == "failed" for case in self.cases)}

    def tables(self) -> Iterator[Table]:
        labels = [
            {"case": number} | {key: _cell(value) for key, value in case.parameters.items()}
            for number, case in enumerate(self.cases, 1)
        ]
        cases = list(zip(labels, self.cases, strict=True))
        yield record_table("cases", [label | _outcome(case) for label, case in cases])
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
        return [("Cases", text)]


def _outcome(case: Case[Any]) -> dict[str, Any]:
    return {"status": case.status, **(case.result.figures() if case.result else {"error": case.error})}


def _cell(value: Any) -> Any:
    return json.dumps(value, ensure_ascii=False) if isinstance(value, dict | list) else value
