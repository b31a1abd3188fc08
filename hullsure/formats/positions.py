"""Latitudes and longitudes as navigators write them."""

import re
from typing import Literal, TypeAlias

from hullsure.errors import FieldError, quoted

Axis: TypeAlias = Literal["lat", "lon"]

_SIDES = {"lat": "NS", "lon": "EW"}
_PART = r"(\d+(?:\.\d*)?|\.\d+)"
_MARK = r"[\s°º˚'′’´\"″”:-]"
_ANGLE = re.compile(rf"([NSEW+-]?)\s*{_PART}(?:{_MARK}+{_PART})?(?:{_MARK}+{_PART})?{_MARK}*([NSEW]?)(?<!-)")
_DECIMAL = re.compile(r"[-+]?\d+(\.\d*)?(E[-+]\d+)?")


def degrees_of(given: object, axis: Axis) -> float:
    """
    >>> degrees_of("076 41.40W", "lon"), degrees_of("S 0°30'00\\"", "lat"), degrees_of("-0 30", "lat")
    (-76.69, -0.5, -0.5)
    """
    name = "latitude" if axis == "lat" else "longitude"
    text = str(given).strip().upper().replace("−", "-").replace(",", ".")
    if _DECIMAL.fullmatch(text):
        degrees = float(text)
    elif len(text) < 60 and (match := _ANGLE.fullmatch(text)) and not (match[1] and match[5]):
        side, parts = match[1] or match[5], [float(part) for part in match.groups()[1:4] if part]
        if side.isalpha() and side not in _SIDES[axis]:
            raise FieldError(f"{quoted(given)} is not a {name}; are latitude and longitude swapped?")
        if any(part >= 60 for part in parts[1:]) or not all(part.is_integer() for part in parts[:-1]):
            raise FieldError(f"{quoted(given)} is not in whole degrees, and minutes and seconds below 60")
        degrees = sum(part / 60**place for place, part in enumerate(parts)) * (
            -1 if side in ("-", "S", "W") else 1
        )
    else:
        raise FieldError(f"{quoted(given)} is not a {name}; write it as -34.58 or as 34 34.8S")
    if abs(degrees) > (90 if axis == "lat" else 540):
        swapped = "; are latitude and longitude swapped?" * (axis == "lat" and abs(degrees) <= 360)
        raise FieldError(f"{quoted(given)} is out of range for a {name} in degrees{swapped}")
    return degrees
