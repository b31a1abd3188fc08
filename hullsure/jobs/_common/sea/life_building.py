"""From the keys that describe a ship's life at sea to its waters, loading conditions and headings."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from hullsure.errors import FieldError, FieldPath, below
from hullsure.formats.data_files import DataFiles
from hullsure.formats.schema import given_keys
from hullsure.jobs._common.sea.climate import Climate, PreparedClimate, require_periods
from hullsure.jobs._common.sea.climate_reading import read_climate
from hullsure.jobs._common.sea.life import UNIFORM_HEADINGS, LifeKeys, Loading, SailingKeys, StillWater
from hullsure.jobs._common.sea.rao_reading import read_raos, source_of
from hullsure.jobs._common.sea.seaway import Nonlinear, sea_of
from hullsure.jobs._common.sea.speeds import Speeds, speeds_of
from hullsure.jobs._common.sea.voyage_reading import Way, read_ways
from hullsure.jobs._common.sea.zone_reading import OwnZones, read_zones
from hullsure.limits import Limit
from hullsure.notes import Notes
from hullsure.sea.atlas import LONG_TERM_COSINE_POWER
from hullsure.sea.climates import ClimateStatistics, Observed
from hullsure.sea.extremes import Nonlinearity
from hullsure.sea.moments import Sea
from hullsure.sea.operational_profile import PlainProfile, SpeedReduction
from hullsure.sea.safeguards import check_source, is_interpolated
from hullsure.sea.sources import Source, as_stress
from hullsure.sea.steepness import DEFAULT_LIMIT, SteepnessLimit
from hullsure.sea.time_at_sea import YearsBySpeed
from hullsure.sea.waves import KNOT

# About as many sea states as a Weibull distribution is cut into.
_STATES_OF_A_DISTRIBUTION = 6000


class Waters(NamedTuple):
    """Where a ship sails: in one climate, or along the ways of a route through zones."""

    climate: PreparedClimate | None
    ways: list[Way]
    zones: OwnZones


class LoadingCondition(NamedTuple):
    """A loading condition as it is sailed. The shares of a life's conditions add up to 1."""

    share: float
    source: Source
    speeds: Speeds
    nonlinearity: Nonlinearity | None
    still_water: StillWater | None
    # Whether the job's `interpolation` can change its response.
    is_interpolated: bool


class TimeInZone(NamedTuple):
    """The years that a ship spends in one zone, and the seas there."""

    climate: ClimateStatistics
    sea: Sea
    years_by_speed: YearsBySpeed


@dataclass(frozen=True, kw_only=True)
class Life:
    """A ship's life at sea, all but the years in each zone, for which a route must first be sailed."""

    waters: Waters
    steepness_limit: SteepnessLimit
    # By name. A job that gives none has one with an empty name.
    conditions: dict[str, LoadingCondition]
    # Each in degrees, with its share of the time. They are compass courses if `by_course`, or else headings.
    bearings: list[tuple[float, float]]
    by_course: bool
    reductions: list[SpeedReduction]
    notes: Notes

    @property
    def unit(self) -> str:
        """The unit of the response, which is the same in all loading conditions."""
        return next(iter(self.conditions.values())).source.unit

    def conditions_a_loading(self, climates: Sequence[ClimateStatistics]) -> int:
        """About how many stationary conditions each loading condition has in these climates."""
        speeds = max(len(condition.speeds.all_m_s) for condition in self.conditions.values())
        if any(reduction.share < 1 for reduction in self.reductions):
            speeds *= 2
        return _sea_state_count(climates) * len(self.bearings) * speeds

    def plain_profile(self, zones: Sequence[TimeInZone]) -> PlainProfile:
        """The operational profile of this life in these zones, as the plain data that tasks are given."""
        seas = list(dict.fromkeys(zone.sea for zone in zones))
        return {
            "seas": seas,
            "climates": [
                (zone.climate.plain, math.fsum(zone.years_by_speed.values()), seas.index(zone.sea))
                for zone in zones
            ],
            "steepness_limit": self.steepness_limit,
            "headings": self.bearings,
            "by_course": self.by_course,
            "reductions": self.reductions,
            "loadings": [
                {
                    "share": condition.share,
                    "source": condition.source.plain(),
                    "speeds": condition.speeds.shares([zone.years_by_speed for zone in zones]),
                    "nonlinearity": condition.nonlinearity,
                }
                for condition in self.conditions.values()
            ],
        }

    def sea_in(self, job: LifeKeys, climate: Climate | None, notes: Notes) -> Sea:
        """The kind of sea in one of the job's own climates, or with None in a nautical zone."""
        sources = [condition.source for condition in self.conditions.values()]
        return sea_of(job, climate, sources, notes, power=LONG_TERM_COSINE_POWER)


def _sea_state_count(climates: Sequence[ClimateStatistics]) -> int:
    """About how many distinct sea states these climates have together."""
    observed = [climate for climate in climates if isinstance(climate, Observed)]
    in_tables = sum(len(climate.states.shares) for climate in observed if climate.states)
    tails = {id(climate) for climate in observed if climate.fitted_tail}
    # Distributions that start at the same height are counted once, as they are cut into like classes.
    locations = {
        climate.height_distribution.location_m for climate in climates if not isinstance(climate, Observed)
    }
    return in_tables + _STATES_OF_A_DISTRIBUTION * (len(tails) + len(locations))


def read_waters(job: SailingKeys, files: DataFiles) -> Waters:
    """Read the files that these keys name, transfer functions too, in the order of the keys."""
    zones = read_zones(job, files)
    read_raos(job.rao, files, "rao")
    with below("climate"):
        climate = read_climate(job.climate, files) if job.climate else None
    with below("route"):
        ways = read_ways(job.route, job.speed_knots, files) if job.route else []
    return Waters(climate, ways, zones)


