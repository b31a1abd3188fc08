"""What the results of all job kinds are built from."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from pydantic import BaseModel, ConfigDict


class Table(NamedTuple):
    """A cell is text, a number or None."""

    name: str
    columns: Sequence[str]
    rows: Sequence[Sequence[Any]]


class Record(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)


class Bounds(Record):
    lower: float
    upper: float


class Interim(Record):
    """A sampled estimate after this many of its samples."""

    samples: int
    pf: float
    interval: tuple[float, float]


class Result(Record, ABC):
    """The answer to a job. A safety index or a return period that is infinite is None."""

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


def record_table(name: str, records: Sequence[dict[str, Any]]) -> Table:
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
    return "not finite" if beta is None else f"{beta:.4f}"


def amount_text(amount: float, unit: str = "") -> str:
    return f"{amount:,.0f} {unit}".strip() if abs(amount) >= 1e4 else f"{amount:.5g} {unit}".strip()


def range_text(low: float, high: float) -> str:
    return f"{low:.4e} to {high:.4e}"


def bounds_summary(bounds: Bounds, simple: Bounds, by: str = "ditlevsen") -> list[tuple[str, str]]:
    return [
        (f"{by.capitalize()} bounds", range_text(bounds.lower, bounds.upper)),
        ("Simple bounds", range_text(simple.lower, simple.upper)),
    ]
