"""Decimal commas whose fractions fall into a column that may be empty, so that the row still fits."""

import re

from hullsure.formats._rows import Row, is_number
from hullsure.formats._sheet import Sheet
from hullsure.formats._split_numbers import COMMON_FRACTIONS, split_number
from hullsure.formats.account import lines_of


def check_spilt_decimals(sheet: Sheet, remarks: list[int]) -> None:
    """In a row that leaves out its empty last cells, a decimal comma fills one and the row still fits.

    `remarks` are the places of the columns that should hold words.
    """
    for column in remarks:
        for line, cells in sheet.body:
            spilt = column < len(cells) and re.fullmatch(r"[0-9]{1,3}", cells[column])
            if spilt and (number := split_number(cells[: column + 1])):
                problem = (
                    f"is only a number, so one such as {number} may be split in two; write numbers with a "
                    "decimal point and no commas, or put a word in the remark"
                )
                raise sheet.invalid(problem, line, column)
    widths = [len(cells) + sheet.grid.padding.get(line, 0) for line, cells in sheet.body]
    usual = min(widths)
    longer = [row for row in sheet.body if len(row[1]) > usual and split_number(row[1][usual - 1 :])]
    if longer and not _has_decimal_points(longer):
        sheet.grid.files.warn(
            f"{lines_of(sheet.file, [line for line, _ in longer])}: more cells than other rows have. "
            f"{split_number(longer[0][1])} was read as two numbers; if it is one, use a decimal point."
        )
        return
    # Where the other rows end in a comma, the fraction takes the place of the empty cell.
    full = [row for row in sheet.body if len(row[1]) == len(sheet.header)]
    fractions = all(cells[-1] in COMMON_FRACTIONS and split_number(cells[-2:]) for _, cells in full)
    if 0 < len(full) < len(sheet.body) and fractions and not _has_decimal_points(full):
        sheet.grid.files.warn(
            f"{lines_of(sheet.file, [line for line, _ in full])}: {split_number(full[0][1])} was read as two "
            f"numbers, the second of them as {sheet.header[-1]}, which other rows leave empty. If it is one, "
            f"use a decimal point; if two, write the second as {full[0][1][-1]}.0."
        )


def _has_decimal_points(rows: list[Row]) -> bool:
    return any("." in cell and is_number(cell) for _, cells in rows for cell in cells)
