"""The `long_term` job: the greatest wave load in a ship's life."""

from collections.abc import Iterator
from typing import Annotated, Literal

from pydantic import Field, PrivateAttr

from hullsure.errors import FieldError
from hullsure.formats.schema import ONE_OR_MORE, Number, Positive, Schema
from hullsure.jobs._common.job import Job
from hullsure.jobs._common.sea.idle_keys import idle, idle_in_life
from hullsure.jobs._common.sea.life import Life, LifeKeys, StillWater, check_life, life_of
from hullsure.jobs._common.sea.seaway import Nonlinear
from hullsure.jobs._common.sea.voyage import Years
from hullsure.jobs._common.sea.zones import times_of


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

    _life: Life = PrivateAttr()
    _idle: list[str] = PrivateAttr()

    def model_post_init(self, context: object) -> None:
        check_life(self)
        loaded = {
            name: each.still_water or self.still_water for name, each in (self.conditions or {}).items()
        }
        if not self.voyages and (self.still_water or any(loaded.values())):
            raise FieldError("is needed with still_water: the days at sea that one loading lasts", "voyages")
        for name, given in (loaded or {"": self.still_water}).items():
            if self.voyages and not given:
                raise FieldError(
                    "is needed with voyages", *(("conditions", name) if name else ()), "still_water"
                )
        if context:
            self._life = life_of(self, self.nonlinear, self.still_water)
            self._idle = list(self._idle_keys())

    def _idle_keys(self) -> Iterator[str]:
        yield from idle_in_life(self, self.conditions, self._life.conditions.values())
        years_are_given = not self.route or self.route.zones or times_of(self, self.route)[0]
        if self.life_years and years_are_given:
            yield idle("life_years", "the extremes and the return periods are of the years at sea")
        if self.voyages and self.voyages.rule == "weighted" and len(self._life.conditions) == 1:
            yield idle("voyages.rule", "there is only one loading condition")
        if self.ship and self.ship.bow_flare is not None and not self.ship.waterplane_coefficient:
            yield idle("ship.bow_flare", "it is for UR S11A, which also needs the waterplane_coefficient")
