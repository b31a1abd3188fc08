"""The units that tables state, in a heading or in a row of their own."""

import re

METRES = {"m": 1.0, "ft": 0.3048, "cm": 0.01, "mm": 0.001}
_SPELLINGS = {
    "m": r"m|m[eè]t(er|re|ro)s?",
    "ft": r"ft|f(ee|oo)t|'|pieds|fuss",
    "cm": r"cm|centimet(er|re)s?",
    "mm": r"mm|millimet(er|re)s?",
    "dm": r"dm|decimet(er|re)s?",
    "in": r"in|inch(es)?",
    "fathoms": r"fathoms?",
    "s": r"s|secs?|seconds?|sek",
    "hours": r"h|hrs?|hours?",
    "years": r"years?",
    "Hz": r"hz|1/s|s-1",
    "rad/s": r"rad/s(ec)?",
    "rad": r"rad(ian)?s?",
    "deg": r"°t?|deg(ree)?s?[ _]?(t|true|n|north)?",
    "°C": r"°c|deg(ree)?s?[ _]?c(elsius)?",
    "K": r"k|kelvin",
    "m/s": r"m/s(ec)?|m ?s-1",
    "knots": r"kts?|knots?",
    "%": r"%|per ?cent",
    "m²": r"m[2²]",
    "cm²": r"cm[2²]",
    "mm²": r"mm[2²]",
    "MPa": r"mpa|n/mm[2²]",
    "GPa": r"gpa",
    "kPa": r"kpa|kn/m[2²]",
    "hPa": r"hpa|mbar",
    "Pa": r"pa|n/m[2²]",
    "ksi": r"ksi",
    "psi": r"psi",
    "N": r"n",
    "kN": r"kn",
    "MN": r"mn",
    "kips": r"kips?",
    "t": r"t|tonnes?",
    "N·m": r"n[ .·]?m",
    "kN·m": r"kn[ .·]?m",
    "MN·m": r"mn[ .·]?m",
    "N·mm": r"n[ .·]?mm",
    "kN/m": r"kn/m",
    "N/m": r"n/m",
    "N/mm": r"n/mm",
}
_PATTERNS = {unit: re.compile(spellings) for unit, spellings in _SPELLINGS.items()}
_OF_KEYS = ("m", "mm", "MPa", "kPa", "m²", "mm²", "deg", "kN", "kN·m", "s", "knots", "years")


def unit_named(text: str) -> str | None:
    """The usual symbol of a unit, if the text is one and no more.

    >>> unit_named("[Metres]"), unit_named("N/mm²"), unit_named("300 ft")
    ('m', 'MPa', None)
    """
    bare = re.sub(r"[*^]", "", text.strip("#()[]{}<>. ").casefold()).removeprefix("in ")
    return next((unit for unit, pattern in _PATTERNS.items() if pattern.fullmatch(bare)), None)


def unit_of_key(key: str) -> str | None:
    """The unit that ends a key of a job.

    >>> unit_of_key("yield_mpa"), unit_of_key("variables.S.mean"), unit_of_key("s")
    ('MPa', None, None)
    """
    _, joined, ending = key.rpartition("_")
    unit = unit_named(ending) if joined and "_per_" not in key else None
    return unit if unit in _OF_KEYS else None


def force_and_length(text: str) -> dict[str, str]:
    """The units of force and of length that a unit is made of.

    >>> force_and_length("[kNm]"), force_and_length("N/mm"), force_and_length("deg")
    ({'force': 'kN', 'length': 'm'}, {'force': 'N', 'length': 'mm'}, {})
    """
    spelt = unit_named(text) or text.strip("()[] ")
    parts = re.fullmatch(r"(?P<force>[kM]?N|kips?|t)?[ .·/]?(?P<length>[cm]?m|ft|in)?", spelt)
    return {kind: unit for kind, unit in parts.groupdict().items() if unit} if parts else {}


def unit_in_brackets(heading: str) -> str | None:
    """
    >>> unit_in_brackets("Hs at 300 ft (m)")
    'm'
    """
    return next(filter(None, map(unit_named, re.findall(r"[(\[]([^()\[\]]+)[)\]]", heading))), None)
