"""The rows of one sheet of an xlsx workbook, as text."""

import io
import re
import warnings
import zipfile
from datetime import date
from typing import Any, NamedTuple

from hullsure.errors import InvalidJobError, unknown
from hullsure.formats._rows import Row
from hullsure.formats._sheet_looks import Looks
from hullsure.formats.account import listed
from hullsure.limits import Limit

# A workbook's XML is about this many times the size of the same table as CSV.
_WORDINESS = 10
_FOR_READERS = re.compile(r"read ?me|notes?|info|cover|about|instructions")


class SheetText(NamedTuple):
    rows: list[Row]
    notes: list[str]
    warnings: list[str]


def is_workbook(content: bytes) -> bool:
    return content.startswith(b"PK\3\4")


def read_sheet(content: bytes, file: str, sheet: str | None, likely: str) -> SheetText:
    """With no `sheet`, the only one that holds anything, or else the one called `likely`."""
    from openpyxl import load_workbook

    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if sum(entry.file_size for entry in archive.infolist()) > _WORDINESS * Limit.FILE_BYTES.allowed():
                raise InvalidJobError(f"unpacks to ten times {Limit.FILE_BYTES.refusal()}", file=file)
        with warnings.catch_warnings(action="ignore"):
            values, formulas = (
                load_workbook(io.BytesIO(content), read_only=True, data_only=flag, keep_links=False)
                for flag in (True, False)
            )
            name = _chosen(values, file, sheet, likely)
            looks = Looks(f"{file}#{name}" if len(values.sheetnames) > 1 else file)
            rows = _rows(values[name], formulas[name], file, looks)
            # In its fast mode, openpyxl keeps the merged and hidden cells to itself.
            with values[name]._get_source() as source:
                looks.apply_layout(source.read(), rows)
            others = listed(other for other in values.sheetnames if other != name)
            notes = [f"Its sheet {name} was read, and not {others}."] if others else []
            return SheetText(rows, notes, looks.warnings())
    except InvalidJobError:
        raise
    # The libraries raise almost anything on a damaged file.
    except Exception as error:
        problem = f"is a zip archive, but no xlsx workbook that can be read: {str(error)[:100]}"
        raise InvalidJobError(problem, file=file) from None


def _chosen(book: Any, file: str, sheet: str | None, likely: str) -> str:
    for page in book.worksheets:
        # The stated size is often wrong.
        page.reset_dimensions()
    names = {page.title.strip().casefold(): page.title for page in book.worksheets}
    if sheet is not None:
        if sheet.strip().casefold() not in names:
            raise InvalidJobError(unknown("sheet", sheet, names.values()), file=file)
        return str(names[sheet.strip().casefold()])
    filled = [
        page.title
        for page in book.worksheets
        if page.sheet_state == "visible" and any(map(any, page.iter_rows(max_row=200, values_only=True)))
    ]
    filled = [title for title in filled if not _FOR_READERS.fullmatch(title.strip().casefold())] or filled
    if len(filled) > 1 and likely not in names:
        raise InvalidJobError(
            f"has the sheets {', '.join(filled[:20])}; name one, as {file}#{filled[0]}", file=file
        )
    return str(names[likely] if len(filled) > 1 else (filled or list(names.values()))[0])


def _rows(values: Any, formulas: Any, file: str, looks: Looks) -> list[Row]:
    formulas.reset_dimensions()
    rows, count, most = [], 0, 2 * Limit.VALUES.allowed()
    pairs = zip(values.iter_rows(values_only=True), formulas.iter_rows(), strict=True)
    for line, (cells, styled) in enumerate(pairs, 1):
        written = [cell.value for cell in styled]
        looks.note_styles(line, cells, styled)
        if (count := count + len(cells) + 1) > most:
            raise InvalidJobError(f"has {Limit.VALUES.refusal()}", file=file)
        if any(
            cell is None and text is not None for cell, text in zip(cells, written, strict=True)
        ) and not any(
            cell is not None and str(text).startswith("=") for cell, text in zip(cells, written, strict=True)
        ):
            problem = "has a formula with no value; open the workbook in a spreadsheet and save it"
            raise InvalidJobError(problem, file=file, line=line)
        rows.append(
            (
                line,
                [
                    cell.isoformat() if isinstance(cell, date) else "" if cell is None else str(cell)
                    for cell in cells
                ],
            )
        )
    return rows