def life_of(
    job: LifeKeys, files: DataFiles, nonlinear: Nonlinear | None = None, still_water: StillWater | None = None
) -> Life:
    """The life of a job. `nonlinear` and `still_water` are for the loading conditions that give none."""
    notes, loadings = Notes(), job.conditions or {"": Loading(share=1)}
    waters = read_waters(job, files)
    for name, loading in loadings.items():
        read_raos(loading.rao, files, "conditions", name, "rao")
    climates = _climates_with_periods(waters)
    if waters.climate:
        notes.add(waters.climate.notes)
    sources = {name: _source(job, name, loading, files, notes) for name, loading in loadings.items()}
    if len(units := {source.unit for source in sources.values()}) > 1:
        raise FieldError(f"their responses are in different units: {', '.join(sorted(units))}", "conditions")
    # Each zone's sea is remarked on once the route is known to enter it. All reach as far round as this one.
    sea = sea_of(job, job.climate, sources.values(), Notes(), power=LONG_TERM_COSINE_POWER)
    bearings = _bearings(job, waters.climate, notes)
    # On a compass course, the waves may come from any side.
    headings_deg = np.arange(360.0) if job.courses else np.array(bearings)[:, 0]
    reductions = sorted(
        SpeedReduction(step.above_m, step.speed_knots * KNOT, step.share)
        for step in job.speed_reduction or ()
    )
    if abs((all_shares := sum(loading.share for loading in loadings.values())) - 1) > 0.01:
        notes.assume(f"The shares of the loading conditions add up to {all_shares:g}, and are scaled to 1.")

    conditions = {}
    for name, loading in loadings.items():
        source = sources[name]
        speeds = speeds_of(
            waters.ways, source, notes, job_knots=job.speed_knots, loading_knots=loading.speed_knots
        )
        reduced_m_s = [step.speed_m_s for step in reductions if step.speed_m_s < speeds.all_m_s[-1]]
        check_source(
            source, sea, [*speeds.all_m_s, *reduced_m_s], headings_deg, notes, _rao_path(name, loading)
        )
        nonlinear_keys = loading.nonlinear or nonlinear
        conditions[name] = LoadingCondition(
            share=loading.share / all_shares,
            source=source,
            speeds=speeds,
            nonlinearity=nonlinear_keys.nonlinearity(notes) if nonlinear_keys else None,
            still_water=loading.still_water or still_water,
            is_interpolated=is_interpolated(source, sea, headings_deg),
        )
    life = Life(
        waters=waters,
        steepness_limit=job.steepness_limit or DEFAULT_LIMIT,
        conditions=conditions,
        bearings=bearings,
        by_course=bool(job.courses),
        reductions=reductions,
        notes=notes,
    )
    Limit.CONDITIONS.check(life.conditions_a_loading(climates) * len(conditions), "headings")
    return life


def _climates_with_periods(waters: Waters) -> list[ClimateStatistics]:
    """The job's one climate, or else those of its own zones. One that has no periods is refused."""
    by_path: dict[FieldPath, PreparedClimate]
    if waters.climate:
        by_path = {("climate",): waters.climate}
    else:
        by_path = {("zones", name, "climate"): climate for name, climate in waters.zones.climates.items()}
    for path, climate in by_path.items():
        with below(*path):
            require_periods(climate)
    return [climate.statistics for climate in by_path.values()]


def _rao_path(name: str, loading: Loading) -> FieldPath:
    """Where in the job a loading condition's transfer function is given."""
    return ("conditions", name, "rao") if loading.rao else ("rao",)


def _source(job: LifeKeys, name: str, loading: Loading, files: DataFiles, notes: Notes) -> Source:
    """The response of a loading condition, which is a stress if the job has a section modulus."""
    raos = loading.rao or job.rao or []
    changes = {key: getattr(loading, key) for key in given_keys(loading, "draught_m", "block_coefficient")}
    if changes and not raos[0].formula:
        raise FieldError(
            "changes only Jensen's formula; give the condition its own rao",
            "conditions",
            name,
            next(iter(changes)),
        )
    ship = job.ship and job.ship.model_copy(update=changes)
    return as_stress(source_of(raos, ship, files, notes, _rao_path(name, loading)), job.section_modulus_m3)


def _bearings(job: LifeKeys, climate: PreparedClimate | None, notes: Notes) -> list[tuple[float, float]]:
    """Each heading or course in degrees, with its share of the time."""
    if job.courses:
        with below("courses"):
            require_directions(climate, notes)
    elif not job.headings:
        notes.assume("All headings are equally likely.")
    shares = job.courses or job.headings or {str(heading): 1.0 for heading in UNIFORM_HEADINGS}
    if not (whole := sum(shares.values())):
        raise FieldError("needs a share above zero", "courses" if job.courses else "headings")
    return [(float(bearing), share / whole) for bearing, share in shares.items() if share]


def require_directions(climate: PreparedClimate | None, notes: Notes) -> None:
    """Refuse a climate that has no wave directions, and remark on the sea states that lack one."""
    states = climate.statistics.states if climate and isinstance(climate.statistics, Observed) else None
    if not states or states.waves_from is None or np.isnan(states.waves_from).all():
        raise FieldError(
            "needs a record with wave directions. If its file does not say whether they are where the "
            "waves come from or where they go, set its `direction` to from or towards"
        )
    if (lost := states.shares[np.isnan(states.waves_from)].sum()) > 0:
        remark = notes.warn if lost > 0.05 else notes.assume
        remark(f"{lost:.1%} of the sea states have no direction, and are left out.")
