"""The `fatigue` job: the probability that a structural detail cracks."""

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from hullsure.errors import FieldError, below, unknown
from hullsure.fatigue.curve_keys import CurveKeys
from hullsure.fatigue.curves import TREATMENTS, log_std
from hullsure.fatigue.life import Format, LognormalFactor, log_std_of_tolerance
from hullsure.fatigue.ranges import Weibull
from hullsure.formats.schema import (
    NOT_EMPTY,
    ONE_OR_MORE,
    Name,
    Number,
    Schema,
    given_keys,
    one_given,
    refuse_given,
    require_given,
)
from hullsure.formats.validation import WILL_BE_PREPARED
from hullsure.jobs._common.job import Job
from hullsure.jobs._common.sea.life import LifeKeys, check_life
from hullsure.jobs._common.sea.voyage import Years

_Stress = Annotated[Number, Field(ge=1e-6, le=1e5)]
_Slope = Annotated[Number, Field(ge=1, le=25)]
_Shape = Annotated[Number, Field(ge=0.2, le=10)]
_Cov = Annotated[Number, Field(ge=0, le=5)]
_Factor = Annotated[Number, Field(ge=1e-3, le=1e3)]
_Cycles = Annotated[Number, Field(ge=10, le=1e15)]
_Thickness = Annotated[Number, Field(ge=1, le=1000)]
_Constant = Annotated[Number, Field(ge=1e3, le=1e100)]


class FatigueCurve(Schema):
    """An S-N curve: N·S^slope = constant, for ranges in MPa. A built-in curve's name may stand alone."""

    name: Name | None = None
    slope: _Slope | None = None
    median_constant: _Constant | None = None
    design_constant: _Constant | None = None
    cov: Annotated[_Cov, Field(ge=0.01)] | None = None
    tests: Annotated[list[tuple[_Stress, _Cycles]], Field(min_length=3)] | None = None
    endurance_limit: bool = False
    second_slope: _Slope | None = None
    knee_cycles: _Cycles | None = None
    knee_mpa: _Stress | None = None

    @classmethod
    def _expand_shorthand(cls, value: Any) -> Any:
        return {"name": value} if isinstance(value, str) else value

    def model_post_init(self, context: object) -> None:
        curve_keys(self).check()
        if context is not WILL_BE_PREPARED:
            curve_keys(self).curves()


def curve_keys(curve: FatigueCurve) -> CurveKeys:
    """A job's `curve` as the library takes it."""
    return CurveKeys._make(getattr(curve, key) for key in CurveKeys._fields)


class Stresses(Schema):
    """A Weibull distribution of stresses, by its shape and scale or largest value, or the life's greatest."""

    shape: _Shape | None = None
    scale_mpa: _Stress | None = None
    largest_mpa: _Stress | None = None
    lifetime_maximum: (
        Annotated[list[tuple[_Stress, Annotated[Number, Field(ge=1e-100, lt=1)]]], Field(min_length=2)] | None
    ) = None

    def distribution(self, cycles: float) -> Weibull:
        """The distribution that these keys give, in a life of so many cycles."""
        one_given(self, "scale_mpa", "largest_mpa", "lifetime_maximum")
        if self.lifetime_maximum:
            refuse_given(self, "is fitted to lifetime_maximum", "shape")
            return _fitted_to_maximum(self.lifetime_maximum, cycles)
        require_given(self, "for Weibull's law: about 1 for wave loads", "shape")
        assert self.shape
        if self.largest_mpa:
            return Weibull.of_largest(self.shape, self.largest_mpa, cycles)
        return Weibull(self.shape, self.scale_mpa or 0)


def _fitted_to_maximum(points: list[tuple[float, float]], cycles: float) -> Weibull:
    stresses, exceedances = zip(*sorted(points), strict=True)
    falling = len(set(stresses)) == len(stresses) and list(exceedances) == sorted(exceedances, reverse=True)
    if falling and 0.2 <= (fitted := Weibull.of_lifetime_maximum(points, cycles)).shape <= 10:
        return fitted
    raise FieldError(
        "must be [stress in MPa, probability of exceeding it], as Weibull's law gives", "lifetime_maximum"
    )


