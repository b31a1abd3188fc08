"""A ship's life at sea, as `long_term` and spectral `fatigue` jobs describe it."""

import math
from dataclasses import dataclass
from typing import Annotated, Any, NamedTuple

import numpy as np
from pydantic import BeforeValidator, Field

from hullsure.errors import FieldError, FieldPath, below, quoted
from hullsure.formats.numbers import number_in
from hullsure.formats.schema import (
    NOT_EMPTY,
    ONE_OR_MORE,
    Name,
    Number,
    Positive,
    Schema,
    given_keys,
    one_given,
    refuse_given,
    require_given,
)
from hullsure.jobs._common.sea.climate import Climate, require_periods
from hullsure.jobs._common.sea.rao import Coefficient, Length, Modulus, Raos, Speed, as_stress, source_of
from hullsure.jobs._common.sea.seaway import Nonlinear, SeaKeys, check_source, sea_of
from hullsure.jobs._common.sea.speeds import Speeds, speeds_of
from hullsure.jobs._common.sea.steepness import Steepness
from hullsure.jobs._common.sea.voyage import Route
from hullsure.jobs._common.sea.zones import ZoneKeys, check_route, check_zones, own_climates
from hullsure.limits import Limit
from hullsure.notes import Notes
from hullsure.sea.climates import Climate as SeaClimate
from hullsure.sea.climates import Observed
from hullsure.sea.extremes import Nonlinearity
from hullsure.sea.moments import Sea
from hullsure.sea.sources import Source
from hullsure.sea.steepness import DEFAULT_LIMIT, SteepnessLimit
from hullsure.sea.waves import KNOT

_UNIFORM = range(0, 360, 15)
# About as many sea states as a Weibull law is cut into.
_OF_A_LAW = 6000
_SPREADING_POWER = 2


def _shares_by_bearing(value: object) -> object:
    if value == "uniform":
        value = list(_UNIFORM)
    if isinstance(value, dict):
        pairs = list(value.items())
    else:
        pairs = [(bearing, 1) for bearing in (value if isinstance(value, list) else [value])]
    shares: dict[str, object] = {}
    for bearing, share in pairs:
        if not abs(degrees := number_in(str(bearing))) <= 360:
            raise FieldError(
                f"must be uniform, degrees, or degrees with their shares as {{180: 3, 135: 1}}, and not "
                f"{quoted(bearing)}"
            )
        if (key := f"{degrees % 360:.12g}") in shares:
            raise FieldError(f"has {key}° twice; 0 is 360, and -180 is 180")
        shares[key] = share
    return shares


Bearings = Annotated[
    dict[str, Annotated[Number, Field(ge=0, le=1e30)]],
    BeforeValidator(_shares_by_bearing, json_schema_input_type=str | float | list[float] | dict[str, float]),
    NOT_EMPTY,
]


class Reduction(Schema):
    """In seas above this height, the ship spends this share of the time at this speed."""

    above_m: Annotated[Number, Field(ge=0)]
    speed_knots: Speed
    share: Annotated[Number, Field(ge=0, le=1)] = 1


class StillWater(Schema):
    """Normal from voyage to voyage, in the response's unit, and positive in hogging."""

    mean: Annotated[Number, Field(ge=-1e30, le=1e30)]
    std: Annotated[Number, Field(ge=0, le=1e30)] = 0


class LoadingKeys(Schema):
    """What a loading condition leaves out is the job's."""

    share: Annotated[Positive, Field(le=1e30)]
    rao: Raos | None = None
    draught_m: Length | None = None
    block_coefficient: Coefficient | None = None
    speed_knots: Speed | None = None
    nonlinear: Nonlinear | None = None


class Loading(LoadingKeys):
    still_water: StillWater | None = None


class SailingKeys(SeaKeys, ZoneKeys):
    rao: Raos | None = None
    climate: Climate | None = None
    route: Route | None = None
    headings: Bearings | None = None
    courses: Bearings | None = None
    speed_knots: Speed | None = None
    speed_reduction: Annotated[list[Reduction], ONE_OR_MORE] | None = None
    steepness_limit: Steepness | None = None


class LifeKeys(SailingKeys):
    section_modulus_m3: Modulus | None = None
    conditions: Annotated[dict[Name, Loading], NOT_EMPTY] | None = None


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
        return sea_of(job, climate, sources, notes, power=_SPREADING_POWER)


