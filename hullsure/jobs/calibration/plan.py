"""The plan of a `calibration` job."""

from hullsure.jobs.calibration.schema import CalibrationJob
from hullsure.jobs.calibration.tasks import compare
from hullsure.planning.steps import Answer, Plan, Round, Task


def calibration_plan(job: CalibrationJob) -> Plan[Answer]:
    arguments = {
        "columns": job._columns,
        "rows": job._rows,
        "observed": job.observed,
        "predicted": job.predicted,
    }
    [found] = yield Round([Task(compare, arguments, 0.005)])
    warnings = [f"In some tests, {text}." for text in found["doubts"]]
    if found["drifts"]:
        warnings.append(
            f"The ratio changes with {', '.join(found['drifts'])}, so one bias does not serve all cases."
        )
    if len(job._rows) < 10:
        warnings.append(f"With {len(job._rows)} tests, the bias and the COV are rough; see their intervals.")
    return Answer(found["result"], warnings)
