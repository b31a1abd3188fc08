"""The finished cases of a sweep. They are kept as compressed JSON, a fiftieth of their size as objects."""

import math
import zlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, Protocol, Self

from pydantic_core import to_json

from hullsure.notes import Note, assumption_codes, code_of
from hullsure.planning.steps import UNFINISHED, Answer, Failure, Spent

_WARNINGS_SHOWN, _CASES_SHOWN = 10, 5
_FAILED = "case_failed"


class Rank(Protocol):
    """The key of the result by which cases are ranked. `greatest` is None if the least comes first."""

    @property
    def key(self) -> str: ...
    @property
    def greatest(self) -> str | None: ...


@dataclass
class _Concerned:
    """How many cases have a warning, and the numbers of the first few."""

    count: int = 0
    numbers: list[int] = field(default_factory=list)

    def add(self, count: int, numbers: list[int]) -> None:
        self.count += count
        self.numbers += numbers[: _CASES_SHOWN - len(self.numbers)]


@dataclass
class Cases:
    count: int = 0
    failed: int = 0
    first_error: str | None = None
    spent: set[Spent] = field(default_factory=set)
    rank: Rank | None = None
    assumption_codes: set[str] = field(default_factory=set)
    # Each case's value of the key that it is ranked by.
    _values: list[float | None] = field(default_factory=list)
    _pieces: list[bytes] = field(default_factory=list)
    _notes: dict[str, _Concerned] = field(default_factory=dict)

    @classmethod
    def of(
        cls, parameters: Sequence[dict[str, Any]], outcomes: Sequence[Answer | Failure], rank: Rank | None
    ) -> Self:
        cases, records = cls(len(outcomes)), []
        if rank:
            cases._values = [
                None if isinstance(each, Failure) else _number_at(each.result, rank.key) for each in outcomes
            ]
        for number, (values, outcome) in enumerate(zip(parameters, outcomes, strict=True), 1):
            records.append({"parameters": values, **cases._record(number, outcome)})
        cases._pieces = [zlib.compress(to_json(records, inf_nan_mode="null")[1:-1], level=1)]
        return cases

    def extend(self, later: "Cases") -> None:
        for text, concerned in later._notes.items():
            self._note(text, concerned.count, [self.count + number for number in concerned.numbers])
        self.count += later.count
        self.failed += later.failed
        self.first_error = self.first_error or later.first_error
        self.spent |= later.spent
        self.assumption_codes |= later.assumption_codes
        self._values += later._values
        self._pieces += later._pieces

    def json(self) -> Iterator[bytes]:
        """The sweep's `result`, in pieces that each end between two cases."""
        for number, piece in enumerate(self._pieces):
            yield (b"," if number else b'{"cases":[') + zlib.decompress(piece)
        if self.rank:
            ranked = [(number, value) for number, value in enumerate(self._values, 1) if value is not None]
            ranked.sort(key=lambda pair: pair[1], reverse=self.rank.greatest is not None)
            yield b'],"ranking":' + to_json([{"case": case, "value": value} for case, value in ranked]) + b"}"
        else:
            yield b"]}"

    def warnings(self) -> list[str]:
        # Failures first, then the warnings that concern the most cases.
        ranked = sorted(self._notes.items(), key=lambda note: (code_of(note[0]) != _FAILED, -note[1].count))
        warnings = [f"{self._which(concerned)}: {text}" for text, concerned in ranked[:_WARNINGS_SHOWN]]
        if (more := len(ranked) - _WARNINGS_SHOWN) > 0:
            warnings.append(f"{more:,} more warnings and errors are listed with their cases.")
        if self.rank and (unranked := self._values.count(None)):
            warnings.append(f"{unranked:,} of the cases have no finite {self.rank.key}, and are not ranked.")
        return warnings

    def _record(self, number: int, outcome: Answer | Failure) -> dict[str, Any]:
        if isinstance(outcome, Failure):
            self.failed += 1
            self.first_error = self.first_error or outcome.reason
            self._note(Note(f"Failed: {outcome.reason}.", _FAILED), 1, [number])
            if outcome == UNFINISHED:
                self.spent.add("seconds")
            return {"status": "failed", "result": None, "warnings": [], "error": outcome.reason}
        warnings = outcome.all_warnings()
        self.assumption_codes |= assumption_codes(outcome.result)
        for text in warnings:
            self._note(text, 1, [number])
        if outcome.spent:
            self.spent.add(outcome.spent)
        return {
            "status": "partial" if outcome.spent else "succeeded",
            "result": outcome.result,
            "warnings": warnings,
        }

    def _note(self, text: str, count: int, numbers: list[int]) -> None:
        if text not in self._notes:
            self._notes[text] = _Concerned()
        self._notes[text].add(count, numbers)

    def _which(self, concerned: _Concerned) -> str:
        if concerned.count == self.count:
            return "Every case"
        others = concerned.count - len(concerned.numbers)
        more = f" and {others:,} more" if others else ""
        return f"Case{'s' * (concerned.count > 1)} {', '.join(map(str, concerned.numbers))}{more}"


def _number_at(data: Any, key: str) -> float | None:
    """By a dotted path, in which a name may hold dots itself."""
    if not key:
        return float(data) if isinstance(data, int | float) and math.isfinite(data) else None
    parts = data if isinstance(data, dict) else dict(enumerate(data)) if isinstance(data, list) else {}
    found = (
        _number_at(part, key[len(str(name)) + 1 :])
        for name, part in parts.items()
        if f"{key}.".startswith(f"{name}.")
    )
    return next((number for number in found if number is not None), None)