def check_life(job: LifeKeys) -> None:
    """What can be told without the job's files."""
    if one_given(job, "climate", "route") == "climate":
        refuse_given(job, "goes with a route", "zones", "chart")
        require_given(job, "with a climate", "years_at_sea")
        if job.life_years and (job.years_at_sea or 0) > job.life_years:
            raise FieldError(f"is more than the life of {job.life_years:g} years", "years_at_sea")
    elif job.route:
        check_zones(job)
        check_route(job, job.route, job.speed_knots, "route")
    if job.courses:
        one_given(job, "courses", "headings")
    if not (job.conditions and all(each.rao for each in job.conditions.values())):
        require_given(job, "as a file of transfer functions, or as jensen with `ship`", "rao")
    thresholds = [step.above_m for step in job.speed_reduction or ()]
    if len(set(thresholds)) < len(thresholds):
        raise FieldError("has two steps at one wave height", "speed_reduction")


def life_of(job: LifeKeys, nonlinear: Nonlinear | None = None, still_water: StillWater | None = None) -> Life:
    notes, loadings = Notes(), job.conditions or {"": Loading(share=1)}
    climates: dict[FieldPath, Climate] = {
        ("zones", name, "climate"): each for name, each in own_climates(job).items()
    }
    climates = {("climate",): job.climate} if job.climate else climates
    for path, climate in climates.items():
        with below(*path):
            require_periods(climate)
    if job.climate:
        notes.add(job.climate._notes)
    sources = {name: _source(job, name, loading, notes) for name, loading in loadings.items()}
    if len(units := {source.unit for source in sources.values()}) > 1:
        raise FieldError(f"their responses are in different units: {', '.join(sorted(units))}", "conditions")
    # Each zone's sea is remarked on once the route is known to enter it. All reach as far round as this one.
    sea = sea_of(job, job.climate, sources.values(), Notes(), power=_SPREADING_POWER)
    bearings = _bearings(job, notes)
    reductions = sorted(
        (step.above_m, step.speed_knots * KNOT, step.share) for step in job.speed_reduction or ()
    )
    means = np.arange(360.0) if job.courses else np.array(bearings)[:, 0]
    whole, conditions = sum(loading.share for loading in loadings.values()), {}
    if abs(whole - 1) > 0.01:
        notes.assume(f"The shares of the loading conditions add up to {whole:g}, and are scaled to 1.")
    for name, loading in loadings.items():
        speeds = speeds_of(
            job.route, sources[name], notes, job_knots=job.speed_knots, loading_knots=loading.speed_knots
        )
        reduced = [slow for _, slow, _ in reductions if slow < speeds.all_m_s[-1]]
        check_source(sources[name], sea, [*speeds.all_m_s, *reduced], means, notes, _path(name, loading))
        law = loading.nonlinear or nonlinear
        conditions[name] = Condition(
            loading.share / whole,
            sources[name],
            speeds,
            law.law(notes) if law else None,
            loading.still_water or still_water,
        )
    life = Life(
        steepness_limit=job.steepness_limit or DEFAULT_LIMIT,
        conditions=conditions,
        bearings=bearings,
        by_course=bool(job.courses),
        reductions=reductions,
        notes=notes,
    )
    Limit.CONDITIONS.check(
        life.size([each._climate for each in climates.values()]) * len(conditions), "headings"
    )
    return life


def _path(name: str, loading: Loading) -> FieldPath:
    return ("conditions", name, "rao") if loading.rao else ("rao",)


def _source(job: LifeKeys, name: str, loading: Loading, notes: Notes) -> Source:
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
    return as_stress(source_of(raos, ship, notes, _path(name, loading)), job.section_modulus_m3)


def _bearings(job: LifeKeys, notes: Notes) -> list[tuple[float, float]]:
    if job.courses:
        with below("courses"):
            require_directions(job.climate, notes)
    elif not job.headings:
        notes.assume("All headings are equally likely.")
    shares = job.courses or job.headings or {str(heading): 1.0 for heading in _UNIFORM}
    if not (whole := sum(shares.values())):
        raise FieldError("needs a share above zero", "courses" if job.courses else "headings")
    return [(float(bearing), share / whole) for bearing, share in shares.items() if share]


def require_directions(climate: Climate | None, notes: Notes) -> None:
    states = climate._climate.states if climate and isinstance(climate._climate, Observed) else None
    if not states or states.waves_from is None or np.isnan(states.waves_from).all():
        raise FieldError(
            "needs a record with wave directions. If its file does not say whether they are where the "
            "waves come from or where they go, set its `direction` to from or towards"
        )
    if (lost := states.shares[np.isnan(states.waves_from)].sum()) > 0:
        (notes.warn if lost > 0.05 else notes.assume)(
            f"{lost:.1%} of the sea states have no direction, and are left out."
        )
