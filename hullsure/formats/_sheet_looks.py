"""Where a workbook shows a sheet otherwise than it holds it: by merging, hiding or formatting cells."""

import io
import re
from collections import defaultdict
from collections.abc import Sequence
from functools import lru_cache
from typing import Any

from hullsure.errors import InvalidJobError
from hullsure.formats._rows import Row, is_number
from hullsure.formats.account import lines_of, listed
from hullsure.formats.units import unit_named
from hullsure.limits import Limit

_HIDDEN = "hidden in the workbook, but read. Delete a row that should not count"
_STRUCK_OUT = "struck through in the workbook, but read. Delete a row that should not count"


class Looks:
    """Gathers the differences, and words a warning for each kind."""

    def __init__(self, file: str) -> None:
        self._file = file
        self._lines: defaultdict[str, list[int]] = defaultdict(list)
        self._merged: list[str] = []
        self._hidden_columns: list[str] = []

    def note_styles(self, line: int, values: Sequence[Any], cells: Sequence[Any]) -> None:
        """`cells` are openpyxl's, for the `values` of one row."""
        differences = set()
        for value, cell in zip(values, cells, strict=True):
            if value is None or not getattr(cell, "has_style", False):
                continue
            if cell.font.strike:
                differences.add(_STRUCK_OUT)
            if type(value) in (int, float) and (difference := _shown_otherwise(cell.number_format)):
                differences.add(difference)
        for difference in sorted(differences):
            self._lines[difference].append(line)

    def apply_layout(self, xml: bytes, rows: list[Row]) -> None:
        """Give each merged cell the value that is shown across it. `rows` has every line from the first."""
        from defusedxml.ElementTree import iterparse
        from openpyxl.utils import get_column_letter

        if not re.search(rb'mergeCell|hidden=|ht="0"|width="0"', xml):
            return
        line, room = 0, 2 * Limit.VALUES.allowed()
        filled = {column for _, cells in rows for column, cell in enumerate(cells, 1) if cell}
        for _, element in iterparse(io.BytesIO(xml)):
            tag, given = element.tag.rpartition("}")[2], element.attrib
            hidden = given.get("hidden") in ("1", "true") or "0" in (given.get("ht"), given.get("width"))
            if tag == "row":
                line = int(float(given.get("r", line + 1)))
                if hidden and line <= len(rows) and any(rows[line - 1][1]):
                    self._lines[_HIDDEN].append(line)
                element.clear()
            elif tag == "col" and hidden:
                columns = filled.intersection(range(int(given["min"]), min(int(given["max"]), 16_384) + 1))
                self._hidden_columns += map(get_column_letter, sorted(columns))
            elif tag == "mergeCell":
                room = self._merge(given["ref"], rows, room)

    def _merge(self, area: str, rows: list[Row], room: int) -> int:
        """Returns how many more cells may be filled."""
        from openpyxl.utils import range_boundaries

        left, top, right, bottom = (int(edge or 1) for edge in range_boundaries(area))
        if top > len(rows) or left > len(rows[top - 1][1]):
            return room
        shown = rows[top - 1][1][left - 1]
        if (room := room - (right - left + 1) * (min(bottom, len(rows)) - top + 1)) < 0:
            raise InvalidJobError(f"has {Limit.VALUES.refusal()}", file=self._file)
        # Text across several columns is a title, and belongs to none of them but the first.
        across = [shown, *[shown if is_number(shown) else ""] * (right - left)]
        for _, cells in rows[top - 1 : bottom]:
            # A tall row may be several that are merged in every column.
            if any(cells[: left - 1]) or any(cells[right:]) or cells is rows[top - 1][1]:
                cells += [""] * (right - len(cells))
                cells[left - 1 : right] = across
                if is_number(shown) and (right > left or cells is not rows[top - 1][1]):
                    self._merged.append(area)
        return room

    def warnings(self) -> list[str]:
        warnings = [f"{lines_of(self._file, lines)}: {what}." for what, lines in self._lines.items()]
        if self._hidden_columns:
            warnings.append(
                f"{self._file} has hidden columns, which were read like the others: "
                f"{listed(self._hidden_columns)}."
            )
        if self._merged:
            warnings.append(
                f"{self._file} has merged cells at {listed(dict.fromkeys(self._merged))}. Each of them "
                "was read as the full value that is shown across them."
            )
        return warnings


@lru_cache(maxsize=256)
def _shown_otherwise(number_format: str) -> str | None:
    """What a format does to a number beyond rounding it."""
    positive = number_format.split(";")[0]
    bare = re.sub(r'"[^"]*"|\[[^]]*\]|[\\_*].', "", positive)
    if not positive:
        return "a number is formatted to be invisible, and was read"
    if re.search(r"[0#?],+(?![0#?,])", bare):
        return "a number is shown in thousands or millions, and was read as the cell holds it"
    literal = "".join(quoted or escaped for quoted, escaped in re.findall(r'"([^"]*)"|\\(.)', positive))
    if (unit := unit_named(literal)) not in (None, "m", "mm", "s", "MPa", "deg"):
        return f"a number is shown in {unit} by its format, which was not taken for its unit"
    return None
