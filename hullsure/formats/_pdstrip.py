"""The motions and section loads in a PDSTRIP listing.

Its headings are Hullsure's. Its axes are forward, to starboard and down, and its phases refer to a trough.
"""

import math
import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from hullsure.arrays import Complexes, Flags, Floats
from hullsure.errors import FieldError, InvalidJobError, quoted
from hullsure.formats.account import ColumnUse, FileAccount, SkippedRows, lines_of
from hullsure.formats.rao_parts import Reading, Settings, chosen, numbers_on
from hullsure.sea.transfer import LOADS, MOTIONS
from hullsure.sea.transfer_grid import on_a_grid
from hullsure.sea.waves import wave_number

_OPENING = re.compile(r"wave circ\. frequency", re.IGNORECASE)
_NUMBER = r" +([-+]?\d*\.\d*(?:E[-+]\d+)?)"
_ROW = re.compile(r"\s*(Translation|Rotation/k|Force|Moment)(?=[\s-]+\d*[.*])")
_CUT = re.compile(r"\s*(-?\d*\.\d+)")
_MESSAGE = re.compile(r"\s*\*{3} *([A-Za-z].*)")
# From its axes and its trough. A load acts on the other part of the hull, which makes hogging positive.
_SIGNS = (-1, 1, 1)


class _Block(NamedTuple):
    line: int
    facts: list[str]
    # By the row's word and the x of its cut: its line, and the text of its three complex values.
    rows: dict[tuple[str, float | None], tuple[int, str]]
    # What the program printed after three stars.
    messages: list[str]

    @property
    def surf_riding(self) -> bool:
        """PDSTRIP then sets the surge to 999 as a flag, and goes on to find section loads with it."""
        return any("SURFRIDING" in message.upper() for message in self.messages)

    def value(self, word: str, cut: float | None, axis: int, file: str) -> complex:
        line, text = self.rows[word, cut]
        numbers = numbers_on(text, line, file)
        if len(numbers) != 9:
            raise InvalidJobError("is not a row of three complex values", file=file, line=line)
        return complex(*numbers[3 * axis : 3 * axis + 2])


def is_pdstrip(text: str) -> bool:
    return bool(_OPENING.search(text))


def read_pdstrip(text: str, file: str, settings: Settings) -> Reading:
    settings.refuse_all_but("PDSTRIP", "quantity", "x_m")
    all_blocks = _blocks(text, file)
    blocks = [block for block in all_blocks if block.rows]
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

    table, listed_values = [], []
    for block in blocks:
        facts = [_said(" ".join(block.facts), label) for label in (_OPENING.pattern, "wave angle", "speed")]
        if None in facts or not (block.surf_riding or (word, cut) in block.rows):
            raise InvalidJobError("begins a block that is not complete", file=file, line=block.line)
        table.append(facts)
        listed_values.append(0j if block.surf_riding else block.value(word, cut, mode % 3, file))
    frequencies, headings, speeds = np.array(table).T
    values = factor * _SIGNS[mode % 3] * np.array(listed_values)
    if word == "Rotation/k":
        values *= wave_number(frequencies, depth_m or math.inf)
    flagged = np.array([block.surf_riding for block in blocks])
    for heading, speed in dict.fromkeys(zip(headings[flagged], speeds[flagged], strict=True)):
        curve = (headings == heading) & (speeds == speed)
        if flagged[curve].all():
            problem = f"is marked as surf-riding at every frequency for {heading:g}° and {speed:g} m/s"
            raise InvalidJobError(problem, file=file)
        values[curve] = _bridged(frequencies[curve], values[curve], flagged[curve])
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
    skipped = {
        "surf-riding": [block.line for block in blocks if block.surf_riding],
        "no values": [block.line for block in all_blocks if not block.rows],
    }
    written_unit = {"Translation": "m/m", "Rotation/k": "rad per wave slope"}.get(word) or (
        f"{unit.removeprefix('k') if abs(factor) < 1 else unit}/m"
    )
    account = FileAccount(
        file,
        "PDSTRIP listing",
        (
            ColumnUse("wave circ. frequency", "wave frequency", "rad/s"),
            ColumnUse("wave angle", "heading", "deg"),
            ColumnUse("speed", "speed", "m/s"),
            ColumnUse(
                f"{word} ({mode % 3 + 1})" + ("" if cut is None else f" at x = {cut:g}"),
                quantity,
                written_unit,
            ),
        ),
        rows_read=int((~flagged).sum()),
        skipped=tuple(SkippedRows.at(reason, lines) for reason, lines in skipped.items() if lines),
        notes=("A row is the block of one frequency, wave angle and speed.",),
    )
    return Reading(functions, assumptions, list(_warnings(all_blocks, frequencies[flagged], file)), account)


def _bridged(frequencies: Floats, values: Complexes, gaps: Flags) -> Complexes:
    """With the gaps filled from the frequencies on either side, by amplitude and by phase."""
    known = np.flatnonzero(~gaps)[np.argsort(frequencies[~gaps])]
    amplitudes, phases = (
        np.interp(frequencies, frequencies[known], part)
        for part in (np.abs(values[known]), np.unwrap(np.angle(values[known])))
    )
    return np.where(gaps, amplitudes * np.exp(1j * phases), values)


def _warnings(blocks: list[_Block], surf_riding_rad_s: Floats, file: str) -> Iterator[str]:
    if len(surf_riding_rad_s):
        yield (
            f"PDSTRIP marks {len(surf_riding_rad_s)} of the {len(blocks)} blocks in {file} as surf-riding, "
            f"from {surf_riding_rad_s.min():.3g} to {surf_riding_rad_s.max():.3g} rad/s. Linear theory fails "
            "there, so their values were left out, and interpolated from the frequencies on either side."
        )
    if empty := [block.line for block in blocks if not block.rows]:
        yield f"{lines_of(file, empty)}: left out, as a block with no values. Was the run cut short?"
    remarked = [block for block in blocks if block.messages and not block.surf_riding]
    if remarked:
        yield (
            f"{lines_of(file, [block.line for block in remarked])}: a block that was used, though PDSTRIP "
            f"remarks {quoted(remarked[0].messages[0])}."
        )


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
            blocks.append(_Block(number, [], {}, []))
            cut = None
        if not blocks:
            continue
        if match := _ROW.match(line):
            start = match.end()
            if match[1] == "Force":
                if not (place := _CUT.match(line, start)):
                    raise InvalidJobError("does not begin with the x of its cut", file=file, line=number)
                cut, start = float(place[1]), place.end()
            blocks[-1].rows.setdefault((match[1], cut), (number, line[start:]))
        elif message := _MESSAGE.match(line):
            blocks[-1].messages.append(message[1].strip())
        elif not blocks[-1].rows:
            blocks[-1].facts.append(line)
    return blocks
