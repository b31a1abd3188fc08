"""The result of a `route` job."""

from collections.abc import Iterator
from typing import Any

from pydantic import Field

from hullsure.jobs._common.results import Record, Result, Table, record_table
from hullsure.jobs._common.sea.voyage_result import Sailing, WeibullFit


class Encounter(Record):
    """The probability that a route meets a wave height, with its bounds for any correlation."""

    wave_height_m: float
    correlation: float
    lower: float
    probability: float
    upper: float


class ZoneEncounter(Record):
    """The probability of meeting a wave height in one zone. An infinite return period is None."""

    zone: str
    years: float
    wave_height_m: float
    return_period_years: float | None
    probability: float


class DesignHeight(Record):
    """The wave height that is met with the target probability.

    `lower_m` is for fully correlated zones and `upper_m` for independent ones.
    """

    correlation: float
    lower_m: float
    wave_height_m: float
    upper_m: float


class RouteEncounters(Record):
    """The storms that one route meets."""

    years_at_sea: float
    encounter: list[Encounter]
    zones: list[ZoneEncounter]
    design: list[DesignHeight]
    # The greatest over the correlations, or None if the job has no target.
    design_wave_height_m: float | None
    # The highest sea that the route's climates rest on.
    observed_to_m: float | None = None
    sailing: Sailing | None = None


class RouteResult(Result):
    """The storms of each route by its name, and the fits to the climates that were observed."""

    routes: dict[str, RouteEncounters]
    fits: dict[str, WeibullFit] = Field(default_factory=dict)
    assumptions: list[str]

    def figures(self) -> dict[str, Any]:
        return {
            f"{name}.design_wave_height_m": route.design_wave_height_m for name, route in self.routes.items()
        }

    def tables(self) -> Iterator[Table]:
        for part in ("encounter", "design", "zones"):
            rows = [
                {"route": name, **vars(row)}
                for name, route in self.routes.items()
                for row in getattr(route, part)
            ]
            if rows:
                yield record_table(part, rows)
        if self.fits:
            yield record_table("fits", [{"zone": zone, **vars(fit)} for zone, fit in self.fits.items()])

    def summary(self) -> list[tuple[str, str]]:
        return [(name, _route_text(route)) for name, route in self.routes.items()]


def _route_text(route: RouteEncounters) -> str:
    text = f"{route.years_at_sea:.4g} years at sea"
    if route.sailing:
        miles = " and ".join(f"{passage.distance_nm:,.0f}" for passage in route.sailing.passages)
        text += f", {miles} nautical miles"
    if not route.design:
        return text
    bounds = f"bounds {route.design[0].lower_m:.2f} to {route.design[0].upper_m:.2f} m"
    return f"design wave height {route.design_wave_height_m:.2f} m ({bounds}), {text}"
