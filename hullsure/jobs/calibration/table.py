"""The tests of a `calibration` job, written out or in a file."""

from collections import Counter
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from hullsure.errors import FieldError, InvalidJobError, quoted
from hullsure.formats.data_files import DataFiles
from hullsure.formats.schema import require_known
from hullsure.formats.table import DataTable, key_of, read_table
from hullsure.jobs._common.variables import checked_expression
from hullsure.probability.parser import NAME


class Comparison(NamedTuple):
    """The two expressions that are compared, and the columns that do not bear on them."""

    observed: str
    predicted: str
    ignore_columns: Sequence[str]

    @property
    def names(self) -> list[str]:
        return NAME.findall(f"{self.observed} {self.predicted}")


class Tests(NamedTuple):
    """Each test's place in its table, and the columns that are used."""

    rows: list[int]
    columns: dict[str, list[float]]


def written_tests(columns: dict[str, list[float]], comparison: Comparison) -> Tests:
    """The tests that a job itself lists."""
    if len({len(cells) for cells in columns.values()}) != 1:
        raise FieldError("needs columns of one length", "tests")
    return _checked_tests(columns, comparison, None, {})


def read_tests(file: str, comparison: Comparison, files: DataFiles) -> Tests:
    """The tests in a table."""
    keys = [key_of(name) for name in comparison.names]
    table = read_table(files, file, "tests", sparse=True, keys=keys, summarised=True)
    columns = dict(zip(table.columns, zip(*table.rows, strict=True), strict=True))
    respelt = _in_another_case(set(comparison.names), table.columns)
    columns |= {name: columns[column] for name, column in respelt.items()}
    return _checked_tests(columns, comparison, table, respelt)


def _checked_tests(
    cells_by_column: dict[str, Any], comparison: Comparison, table: DataTable | None, respelt: dict[str, str]
) -> Tests:
    count = len(next(iter(cells_by_column.values())))
    if count < 3:
        raise FieldError("needs at least three tests", "tests")

    def fault(problem: str, row: int, column: str | None = None) -> InvalidJobError | FieldError:
        return (
            table.invalid(problem, row, column)
            if table
            else FieldError(f"test {row + 1}: {problem}", "tests")
        )

    expressions = {
        key: checked_expression(getattr(comparison, key), cells_by_column, key)
        for key in ("observed", "predicted")
    }
    rows = table.lines if table else list(range(1, count + 1))
    columns = {name: list(cells_by_column[name]) for each in expressions.values() for name in each.names}
    for name in comparison.ignore_columns:
        require_known("column", name, cells_by_column, "ignore_columns")
        if name in columns:
            raise FieldError(f"has {quoted(name)}, which an expression uses", "ignore_columns")
    if table:
        used = {respelt.get(name, name): name for name in columns}
        table.warn_of_mixed_units(used)
        table.account(
            "table of tests",
            used,
            ignored=comparison.ignore_columns,
            advice="Every row counts as a test; list in `ignore_columns` those that do not bear on it.",
        )
    for name, cells in columns.items():
        for row, cell in enumerate(cells):
            if type(cell) not in (int, float):
                raise fault("has no value" if cell is None else f"{quoted(cell)} is not a number", row, name)
    arrays = {name: np.array(cells, float) for name, cells in columns.items()}
    for key, expression in expressions.items():
        with np.errstate(all="ignore"):
            values = expression(arrays) + np.zeros(count)
        if (odd := ~(np.isfinite(values) & (values > 0))).any():
            raise fault(f"{key} is {values[odd][0]:g}, and must be above 0", int(odd.argmax()))
    return Tests(rows, columns)


def _in_another_case(names: set[str], columns: list[str]) -> dict[str, str]:
    """The column for each name that has none of its own, if only one name and one column are alike."""
    by_name, by_column = ({each.lower(): each for each in group} for group in (names, columns))
    counts = Counter(each.lower() for each in (*names, *columns))
    return {by_name[key]: by_column[key] for key in by_name.keys() & by_column if counts[key] == 2}
