"""The `long_term` job: the greatest wave load in a ship's life."""

from typing import Annotated, Literal

from pydantic import Field

from hullsure.errors import FieldError, FieldPath
from hullsure.formats.schema import ONE_OR_MORE, Number, Positive, Schema
from hullsure.jobs._common.job import Job
from hullsure.jobs._common.sea.life import LifeKeys, StillWater, check_life
from hullsure.jobs._common.sea.seaway import Nonlinear
from hullsure.jobs._common.sea.voyage import Years


class Voyages(Schema):
    """The days at sea that one still-water load lasts. They may stand alone."""

    days: Annotated[Positive, Field(ge=0.01, le=1e6)]
    rule: Literal["product", "weighted"] = "product"

    @classmethod
    def _expand_shorthand(cls, value: object) -> object:
        return {"days": value} if isinstance(value, int | float) else value


class LongTermJob(LifeKeys, Job):
    """The upcrossings of each level in all the conditions of a life, and its extremes."""

    kind: Literal["long_term"] = "long_term"
    nonlinear: Nonlinear | None = None
    still_water: StillWater | None = None
    voyages: Voyages | None = None
    return_periods_years: Annotated[list[Years], ONE_OR_MORE] = Field([1, 10, 25, 100])
    probabilities_per_cycle: Annotated[list[Annotated[Number, Field(ge=1e-20, lt=1)]], ONE_OR_MORE] = Field(
        [1e-8]
    )
    levels: Annotated[list[Positive], ONE_OR_MORE] | None = None

    def model_post_init(self, context: object) -> None:
        check_life(self)
        self._check_still_water()

    def _check_still_water(self) -> None:
        """Still-water loads need voyages, and voyages need a still-water load in every loading condition."""
        loads: dict[FieldPath, StillWater | None] = {("still_water",): self.still_water}
        if self.conditions:
            loads = {
                ("conditions", name, "still_water"): loading.still_water or self.still_water
                for name, loading in self.conditions.items()
            }
        if not self.voyages and any(loads.values()):
            raise FieldError("is needed with still_water: the days at sea that one loading lasts", "voyages")
        for path, load in loads.items():
            if self.voyages and not load:
                raise FieldError("is needed with voyages", *path)
