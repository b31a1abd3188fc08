"""WAMIT's .4 file of motions. Its headings and phases are Hullsure's."""

import math
import re
from pathlib import PurePath

import numpy as np

from hullsure._errors import FieldError, InvalidJobError
from hullsure.formats._rao_parts import (
    Reading,
    Settings,
    chosen,
    in_rad_s,
    numbers_on,
    on_a_grid,
    standard_unit,
)
from hullsure.sea._transfer import MOTIONS

_REAL = r"[-+]?\d*\.\d*(?:[ED][-+]?\d+)?"
_ROW = re.compile(rf"\s*{_REAL}\s+{_REAL}\s+\d+(?:\s+{_REAL}){{4}}\s*", re.IGNORECASE)


def is_wamit(text: str) -> bool:
    """The first line may be a title. A table with names above its columns is not WAMIT's."""
    first, second, *_ = [*text.strip().splitlines()[:2], "", ""]
    return bool(_ROW.fullmatch(first) or (_ROW.fullmatch(second) and "WAMIT" in first.upper()))


def read_wamit(text: str, file: str, settings: Settings) -> Reading:
    settings.refuse_all_but("WAMIT", "quantity", "length_scale_m", "frequency_unit", "unit")
    if PurePath(file).suffix in (".2", ".3", ".8", ".9"):
        raise InvalidJobError(
            "holds WAMIT's wave forces, and no response; the motions are in the .4 file", file=file
        )
    lines = [(number, line) for number, line in enumerate(text.splitlines(), 1) if line.strip()]
    rows = {n: numbers_on(line, n, file) for n, line in lines[not _ROW.fullmatch(lines[0][1]) :]}
    for number, row in rows.items():
        if len(row) != 7 or not math.isclose(row[3], math.hypot(*row[5:]), rel_tol=0.01, abs_tol=1e-4):
            problem = "is not period, heading, mode, modulus, phase, real part and imaginary part"
            raise InvalidJobError(problem, file=file, line=number)
    first, headings, modes, _, _, real, imaginary = np.array(list(rows.values())).T
    held = {
        MOTIONS[mode - 1] if 1 <= mode <= 6 else mode: mode for mode in np.unique(modes).astype(int).tolist()
    }
    wanted = next((name for name, mode in held.items() if mode == settings.quantity), settings.quantity)
    quantity = chosen(wanted, list(held), file)
    assumptions = [] if settings.frequency_unit else [f"The first column of {file} is the period in seconds."]
    warnings = []
    if quantity not in MOTIONS:
        if not settings.unit:
            problem = (
                f"mode {quantity} in {file} is a second body's or a generalised one, and not a motion of "
                "the ship"
            )
            raise FieldError(f"{problem}; to use it all the same, give its `unit`", "file")
        unit, factor = standard_unit(settings.unit)
    elif settings.unit:
        raise FieldError("has no use for a motion in a file of WAMIT", "unit")
    elif quantity in MOTIONS[:3]:
        unit, factor = "m", 1
    else:
        unit, factor = "deg", math.degrees(1 / (settings.length_scale_m or 1))
        if not settings.length_scale_m:
            warnings.append(
                f"WAMIT multiplies rotations by its length scale, which {file} does not hold. It is taken "
                "as 1 m; set length_scale_m to ULEN."
            )
    # Periods of 0 and −1 mark the limits of frequency.
    own = (modes == held[quantity]) & (first > 0)
    function = on_a_grid(
        file,
        in_rad_s(first[own], settings.frequency_unit or "s"),
        headings[own],
        factor * (real + 1j * imaginary)[own],
        unit=unit,
        quantity=quantity if quantity in MOTIONS else None,
        speed_m_s=0.0,
    )
    return Reading([function], assumptions, warnings)
