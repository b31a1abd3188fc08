"""The result of a job with a `sweep`."""

from collections import Counter
from collections.abc import Iterator
from typing import Any, Generic, Literal, NamedTuple, TypeVar

from hullsure.jobs._common.results import (
    Record,
    Result,
    Table,
    WorstEnd,
    amount_text,
    cell_of,
    record_table,
    some_of,
)

CaseResult = TypeVar("CaseResult", bound=Result)
_MOST_LEADING = 2
_MISSED_LINES = 8


class Case(Record, Generic[CaseResult]):
    """One case of a sweep: its swept values, and its result or its error."""

    parameters: dict[str, Any]
    status: Literal["succeeded", "partial", "failed"]
    result: CaseResult | None
    warnings: list[str]
    error: str | None = None

    def __reduce__(self) -> tuple[Any, ...]:
        return _reduced(self)


class Ranked(Record):
    """A case, numbered from 1, with the value by which it is ranked."""

    case: int
    value: float


class SweepResult(Result, Generic[CaseResult]):
    """The cases of a sweep in their order, and their ranking if the job has a `rank`."""

    cases: list[Case[CaseResult]]
    ranking: list[Ranked] | None = None

    def __reduce__(self) -> tuple[Any, ...]:
        return _reduced(self)

    def figures(self) -> dict[str, Any]:
        failed = sum(case.status == "failed" for case in self.cases)
        return {"cases": len(self.cases), "failed": failed, "missed": len(self._missed_by_case())}

    def missed_checks(self) -> list[str]:
        """The checks and targets that any case misses."""
        return list(dict.fromkeys(check for checks in self._missed_by_case().values() for check in checks))

    def _missed_by_case(self) -> dict[int, list[str]]:
        """The checks that are missed, by the number of the case."""
        results = ((number, case.result) for number, case in enumerate(self.cases, 1) if case.result)
        return {number: missed for number, result in results if (missed := result.missed_checks())}

    def _worst_miss(self) -> int | None:
        """The number of the case that misses its checks by most."""
        results = {number: self.cases[number - 1].result for number in self._missed_by_case()}
        shortfalls = {number: result._shortfall() for number, result in results.items() if result}
        return max(shortfalls, key=shortfalls.__getitem__, default=None)

    def _verdict_lines(self) -> list[tuple[str, str]]:
        """No lines, since the summary of a sweep begins with the checks that its cases miss."""
        return []

    def tables(self) -> Iterator[Table]:
        labels = [
            {"case": number} | {key: cell_of(value) for key, value in case.parameters.items()}
            for number, case in enumerate(self.cases, 1)
        ]
        yield record_table("cases", self._case_rows(labels))
        details: dict[str, list[dict[str, Any]]] = {}
        for label, case in zip(labels, self.cases, strict=True):
            for table in case.result.tables() if case.result else ():
                rows = (label | dict(zip(table.columns, row, strict=True)) for row in table.rows)
                details.setdefault(table.name, []).extend(rows)
        yield from (record_table(name, rows) for name, rows in details.items())

    def _case_rows(self, labels: list[dict[str, Any]]) -> list[dict[str, Any]]:
        """A row for each case, which begins with its label. If there is a ranking, it sets their order."""
        missed = self._missed_by_case()
        rows = []
        for number, (label, case) in enumerate(zip(labels, self.cases, strict=True), 1):
            verdict: dict[str, str | None] = {"status": case.status}
            if missed:
                verdict["missed"] = "; ".join(missed.get(number, ())) or None
            rows.append(label | verdict | (case.result.figures() if case.result else {"error": case.error}))
        if self.ranking is None:
            return rows
        places = {ranked.case: place for place, ranked in enumerate(self.ranking, 1)}
        ranked_rows = [row | {"rank": places.get(number)} for number, row in enumerate(rows, 1)]
        return sorted(ranked_rows, key=lambda row: row["rank"] or len(rows) + 1)

    def summary(self) -> list[tuple[str, str]]:
        missed = self._missed_by_case()
        statuses = Counter(case.status for case in self.cases)
        counts = {
            "missed a check or a target": len(missed),
            "could not be computed": statuses["failed"],
            "ran out of budget": statuses["partial"],
        }
        text = ", ".join(f"{count:,} {what}" for what, count in counts.items() if count)
        lines = [
            *_missed_lines(missed),
            ("Cases", f"{len(self.cases):,}" + (f", of which {text}" if text else ", all computed")),
        ]
        for name, values, _ in leading_figures(self):
            numbered = [(value, number) for number, value in enumerate(values, 1) if value is not None]
            (least, first), (most, last) = min(numbered), max(numbered, key=lambda pair: pair[0])
            extent = f"from {amount_text(least)} in case {first:,} to {amount_text(most)} in case {last:,}"
            lines.append(("β" if name == "beta" else name, extent))
        return lines


class LeadingFigure(NamedTuple):
    """A figure with its value in each case of a sweep, and its end at which a case is worst."""

    name: str
    values: list[float | None]
    worst: WorstEnd


def leading_figures(sweep: SweepResult[Any]) -> list[LeadingFigure]:
    """The one or two figures that say most: those that the cases' kind names, or else its first."""
    results: list[Result | None] = [case.result for case in sweep.cases]
    named = next((result._LEADING_FIGURES for result in results if result), {})
    rows = [result.figures() if result else {} for result in results]
    numeric = dict.fromkeys(name for row in rows for name, value in row.items() if type(value) is float)
    names = [name for name in named if name in numeric] or list(numeric)
    return [
        LeadingFigure(name, [row.get(name) for row in rows], named.get(name, "greatest"))
        for name in names[:_MOST_LEADING]
    ]


def _reduced(record: Record) -> tuple[Any, ...]:
    """For pickle, which cannot find a class such as `Case[FrameResult]` by its name."""
    generic = record.__pydantic_generic_metadata__
    return _empty, (generic["origin"] or type(record), generic["args"]), record.__getstate__()


def _empty(generic: Any, arguments: tuple[type, ...]) -> object:
    return object.__new__(generic[arguments] if arguments else generic)


def _missed_lines(missed_by_case: dict[int, list[str]]) -> list[tuple[str, str]]:
    """A line for each check that is missed, with the cases that miss it."""
    cases: dict[str, list[str]] = {}
    for number, checks in missed_by_case.items():
        for check in checks:
            cases.setdefault(check, []).append(str(number))
    lines = [
        ("MISSED", f"{check}, in {'cases' if len(numbers) > 1 else 'case'} {some_of(numbers, between=', ')}")
        for check, numbers in cases.items()
    ]
    if (more := len(lines) - _MISSED_LINES) > 0:
        lines[_MISSED_LINES:] = [("MISSED", f"{more:,} more, which the table of cases names")]
    return lines
