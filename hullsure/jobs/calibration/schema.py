"""The `calibration` job: a formula against a table of tests."""

from typing import Annotated, Literal

from hullsure.formats.schema import ONE_OR_MORE, Formula, Name
from hullsure.formats.validation import WILL_BE_PREPARED
from hullsure.jobs._common.job import Job
from hullsure.jobs.calibration.table import Comparison, written_tests


class CalibrationJob(Job):
    """`observed` and `predicted` are expressions in the columns of `tests`."""

    kind: Literal["calibration"] = "calibration"
    tests: str | dict[str, list[float]]
    observed: Formula
    predicted: Formula
    ignore_columns: Annotated[list[Name], ONE_OR_MORE] | None = None

    def model_post_init(self, context: object) -> None:
        if isinstance(self.tests, dict) and context is not WILL_BE_PREPARED:
            written_tests(self.tests, Comparison(self.observed, self.predicted, self.ignore_columns or ()))
