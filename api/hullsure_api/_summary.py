"""The report as a person reads it. Users' text is never taken for markup."""

import re
from collections.abc import Sequence
from pathlib import Path

from rich import box
from rich.console import Console
from rich.table import Table as Grid
from rich.text import Text

from hullsure.formats.account import FileAccount
from hullsure.jobs import SweepResult, Table
from hullsure.jobs.outcome import answer_lines
from hullsure_scheduler import Report

_ROWS = 15
_LOG_WIDTH = 110
_WORD = 12
# More would push the answer off the screen.
_ASSUMPTIONS, _FILES = 8, 8


def show(report: Report, out: Path | None) -> None:
    console = Console(highlight=False, markup=False, emoji=False)
    if not console.is_terminal:
        console.width = _LOG_WIDTH
    run = report.run
    replayed = f", {run.tasks_replayed:,} from an earlier run" if run.tasks_replayed else ""
    tasks = f"{run.tasks:,} task{'s' * (run.tasks != 1)}"
    console.print(
        f"{report.kind} job {ending_of(report)} in {run.seconds:.1f} s ({tasks} on {run.engine}{replayed})"
    )
    if report.result:
        console.print()
        for label, text in _aligned(answer_lines(report.result)):
            console.print(Text.assemble("  ", (label, "bold"), "  ", text), soft_wrap=True)
        if table := next(report.result.tables(), None):
            _print_table(console, table, out, of_a_sweep=isinstance(report.result, SweepResult))
    notes = [("Warning", text) for text in report.warnings]
    notes += [("Read", line) for line in file_lines(report.files)]
    assumptions = getattr(report.result, "assumptions", ())
    if len(assumptions) > _ASSUMPTIONS:
        notes.append(("Assumptions", f"{len(assumptions)}, which the report lists."))
    else:
        notes += [("Assumed", text) for text in assumptions]
    if notes:
        console.print()
    for label, text in notes:
        console.print(
            Text.assemble((f"{label}: ", "yellow" if label == "Warning" else "dim"), text), soft_wrap=True
        )
    where = f"{out / 'report.html'}" if out else f"hullsure report {report.id}"
    console.print(Text.assemble(("\nReport: ", "dim"), where), soft_wrap=True)


def file_lines(accounts: Sequence[FileAccount]) -> list[str]:
    """A line for each of the first files."""
    lines = [account.in_words() for account in accounts[:_FILES]]
    if len(accounts) > _FILES:
        lines.append(f"{len(accounts) - _FILES:,} more, which the report lists.")
    return lines


def ending_of(report: Report) -> str:
    if report.status != "partial":
        return report.status
    return "ran out of budget" if report.budget_spent else "finished with failed cases"


def _aligned(lines: list[tuple[str, str]]) -> list[tuple[str, str]]:
    width = max(len(label) for label, _ in lines)
    return [(label.ljust(width), text) for label, text in lines]


def _print_table(console: Console, table: Table, out: Path | None, *, of_a_sweep: bool) -> None:
    # Errors are too long for a cell, and are among the warnings.
    hidden = {"error"}
    if of_a_sweep and "label" in table.columns:
        # A case's label stands for its other parameters.
        hidden |= set(table.columns[1 : table.columns.index("status")]) - {"label"}
    if of_a_sweep and {row[table.columns.index("status")] for row in table.rows} == {"succeeded"}:
        hidden.add("status")
    if of_a_sweep and "missed" in table.columns:
        table = _with_misses_marked(table)
    shown = [index for index, column in enumerate(table.columns) if column not in hidden]
    widths = {
        index: max((len(cell_text(row[index])) for row in table.rows[:_ROWS]), default=0) for index in shown
    }
    crowded = (
        sum(max(width, len(table.columns[index])) + 3 for index, width in widths.items()) > console.width
    )
    grid = Grid(box=box.SIMPLE_HEAD, show_edge=False)
    for index, width in widths.items():
        numeric = not any(isinstance(row[index], str) for row in table.rows[:_ROWS])
        words = re.split(r"(?<=[._])", table.columns[index]) if crowded else [table.columns[index]]
        grid.add_column(
            Text("\n".join(words)),
            justify="right" if numeric else "left",
            overflow="fold",
            # A number that is cut or folded reads as another number.
            min_width=max(width if numeric else min(width, _WORD), min(max(map(len, words)), _WORD)),
        )
    for row in table.rows[:_ROWS]:
        grid.add_row(*(Text(cell_text(row[index])) for index in shown))
    console.print()
    console.print(grid, crop=False)
    if len(table.rows) > _ROWS:
        where = f"all are in {out / table.name}.csv" if out else "--out DIR writes them all"
        console.print(f" ... and {len(table.rows) - _ROWS:,} more rows; {where}", soft_wrap=True)


def _with_misses_marked(cases: Table) -> Table:
    """With one word for the names of missed checks, which are too long for a cell."""
    at = cases.columns.index("missed")
    return cases._replace(
        rows=[[*row[:at], "MISSED" if row[at] else None, *row[at + 1 :]] for row in cases.rows]
    )


def cell_text(value: object) -> str:
    if not isinstance(value, float):
        return "" if value is None else str(value)
    if 0 < abs(value) < 0.01:
        return f"{value:.4e}"
    return f"{value:.5g}" if abs(value) < 1e5 else f"{value:.0f}" if abs(value) < 1e10 else f"{value:.5e}"
