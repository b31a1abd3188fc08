"""The methods of a `reliability` job, and their settings."""

from typing import Annotated, Literal, Self, get_args

from pydantic import Field, model_validator

from hullsure.errors import FieldError
from hullsure.formats.schema import Count, Name, Positive, Schema
from hullsure.jobs._common.method_names import by_name
from hullsure.limits import Limit

DEFAULT_TARGET_COV = 0.02
TargetCov = Annotated[Positive, Field(ge=1e-6, lt=1)]


class DesignPointSearch(Schema):
    """`tolerance` is a distance in standard normal space."""

    tolerance: Annotated[Positive, Field(ge=1e-10, le=1e-2)] | None = None
    max_iterations: Annotated[Count, Field(le=10_000)] = 200
    starts: Annotated[Count, Field(le=1000)] | None = None


class Form(DesignPointSearch):
    """The first-order reliability method."""

    name: Literal["form"] = "form"


class Sorm(DesignPointSearch):
    """The second-order reliability method."""

    name: Literal["sorm"] = "sorm"
    fitting: Literal["curvature", "point"] = "curvature"
    formula: Literal["breitung", "hohenbichler", "tvedt"] = "hohenbichler"
    # The order in which point fitting makes its axes from the variables'.
    axes: Literal["backward", "forward"] | None = None

    @model_validator(mode="after")
    def _check_axes(self) -> Self:
        if self.axes and self.fitting != "point":
            raise FieldError("applies only to fitting: point", "axes")
        return self


class Fosm(Schema):
    """The mean-value first-order second-moment index."""

    name: Literal["fosm"] = "fosm"


class Exact(Schema):
    """The recursion for a Daniels bundle of brittle bars."""

    name: Literal["exact"] = "exact"


class Sampling(Schema):
    """It stops when `samples` are drawn or `target_cov` is reached, whichever is first."""

    samples: Count | None = None
    target_cov: TargetCov | None = None

    @model_validator(mode="after")
    def _check_size(self) -> Self:
        Limit.SAMPLES.check(self.samples or 0, "samples")
        return self


class Auto(Sampling):
    """Explore, choose an estimator, sample, and compare with FORM."""

    name: Literal["auto"] = "auto"


class MonteCarlo(Sampling):
    """Crude sampling."""

    name: Literal["monte_carlo"] = "monte_carlo"


class CheckedSampling(Sampling):
    """An estimator that can miss a region of failure unnoticed, so `auto` gives a second opinion."""

    check: bool | None = None


class ImportanceSampling(CheckedSampling):
    name: Literal["importance_sampling"] = "importance_sampling"
    adaptive: bool = True

    @model_validator(mode="after")
    def _check_the_check(self) -> Self:
        if self.adaptive and self.check is not None:
            raise FieldError("applies only with adaptive: false, since adapting is the same search", "check")
        return self


class Subset(CheckedSampling):
    name: Literal["subset"] = "subset"
    samples_per_level: Annotated[Count, Field(ge=100, le=1_000_000)] = 2000


class LineSampling(CheckedSampling):
    name: Literal["line_sampling"] = "line_sampling"


class ConditionalExpectation(CheckedSampling):
    """`variable` is integrated and the others are sampled."""

    name: Literal["conditional_expectation"] = "conditional_expectation"
    variable: Name | None = None
    antithetic: bool = True


AnyMethod = (
    Auto
    | Form
    | Sorm
    | Fosm
    | MonteCarlo
    | ImportanceSampling
    | Subset
    | LineSampling
    | ConditionalExpectation
    | Exact
)
METHOD_NAMES = [method.model_fields["name"].default for method in get_args(AnyMethod)]


Method = Annotated[AnyMethod, Field(discriminator="name"), by_name(METHOD_NAMES)]
