"""The units of responses: those that results have, and those that are converted to them."""

import re

import numpy as np

PER_OTHER_LENGTH = re.compile(r"(/|\bper )\s*(ft|foot|cm|mm)\b")
_G = 9.80665
_PER_METRE = r"\s*/\s*m$"
# Each unit that is converted: the one that results have, and the factor.
_UNITS = {
    **{f"{prefix}nm": ("kN·m", factor) for prefix, factor in (("", 1e-3), ("k", 1), ("m", 1e3), ("g", 1e6))},
    **{f"{prefix}n": ("kN", factor) for prefix, factor in (("", 1e-3), ("k", 1), ("m", 1e3))},
    **{f"{prefix}pa": ("MPa", factor) for prefix, factor in (("", 1e-6), ("k", 1e-3), ("m", 1))},
    "tm": ("kN·m", _G),
    "tfm": ("kN·m", _G),
    "n/mm2": ("MPa", 1),
    "n/m2": ("MPa", 1e-6),
    "m": ("m", 1),
    "deg": ("deg", 1),
    "°": ("deg", 1),
    "rad": ("deg", 180 / np.pi),
    "m/s2": ("m/s²", 1),
}


def standard_unit(text: str) -> tuple[str, float]:
    """The unit that results have in place of this one, and the factor to it. An unknown one is kept.

    >>> standard_unit("N.m/m"), standard_unit("MN m"), standard_unit("ksi/m")
    (('kN·m', 0.001), ('kN·m', 1000.0), ('ksi', 1))
    """
    return known_unit(text) or (re.sub(_PER_METRE, "", text.strip()), 1)


def known_unit(text: str) -> tuple[str, float] | None:
    """The standard unit and the factor to it, or None for a unit that is not converted."""
    response_unit = re.sub(_PER_METRE, "", text.strip())
    return _UNITS.get(re.sub(r"[\s.·*^()-]", "", response_unit.casefold().replace("²", "2")))


def is_ratio(unit: str) -> bool:
    """Whether it is a length for the same length, as ft/ft, which is the same in metres."""
    return bool(re.search(r"(^|[(\[])\s*(m|ft|cm|mm)\s*/\s*\2\b", unit.casefold()))


def remark_on_wave_unit(name: str, unit: str) -> list[str]:
    """The warning, if any, that the transfer function called `name` is not for a metre of wave."""
    if PER_OTHER_LENGTH.search(unit.casefold()) and not is_ratio(unit):
        return [f"{name} is taken as the response to a metre of wave, but its `unit` is {unit}."]
    return []
