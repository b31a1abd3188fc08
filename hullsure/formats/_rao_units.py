"""Whether a table's own headings agree with the unit that a job gives for its response."""

import itertools
import re

from hullsure.errors import FieldError, quoted
from hullsure.formats._labels import words_of
from hullsure.formats._sheet import Sheet
from hullsure.sea.response_units import (
    PER_OTHER_LENGTH,
    is_ratio,
    known_unit,
    remark_on_wave_unit,
    standard_unit,
)

_IN_BRACKETS = re.compile(r"[(\[]([^()\[\]]+)[)\]]")
# What is not an amplitude for a metre of wave amplitude, or is in a unit that is not converted.
_OTHER_MEASURE = re.compile(
    r"(rao|amp\w*|h\|?)\s*(\^2|\*\*2|²)|squared|double|peak.to.peak|per (unit )?(wave )?(height|slope)|"
    r"non.?dim|dimensionless|/\s*(deg|rad|ka)\b|\b(ft|lbf?|kips?|[kp]si|kgf)\b"
)
_NO_UNIT = re.compile(r"[(\[]-[)\]]")


def check_unit(sheet: Sheet, headings: list[str], stated: str, *, rescaled: bool) -> None:
    """The job's unit is refused if a heading of the response gives another, and doubted if a title does.

    If the response is `rescaled` by a factor, that may be what converts it, so nothing is refused.
    """
    expected, files = known_unit(stated), sheet.grid.files
    for warning in () if rescaled else remark_on_wave_unit(sheet.file, stated):
        files.warn(warning)
    for heading in headings:
        conflicts = expected and _gives_another_unit(heading, expected)
        if conflicts and not rescaled:
            problem = f"is {stated}, but {sheet.file} says {quoted(heading)}; `factor` rescales a response"
            raise FieldError(problem, "unit")
        if conflicts or (not rescaled and _is_doubtful(heading, stated)):
            files.warn(
                f"{sheet.file} is read as amplitudes in {stated} for a metre of wave amplitude, but says "
                f"{quoted(heading)}. Check `unit` and `factor`."
            )
            break
    for line, cells in sheet.titles if expected else ():
        if rivals := [
            unit for unit in _IN_BRACKETS.findall(" ".join(cells)) if _differs_in_size(unit, stated)
        ]:
            files.warn(f"{sheet.file} is read in {stated}, but its line {line} mentions {rivals[0]}.")


def _differs_in_size(unit: str, stated: str) -> bool:
    """Whether two units measure the same thing on different scales."""
    (kind, size), (stated_kind, stated_size) = standard_unit(unit), standard_unit(stated)
    return kind == stated_kind and size != stated_size


def _gives_another_unit(heading: str, expected: tuple[str, float]) -> bool:
    """In brackets, any other unit counts. Among the words, as in `rao_MNm`, only one of the same kind."""
    if bracketed := [unit for unit in map(known_unit, _IN_BRACKETS.findall(heading)) if unit]:
        return any(unit != expected for unit in bracketed)
    words = words_of(heading).split()
    # A unit may be spelt in two words, as MN m.
    spellings = [*words, *map("".join, itertools.pairwise(words))]
    sizes = {unit[1] for unit in map(known_unit, spellings) if unit and unit[0] == expected[0]}
    return bool(sizes) and expected[1] not in sizes


def _is_doubtful(heading: str, stated: str) -> bool:
    text = heading.casefold().replace("_", " ")
    if is_ratio(text) or _NO_UNIT.search(text):
        return standard_unit(stated)[0] in ("kN·m", "kN", "MPa", "deg")
    if known_unit(stated) is None:
        text = text.replace(stated.casefold(), "")
    return bool(_OTHER_MEASURE.search(text) or PER_OTHER_LENGTH.search(text))
