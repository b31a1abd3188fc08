"""Positions in a job. They always name their latitude and longitude, since programs disagree on the order."""

from functools import partial
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from hullsure.errors import FieldError
from hullsure.formats.positions import degrees_of
from hullsure.formats.schema import Positive, Schema

Latitude = Annotated[
    float, BeforeValidator(partial(degrees_of, axis="lat"), json_schema_input_type=float | str)
]
Longitude = Annotated[
    float, BeforeValidator(partial(degrees_of, axis="lon"), json_schema_input_type=float | str)
]
Leg = Literal["great_circle", "rhumb"]
Knots = Annotated[Positive, Field(le=100)]


class Position(Schema):
    """A latitude and a longitude, in degrees or as a navigator writes them."""

    lat: Latitude
    lon: Longitude

    @classmethod
    def _expand_shorthand(cls, value: Any) -> Any:
        if isinstance(value, list):
            raise FieldError("write a position as {lat: 51.9, lon: 4.1}, so that the two cannot be swapped")
        return value


class Point(Position):
    """A waypoint, with the kind and the speed of the leg that leads to it."""

    leg: Leg | None = None
    speed_knots: Knots | None = None
