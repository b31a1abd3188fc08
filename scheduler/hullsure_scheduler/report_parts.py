"""What Hullsure's other packages need of a report beyond its public attributes. None of it is promised."""

from hullsure.jobs.inputs import Inputs
from hullsure_scheduler._report import Report


def json_bytes(report: Report) -> bytes:
    """`Report.to_json()` in UTF-8, without a copy of what may be a very large text."""
    return report._text


def inputs_of(report: Report) -> Inputs | None:
    """What the job was run from, or None unless this process ran it."""
    return report._inputs
