"""A ship's life at sea, as `long_term` and spectral `fatigue` jobs describe it."""

from typing import Annotated

from pydantic import BeforeValidator, Field

from hullsure.errors import FieldError, quoted
from hullsure.formats.numbers import number_in
from hullsure.formats.rao_keys import Speed
from hullsure.formats.schema import (
    NOT_EMPTY,
    ONE_OR_MORE,
    Name,
    Number,
    Positive,
    Schema,
    one_given,
    refuse_given,
    require_given,
)
from hullsure.jobs._common.sea.climate import Climate
from hullsure.jobs._common.sea.rao import Coefficient, Length, Modulus, Raos
from hullsure.jobs._common.sea.seaway import Nonlinear, SeaKeys
from hullsure.jobs._common.sea.steepness import Steepness
from hullsure.jobs._common.sea.voyage import Route
from hullsure.jobs._common.sea.zones import ZoneKeys, check_route, check_zones

UNIFORM_HEADINGS = range(0, 360, 15)


def _shares_by_bearing(value: object) -> object:
    """Bring `uniform`, one bearing, a list or a mapping to a share for each bearing from 0 up to 360."""
    if value == "uniform":
        value = list(UNIFORM_HEADINGS)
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
    """A still-water load in the response's unit, positive in hogging and normal from voyage to voyage."""

    mean: Annotated[Number, Field(ge=-1e30, le=1e30)]
    std: Annotated[Number, Field(ge=0, le=1e30)] = 0


class LoadingKeys(Schema):
    """A loading condition with its share of the time at sea. What it leaves out is the job's."""

    share: Annotated[Positive, Field(le=1e30)]
    rao: Raos | None = None
    draught_m: Length | None = None
    block_coefficient: Coefficient | None = None
    speed_knots: Speed | None = None
    nonlinear: Nonlinear | None = None


class Loading(LoadingKeys):
    """A loading condition that may have a still-water load of its own."""

    still_water: StillWater | None = None


class SailingKeys(SeaKeys, ZoneKeys):
    """Where a ship sails, at which headings and speeds, and how it responds to waves."""

    rao: Raos | None = None
    climate: Climate | None = None
    route: Route | None = None
    headings: Bearings | None = None
    courses: Bearings | None = None
    speed_knots: Speed | None = None
    speed_reduction: Annotated[list[Reduction], ONE_OR_MORE] | None = None
    steepness_limit: Steepness | None = None


class LifeKeys(SailingKeys):
    """A life at sea, in one loading condition or several."""

    section_modulus_m3: Modulus | None = None
    conditions: Annotated[dict[Name, Loading], NOT_EMPTY] | None = None


def check_life(job: LifeKeys) -> None:
    """Refuse keys of a life that do not go together, as far as that shows without the job's files."""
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
    if not (job.conditions and all(loading.rao for loading in job.conditions.values())):
        require_given(job, "as a file of transfer functions, or as jensen with `ship`", "rao")
    thresholds = [step.above_m for step in job.speed_reduction or ()]
    if len(set(thresholds)) < len(thresholds):
        raise FieldError("has two steps at one wave height", "speed_reduction")
