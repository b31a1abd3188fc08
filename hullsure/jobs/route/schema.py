"""The `route` job: the storms that a ship meets in its life."""

from typing import Annotated, Literal

from pydantic import Field

from hullsure.formats.rao_keys import Speed
from hullsure.formats.schema import NOT_EMPTY, ONE_OR_MORE, Name, Number, Positive
from hullsure.jobs._common.job import Job
from hullsure.jobs._common.sea.voyage import Route
from hullsure.jobs._common.sea.zones import ZoneKeys, check_route, check_zones
from hullsure.limits import Limit

# A passage's zones are not known until it is sailed.
_ZONES_OF_A_PASSAGE = 20


class RouteJob(ZoneKeys, Job):
    """The probability of meeting each significant wave height on each route, and the design height."""

    kind: Literal["route"] = "route"
    routes: Annotated[dict[Name, Route], NOT_EMPTY]
    wave_heights_m: Annotated[list[Annotated[Positive, Field(le=100)]], ONE_OR_MORE, NOT_EMPTY]
    sea_states_per_year: Annotated[Positive, Field(le=1e9)]
    correlation: Annotated[list[Annotated[Number, Field(ge=0, le=1)]], ONE_OR_MORE, NOT_EMPTY]
    target_probability: Annotated[Number, Field(ge=1e-100, lt=1)] | None = None
    speed_knots: Speed | None = None
    formula: Literal["sea_states", "return_period"] = "sea_states"

    def model_post_init(self, context: object) -> None:
        check_zones(self)
        for name, route in self.routes.items():
            check_route(self, route, self.speed_knots, "routes", name)
        zones = sum(len(route.zones or ()) or _ZONES_OF_A_PASSAGE for route in self.routes.values())
        Limit.ENCOUNTERS.check(zones * len(self.wave_heights_m) * len(self.correlation), "wave_heights_m")
