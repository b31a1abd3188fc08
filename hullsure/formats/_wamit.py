"""WAMIT's .4 file of motions. Its headings and phases are Hullsure's."""

import itertools
import math
import re
from pathlib import PurePath

import numpy as np

from hullsure.errors import FieldError, InvalidJobError
from hullsure.formats.account import ColumnUse, FileAccount, SkippedRows
from hullsure.formats.rao_parts import LIMITS, Reading, Settings, chosen, in_rad_s, is_limit, numbers_on
from hullsure.sea.response_units import standard_unit
from hullsure.sea.transfer import MOTIONS
from hullsure.sea.transfer_grid import on_a_grid

_REAL = r"[-+]?\d*\.\d*(?:[ED][-+]?\d+)?"
_ROW = re.compile(rf"\s*{_REAL}\s+{_REAL}\s+\d+(?:\s+{_REAL}){{4}}\s*", re.IGNORECASE)
# If no period is longer than this, the column more likely holds frequencies.
_SHORT_PERIOD_S = 5


def is_wamit(text: str) -> bool:
    """The first line may be a title. A table with names above its columns is not WAMIT's."""
    waves = (line for line in text.splitlines() if line.strip() and not is_limit(line.split()[0]))
    first, second, *_ = [*itertools.islice(waves, 2), "", ""]
    return bool(_ROW.fullmatch(first) or (_ROW.fullmatch(second) and "WAMIT" in first.upper()))


def read_wamit(text: str, file: str, settings: Settings) -> Reading:
    settings.refuse_all_but("WAMIT", "quantity", "length_scale_m", "frequency_unit", "unit")
    if PurePath(file).suffix in (".2", ".3", ".8", ".9"):
        raise InvalidJobError(
            "holds WAMIT's wave forces, and no response; the motions are in the .4 file", file=file
        )
    lines = [(number, line) for number, line in enumerate(text.splitlines(), 1) if line.strip()]
    titles = [lines.pop(0)[0]] if "WAMIT" in lines[0][1].upper() else []
    limits = [number for number, line in lines if is_limit(line.split()[0])]
    rows = {n: numbers_on(line, n, file) for n, line in lines if not is_limit(line.split()[0])}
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
    if not settings.frequency_unit and first.max() < _SHORT_PERIOD_S:
        warnings.append(
            f"The first column of {file} is taken as the period, but ends at {first.max():.3g} s. "
            "If it is the frequency, set frequency_unit."
        )
    if settings.length_scale_m and quantity not in MOTIONS[3:]:
        warnings.append(f"length_scale_m scales only rotations, and has no effect on {quantity} in {file}.")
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
    of_mode = modes == held[quantity]
    function = on_a_grid(
        file,
        in_rad_s(first[of_mode], settings.frequency_unit or "s"),
        headings[of_mode],
        factor * (real + 1j * imaginary)[of_mode],
        unit=unit,
        quantity=quantity if quantity in MOTIONS else None,
        speed_m_s=0.0,
    )
    skipped = {"titles": titles, LIMITS: limits, "other modes": np.array(list(rows))[~of_mode].tolist()}
    first_unit = settings.frequency_unit or "s"
    written_unit = settings.unit or ("m/m" if unit == "m" else "rad/m times the length scale")
    account = FileAccount(
        file,
        "WAMIT motions",
        (
            ColumnUse("column 1", "wave period" if first_unit == "s" else "wave frequency", first_unit),
            ColumnUse("column 2", "heading", "deg"),
            ColumnUse("column 3", "mode"),
            ColumnUse("columns 6 and 7", str(function.quantity or f"mode {quantity}"), written_unit),
        ),
        unused_columns=("modulus", "phase"),
        rows_read=int(of_mode.sum()),
        skipped=tuple(SkippedRows.at(reason, numbers) for reason, numbers in skipped.items() if numbers),
        notes=("The modulus and the phase repeat the real and imaginary parts.",),
    )
    return Reading([function], assumptions, warnings, account)
