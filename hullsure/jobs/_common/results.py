"""What the results of all job kinds are built from."""

import json
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from functools import cache
from typing import Any, ClassVar, ForwardRef, Literal, NamedTuple, get_args

from pydantic import BaseModel, ConfigDict

from hullsure.display import as_html, as_text, cell_text

# Kept in a result's `__dict__`, as a cached property is. Pydantic copies and pickles them with the fields,
# but neither dumps nor compares them, and they cost nothing when a result is built.
_WARNINGS, _PARTIAL = "_warnings", "_partial"
_FIGURES_SHOWN = 6
WorstEnd = Literal["least", "greatest"]


class Table(NamedTuple):
    """A named table of a result, in which a cell is text, a number or None."""

    name: str
    columns: Sequence[str]
    rows: Sequence[Sequence[Any]]


class Record(BaseModel):
    """An immutable part of a result."""

    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)


class Bounds(Record):
    """The least and the greatest that a probability of failure can be."""

    lower: float
    upper: float


class Interim(Record):
    """A sampled estimate after this many of its samples."""

    samples: int
    pf: float
    interval: tuple[float, float]


class Result(Record, ABC):
    """The answer to a job. A safety index or a return period that is infinite is None."""

    # The `figures` that say most of a sweep, in order, each with its end at which a case is worst.
    _LEADING_FIGURES: ClassVar[dict[str, WorstEnd]] = {"beta": "least"}

    @property
    def warnings(self) -> list[str]:
        """What must be known before the numbers are used. A result inside another has those of the whole."""
        return list(vars(self).get(_WARNINGS, ()))

    @property
    def status(self) -> Literal["succeeded", "partial"]:
        """How the job ended: `partial` if its budget ran out, or if cases of a sweep failed."""
        return "partial" if vars(self).get(_PARTIAL) else "succeeded"

    def to_dict(self) -> dict[str, Any]:
        """The result as plain data, which is the `result` of the job's report."""
        return self.model_dump(mode="json", by_alias=True, exclude_unset=True)

    @abstractmethod
    def figures(self) -> dict[str, Any]:
        """The main numbers, as one row of a table."""

    @abstractmethod
    def tables(self) -> Iterator[Table]:
        """The details, with the table that is most worth reading first."""

    @abstractmethod
    def summary(self) -> list[tuple[str, str]]:
        """The answer in words, as labels and their text."""

    def missed_checks(self) -> list[str]:
        """The names of the rule checks and targets that this result does not meet."""
        return []

    def _shortfall(self) -> float:
        """How badly it misses its checks, on a scale that ranks the results of one kind."""
        return len(self.missed_checks())

    def _verdict_lines(self) -> list[tuple[str, str]]:
        """What goes before the summary wherever a person reads it."""
        missed = self.missed_checks()
        return [("MISSED", some_of(missed))] if missed else []

    def _attachments(self) -> dict[str, bytes]:
        """Files to write beside the tables, by name."""
        return {}

    def _shown_lines(self) -> list[tuple[str, str]]:
        lines = [*self._verdict_lines(), *self.summary()]
        if self.status == "partial":
            return [("PARTIAL", "This is less than was asked for; see the warnings."), *lines]
        return lines

    def _first_table(self) -> Table | None:
        return next(iter(self.tables()), None)

    def _repr_html_(self) -> str:
        return as_html(type(self).__name__, self._shown_lines(), self.warnings, self._first_table())

    def __str__(self) -> str:
        return as_text(self._shown_lines(), self.warnings)

    def __repr__(self) -> str:
        figures = [f"{key}={cell_text(value)}" for key, value in self.figures().items()]
        parts = ["PARTIAL"] if self.status == "partial" else []
        if missed := self.missed_checks():
            parts.append(f"MISSED {len(missed):,}")
        parts += [some_of(figures, most=_FIGURES_SHOWN, between=", "), f"warnings={len(self.warnings)}"]
        return f"<{type(self).__name__} {', '.join(parts)}>"


def qualify(result: Result, warnings: Sequence[str], *, partial: bool, within: bool = True) -> None:
    """Give a result its warnings and status, and give them to the results `within` it too."""
    fields = result.__dict__
    fields[_WARNINGS] = warnings
    if partial:
        fields[_PARTIAL] = True
    for name in _fields_with_results(type(result)) if within else ():
        if fields[name] is not None:
            for inner in _results_in(fields[name]):
                qualify(inner, warnings, partial=partial)


def _results_in(part: object) -> Iterator[Result]:
    if isinstance(part, Result):
        yield part
    elif isinstance(part, Record):
        for name in _fields_with_results(type(part)):
            yield from _results_in(getattr(part, name))
    elif isinstance(part, dict | list | tuple):
        for inner in part.values() if isinstance(part, dict) else part:
            yield from _results_in(inner)


@cache
def _fields_with_results(record: type[Record]) -> list[str]:
    """The fields that may hold a result at any depth, so that long lists of numbers are not searched."""
    return [
        name for name, field in record.model_fields.items() if _may_hold_result(field.annotation, {record})
    ]


def _may_hold_result(annotation: Any, seen: set[type]) -> bool:
    if isinstance(annotation, type) and issubclass(annotation, Record):
        if issubclass(annotation, Result) or annotation in seen:
            return True
        fields = annotation.model_fields.values()
        return any(_may_hold_result(field.annotation, seen | {annotation}) for field in fields)
    return isinstance(annotation, ForwardRef) or any(
        _may_hold_result(argument, seen) for argument in get_args(annotation)
    )


def cell_of(value: object) -> object:
    """A value of a job as the cell of a table: a mapping or a list becomes its JSON text."""
    return json.dumps(value, ensure_ascii=False) if isinstance(value, dict | list) else value


def record_table(name: str, records: Sequence[dict[str, Any]]) -> Table:
    """A table with a row for each record, and a column for each key that any of them has."""
    columns = list(dict.fromkeys(column for record in records for column in record))
    return Table(name, columns, [[record.get(column) for column in columns] for record in records])


def some_of(texts: Sequence[str], *, most: int = 6, between: str = "; ") -> str:
    """The first few, and how many more there are.

    >>> some_of(["deck", "side", "keel"], most=2)
    'deck; side; and 1 more'
    """
    more = [f"and {len(texts) - most:,} more"] if len(texts) > most else []
    return between.join([*texts[:most], *more])


def index_text(beta: float | None) -> str:
    """A safety index as a summary writes it."""
    return "not finite" if beta is None else f"{beta:.4f}"


def amount_text(amount: float, unit: str = "") -> str:
    """A quantity as a summary writes it: to five figures, or in whole numbers if it is large."""
    return f"{amount:,.0f} {unit}".strip() if abs(amount) >= 1e4 else f"{amount:.5g} {unit}".strip()


def range_text(low: float, high: float) -> str:
    """A range of probabilities as a summary writes it."""
    return f"{low:.4e} to {high:.4e}"


def bounds_summary(bounds: Bounds, simple: Bounds, by: str = "ditlevsen") -> list[tuple[str, str]]:
    """The lines of a summary for the narrow bounds, which are named for their author, and the simple."""
    return [
        (f"{by.capitalize()} bounds", range_text(bounds.lower, bounds.upper)),
        ("Simple bounds", range_text(simple.lower, simple.upper)),
    ]
