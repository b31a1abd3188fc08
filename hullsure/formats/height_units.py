"""The unit of a file's wave heights, from their heading or, with a warning, from the file's free text."""

import itertools
import re
from collections.abc import Sequence
from typing import Literal, TypeAlias

from hullsure.errors import FieldError, InvalidJobError, quoted
from hullsure.formats._labels import words_of
from hullsure.formats._rows import Row
from hullsure.formats.data_files import DataFiles
from hullsure.formats.units import METRES, unit_in_brackets, unit_named
from hullsure.formats.wave_names import is_height, without_height

HeightUnit: TypeAlias = Literal["m", "ft", "cm", "mm"]

_DATE_OR_TIME = re.compile(r"\b(dd|yy|yyyy|hh)\W?mm\b|\bmm\W?(dd|yy|yyyy|ss)\b", re.IGNORECASE)
_FORT = re.compile(r"\bFt\.? (?=[A-Z])")
_OTHER_LENGTHS = re.compile(
    r"\b(depths?|deep|elevation|altitude|anemometer|draught|draft|length|tide|level|distance|wind|thickness|"
    r"diameter|accura(cy|te)|resolution|precision|tolerance|bias|threshold|nearest)\b"
)
# A unit after these words is one that the heights are not in.
_DENIED = re.compile(r"\b(from|not|originally|formerly|were|was|instead of|rather than)( in)?$")
_CONVERTED = re.compile(r"(?<!not )(?<!be )\bconverted\b.*\b(?:to|into) ([a-z]+)", re.IGNORECASE)
_IMPERIAL = re.compile(r"\b(imperial|(english|customary) units)\b", re.IGNORECASE)
# The words with which a sentence gives the unit of a whole table.
_OF_EVERYTHING = re.compile(
    r"(.*\bheights|.*\bscatter( diagram| table)?|(all )?(units?|values|height)|all|)( (are|is|given))*( in)?"
)
# In the brackets of a heading: a multiple of a unit, and a short word that may be a unit in some language.
_SCALED = re.compile(r"\b(half|tenths?)\b|[x×*] ?10|^(0\.0*1|1/10+) ?[a-z]+$", re.IGNORECASE)
_MAY_BE_A_UNIT = re.compile(r"(?!total|model|buoy|mean|obs|raw|sig)[^\W\d_]{1,6}\.?", re.IGNORECASE)
SETTLE_THE_UNIT = "Set `height_unit` of the climate to settle it."


def _first_length(words: str) -> tuple[str, str] | None:
    """The first unit of length that does not belong to a number, as in 300 ft, and the words before it."""
    parts = words.split()
    for place, word in enumerate(parts):
        of_a_number = place > 0 and parts[place - 1].isdigit()
        of_a_speed = parts[place + 1 : place + 2] == ["s"]
        # As in "ft to m".
        replaced = parts[place + 1 : place + 2] == ["to"] and unit_named(
            "".join(parts[place + 2 : place + 3])
        )
        if (unit := unit_named(word)) in METRES and not (of_a_number or of_a_speed or replaced):
            before = " ".join(parts[:place])
            if not _DENIED.search(before):
                return str(unit), before
    return None


def unit_in_heading(heading: str) -> str | None:
    """
    >>> unit_in_heading("Hm0 ft"), unit_in_heading("Hs (cm) / Tz (s)"), unit_in_heading("Hs at 300 ft")
    ('ft', 'cm', None)
    """
    for bracket in re.finditer(r"(\w*)\s*([(\[][^()\[\]]+[)\]])", heading):
        unit = unit_in_brackets(bracket[2])
        if unit in (*METRES, "dm", "in", "fathoms") and not _OTHER_LENGTHS.search(bracket[1].casefold()):
            return unit
    words = without_height(_FORT.sub("", heading))
    if _OTHER_LENGTHS.search(words):
        return None
    # In a name such as hs_1_ft, the number is that of a sensor.
    if (ending := re.search(r"_\d_([a-z]+)$", heading.casefold())) and unit_named(ending[1]) in METRES:
        return unit_named(ending[1])
    if length := _first_length(words):
        return length[0]
    return "in" if re.search(r"\binch(es)?\b", words) else None


