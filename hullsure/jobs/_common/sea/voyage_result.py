"""The parts of a result that say where the ship sailed, and which seas mattered."""

from collections.abc import Iterator

from hullsure.jobs._common.results import Record, Table, record_table


class PassageResult(Record):
    """One passage of a route. `outside_share` is of its miles that lie in no zone."""

    distance_nm: float
    # None if no speed is known.
    days_at_sea: float | None
    years_at_sea: float
    outside_share: float
    # Latitudes and longitudes, evenly spaced along it.
    track: list[tuple[float, float]]
    # The straits and canals on a lane between ports, by their names in `avoid`.
    straits: list[str] | None = None


class Sailing(Record):
    """The years that a route's passages give in each zone."""

    zone_years: dict[str, float]
    outside_share: float
    passages: list[PassageResult]


class WeibullFit(Record):
    """Weibull's distribution fitted to the wave heights of an observed climate, and how well it fits."""

    scale_m: float
    shape: float
    location_m: float
    observed_to_m: float
    standard_error: float | None
    r_squared: float | None
    points: int | None
    tail_error_m: float | None


class SeaStateShare(Record):
    """The share of an extreme or of a damage that one class of sea states gives."""

    wave_height_m: float
    tz_s: float
    tp_s: float
    share: float


class HeadingContribution(Record):
    """The share of an extreme or of a damage that one heading gives."""

    heading_deg: float
    share: float


class SpeedContribution(Record):
    """The share of an extreme or of a damage that one speed gives."""

    speed_knots: float
    share: float


class Contributions(Record):
    """Where an extreme or a damage comes from, and how much of it rests on doubtful seas."""

    sea_states: list[SeaStateShare]
    headings: list[HeadingContribution]
    speeds: list[SpeedContribution]
    zones: dict[str, float]
    conditions: dict[str, float]
    extrapolated: float
    energy_outside: float
    spike_share: float
    interpolation_loss: float

    def tables(self) -> Iterator[Table]:
        """A table of shares by sea state, heading and speed, and by zone and condition if there are any."""
        for key in ("sea_states", "headings", "speeds"):
            yield record_table(key, [vars(row) for row in getattr(self, key)])
        for key in ("zones", "conditions"):
            if shares := getattr(self, key):
                yield Table(key, (key[:-1], "share"), list(shares.items()))

    def leading_text(self) -> str:
        """The sea state, the heading and the zone that give the most, in words."""
        sea, heading = self.sea_states[0], max(self.headings, key=lambda row: row.share)
        zone = f"; zone {max(self.zones, key=lambda zone: self.zones[zone])}" if self.zones else ""
        return (
            f"Hs {sea.wave_height_m:.3g} m with Tz {sea.tz_s:.3g} s; heading {heading.heading_deg:g}°{zone}"
        )
