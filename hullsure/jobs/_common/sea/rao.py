"""The transfer function of a job, and the ship's main dimensions."""

from typing import Annotated

from pydantic import Field

from hullsure.formats.rao_keys import Rao
from hullsure.formats.schema import (
    NOT_EMPTY,
    ONE_OR_MORE,
    Number,
    Schema,
)
from hullsure.sea.safeguards import require_ship_proportions

Length = Annotated[Number, Field(ge=0.01, le=1000)]
Coefficient = Annotated[Number, Field(ge=0.1, le=1)]
Modulus = Annotated[Number, Field(ge=1e-9, le=1e4)]


class Ship(Schema):
    """The ship's main dimensions."""

    length_m: Length
    breadth_m: Length
    draught_m: Length
    block_coefficient: Coefficient
    waterplane_coefficient: Coefficient | None = None
    bow_flare: Annotated[Number, Field(ge=0, le=50)] | None = None

    def model_post_init(self, context: object) -> None:
        require_ship_proportions(length_m=self.length_m, breadth_m=self.breadth_m, draught_m=self.draught_m)


# One for each speed.
Raos = Annotated[list[Rao], ONE_OR_MORE, NOT_EMPTY]
