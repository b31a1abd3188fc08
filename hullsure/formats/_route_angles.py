"""Latitudes and longitudes in a table, whose minutes and side may stand apart from their degrees."""

import re

from hullsure.errors import FieldError, quoted
from hullsure.formats._labels import words_of
from hullsure.formats._sheet import Sheet
from hullsure.formats.positions import Axis, degrees_of
from hullsure.formats.route_parts import cells_of

_NAMES: dict[Axis, str] = {"lat": "latitude", "lon": "longitude"}
# The positive side, and the negative one.
_SIDES: dict[Axis, tuple[str, str]] = {"lat": ("north", "south"), "lon": ("east", "west")}
_PARTS = (("minutes", re.compile(r"\bmin(ute)?s?\b")), ("seconds", re.compile(r"\bsec(ond)?s?\b")))
_ROWS_LOOKED_AT = 200
_COMPASS = re.compile(r"course|heading|bearing|dir|wind|cog")
# As in "ship's latitude" and "d m s".
_S_FOR_NO_SIDE = re.compile(r"(['’]|\b(m|min)\W+)s\b", re.IGNORECASE)
_SAYS_THE_SIGN = re.compile(r"neg|minus|[(\[,\s]-\s*[sw]|\b(s|w|south|west)\s*=?\s*[-−<]", re.IGNORECASE)


def angles_in(sheet: Sheet, column: int, axis: Axis, other_axis_column: int) -> list[float]:
    """The angle of each row in degrees north or east. `column` holds the degrees, or all of the angle."""
    parts = _columns_of_parts(sheet, column, axis, other_axis_column)
    side_column = _column_of_sides(sheet, axis, parts[-1] + 1, column - 1)
    sheet.use(column, _NAMES[axis], "deg")
    for part, (unit, _) in zip(parts[1:], _PARTS, strict=False):
        sheet.use(part, _NAMES[axis], unit)
    texts = cells_of(sheet, column)
    if len(parts) > 1:
        texts = list(map(" ".join, zip(*(cells_of(sheet, part) for part in parts), strict=True)))
    if side_column is not None:
        sheet.use(side_column, f"side of the {_NAMES[axis]}")
        sides = [cell[:1].upper() for cell in cells_of(sheet, side_column)]
    else:
        sides = [_side_in_heading(sheet.header[column], axis)] * len(texts)
    angles = []
    for (line, _), text, side in zip(sheet.body, texts, sides, strict=True):
        try:
            angles.append(_on_its_side(text, side, axis))
        except FieldError as error:
            raise sheet.invalid(error.problem if text else "has no value", line, column) from None
    return angles


def _on_its_side(text: str, side: str, axis: Axis) -> float:
    degrees = degrees_of(text, axis)
    if side not in ("S", "W") or re.search("[NSEW]", text.upper()):
        return degrees
    if degrees < 0:
        raise FieldError(f"{quoted(text)} has both a minus and the side {side}; keep one of them")
    return -degrees


def _sides_named(words: set[str], axis: Axis) -> set[str]:
    return {side for side in _SIDES[axis] if side in words or side[0] in words}


def _side_in_heading(heading: str, axis: Axis) -> str:
    """S or W if the heading counts the angle that way.

    >>> [_side_in_heading(heading, "lon") for heading in ("Lon (°W)", "Lon E/W", "Lon (W negative)")]
    ['W', '', '']
    """
    negative = _SIDES[axis][1]
    words = set(words_of(_S_FOR_NO_SIDE.sub("", heading)).split())
    if _sides_named(words, axis) != {negative} or _SAYS_THE_SIGN.search(heading):
        return ""
    return negative[0].upper()


def _holds_sides(sheet: Sheet, column: int, axis: Axis) -> bool:
    if not 0 <= column < len(sheet.header) or _COMPASS.search(words_of(sheet.header[column])):
        return False
    written = {
        cell.casefold() for _, cells in sheet.body[:_ROWS_LOOKED_AT] for cell in cells[column : column + 1]
    } - {""}
    return 2 * sum(bool(_sides_named({cell}, axis)) for cell in written) >= max(len(written), 1)


def _column_of_sides(sheet: Sheet, axis: Axis, *beside: int) -> int | None:
    column = next((column for column in beside if _holds_sides(sheet, column, axis)), None)
    if column is not None:
        for line, cell in sheet.texts(column):
            if not _sides_named({cell.casefold()}, axis):
                raise sheet.invalid(f"{quoted(cell)} is not {' or '.join(_SIDES[axis])}", line, column)
    return column


def _columns_of_parts(sheet: Sheet, column: int, axis: Axis, other_axis_column: int) -> list[int]:
    """Those of the degrees, minutes and seconds: by their headings, or by the side that follows them."""
    if not all(re.fullmatch(r"[-+−]?\d+°?", cell) for cell in cells_of(sheet, column)):
        return [column]
    end = other_axis_column if other_axis_column > column else len(sheet.header)
    following = list(range(column + 1, end))
    for count, candidate in enumerate(following[: len(_PARTS) + 1]):
        if _holds_sides(sheet, candidate, axis):
            return [column, *following[:count]]
    parts = [column]
    for candidate, (_, pattern) in zip(following, _PARTS, strict=False):
        # A column of the minutes that a leg takes is no part of an angle.
        words = words_of(sheet.header[candidate])
        if not (pattern.search(words) and (words.startswith(axis) or pattern.fullmatch(words))):
            break
        parts.append(candidate)
    return parts
