"""What a job, or a call of `hullsure.read_rao`, may say about a transfer function; and reading by that."""

from dataclasses import replace
from typing import Annotated, Any, Literal

from pydantic import Field

from hullsure.errors import FieldError
from hullsure.formats.data_files import DataFiles
from hullsure.formats.rao_files import read_rao
from hullsure.formats.rao_parts import FrequencyUnit, Reading, Settings
from hullsure.formats.schema import (
    ANY_CASE,
    Name,
    Number,
    Positive,
    Schema,
    one_given,
    refuse_given,
    require_known,
)
from hullsure.sea.transfer import LOADS, MOTIONS
from hullsure.sea.waves import KNOT

Speed = Annotated[Number, Field(ge=0, le=100)]
Bearing = Annotated[Number, Field(ge=-360, le=360)]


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


def read_by_keys(rao: Rao, files: DataFiles) -> Reading:
    """The functions in the file that `rao` names, each with its speed, and multiplied by any factor."""
    return files.once(("rao", rao.model_dump_json()), lambda: _read(rao, files))


def _read(rao: Rao, files: DataFiles) -> Reading:
    settings = Settings._make(getattr(rao, key) for key in Settings._fields)
    if rao.quantity and rao.quantity.isdecimal():
        settings = settings._replace(quantity=int(rao.quantity))
    reading = read_rao(files, rao.file or "", settings, rescaled=rao.factor is not None)
    functions = []
    for function in reading.functions:
        speed = function.speed_m_s
        if speed is None:
            speed = (rao.speed_knots or 0) * KNOT
            if rao.speed_knots is None:
                reading.assumptions.append(
                    f"{rao.file} gives no speed, and is taken to be for a ship at rest."
                )
        elif rao.speed_knots is not None and abs(rao.speed_knots * KNOT - speed) > 0.05:
            raise FieldError(
                f"is {rao.speed_knots:g}, but {rao.file} is for {speed / KNOT:.2f} knots", "speed_knots"
            )
        values = function.values * (1 if rao.factor is None else rao.factor)
        functions.append(replace(function, speed_m_s=speed, values=values, unit=rao.gives or function.unit))
    return reading._replace(functions=functions)
