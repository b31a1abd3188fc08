"""The `section` of a job: its scantlings, its state, and what is random in it."""

from collections.abc import Collection
from typing import Annotated, Literal

from pydantic import Discriminator, Field, Tag

from hullsure.formats.schema import NOT_EMPTY, Count, Formula, Name, Number, Schema
from hullsure.jobs._common.section.scantlings import Modulus, Plate, Span, Stiffener, Yield
from hullsure.jobs._common.section.wear import Corrosion, Curve, Damage
from hullsure.jobs._common.variables import checked_expression

_FILE_OR_ROWS = Discriminator(lambda value: "a file" if isinstance(value, str) else "rows")
_File = Annotated[str, Tag("a file")]


class Section(Schema):
    """y is to port and z is up."""

    plates: Annotated[_File | Annotated[list[Plate], NOT_EMPTY, Tag("rows")], _FILE_OR_ROWS]
    stiffeners: Annotated[_File | Annotated[list[Stiffener], Tag("rows")], _FILE_OR_ROWS] | None = None
    mirror: bool = False
    yield_mpa: Yield | None = None
    youngs_modulus_mpa: Modulus | None = None
    poisson: Annotated[Number, Field(ge=0, lt=0.5)] = 0.3
    span_m: Span | None = None
    mesh: Annotated[Count, Field(le=50)] = 1
    buckling: bool = True
    neutral_axis: Literal["free", "level"] = "free"
    curves: dict[Name, Curve] | None = None
    corrosion: Corrosion | None = None
    damage: Damage | None = None
    vary: dict[Name, Formula] | None = None


def varied_names(section: Section, variables: Collection[str]) -> set[str]:
    """The variables that the section takes."""
    texts = (section.vary or {}).items()
    return {
        name
        for key, text in texts
        for name in checked_expression(text, variables, "section", "vary", key).names
    }
