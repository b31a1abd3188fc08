"""From a `calibration` job to its tests."""

from dataclasses import dataclass

from hullsure.formats.data_files import DataFiles
from hullsure.jobs.calibration.schema import CalibrationJob
from hullsure.jobs.calibration.table import Comparison, Tests, read_tests, written_tests


@dataclass(frozen=True)
class PreparedCalibration:
    """A `calibration` job with the tests that its expressions use."""

    job: CalibrationJob
    tests: Tests


def prepare_calibration(job: CalibrationJob, files: DataFiles) -> PreparedCalibration:
    """Read the tests, and check that each has an observed and a predicted value above 0."""
    comparison = Comparison(job.observed, job.predicted, job.ignore_columns or ())
    if isinstance(job.tests, str):
        return PreparedCalibration(job, read_tests(job.tests, comparison, files))
    return PreparedCalibration(job, written_tests(job.tests, comparison))
