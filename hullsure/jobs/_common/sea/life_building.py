"""From the keys that describe a ship's life at sea to its waters, loading conditions and headings."""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from hullsure.errors import FieldError, FieldPath, below
from hullsure.formats.data_files import DataFiles
from hullsure.formats.schema import (
    given_keys,
)
from hullsure.jobs._common.sea.climate import Climate, WaveClimate, require_periods
from hullsure.jobs._common.sea.climate_reading import read_climate
from hullsure.jobs._common.sea.life import UNIFORM_HEADINGS, LifeKeys, Loading, SailingKeys, StillWater
from hullsure.jobs._common.sea.rao_reading import read_raos, source_of
from hullsure.jobs._common.sea.seaway import Nonlinear, sea_of
from hullsure.jobs._common.sea.speeds import Speeds, speeds_of
from hullsure.jobs._common.sea.voyage_reading import Ways, read_ways
from hullsure.jobs._common.sea.zone_reading import OwnZones, read_zones
from hullsure.limits import Limit
from hullsure.notes import Notes
from hullsure.sea.atlas import LONG_TERM_COSINE_POWER
from hullsure.sea.climates import Climate as SeaClimate
from hullsure.sea.climates import Observed
from hullsure.sea.extremes import Nonlinearity
from hullsure.sea.moments import Sea
from hullsure.sea.safeguards import check_source
from hullsure.sea.sources import Source, as_stress
from hullsure.sea.steepness import DEFAULT_LIMIT, SteepnessLimit
from hullsure.sea.waves import KNOT

# About as many sea states as a Weibull law is cut into.
_OF_A_LAW = 6000


class Waters(NamedTuple):
    """Where a ship sails: in one climate, or along the ways of a route through zones."""

    climate: WaveClimate | None
    ways: Ways
    zones: OwnZones


class Condition(NamedTuple):
    share: float
    source: Source
    speeds: Speeds
    nonlinearity: Nonlinearity | None
    still_water: StillWater | None


class Stay(NamedTuple):
    """The time in one zone, by the knots that the route states there, or by None where it states none."""

    climate: SeaClimate
    sea: Sea
    years_by_speed: dict[float | None, float]


