"""Write a report to a folder: result.json, its tables as CSV, and report.html."""

import csv
import io
import os
from collections.abc import Callable, Iterator
from pathlib import Path

from hullsure import InvalidJobError, RunError
from hullsure.jobs import Table
from hullsure.jobs.outcome import attachments
from hullsure_scheduler import Report
from hullsure_scheduler.report_parts import json_bytes

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def require_writable(folder: Path) -> None:
    """Find out before the job runs, and not after the night is spent."""
    existing = next(path for path in (folder, *folder.absolute().parents) if os.path.lexists(path))
    if not existing.is_dir() or not os.access(existing, os.W_OK | os.X_OK):
        raise InvalidJobError(f"{existing} is not a folder that can be written to", field="--out")


def report_tables(report: Report) -> Iterator[Table]:
    notes = [("error", report.error)] if report.error else []
    notes += [("warning", text) for text in report.warnings]
    notes += [("file", account.in_words()) for account in report.files]
    notes += [("assumption", text) for text in getattr(report.result, "assumptions", ())]
    yield Table("notes", ("type", "text"), notes)
    if report.result:
        figures = report.result.figures()
        if missed := report.result.missed_checks():
            # A sweep has the number of its cases that miss one.
            figures.setdefault("missed", "; ".join(missed))
        if report.budget_spent:
            figures["budget_spent"] = report.budget_spent
        yield Table("summary", list(figures), [list(figures.values())])
        yield from report.result.tables()


def write(report: Report, folder: Path, page: Callable[[], str]) -> None:
    files = {f"{table.name}.csv": csv_bytes(table) for table in report_tables(report)}
    files |= attachments(report.result) if report.result else {}
    try:
        folder.mkdir(parents=True, exist_ok=True)
        stale = _earlier_files(folder) - files.keys()
        for name, content in ({"result.json": json_bytes(report) + b"\n"} | files).items():
            _replace(folder / name, content)
        for name in (*stale, "report.html"):
            (folder / name).unlink(missing_ok=True)
    except OSError as error:
        raise RunError(f"cannot write to {folder}: {error.strerror}") from None
    write_page(page(), folder / "report.html")


def write_page(page: str, path: Path) -> None:
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        _replace(path, page.encode())
    except OSError as error:
        raise RunError(f"cannot write {path}: {error.strerror}") from None


def _earlier_files(folder: Path) -> set[str]:
    """Those of the report that is being replaced, which would otherwise pass for this one's."""
    try:
        result = Report.from_json((folder / "result.json").read_bytes()).result
    except (OSError, ValueError, KeyError, TypeError):
        return set()
    return (
        {"summary.csv", *(f"{each.name}.csv" for each in result.tables()), *attachments(result)}
        if result
        else set()
    )


def csv_bytes(table: Table) -> bytes:
    text = io.StringIO()
    csv.writer(text).writerows([_as_text(cell) for cell in row] for row in (table.columns, *table.rows))
    # Without the byte-order mark, Excel reads the file in the local code page.
    return text.getvalue().encode("utf-8-sig")


def _as_text(cell: object) -> object:
    """Keep a spreadsheet from running a name as a formula."""
    return f"'{cell}" if isinstance(cell, str) and cell.lstrip(" ").startswith(_FORMULA_STARTS) else cell


def _replace(path: Path, content: bytes) -> None:
    partial = path.with_name(f".{path.name}.{os.getpid()}")
    try:
        partial.write_bytes(content)
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)
