"""A result as a notebook or `print` shows it. However large the result, that stays short."""

from collections.abc import Sequence
from html import escape
from typing import Any

Lines = Sequence[tuple[str, str]]
# A table's name, its columns and its rows.
Tabulated = tuple[str, Sequence[str], Sequence[Sequence[Any]]]

_LINES, _WARNINGS, _ROWS, _COLUMNS = 40, 20, 20, 12
_CELL_CHARACTERS, _LINE_CHARACTERS = 80, 1000
_LEFT = ' style="text-align:left"'


def as_text(lines: Lines, warnings: Sequence[str]) -> str:
    shown = _shown(lines, warnings)
    width = min(max((len(label) for label, _ in shown), default=0), 30)
    return "\n".join(f"{label:<{width}}  {text}" for label, text in shown)


def as_html(heading: str, lines: Lines, warnings: Sequence[str], table: Tabulated | None = None) -> str:
    """All text is escaped, since it may hold a user's names."""
    rows = [
        _cells("th", [label], _LEFT) + _cells("td", [text], _LEFT) for label, text in _shown(lines, warnings)
    ]
    return f"<div>{_html_table(heading, rows)}{_details(*table) if table else ''}</div>"


def cell_text(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.6g}"
    return _cut(str(value), _CELL_CHARACTERS)


def _shown(lines: Lines, warnings: Sequence[str]) -> Lines:
    shown = list(lines[:_LINES])
    if len(lines) > _LINES:
        shown.append(("", f"{len(lines) - _LINES:,} more lines are in summary()."))
    shown += [("Warning", text) for text in warnings[:_WARNINGS]]
    if len(warnings) > _WARNINGS:
        shown.append(("Warning", f"{len(warnings) - _WARNINGS:,} more are in warnings."))
    return [(_cut(label, _CELL_CHARACTERS), _cut(text, _LINE_CHARACTERS)) for label, text in shown]


def _details(name: str, columns: Sequence[str], rows: Sequence[Sequence[Any]]) -> str:
    if len(rows) > _ROWS or len(columns) > _COLUMNS:
        name += f", in part: tables() has all {len(rows):,} rows and {len(columns):,} columns"
    body = [["" if cell is None else cell_text(cell) for cell in row[:_COLUMNS]] for row in rows[:_ROWS]]
    head = _cells("th", [cell_text(column) for column in columns[:_COLUMNS]])
    return _html_table(name, [head, *(_cells("td", row) for row in body)])


def _html_table(caption: str, rows: Sequence[str]) -> str:
    body = "".join(f"<tr>{row}</tr>" for row in rows)
    return f"<table><caption{_LEFT}>{escape(caption)}</caption>{body}</table>"


def _cells(tag: str, texts: Sequence[str], style: str = "") -> str:
    return "".join(f"<{tag}{style}>{escape(text)}</{tag}>" for text in texts)


def _cut(text: str, most: int) -> str:
    return text if len(text) <= most else text[: most - 1] + "…"
