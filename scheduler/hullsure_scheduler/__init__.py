"""Run Hullsure's jobs on a pool of workers. Modules whose names begin with an underscore are private."""

from hullsure.jobs.loading import check
from hullsure_scheduler._report import JobFailedError, Progress, Report, RunRecord
from hullsure_scheduler._run import run

__all__ = ["JobFailedError", "Progress", "Report", "RunRecord", "check", "run"]
