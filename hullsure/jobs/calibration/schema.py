"""The `calibration` job: a formula against a table of tests."""

from collections import Counter
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import PrivateAttr

from hullsure.errors import FieldError, InvalidJobError, quoted
from hullsure.formats.data_files import DataFiles
from hullsure.formats.schema import ONE_OR_MORE, Formula, Name, require_known
from hullsure.formats.table import key_of, read_table
from hullsure.jobs._common.job import Job
from hullsure.jobs._common.variables import checked_expression
from hullsure.probability.parser import NAME


class CalibrationJob(Job):
    """`observed` and `predicted` are expressions in the columns of `tests`."""

    kind: Literal["calibration"] = "calibration"
    tests: str | dict[str, list[float]]
    observed: Formula
    predicted: Formula
    ignore_columns: Annotated[list[Name], ONE_OR_MORE] | None = None

    # Each test's place in its table, and the columns that are used.
    _rows: list[int] = PrivateAttr()
    _columns: dict[str, list[float]] = PrivateAttr()

    def model_post_init(self, context: object) -> None:
        table = None
        if isinstance(self.tests, dict):
            given: dict[str, Any] = self.tests
            if len({len(each) for each in given.values()}) != 1:
                raise FieldError("needs columns of one length", "tests")
        elif isinstance(context, DataFiles):
            keys = [key_of(name) for name in NAME.findall(f"{self.observed} {self.predicted}")]
            table = read_table(context, self.tests, "tests", sparse=True, keys=keys, summarised=True)
            given = dict(zip(table.columns, zip(*table.rows, strict=True), strict=True))
            respelt = self._in_another_case(table.columns)
            given |= {name: given[column] for name, column in respelt.items()}
        else:
            return
        count = len(next(iter(given.values())))
        if count < 3:
            raise FieldError("needs at least three tests", "tests")

        def fault(problem: str, row: int, column: str | None = None) -> InvalidJobError | FieldError:
            return (
                table.invalid(problem, row, column)
                if table
                else FieldError(f"test {row + 1}: {problem}", "tests")
            )

        expressions = {
            key: checked_expression(getattr(self, key), given, key) for key in ("observed", "predicted")
        }
        self._rows = table.lines if table else list(range(1, count + 1))
        self._columns = {name: list(given[name]) for each in expressions.values() for name in each.names}
        for name in self.ignore_columns or ():
            require_known("column", name, given, "ignore_columns")
            if name in self._columns:
                raise FieldError(f"has {quoted(name)}, which an expression uses", "ignore_columns")
        if table:
            used = {respelt.get(name, name): name for name in self._columns}
            table.warn_of_mixed_units(used)
            table.account(
                "table of tests",
                used,
                ignored=self.ignore_columns or (),
                advice="Every row counts as a test; list in `ignore_columns` those that do not bear on it.",
            )
        for name, cells in self._columns.items():
            for row, cell in enumerate(cells):
                if type(cell) not in (int, float):
                    raise fault(
                        "has no value" if cell is None else f"{quoted(cell)} is not a number", row, name
                    )
        arrays = {name: np.array(cells, float) for name, cells in self._columns.items()}
        for key, expression in expressions.items():
            with np.errstate(all="ignore"):
                values = expression(arrays) + np.zeros(count)
            if (odd := ~(np.isfinite(values) & (values > 0))).any():
                raise fault(f"{key} is {values[odd][0]:g}, and must be above 0", int(odd.argmax()))

    def _in_another_case(self, columns: list[str]) -> dict[str, str]:
        """The column for each name that has none of its own, if only one name and one column are alike."""
        names = set(NAME.findall(f"{self.observed} {self.predicted}"))
        by_name, by_column = ({each.lower(): each for each in group} for group in (names, columns))
        counts = Counter(each.lower() for each in (*names, *columns))
        return {by_name[key]: by_column[key] for key in by_name.keys() & by_column if counts[key] == 2}
