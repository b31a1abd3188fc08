"""The numbers of a table, whichever marks its country writes them with."""

import math
import re
from collections.abc import Iterable
from typing import NamedTuple

from hullsure.errors import InvalidJobError, quoted
from hullsure.formats.data_files import DataFiles

# A cell's line in the file, and its text.
Cell = tuple[int, str]

_OTHER = {".": ",", ",": "."}
_NAMES = {".": "point", ",": "comma"}
_LEAD = r"[-+−]?[1-9][0-9]{0,2}"
_SPACE = r"[ \u00a0\u2009\u202f'’]"
_SPACED = re.compile(rf"{_LEAD}({_SPACE}[0-9]{{3}})+([.,][0-9]+)?")
# Each by its decimal mark.
_DECIMAL = {mark: re.compile(rf"[-+−]?[0-9]*[{mark}][0-9]+([eE][-+−]?[0-9]+)?") for mark in _OTHER}
_GROUPED = {mark: re.compile(rf"{_LEAD}([{_OTHER[mark]}][0-9]{{3}})+([{mark}][0-9]+)?") for mark in _OTHER}
_EITHER = re.compile(rf"{_LEAD}[.,][0-9]{{3}}")


def number_in(text: str) -> float:
    """With either decimal mark. NaN if it is no number, or so large that arithmetic on it would overflow."""
    try:
        number = float(text.replace("−", "-").replace(",", ".").replace("_", "?"))
    except ValueError:
        return math.nan
    return number if abs(number) <= 1e38 else math.nan


def plainly(text: str, mark: str) -> str:
    """A number with a decimal point and no other marks. Any other text is left as it is.

    >>> plainly("1.234,5", ","), plainly("1,234", "."), plainly("12 500", "."), plainly("deck, aft", ",")
    ('1234.5', '1234', '12500', 'deck, aft')
    """
    number = _unspaced(text)
    if _DECIMAL[mark].fullmatch(number) or _GROUPED[mark].fullmatch(number):
        return number.replace(_OTHER[mark], "").replace(",", ".")
    return number


def _unspaced(text: str) -> str:
    return re.sub(_SPACE, "", text) if _SPACED.fullmatch(text) else text


class _Evidence(NamedTuple):
    """The first cell of each sort."""

    # By the decimal mark that it shows.
    sure: dict[str, Cell]
    # By the mark that it holds, as 1,234 does.
    doubtful: dict[str, Cell]
    # Some cell, such as 1,234.5, shows that thousands are marked.
    grouped: bool


def _evidence(cells: Iterable[Cell]) -> _Evidence:
    sure: dict[str, Cell] = {}
    doubtful: dict[str, Cell] = {}
    grouped, seen = False, set()
    for line, text in cells:
        if text in seen:
            continue
        seen.add(text)
        if _EITHER.fullmatch(number := _unspaced(text)):
            doubtful.setdefault(number[-4], (line, text))
            continue
        for mark in _OTHER:
            if (in_groups := _GROUPED[mark].fullmatch(number)) or _DECIMAL[mark].fullmatch(number):
                sure.setdefault(mark, (line, text))
                grouped |= bool(in_groups)
    return _Evidence(sure, doubtful, grouped)


def decimal_mark(
    cells: Iterable[Cell], others: Iterable[Cell], *, suspect_points: bool, file: str, files: DataFiles
) -> str:
    """A number such as 1,234 is read only if another cell, or else the job, shows the decimal mark.

    `others` are the table's cells that need not be numbers. With `suspect_points`, the same goes for 1.234.
    """
    sure, doubtful, grouped = _evidence(cells)
    if len(sure) > 1:
        problem = f"{quoted(sure[','][1])} and {quoted(sure['.'][1])} have different decimal marks; use one"
        raise InvalidJobError(problem, file=file, line=max(sure.values())[0])
    if doubtful and not sure and len(elsewhere := _evidence(others).sure) == 1:
        sure = elsewhere
    shown = next(iter(sure), None)
    if shown and (grouped or _OTHER[shown] not in doubtful):
        return shown
    if not shown and "," not in doubtful and not (doubtful and suspect_points):
        return "."
    line, text = doubtful[_OTHER[shown]] if shown else min(doubtful.values())
    stated = next((mark for mark, name in _NAMES.items() if name == files.customs.decimal_mark), None)
    if stated and shown in (None, stated):
        files.warn(
            f"{file} does not show what {text} on line {line} means. It was read as {plainly(text, stated)}, "
            "as `decimal_mark` says."
        )
        return stated
    if shown:
        problem = (
            f"{quoted(text)} and {quoted(sure[shown][1])} have different decimal marks, unless the first is "
            f"{plainly(text, shown)}; if it is, set `decimal_mark: {_NAMES[shown]}` in the job"
        )
    else:
        problem = (
            f"{quoted(text)} may have a decimal mark or a thousands separator; set `decimal_mark` in the "
            f"job, to comma if it is {plainly(text, ',')} or to point if it is {plainly(text, '.')}"
        )
    raise InvalidJobError(problem, file=file, line=line)