class Ranges(Stresses):
    """The ranges in the whole life, or the `hog` and `sag` amplitudes that they are the sum of."""

    cycles: _Cycles
    hog: Stresses | None = None
    sag: Stresses | None = None

    def model_post_init(self, context: object) -> None:
        if context is not WILL_BE_PREPARED:
            self.lifetime_distribution()

    def lifetime_distribution(self) -> Weibull:
        """The distribution of the stress ranges in the whole life."""
        if not given_keys(self, "hog", "sag"):
            return self.distribution(self.cycles)
        require_given(self, "for a range", "hog", "sag")
        refuse_given(self, "follows from hog and sag", *Stresses.model_fields)
        amplitudes = []
        for key in ("hog", "sag"):
            with below(key):
                amplitudes.append(getattr(self, key).distribution(self.cycles))
        return Weibull.of_amplitudes(*amplitudes)


class Uncertainty(Schema):
    """A lognormal factor. A `tolerance` is the relative error that it keeps within 99% of the time."""

    median: _Factor = 1
    cov: _Cov | None = None
    tolerance: _Cov | None = None

    def model_post_init(self, context: object) -> None:
        one_given(self, "cov", "tolerance")


def product_of(factors: list[Uncertainty]) -> LognormalFactor:
    """The product of a job's uncertain factors, which are independent."""
    log_stds = [
        log_std_of_tolerance(factor.tolerance) if factor.tolerance else log_std(factor.cov or 0)
        for factor in factors
    ]
    return LognormalFactor.of_product([factor.median for factor in factors], log_stds)


def _life_factor(value: object) -> object:
    """The factor on life of a treatment that is named. Anything else is left to be checked as a number."""
    if not isinstance(value, str):
        return value
    if value not in TREATMENTS:
        problem = unknown("treatment", value, TREATMENTS)
        sentence = problem if problem.nearest else f"{problem}."
        raise FieldError(f"{sentence} A factor on life will do too")
    return TREATMENTS[value]


class DetailKeys(Schema):
    """The keys that describe a detail, in a `fatigue` job or in a ship."""

    curve: FatigueCurve
    ranges: Ranges | None = None
    stress_concentration: Annotated[list[_Factor], ONE_OR_MORE, Field(min_length=1, max_length=5)] | None = (
        None
    )
    stress_error: Annotated[list[Uncertainty], ONE_OR_MORE, NOT_EMPTY, Field(max_length=20)] | None = None
    miner_sum: Uncertainty | None = None
    treatment: (
        Annotated[_Factor, BeforeValidator(_life_factor, json_schema_input_type=str | float)] | None
    ) = None
    thickness_mm: _Thickness | None = None
    thickness_exponent: Annotated[Number, Field(ge=0, le=0.5)] | None = None
    reference_thickness_mm: _Thickness | None = None
    format: Format | None = None


class FatigueJob(DetailKeys, LifeKeys, Job):
    """The fatigue of a detail, under Weibull `ranges` or a transfer function as in a `long_term` job."""

    kind: Literal["fatigue"] = "fatigue"
    target_beta: Annotated[Number, Field(ge=-5, le=10)] | None = None
    years: Annotated[list[Years], ONE_OR_MORE, NOT_EMPTY] | None = None

    def model_post_init(self, context: object) -> None:
        if self.thickness_mm is None:
            refuse_given(self, "goes with thickness_mm", "thickness_exponent", "reference_thickness_mm")
        if self.ranges:
            unused = (key for key in LifeKeys.model_fields if key not in ("life_years", "years_at_sea"))
            refuse_given(self, "is for spectral fatigue, and cannot go with ranges", *unused)
            one_given(self, "life_years", "years_at_sea")
            return
        if not given_keys(self, "rao", "conditions"):
            raise FieldError("is needed, or else `rao` with a climate or a route", "ranges")
        check_life(self)
        for name, loading in (self.conditions or {}).items():
            with below("conditions", name):
                refuse_given(loading, "has no effect on a stress range", "nonlinear", "still_water")