@dataclass(frozen=True, kw_only=True)
class Life:
    """All but the years in each zone, which a route must first be sailed for."""

    waters: Waters
    steepness_limit: SteepnessLimit
    conditions: dict[str, Condition]
    bearings: list[tuple[float, float]]
    by_course: bool
    reductions: list[tuple[float, float, float]]
    notes: Notes

    @property
    def unit(self) -> str:
        return next(iter(self.conditions.values())).source.unit

    def size(self, climates: list[SeaClimate]) -> int:
        """About how many conditions each loading condition has."""
        cells = sum(
            len(each.states.shares) for each in climates if isinstance(each, Observed) and each.states
        )
        laws = {
            each.law.location_m if not isinstance(each, Observed) else id(each)
            for each in climates
            if not isinstance(each, Observed) or each.fitted_tail
        }
        return (
            (cells + _OF_A_LAW * len(laws))
            * len(self.bearings)
            * max(len(condition.speeds.all_m_s) for condition in self.conditions.values())
            * (1 + any(share < 1 for _, _, share in self.reductions))
        )

    def model(self, stays: list[Stay]) -> dict[str, Any]:
        seas = list(dict.fromkeys(stay.sea for stay in stays))
        loadings = [
            {
                "share": condition.share,
                "source": condition.source.plain(),
                "speeds": condition.speeds.shares([stay.years_by_speed for stay in stays]),
                "nonlinearity": condition.nonlinearity,
            }
            for condition in self.conditions.values()
        ]
        return {
            "seas": seas,
            "climates": [
                (stay.climate.plain, math.fsum(stay.years_by_speed.values()), seas.index(stay.sea))
                for stay in stays
            ],
            "steepness_limit": self.steepness_limit,
            "headings": self.bearings,
            "by_course": self.by_course,
            "reductions": self.reductions,
            "loadings": loadings,
        }

    def sea_in(self, job: LifeKeys, climate: Climate | None, notes: Notes) -> Sea:
        """The kind of sea in one of the job's own climates, or with None in a nautical zone."""
        sources = [condition.source for condition in self.conditions.values()]
        return sea_of(job, climate, sources, notes, power=LONG_TERM_COSINE_POWER)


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
    climates: dict[FieldPath, WaveClimate] = {
        ("zones", name, "climate"): climate for name, climate in waters.zones.climates.items()
    }
    climates = {("climate",): waters.climate} if waters.climate else climates
    for path, climate in climates.items():
        with below(*path):
            require_periods(climate)
    if waters.climate:
        notes.add(waters.climate.notes)
    sources = {name: _source(job, name, loading, files, notes) for name, loading in loadings.items()}
    if len(units := {source.unit for source in sources.values()}) > 1:
        raise FieldError(f"their responses are in different units: {', '.join(sorted(units))}", "conditions")
    # Each zone's sea is remarked on once the route is known to enter it. All reach as far round as this one.
    sea = sea_of(job, job.climate, sources.values(), Notes(), power=LONG_TERM_COSINE_POWER)
    bearings = _bearings(job, waters.climate, notes)
    reductions = sorted(
        (step.above_m, step.speed_knots * KNOT, step.share) for step in job.speed_reduction or ()
    )
    means = np.arange(360.0) if job.courses else np.array(bearings)[:, 0]
    whole, conditions = sum(loading.share for loading in loadings.values()), {}
    if abs(whole - 1) > 0.01:
        notes.assume(f"The shares of the loading conditions add up to {whole:g}, and are scaled to 1.")
    for name, loading in loadings.items():
        speeds = speeds_of(
            waters.ways, sources[name], notes, job_knots=job.speed_knots, loading_knots=loading.speed_knots
        )
        reduced = [slow for _, slow, _ in reductions if slow < speeds.all_m_s[-1]]
        check_source(sources[name], sea, [*speeds.all_m_s, *reduced], means, notes, _path(name, loading))
        law = loading.nonlinear or nonlinear
        conditions[name] = Condition(
            loading.share / whole,
            sources[name],
            speeds,
            law.nonlinearity(notes) if law else None,
            loading.still_water or still_water,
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
    Limit.CONDITIONS.check(
        life.size([climate.statistics for climate in climates.values()]) * len(conditions), "headings"
    )
    return life


def _path(name: str, loading: Loading) -> FieldPath:
    return ("conditions", name, "rao") if loading.rao else ("rao",)


def _source(job: LifeKeys, name: str, loading: Loading, files: DataFiles, notes: Notes) -> Source:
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
    return as_stress(source_of(raos, ship, files, notes, _path(name, loading)), job.section_modulus_m3)


def _bearings(job: LifeKeys, climate: WaveClimate | None, notes: Notes) -> list[tuple[float, float]]:
    if job.courses:
        with below("courses"):
            require_directions(climate, notes)
    elif not job.headings:
        notes.assume("All headings are equally likely.")
    shares = job.courses or job.headings or {str(heading): 1.0 for heading in UNIFORM_HEADINGS}
    if not (whole := sum(shares.values())):
        raise FieldError("needs a share above zero", "courses" if job.courses else "headings")
    return [(float(bearing), share / whole) for bearing, share in shares.items() if share]


def require_directions(climate: WaveClimate | None, notes: Notes) -> None:
    states = climate.statistics.states if climate and isinstance(climate.statistics, Observed) else None
    if not states or states.waves_from is None or np.isnan(states.waves_from).all():
        raise FieldError(
            "needs a record with wave directions. If its file does not say whether they are where the "
            "waves come from or where they go, set its `direction` to from or towards"
        )
    if (lost := states.shares[np.isnan(states.waves_from)].sum()) > 0:
        (notes.warn if lost > 0.05 else notes.assume)(
            f"{lost:.1%} of the sea states have no direction, and are left out."
        )
