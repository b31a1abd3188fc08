"""Write a report to a folder: result.json, and its tables as CSV."""

import csv
import io
import os
from pathlib import Path

from hullsure import InvalidJobError, RunError
from hullsure.jobs import Table
from hullsure_scheduler import Report

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def require_writable(folder: Path) -> None:
    """Find out before the job runs, and not after the night is spent."""
    existing = next(path for path in (folder, *folder.absolute().parents) if os.path.lexists(path))
    if not existing.is_dir() or not os.access(existing, os.W_OK | os.X_OK):
        raise InvalidJobError(f"{existing} is not a folder that can be written to", field="--out")


def write(report: Report, folder: Path) -> None:
    notes = [("error", report.error)] if report.error else []
    notes += [("warning", text) for text in report.warnings]
    notes += [("assumption", text) for text in getattr(report.result, "assumptions", ())]
    tables = [Table("notes", ("type", "text"), notes)]
    if report.result:
        figures = report.result.figures()
        tables += [Table("summary", list(figures), [list(figures.values())]), *report.result.tables()]
    try:
        folder.mkdir(parents=True, exist_ok=True)
        stale = _earlier_tables(folder) - {table.name for table in tables}
        _replace(folder / "result.json", report.to_json() + "\n", "utf-8")
        for table in tables:
            # Without the byte-order mark, Excel reads the file in the local code page.
            _replace(folder / f"{table.name}.csv", _csv(table), "utf-8-sig")
        for name in stale:
            (folder / f"{name}.csv").unlink(missing_ok=True)
    except OSError as error:
        raise RunError(f"cannot write to {folder}: {error.strerror}") from None


def _earlier_tables(folder: Path) -> set[str]:
    """The tables of the report that is being replaced, which would otherwise pass for this one's."""
    try:
        result = Report.from_json((folder / "result.json").read_bytes()).result
    except (OSError, ValueError, KeyError, TypeError):
        return set()
    return {"summary", *(table.name for table in result.tables())} if result else set()


def _csv(table: Table) -> str:
    text = io.StringIO()
    csv.writer(text).writerows([_as_text(cell) for cell in row] for row in (table.columns, *table.rows))
    return text.getvalue()


def _as_text(cell: object) -> object:
    """Keep a spreadsheet from running a name as a formula."""
    return f"'{cell}" if isinstance(cell, str) and cell.lstrip(" ").startswith(_FORMULA_STARTS) else cell


def _replace(path: Path, text: str, encoding: str) -> None:
    partial = path.with_name(f".{path.name}.{os.getpid()}")
    try:
        partial.write_bytes(text.encode(encoding))
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)
