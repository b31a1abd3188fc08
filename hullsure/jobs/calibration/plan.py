"""The plan of a `calibration` job."""

from hullsure.jobs.calibration.prepare import PreparedCalibration
from hullsure.jobs.calibration.tasks import compare
from hullsure.planning.steps import Answer, Plan, call, reply


def calibration_plan(prepared: PreparedCalibration) -> Plan[Answer]:
    """Compare the formula with its tests in one task, and warn of what limits the use of its bias."""
    job, tests = prepared.job, prepared.tests
    comparison = yield from reply(
        call(
            compare,
            0.005,
            columns=tests.columns,
            rows=tests.rows,
            observed=job.observed,
            predicted=job.predicted,
        )
    )
    warnings = [f"In some tests, {text}." for text in comparison["doubts"]]
    if drifts := comparison["drifts"]:
        warnings.append(f"The ratio changes with {', '.join(drifts)}, so one bias does not serve all cases.")
    if len(tests.rows) < 10:
        warnings.append(f"With {len(tests.rows)} tests, the bias and the COV are rough; see their intervals.")
    return Answer(comparison["result"], warnings)
