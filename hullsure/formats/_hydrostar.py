"""HydroStar's .rao file. Its conventions are Hullsure's."""

import math
import re

import numpy as np

from hullsure._errors import FieldError, InvalidJobError, quoted
from hullsure.formats._numbers import number_in
from hullsure.formats._rao_parts import (
    FrequencyUnit,
    Reading,
    Settings,
    chosen,
    from_polar,
    in_rad_s,
    numbers_on,
    on_a_grid,
    standard_unit,
)
from hullsure.sea._transfer import LOADS, MOTIONS
from hullsure.sea._waves import KNOT

_FIRST_COLUMNS: dict[str, FrequencyUnit] = {
    "w(r/s)": "rad/s",
    "w(rad/s)": "rad/s",
    "t(s)": "s",
    "f(hz)": "hz",
}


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
    first_column = said(r"#-+ *(\w+ *\([^)\n]*\))").replace(" ", "").lower() or "w(r/s)"
    if first_column not in _FIRST_COLUMNS:
        raise InvalidJobError(f"lists {quoted(first_column)}; write it by wave frequency instead", file=file)
    [(start, listed)] = [(number, line) for number, line in lines if "#HEADING" in line]
    headings = np.array(numbers_on(listed.partition("#HEADING")[2].strip(" :"), start, file))
    rows = {n: numbers_on(line, n, file) for n, line in lines if n > start and not line.startswith("#")}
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
    component = said(r"#COMPONENT[ \t:]*([1-6])\b")
    quantity = chosen(settings.quantity, [names[int(component) - 1]], file) if names and component else None
    unit, factor = _unit(said(r"#UNIT[ \t:]*(.*)"), settings.unit, file)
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
    return Reading([function], [], cut_short)


def _unit(written: str, stated: str | None, file: str) -> tuple[str, float]:
    written = "" if written.upper() in ("N/A", "NONE") else written
    if not (written or stated):
        raise FieldError(f"is needed, since {file} does not give one", "unit")
    if written and stated and standard_unit(written) != standard_unit(stated):
        raise FieldError(f"is {stated}, but {file} says {written}; `factor` rescales a response", "unit")
    return standard_unit(written or stated or "")
