"""A finished job's report as a page, from the store."""

from hullsure_scheduler import Report
from hullsure_scheduler.store.database import Database
from hullsure_scheduler.store.inputs import read_inputs
from hullsure_scheduler.store.queue import ConflictError, JobRow
from hullsure_scheduler.store.reports import read_report
from hullsure_scheduler.store.tables import UNFINISHED


def stored_page(database: Database, job: JobRow) -> str:
    from hullsure_api._html.page import html_report

    parts = None if job["status"] in UNFINISHED else read_report(database, job["id"])
    if parts is None:
        raise ConflictError(f"the job is {job['status']}, and has no result")
    with database.reading() as connection:
        inputs = read_inputs(connection, [job["id"]]).get(job["id"])
    return html_report(Report.from_json(b"".join(parts)), inputs, job["name"])
