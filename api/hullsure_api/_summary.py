"""The report as a person reads it. Users' text is never taken for markup."""

from pathlib import Path

from rich import box
from rich.console import Console
from rich.table import Table as Grid
from rich.text import Text

from hullsure.jobs import Table
from hullsure_scheduler import Report

_ROWS = 15
_LOG_WIDTH = 110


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
        for label, text in _aligned(report.result.summary()):
            console.print(Text.assemble("  ", (label, "bold"), "  ", text), soft_wrap=True)
        if table := next(report.result.tables(), None):
            _print_table(console, table, out)
    notes = [("Warning", text) for text in report.warnings]
    notes += [("Assumed", text) for text in getattr(report.result, "assumptions", ())]
    if notes:
        console.print()
    for label, text in notes:
        console.print(
            Text.assemble((f"{label}: ", "yellow" if label == "Warning" else "dim"), text), soft_wrap=True
        )
    where = f"{out / 'report.html'}" if out else f"hullsure report {report.id}"
    console.print(Text.assemble(("\nReport: ", "dim"), where), soft_wrap=True)


def ending_of(report: Report) -> str:
    if report.status != "partial":
        return report.status
    return "ran out of budget" if report.budget_spent else "finished with failed cases"


def _aligned(lines: list[tuple[str, str]]) -> list[tuple[str, str]]:
    width = max(len(label) for label, _ in lines)
    return [(label.ljust(width), text) for label, text in lines]


def _print_table(console: Console, table: Table, out: Path | None) -> None:
    # Errors are too long for a cell, and are among the warnings.
    hidden = {"error"}
    if table.name == "cases" and "label" in table.columns:
        # A case's label stands for its other parameters.
        hidden |= set(table.columns[1 : table.columns.index("status")]) - {"label"}
    shown = [index for index, column in enumerate(table.columns) if column not in hidden]
    grid = Grid(box=box.SIMPLE_HEAD, show_edge=False)
    for index in shown:
        cells = [cell_text(row[index]) for row in table.rows[:_ROWS]]
        numeric = not any(isinstance(row[index], str) for row in table.rows[:_ROWS])
        # A number that is cut or folded reads as another number.
        least = max(map(len, cells)) if numeric else None
        grid.add_column(
            Text(table.columns[index]),
            justify="right" if numeric else "left",
            overflow="fold",
            min_width=least,
        )
    for row in table.rows[:_ROWS]:
        grid.add_row(*(Text(cell_text(row[index])) for index in shown))
    console.print()
    console.print(grid, crop=False)
    if len(table.rows) > _ROWS:
        where = f"all are in {out / table.name}.csv" if out else "--out DIR writes them all"
        console.print(f" ... and {len(table.rows) - _ROWS:,} more rows; {where}", soft_wrap=True)


def cell_text(value: object) -> str:
    if not isinstance(value, float):
        return "" if value is None else str(value)
    if 0 < abs(value) < 0.01:
        return f"{value:.4e}"
    return f"{value:.5g}" if abs(value) < 1e5 else f"{value:.0f}" if abs(value) < 1e10 else f"{value:.5e}"
