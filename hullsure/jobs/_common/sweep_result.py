"""The result of a job with a `sweep`."""

import json
from collections import Counter
from collections.abc import Iterator
from typing import Any, Generic, Literal, TypeVar

from hullsure.jobs._common.results import Record, Result, Table, amount_text, record_table, some_of

CaseResult = TypeVar("CaseResult", bound=Result)
# Of these, the least is the worst; of any other figure, the greatest.
SAFETY_FIGURES = ("beta", "hog_knm", "sag_knm")
_LEADING = (*SAFETY_FIGURES, "most_probable_extreme", "design_extreme", "bias")
_MISSED_LINES = 8


class Case(Record, Generic[CaseResult]):
    parameters: dict[str, Any]
    status: Literal["succeeded", "partial", "failed"]
    result: CaseResult | None
    warnings: list[str]
    error: str | None = None

    def __reduce__(self) -> tuple[Any, ...]:
        return _reduced(self)


class Ranked(Record):
    """Cases are numbered from 1."""

    case: int
    value: float


class SweepResult(Result, Generic[CaseResult]):
    cases: list[Case[CaseResult]]
    ranking: list[Ranked] | None = None

    def __reduce__(self) -> tuple[Any, ...]:
        return _reduced(self)

    def figures(self) -> dict[str, Any]:
        failed = sum(case.status == "failed" for case in self.cases)
        return {"cases": len(self.cases), "failed": failed, "missed": len(self._missed_by_case())}

    def missed_checks(self) -> list[str]:
        """Those that any case misses."""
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
        """None, since the summary of a sweep begins with its own."""
        return []

    def tables(self) -> Iterator[Table]:
        labels = [
            {"case": number} | {key: _cell(value) for key, value in case.parameters.items()}
            for number, case in enumerate(self.cases, 1)
        ]
        cases = list(zip(labels, self.cases, strict=True))
        outcomes = [label | _outcome(case) for label, case in cases]
        if missed := self._missed_by_case():
            outcomes = [
                label | {"status": row["status"], "missed": "; ".join(missed.get(number, ())) or None} | row
                for number, (label, row) in enumerate(zip(labels, outcomes, strict=True), 1)
            ]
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


def _outcome(case: Case[Any]) -> dict[str, Any]:
    return {"status": case.status, **(case.result.figures() if case.result else {"error": case.error})}


def _cell(value: Any) -> Any:
    return json.dumps(value, ensure_ascii=False) if isinstance(value, dict | list) else value
