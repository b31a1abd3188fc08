"""Expand a job's `sweep` into its cases."""

import itertools
import math
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from hullsure.errors import FieldError, InvalidJobError, below, quoted
from hullsure.formats.data_files import DataFiles
from hullsure.formats.document import field_name
from hullsure.formats.table import DataTable, is_remark, key_of, read_table
from hullsure.formats.validation import validate
from hullsure.jobs._common.fields import (
    overlapping,
    replaced,
    resolve,
    respelt,
    with_checked_parts,
    with_rows,
)
from hullsure.jobs._common.job import Budget, Range, Rank
from hullsure.jobs._common.preparing import PreparedJob
from hullsure.jobs._kind import Kind
from hullsure.limits import Limit
from hullsure.notes import reworded

# Checked cases are kept until their text would be this long: about 20,000 small ones.
_KEPT_CHARACTERS = 10_000_000
# Headings that people give to a column of labels, the most telling first.
_NAMES_OF_CASES = ("name", "case_name", "scenario", "case", "run", "id", "case_id", "case_no", "no", "nr")


class Sweep:
    """The cases of a job: the rows of a table, or the product of the swept values, the last varying fastest.

    Attributes:
        size: The number of cases.
        rank: How the cases are ranked, if they are.
        budget: What all the cases together may spend.
    """

    def __init__(self, kind: Kind, data: dict[str, Any], files: DataFiles) -> None:
        self._kind, self._files = kind, files
        self._base = {key: value for key, value in data.items() if key != "sweep"}
        self._table: DataTable | None = None
        # A sweep has either the rows of a table, or axes whose product is taken.
        self._rows: list[list[Any]] = []
        self._axes: list[Sequence[Any]] = []
        if isinstance(swept := data["sweep"], str):
            self._table, keys, self._rows = _read_cases(swept, kind, self._base, files)
            self.size = len(self._rows)
        elif isinstance(swept, dict) and swept:
            keys, self._axes = list(swept), _axes_of(swept)
            self.size = math.prod(map(len, self._axes))
        else:
            problem = "must give fields and their values, as variables.R.mean: [50, 60], or name a CSV file"
            raise FieldError(problem, "sweep")
        Limit.SWEEP_CASES.check(self.size, "sweep")
        self._base, self._paths = with_rows(self._base, keys, files), {}
        for key in keys:
            with below("sweep", key):
                self._paths[key] = resolve(key, self._base)
        if overlap := overlapping(self._paths):
            raise FieldError(f"is part of {overlap[1]}, which is swept too", "sweep", overlap[0])
        with below("rank"):
            self.rank = None if data.get("rank") is None else validate(Rank, data["rank"])
        self.budget = _whole_budget(self._base.get("budget"), self.size)
        if self.budget and self.budget.samples:
            # Equal shares keep each case's answer independent of the order in which the cases run.
            self._base["budget"] = {"samples": self.budget.samples // self.size}
        # A measure of the time and memory that one case takes to check and to hold.
        self.case_characters = len(repr(self._base))
        self._kept: list[tuple[dict[str, Any], PreparedJob]] = []

    def check(self, *, keep: bool) -> None:
        """Check every case. Those that are not kept are made again in their turn, to bound the memory."""
        cases = self._cases(0)
        self._kept = list(itertools.islice(cases, _KEPT_CHARACTERS // self.case_characters if keep else 0))
        for _ in cases:
            pass

    def __iter__(self) -> Iterator[tuple[dict[str, Any], PreparedJob]]:
        """Each case's parameters and prepared job."""
        return itertools.chain(self._kept, self._cases(len(self._kept)))

    def parameters(self, first: int) -> Iterator[dict[str, Any]]:
        """The swept values of each case, from the case with this index on."""
        rows: Iterable[Sequence[Any]] = self._rows if self._table else itertools.product(*self._axes)
        return (dict(zip(self._paths, row, strict=True)) for row in itertools.islice(rows, first, None))

    def _cases(self, first: int) -> Iterator[tuple[dict[str, Any], PreparedJob]]:
        base = self._base
        for number, parameters in enumerate(self.parameters(first), first):
            data = base
            for key, value in parameters.items():
                data = replaced(data, self._paths[key], value)
            try:
                prepared = self._kind.validate_and_prepare(data, self._files)
            except FieldError as error:
                blamed = self._blame(error, parameters)
                if self._table and blamed.path[:1] == ("sweep",):
                    raise self._table.invalid(blamed.problem, number, str(blamed.path[1])) from None
                raise blamed from None
            if base is self._base:
                base = with_checked_parts(data, prepared.job, list(self._paths.values()))
            yield parameters, prepared

    def _blame(self, error: FieldError, parameters: dict[str, Any]) -> FieldError:
        """The error of a case: at the swept key that caused it, or else with the case named if it matters."""
        for key, path in self._paths.items():
            if error.path[: len(path)] == path:
                inner = field_name(error.path[len(path) :])
                problem = reworded(error.problem, f"{inner}: {error.problem}") if inner else error.problem
                return FieldError(problem, "sweep", key)
            if error.path == path[:1] and path[0] not in self._base:
                return FieldError(error.problem, "sweep", key)
        try:
            self._kind.validate_and_prepare(self._base, self._files)
        except FieldError as unswept:
            if (unswept.path, unswept.problem) == (error.path, error.problem):
                return error
        case = ", ".join(f"{key} = {quoted(value)}" for key, value in parameters.items())
        problem = reworded(error.problem, f"{error.problem} (in the sweep's case {case})")
        return FieldError(problem, *error.path)


def _read_cases(
    file: str, kind: Kind, base: dict[str, Any], files: DataFiles
) -> tuple[DataTable, list[str], list[list[Any]]]:
    """A table of cases, the keys that its columns sweep, and each row's values of those."""
    names = [key for key in _NAMES_OF_CASES if key not in kind.schema.model_fields]
    table = read_table(files, file, "sweep", names=names)
    fields = _fields_of(table.columns, names, base)
    if not fields:
        raise InvalidJobError("has only remarks, and no field", file=file, line=table.header)
    table.warn_of_mixed_units(fields)
    table.account("cases of a sweep", fields)
    keys = list(fields.values())
    if len(set(keys)) < len(keys):
        raise InvalidJobError("two columns give the same field", file=file, line=table.header)
    is_swept = [column in fields for column in table.columns]
    return table, keys, [list(itertools.compress(row, is_swept)) for row in table.rows]


def _axes_of(swept: dict[str, Any]) -> list[Sequence[Any]]:
    """The values of each swept key."""
    axes = [_axis(key, values) for key, values in swept.items()]
    # The cases are counted before any range is spelt out.
    size = 1
    for axis in axes:
        size *= axis.count if isinstance(axis, Range) else len(axis)
        Limit.SWEEP_CASES.check(size, "sweep")
    return [axis.spaced() if isinstance(axis, Range) else axis for axis in axes]


def _fields_of(columns: list[str], names: list[str], base: dict[str, Any]) -> dict[str, str]:
    """The field that each column gives. One that is among the `names` labels the cases, if no other does."""
    naming = [column for name in names for column in columns if key_of(column) == name]
    others = [column for column in columns if not is_remark(column) and column not in naming]
    fields = {column: respelt(column, base) for column in others}
    if fields and naming and "label" not in fields.values():
        fields[naming[0]] = "label"
    return {column: fields[column] for column in columns if column in fields}


def _whole_budget(written: Any, cases: int) -> Budget | None:
    with below("budget"):
        budget = None if written is None else validate(Budget, written)
    if budget and budget.samples and budget.samples < cases:
        raise FieldError(
            f"is shared by {cases:,} cases, and leaves less than one for each", "budget", "samples"
        )
    return budget


def _axis(key: str, values: Any) -> Range | list[Any]:
    if isinstance(values, dict):
        with below("sweep", key):
            axis = validate(Range, values)
            Limit.SWEEP_CASES.check(axis.count, "count")
        return axis
    if not isinstance(values, list) or not values:
        raise FieldError("must be a list of values, or {start, stop, count}", "sweep", key)
    return values
