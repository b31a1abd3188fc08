"""The `route` job: the storms that a ship meets in its life."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from hullsure._errors import FieldError, quoted
from hullsure._limits import Limit
from hullsure.jobs._schema import NOT_EMPTY, ONE_OR_MORE, Job, Name, Number, Positive, Schema
from hullsure.sea._zones import nautical_zones


class Route(Schema):
    """The years that the ship spends in each nautical zone."""

    zones: Annotated[dict[Name, Annotated[Number, Field(ge=0, le=1e6)]], NOT_EMPTY]

    @model_validator(mode="after")
    def _check_zones(self) -> Self:
        for zone in self.zones:
            if zone not in nautical_zones():
                problem = f"unknown zone {quoted(zone)}; the nautical zones are numbered 1 to 104"
                raise FieldError(problem, "zones", zone)
        if not any(self.zones.values()):
            raise FieldError("the route spends no time in any zone", "zones")
        return self


class RouteJob(Job):
    """The probability of meeting each significant wave height on each route, and the design height."""

    kind: Literal["route"] = "route"
    routes: Annotated[dict[Name, Route], NOT_EMPTY]
    wave_heights_m: Annotated[list[Annotated[Positive, Field(le=100)]], ONE_OR_MORE, NOT_EMPTY]
    sea_states_per_year: Annotated[Positive, Field(le=1e9)]
    correlation: Annotated[list[Annotated[Number, Field(ge=0, le=1)]], ONE_OR_MORE, NOT_EMPTY]
    target_probability: Annotated[Number, Field(ge=1e-100, lt=1)] | None = None

    @model_validator(mode="after")
    def _check_size(self) -> Self:
        zones = sum(len(route.zones) for route in self.routes.values())
        Limit.ENCOUNTERS.check(zones * len(self.wave_heights_m) * len(self.correlation), "wave_heights_m")
        return self
