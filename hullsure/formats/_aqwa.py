"""The motions in an AQWA-LINE listing. Its headings are Hullsure's, and its phases are lags."""

import re

import numpy as np

from hullsure.errors import InvalidJobError
from hullsure.formats.account import ColumnUse, FileAccount
from hullsure.formats.rao_parts import Reading, Settings, chosen, from_polar, numbers_on
from hullsure.sea.transfer import MOTIONS
from hullsure.sea.transfer_grid import on_a_grid
from hullsure.sea.waves import GRAVITY

_TITLE = "R.A.O.S-VARIATION WITH WAVE PERIOD/FREQUENCY"
_STRUCTURE = re.compile(r"P A R A M E T E R S +F O R +S T R U C T U R E +(\d[\d ]*)")
# A row may begin with the stars that Fortran prints for a number too wide for its column.
_DATA = re.compile(r"\s*(\d+\.\d+\s|[\d*.]+(\s+\S*\.\d+){6})")
_AXES = ("X", "Y", "Z", "RX", "RY", "RZ")
_METRES = {"m": 1, "ft": 0.3048, "in": 0.0254, "cm": 0.01, "mm": 0.001}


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
    gravity = said("ACCELERATION +DUE +TO +GRAVITY")
    length_unit = min(_METRES, key=lambda unit: abs(np.log(_METRES[unit] * (gravity or GRAVITY) / GRAVITY)))
    metres = _METRES[length_unit]
    warnings = []
    if gravity is None and mode >= 3:
        warnings.append(
            f"{file} does not give the acceleration of gravity, which shows its unit of length. "
            "Its rotations are taken as degrees per metre of wave."
        )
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
    account = FileAccount(
        file,
        "AQWA motions",
        (
            ColumnUse("FREQ", "wave frequency", "rad/s"),
            ColumnUse("DIRECTION", "heading", "deg"),
            ColumnUse(f"{_AXES[mode]} AMP", quantity, f"{length_unit if mode < 3 else 'deg'}/{length_unit}"),
            ColumnUse(f"{_AXES[mode]} PHASE", "phase lag", "deg"),
        ),
        unused_columns=("PERIOD", *(axis for axis in _AXES if axis != _AXES[mode])),
        rows_read=len(rows),
        notes=(f"Only the table {_TITLE} is read.",),
    )
    return Reading([function], [], warnings, account)
