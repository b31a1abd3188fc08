"""The transfer function of a job, and the ship's main dimensions."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Annotated, Any, Literal

from pydantic import Field, PrivateAttr

from hullsure.errors import FieldError, FieldPath
from hullsure.formats.data_files import DataFiles
from hullsure.formats.rao_files import read_rao
from hullsure.formats.rao_parts import FrequencyUnit, Reading, Settings
from hullsure.formats.schema import (
    ANY_CASE,
    NOT_EMPTY,
    ONE_OR_MORE,
    Name,
    Number,
    Positive,
    Schema,
    one_given,
    refuse_given,
    require_known,
)
from hullsure.jobs._common.citations import Assumed
from hullsure.notes import Note, Notes
from hullsure.sea.sources import Source, Term
from hullsure.sea.transfer import LOADS, MOTIONS
from hullsure.sea.waves import KNOT

Speed = Annotated[Number, Field(ge=0, le=100)]
Bearing = Annotated[Number, Field(ge=-360, le=360)]
Length = Annotated[Number, Field(ge=0.01, le=1000)]
Coefficient = Annotated[Number, Field(ge=0.1, le=1)]
Modulus = Annotated[Number, Field(ge=1e-9, le=1e4)]


class Ship(Schema):
    length_m: Length
    breadth_m: Length
    draught_m: Length
    block_coefficient: Coefficient
    waterplane_coefficient: Coefficient | None = None
    bow_flare: Annotated[Number, Field(ge=0, le=50)] | None = None

    def model_post_init(self, context: object) -> None:
        if not self.draught_m < self.length_m > self.breadth_m:
            raise FieldError("must be greater than the breadth and the draught", "length_m")


class Rao(Schema):
    """A file's name, or `jensen`, may stand alone."""

    file: str | None = None
    formula: Literal["jensen"] | None = None
    quantity: Name | None = None
    x_m: Number | None = None
    length_scale_m: Annotated[Positive, Field(ge=1e-6)] | None = None
    frequency_unit: Annotated[FrequencyUnit, ANY_CASE] | None = None
    unit: Name | None = None
    head_sea_deg: Bearing | None = None
    starboard_sea_deg: Bearing | None = None
    heading_deg: Bearing | None = None
    phases: Literal["lead", "lag"] | None = None
    speed_knots: Speed | None = None
    factor: Annotated[Number, Field(ge=-1e12, le=1e12)] | None = None
    gives: Name | None = None

    _reading: Reading = PrivateAttr()

    @classmethod
    def _expand_shorthand(cls, value: Any) -> Any:
        return {"formula" if value == "jensen" else "file": value} if isinstance(value, str) else value

    def model_post_init(self, context: object) -> None:
        if one_given(self, "file", "formula") == "formula":
            refuse_given(self, "is for a file", *Settings._fields, "speed_knots")
        if self.quantity and not self.quantity.isdecimal():
            require_known("quantity", self.quantity, (*MOTIONS, *LOADS), "quantity")
        if self.gives and self.factor is None:
            raise FieldError("is the unit after `factor`, which is missing", "gives")
        if self.file is not None and isinstance(context, DataFiles):
            self._reading = context.once(("rao", self.model_dump_json()), lambda: self._read(context))

    def _read(self, files: DataFiles) -> Reading:
        settings = Settings._make(getattr(self, key) for key in Settings._fields)
        if self.quantity and self.quantity.isdecimal():
            settings = settings._replace(quantity=int(self.quantity))
        reading = read_rao(files, self.file or "", settings, rescaled=self.factor is not None)
        functions = []
        for function in reading.functions:
            speed = function.speed_m_s
            if speed is None:
                speed = (self.speed_knots or 0) * KNOT
                if self.speed_knots is None:
                    reading.assumptions.append(
                        f"{self.file} gives no speed, and is taken to be for a ship at rest."
                    )
            elif self.speed_knots is not None and abs(self.speed_knots * KNOT - speed) > 0.05:
                raise FieldError(
                    f"is {self.speed_knots:g}, but {self.file} is for {speed / KNOT:.2f} knots", "speed_knots"
                )
            values = function.values * (1 if self.factor is None else self.factor)
            functions.append(
                replace(function, speed_m_s=speed, values=values, unit=self.gives or function.unit)
            )
        return reading._replace(functions=functions)


# One for each speed.
Raos = Annotated[list[Rao], ONE_OR_MORE, NOT_EMPTY]


def term_of(raos: Sequence[Rao], notes: Notes, *path: str | int) -> Term:
    if any(rao.formula for rao in raos):
        raise FieldError("Jensen's formula can only stand alone, as a bending moment", *path)
    functions = [function for rao in raos for function in rao._reading.functions]
    if len(kinds := {f"{each.quantity or 'a response'} in {each.unit}" for each in functions}) > 1:
        raise FieldError(
            f"a list is of one response at several speeds, and not {' and '.join(sorted(kinds))}", *path
        )
    if len({round(each.speed_m_s or 0, 2) for each in functions}) < len(functions):
        raise FieldError("has two files for one speed; give each its speed_knots", *path)
    for rao in raos:
        notes.add(rao._reading)
    return Term(functions)


def source_of(raos: Sequence[Rao], ship: Ship | None, notes: Notes, path: FieldPath) -> Source:
    first = raos[0]
    if len(raos) > 1 or not first.formula:
        term = term_of(raos, notes, *path)
        return Source(unit=term.functions[0].unit, quantity=term.functions[0].quantity, terms=[term])
    if ship is None:
        raise FieldError("Jensen's formula needs the main dimensions in `ship`", *path)
    formula = "the closed form of Jensen, Mansour and Olsen (2004)"
    notes.assume(Note(f"The bending moment is {formula}, an early-design estimate.", Assumed.JENSEN))
    sizes = {key: getattr(ship, key) for key in ("length_m", "breadth_m", "draught_m")}
    return Source(
        unit=first.gives or "kN·m",
        quantity="vertical_bending",
        dimensions=sizes | {"block": ship.block_coefficient},
        factor=1 if first.factor is None else first.factor,
    )


def as_stress(source: Source, modulus_m3: float | None, *path: str | int) -> Source:
    if modulus_m3 is None:
        return source
    if source.unit != "kN·m":
        raise FieldError(
            f"turns a moment into a stress, but the response is in {source.unit}", *path, "section_modulus_m3"
        )
    return replace(source, unit="MPa", factor=source.factor / (1000 * modulus_m3))
