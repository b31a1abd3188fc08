"""The motions in an AQWA-LINE listing. Its headings are Hullsure's, and its phases are lags."""

import re

import numpy as np

from hullsure._errors import InvalidJobError
from hullsure.formats._rao_parts import Reading, Settings, chosen, from_polar, numbers_on, on_a_grid
from hullsure.sea._transfer import MOTIONS
from hullsure.sea._waves import GRAVITY

_TITLE = "R.A.O.S-VARIATION WITH WAVE PERIOD/FREQUENCY"
_STRUCTURE = re.compile(r"P A R A M E T E R S +F O R +S T R U C T U R E +(\d[\d ]*)")
_DATA = re.compile(r"\s*\d+\.\d+\s")


def is_aqwa(text: str) -> bool:
    return "S T R U C T U R E" in text or _TITLE in text


def read_aqwa(text: str, file: str, settings: Settings) -> Reading:
    settings.refuse_all_but("AQWA", "quantity")
    rows: list[list[float]] = []
    structures, structure, inside = set(), "", False
    for number, line in enumerate(text.splitlines(), 1):
        if match := _STRUCTURE.search(line):
            structure = match[1].strip()
        # The tables of velocity and acceleration have a word before the same title.
        if "VARIATION" in line or "* * *" in line:
            inside = line.strip() == _TITLE
        elif inside and _DATA.match(line):
            row = numbers_on(line, number, file)
            if len(row) != 15 and not (len(row) == 14 and rows):
                raise InvalidJobError("is not a row of six amplitudes and phases", file=file, line=number)
            # Only the first row of a direction gives it.
            rows.append(row if len(row) == 15 else [*row[:2], rows[-1][2], *row[2:]])
            structures.add(structure)
    if not rows:
        raise InvalidJobError(f"is an AQWA listing without the table {_TITLE}", file=file)
    if len(structures) > 1:
        raise InvalidJobError("holds several structures; keep the pages of only one", file=file)
    quantity = chosen(settings.quantity, list(MOTIONS), file)
    mode, table = MOTIONS.index(quantity), np.array(rows).T

    def said(label: str) -> float | None:
        match = re.search(rf"{label}[ .]*= *(\d+\.\d*(?:E[-+]\d+)?)", text)
        return float(match[1]) if match else None

    # Gravity shows the unit of length.
    metres = GRAVITY / (said("ACCELERATION +DUE +TO +GRAVITY") or GRAVITY)
    metres = min((1, 0.3048, 0.0254, 0.01, 0.001), key=lambda each: abs(np.log(each / metres)))
    depth = said("WATER +DEPTH")
    function = on_a_grid(
        file,
        table[1],
        table[2],
        from_polar(table[3 + 2 * mode], -table[4 + 2 * mode]) / (1 if mode < 3 else metres),
        unit="m" if mode < 3 else "deg",
        quantity=quantity,
        depth_m=depth * metres if depth else None,
    )
    return Reading([function], [], [])
