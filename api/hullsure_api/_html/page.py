"""Fill the report's template, for a job of any kind. The template escapes users' text."""

import hashlib
import re
from functools import cache
from typing import Any, NamedTuple

import jinja2
from markupsafe import Markup, escape

from hullsure.formats.job_text import job_text
from hullsure.jobs import SweepResult, Table
from hullsure.jobs.findings import (
    Findings,
    assumptions_of,
    findings_of,
    inner_job_files,
    methods_of,
    trust_in_release,
)
from hullsure.jobs.inputs import Inputs
from hullsure_api._summary import cell_text, ending_of
from hullsure_scheduler import Report

_ROWS, _CASES, _JOB_CHARACTERS = 20, 100, 60_000
# The columns that fit on a printed page.
_WIDEST = 14


class _Grid(NamedTuple):
    name: str
    columns: list[str]
    numeric: list[bool]
    rows: list[list[str]]
    more: int


@cache
def _template() -> jinja2.Template:
    loader = jinja2.PackageLoader("hullsure_api._html", ".")
    options: dict[str, Any] = {
        "trim_blocks": True,
        "lstrip_blocks": True,
        "undefined": jinja2.StrictUndefined,
    }
    environment = jinja2.Environment(loader=loader, autoescape=True, **options)
    environment.filters["unbroken"] = _unbroken
    return environment.get_template("report.html")


def _unbroken(text: str) -> Markup:
    """A line may not end inside a number such as 1e-07."""
    return Markup(re.sub(r"\d[\d.]*e-\d+", r'<span class="unbroken">\g<0></span>', str(escape(text))))


def html_report(report: Report, inputs: Inputs | None, name: str | None = None) -> str:
    """A store from before inputs were kept has none."""
    result, label = report.result, inputs.job.get("label") if inputs else None
    findings = findings_of(result, inputs) if result else Findings()
    files = inputs.files if inputs else {}
    values = _shown(findings) | {
        "report": report,
        "ending": ending_of(report),
        "title": name if label is None else label,
        "trust": [*trust_in_release(report.run.versions), *findings.trust] if result else [],
        "assumptions": assumptions_of(result) if result else [],
        "methods": methods_of(result, report.assumption_codes) if result else [],
        "job": _shortened(job_text(inputs.job)) if inputs else None,
        "files": [(file, len(data), hashlib.sha256(data).hexdigest()) for file, data in files.items()],
        "inner_jobs": {file: _shortened(text) for file, text in inner_job_files(inputs).items()}
        if inputs
        else {},
        "case": None,
    }
    if isinstance(result, SweepResult):
        values["tables"] = [_grid(table, _CASES) for table in findings.tables]
    if case := findings.case:
        values["case"] = _shown(case.findings) | {
            "title": case.title,
            "parameters": job_text(case.parameters),
        }
    return _template().render(values)


def _shown(findings: Findings) -> dict[str, Any]:
    grids = (_grid(table, _ROWS) for table in findings.tables)
    return {
        "answer": findings.answer,
        "trust": findings.trust,
        "pictures": findings.pictures,
        "tables": [grid for grid in grids if len(grid.columns) <= _WIDEST],
    }


def _grid(table: Table, most: int) -> _Grid:
    rows = table.rows[:most]
    kept = [index for index in range(len(table.columns)) if any(row[index] is not None for row in rows)]
    return _Grid(
        table.name.replace("_", " ").capitalize(),
        [table.columns[index] for index in kept],
        [not any(isinstance(row[index], str) for row in rows) for index in kept],
        [[cell_text(row[index]) for index in kept] for row in rows],
        len(table.rows) - len(rows),
    )


def _shortened(text: str) -> str:
    lost = text.count("\n", _JOB_CHARACTERS)
    return text[: text.rfind("\n", 0, _JOB_CHARACTERS)] + f"\n… and {lost:,} more lines" if lost else text
