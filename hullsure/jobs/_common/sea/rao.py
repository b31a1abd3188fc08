"""The transfer function of a job, and the ship's main dimensions."""

from typing import Annotated, Any, Literal

from pydantic import Field

from hullsure.errors import FieldError
from hullsure.formats.rao_parts import FrequencyUnit, Settings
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
from hullsure.sea.transfer import LOADS, MOTIONS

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


# One for each speed.
Raos = Annotated[list[Rao], ONE_OR_MORE, NOT_EMPTY]