def height_unit(
    shown: str | None, free_text: Sequence[Row], stated: HeightUnit | None, file: str, files: DataFiles
) -> str:
    """`shown` is the unit that the heights' own heading gives, and `stated` that which the job does."""
    if shown and shown not in METRES:
        problem = f"{file} has its wave heights in {quoted(shown)}; give them in m, ft, cm or mm"
        raise FieldError(problem, "file")
    if shown and stated and shown != stated:
        raise FieldError(f"is {stated}, but {file} has its wave heights in {shown}", "height_unit")
    return shown or stated or _unit_in_free_text(free_text, file, files)


def unit_of_column(series_name: str, unit_given: str | None, file: str) -> tuple[str | None, str | None]:
    """The unit that a column of heights shows, and any words of it that may be a unit but are not understood.

    `unit_given` is from a row of units or an attribute.
    """
    shown = unit_in_heading(series_name)
    if unit_given and unit_named(unit_given):
        if shown not in (None, unit_given):
            problem = f"has {quoted(series_name)} in {unit_given}, against what its name says"
            raise InvalidJobError(problem, file=file)
        return unit_given, None
    if unit_given:
        shown = shown or unit_in_heading(unit_given)
        return shown, None if shown else unit_given
    brackets = re.findall(r"[(\[]([^()\[\]]+)[)\]]", series_name)
    if scaled := [text for text in brackets if _SCALED.search(text)]:
        return None, scaled[0]
    unknown = [text for text in brackets if _MAY_BE_A_UNIT.fullmatch(text) and not is_height(text)]
    unknown += re.findall(r"(?<![a-z])(?:ft|feet|cm)\b", series_name.casefold())
    return shown, unknown[0] if unknown and not shown else None


def _clauses(rows: Sequence[Row]) -> list[tuple[int, str]]:
    """The parts of each line of free text. Of a conversion, only the unit that it led to is kept."""
    clauses = []
    for line, cells in rows:
        text = _FORT.sub("", _DATE_OR_TIME.sub("", " ".join(cells)))
        converted = _CONVERTED.search(text)
        if converted and is_height(text) and not _OTHER_LENGTHS.search(text.casefold()):
            text = f"wave heights in {converted[1]}" if unit_named(converted[1]) in METRES else text
        clauses += [(line, clause) for clause in re.split(r"[;,]|\. | - ", text)]
    return clauses


def _unit_in_free_text(rows: Sequence[Row], file: str, files: DataFiles) -> str:
    clauses = _clauses(rows)
    # A block of metadata may have the names on one line and their units on the next.
    of_heights = [
        (line, unit_named(cell))
        for (_, names), (line, cells) in itertools.pairwise(rows)
        for name, cell in zip(names, cells, strict=False)
        if is_height(name)
    ]
    of_heights += [(line, unit_in_heading(text)) for line, text in clauses if is_height(text)]
    of_everything = [
        (line, length[0])
        for line, text in clauses
        if (length := _first_length(words_of(text)))
        and _OF_EVERYTHING.fullmatch(length[1] if length[1] != "in" else "")
        and not _OTHER_LENGTHS.search(length[1])
    ]
    if said := [(line, str(unit)) for line, unit in of_heights if unit in METRES] or of_everything:
        line, unit = said[0]
        if len({other for _, other in said}) > 1:
            raise FieldError(f"is needed, since the text of {file} speaks of several units", "height_unit")
        if unit != "m":
            files.warn(
                f"The wave heights of {file} were read in {unit}, as its line {line} suggests. "
                f"{SETTLE_THE_UNIT}"
            )
        return unit
    for line, text in clauses:
        units = [unit_named(word) for word in re.findall(r"[^\W\d_]+", text)]
        others = [unit for unit in units if unit in METRES and unit != "m"]
        if others or _IMPERIAL.search(text):
            files.warn(
                f"The wave heights of {file} were read in metres, though its line {line} speaks of "
                f"{others[0] if others else 'imperial units'}. {SETTLE_THE_UNIT}"
            )
            break
    return "m"
