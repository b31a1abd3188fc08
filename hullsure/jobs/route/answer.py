"""What the plan of a `route` job returns: plain data that fits `RouteResult`, and that other kinds read."""

from typing import TypeAlias, TypedDict

# The fields of the `HeightDistribution` that was fitted to each observed climate, by zone.
Fits: TypeAlias = dict[str, dict[str, float | None]]


class PassageEntry(TypedDict):
    """One passage of a route, as in `PassageResult`."""

    distance_nm: float
    days_at_sea: float | None
    years_at_sea: float
    outside_share: float
    track: list[list[float]]
    straits: list[str] | None


class SailingEntry(TypedDict):
    """Where a route's passages lead, as in `Sailing`."""

    zone_years: dict[str, float]
    outside_share: float
    passages: list[PassageEntry]


class EncounterEntry(TypedDict):
    """The probability that a route meets a wave height, with its bounds for any correlation."""

    wave_height_m: float
    correlation: float
    lower: float
    probability: float
    upper: float


class ZoneEntry(TypedDict):
    """The probability of meeting a wave height in one zone of a route."""

    zone: str
    years: float
    wave_height_m: float
    return_period_years: float
    probability: float


class DesignEntry(TypedDict):
    """The wave height that is met with the target probability, with its bounds for any correlation."""

    correlation: float
    lower_m: float
    wave_height_m: float
    upper_m: float


class RouteEntry(TypedDict):
    """The storms of one route, as in `RouteEncounters`."""

    years_at_sea: float
    encounter: list[EncounterEntry]
    zones: list[ZoneEntry]
    design: list[DesignEntry]
    design_wave_height_m: float | None
    observed_to_m: float
    sailing: SailingEntry | None


class RouteAnswer(TypedDict):
    """The storms of each route, by its name."""

    routes: dict[str, RouteEntry]
    fits: Fits
    assumptions: list[str]
