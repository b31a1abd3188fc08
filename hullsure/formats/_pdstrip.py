"""The motions and section loads in a PDSTRIP listing.

Its headings are Hullsure's. Its axes are forward, to starboard and down, and its phases refer to a trough.
"""

import math
import re
from typing import NamedTuple

import numpy as np

from hullsure._errors import FieldError, InvalidJobError
from hullsure.formats._rao_parts import Reading, Settings, chosen, numbers_on, on_a_grid
from hullsure.sea._transfer import LOADS, MOTIONS
from hullsure.sea._waves import wave_number

_OPENING = re.compile(r"wave circ\. frequency", re.IGNORECASE)
_NUMBER = r" +([-+]?\d*\.\d*(?:E[-+]\d+)?)"
_ROW = re.compile(r"\s*(Translation|Rotation/k|Force|Moment)(?=[\s-]+\d*[.*])")
# From its axes and its trough. A load acts on the other part of the hull, which makes hogging positive.
_SIGNS = (-1, 1, 1)


class _Block(NamedTuple):
    line: int
    facts: list[str]
    # By the row's word, and the x of its cut.
    rows: dict[tuple[str, float | None], list[float]]


def is_pdstrip(text: str) -> bool:
    return bool(_OPENING.search(text))


def read_pdstrip(text: str, file: str, settings: Settings) -> Reading:
    settings.refuse_all_but("PDSTRIP", "quantity", "x_m")
    blocks = [block for block in _blocks(text, file) if block.rows]
    if not blocks:
        raise InvalidJobError("is a PDSTRIP listing without transfer functions", file=file)
    cuts = sorted({x for _, x in blocks[0].rows if x is not None})
    default = "vertical_bending" if cuts else None
    quantity = chosen(settings.quantity or default, [*MOTIONS, *(LOADS if cuts else ())], file)
    water = [_said(text, label) for label in ("z of still waterline", "z of water bottom")]
    depth_m = None if water[0] is None or water[1] is None else water[0] - water[1]
    depth_m = math.inf if depth_m is not None and not 0 < depth_m < 1e4 else depth_m
    assumptions = []
    if quantity in MOTIONS:
        if settings.x_m is not None:
            raise FieldError("picks a cut, and has no use for a motion", "x_m")
        mode, cut = MOTIONS.index(quantity), None
        word, unit, factor = ("Translation", "m", 1.0) if mode < 3 else ("Rotation/k", "deg", math.degrees(1))
    else:
        mode, cut = LOADS.index(quantity), _cut(cuts, settings.x_m, file)
        if (density := _said(text, "Water density")) is None:
            raise InvalidJobError("does not give the water density, on which its units depend", file=file)
        word, unit = ("Force", "kN") if mode < 3 else ("Moment", "kN·m")
        factor = -1e-3 if density > 100 else -1.0
        assumptions.append(f"{file}: {quantity} at x = {cut:g} m, in water of density {density:g}.")

    table = []
    for block in blocks:
        facts = [_said(" ".join(block.facts), label) for label in (_OPENING.pattern, "wave angle", "speed")]
        if None in facts or (word, cut) not in block.rows:
            raise InvalidJobError("begins a block that is not complete", file=file, line=block.line)
        table.append([*facts, *block.rows[word, cut][3 * (mode % 3) :][:2]])
    frequencies, headings, speeds, real, imaginary = np.array(table).T
    values = factor * _SIGNS[mode % 3] * (real + 1j * imaginary)
    if word == "Rotation/k":
        values *= wave_number(frequencies, depth_m or math.inf)
    functions = [
        on_a_grid(
            file,
            *(each[speeds == speed] for each in (frequencies, headings, values)),
            unit=unit,
            quantity=quantity,
            speed_m_s=speed,
            depth_m=depth_m,
        )
        for speed in np.unique(speeds).tolist()
    ]
    return Reading(functions, assumptions, [])


def _said(text: str, label: str) -> float | None:
    match = re.search(label + _NUMBER, text, re.IGNORECASE)
    return float(match[1]) if match and match[1].strip("+-.") else None


def _cut(cuts: list[float], wanted: float | None, file: str) -> float:
    """By default the one nearest to the middle."""
    target = (cuts[0] + cuts[-1]) / 2 if wanted is None else wanted
    cut = min(cuts, key=lambda x: abs(x - target))
    if abs(cut - target) > np.diff(cuts).max(initial=0.02) / 2 + 1e-9:
        raise FieldError(f"the cuts in {file} run from {cuts[0]:g} to {cuts[-1]:g} m", "x_m")
    return cut


def _blocks(text: str, file: str) -> list[_Block]:
    blocks: list[_Block] = []
    cut = None
    for number, line in enumerate(text.splitlines(), 1):
        if _OPENING.search(line):
            blocks.append(_Block(number, [], {}))
            cut = None
        if not blocks:
            continue
        if match := _ROW.match(line):
            row = numbers_on(line[match.end() :], number, file)
            if len(row) != 9 + (match[1] == "Force"):
                raise InvalidJobError("is not a row of three complex values", file=file, line=number)
            cut = row.pop(0) if match[1] == "Force" else cut
            blocks[-1].rows.setdefault((match[1], cut), row)
        elif not blocks[-1].rows:
            blocks[-1].facts.append(line)
    return blocks
