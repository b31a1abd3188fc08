"""HydroStar's .rao file. Its conventions are Hullsure's."""

import math
import re

import numpy as np

from hullsure.errors import FieldError, InvalidJobError, quoted
from hullsure.formats.account import ColumnUse, FileAccount, SkippedRows
from hullsure.formats.numbers import number_in
from hullsure.formats.rao_parts import (
    LIMITS,
    FrequencyUnit,
    Reading,
    Settings,
    chosen,
    from_polar,
    in_rad_s,
    is_limit,
    like_data,
    numbers_on,
)
from hullsure.sea.response_units import standard_unit
from hullsure.sea.transfer import LOADS, MOTIONS
from hullsure.sea.transfer_grid import on_a_grid
from hullsure.sea.waves import KNOT

_FIRST_COLUMNS: dict[str, FrequencyUnit] = {
    "w(r/s)": "rad/s",
    "w(rad/s)": "rad/s",
    "t(s)": "s",
    "f(hz)": "hz",
}
_ROW_OF_NUMBERS = re.compile(r"[#\s]*[-+]?\.?\d\S*(\s+[-+]?\.?\d\S*){2,}")


def is_hydrostar(text: str) -> bool:
    return "#NBHEADING" in text or "#RAOTYPE" in text


def read_hydrostar(text: str, file: str, settings: Settings) -> Reading:
    settings.refuse_all_but("HydroStar", "quantity", "unit")
    lines = [(number, line.strip()) for number, line in enumerate(text.splitlines(), 1) if line.strip()]
    header = "\n".join(line for _, line in lines if line.startswith("#"))

    def said(pattern: str) -> str:
        match = re.search(pattern, header, re.IGNORECASE)
        return match[1].strip() if match else ""

    def point(label: str) -> list[float]:
        return [*numbers_on(said(rf"{label}[^:\n]*: *\(([^)\n]*)\)"), 1, file), 0, 0][:2]

    if said(r"(#QTF|#DIFF|COS */ *SIN|RE(?:AL)? */ *IM)") or header.count("#HEADING") != 1:
        raise InvalidJobError("is not one table of first-order amplitudes and phases by heading", file=file)
    first_column = said(r"#-+ *(\w+ *\([^)\n]*\))").replace(" ", "").lower()
    assumptions = [] if first_column else [f"The first column of {file} has no title, and is taken as rad/s."]
    first_column = first_column or "w(r/s)"
    if first_column not in _FIRST_COLUMNS:
        raise InvalidJobError(f"lists {quoted(first_column)}; write it by wave frequency instead", file=file)
    [(start, listed)] = [(number, line) for number, line in lines if "#HEADING" in line]
    headings = np.array(numbers_on(listed.partition("#HEADING")[2].strip(" :"), start, file))
    body = {number: line for number, line in lines if number > start and not line.startswith("#")}
    limits = [number for number, line in body.items() if is_limit(line.split()[0])]
    strays = [number for number, line in lines if number not in body and _ROW_OF_NUMBERS.fullmatch(line)]
    rows = {n: numbers_on(line, n, file) for n, line in body.items() if not is_limit(line.split()[0])}
    for number, row in rows.items():
        if len(row) != 1 + 2 * len(headings):
            problem = (
                f"has {len(row)} numbers, and not a frequency, {len(headings)} amplitudes and as many phases"
            )
            raise InvalidJobError(problem, file=file, line=number)
    if not (rows and len(headings)):
        raise InvalidJobError("has no values", file=file)

    table = np.array(list(rows.values())).T
    amplitudes, phases = np.split(table[1:], 2)
    names = {"MOTION": MOTIONS, "INTERNALLOAD": LOADS}.get(said(r"#RAOTYPE[ \t:]*(\w*)").upper(), ())
    # HAMS writes the number twice, as 33 for heave.
    component = said(r"#COMPONENT[ \t:]*([1-6])\1?\b")
    quantity = chosen(settings.quantity, [names[int(component) - 1]], file) if names and component else None
    written_unit = _unit(said(r"#UNIT[ \t:]*(.*)"), settings.unit, file)
    unit, factor = standard_unit(written_unit)
    speed = number_in(said(r"Forward speed *: *(\S+)")) * (
        KNOT if said(r"Forward speed *: *\S+ *(k[nt])") else 1
    )
    depth = said(r"Water ?depth *: *(\S+)")
    function = on_a_grid(
        file,
        in_rad_s(table[0], _FIRST_COLUMNS[first_column]),
        headings[:, None],
        factor * from_polar(amplitudes, phases),
        unit=unit,
        quantity=quantity or settings.quantity,
        speed_m_s=speed if speed >= 0 else None,
        depth_m=(number_in(depth) if number_in(depth) > 0 else math.inf) if depth else None,
        origin_m=tuple(np.subtract(point("Reference point of body"), point("Ref.pt incident wave")).tolist()),
    )
    cut_short = [] if "#ENDFILE" in header else [f"{file} has no #ENDFILE line, and may have been cut short."]
    skipped = {LIMITS: limits, "outside the table": strays}
    account = FileAccount(
        file,
        "HydroStar transfer function",
        (
            ColumnUse(
                first_column,
                "wave period" if first_column == "t(s)" else "wave frequency",
                _FIRST_COLUMNS[first_column],
            ),
            ColumnUse("#HEADING", "heading", "deg"),
            ColumnUse("amplitudes", str(function.quantity or "response"), written_unit),
            ColumnUse("phases", "phase lead", "deg"),
        ),
        rows_read=len(rows),
        skipped=tuple(SkippedRows.at(reason, numbers) for reason, numbers in skipped.items() if numbers),
    )
    warnings = [*cut_short, *like_data(file, strays, "above #HEADING or behind a #")]
    return Reading([function], assumptions, warnings, account)


def _unit(written: str, stated: str | None, file: str) -> str:
    written = "" if written.upper() in ("N/A", "NONE") else written
    if not (written or stated):
        raise FieldError(f"is needed, since {file} does not give one", "unit")
    if written and stated and standard_unit(written) != standard_unit(stated):
        raise FieldError(f"is {stated}, but {file} says {written}; `factor` rescales a response", "unit")
    return written or stated or ""
