"""The one place where a kind of job is registered."""

from hullsure.jobs._kind import Kind, KindReport

_REGISTERED = (
    Kind("ship", inner_job_key="frame"),
    Kind("reliability", task_families=("reliability", "design_points", "sampling", "systems", "models")),
    Kind("frame", task_families=("frames", "frame_checks")),
    Kind("route", task_families=("routes",)),
    Kind("sea_state", task_families=("sea_states",)),
    Kind("long_term"),
    Kind("fatigue"),
    Kind("section", task_families=("sections",)),
    Kind("calibration"),
    Kind("optimise", inner_job_key="job"),
)
KINDS = {kind.name: kind for kind in _REGISTERED}


def report_of(result: object) -> KindReport:
    """The report of the kind that has this result."""
    return next(kind for kind in KINDS.values() if type(result).__name__ == f"{kind.stem}Result").report
