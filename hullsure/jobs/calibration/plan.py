"""The plan of a `calibration` job."""

from hullsure.jobs.calibration.prepare import PreparedCalibration
from hullsure.jobs.calibration.tasks import compare
from hullsure.planning.steps import Answer, Plan, Round, Task


def calibration_plan(prepared: PreparedCalibration) -> Plan[Answer]:
    job, tests = prepared.job, prepared.tests
    arguments = {
        "columns": tests.columns,
        "rows": tests.rows,
        "observed": job.observed,
        "predicted": job.predicted,
    }
    [found] = yield Round([Task(compare, arguments, 0.005)])
    warnings = [f"In some tests, {text}." for text in found["doubts"]]
    if found["drifts"]:
        warnings.append(
            f"The ratio changes with {', '.join(found['drifts'])}, so one bias does not serve all cases."
        )
    if len(tests.rows) < 10:
        warnings.append(f"With {len(tests.rows)} tests, the bias and the COV are rough; see their intervals.")
    return Answer(found["result"], warnings)
