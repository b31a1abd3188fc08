"""The `reliability` job: limit states in random variables."""

from dataclasses import dataclass
from functools import cached_property
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from hullsure._errors import FieldError
from hullsure._limits import Limit
from hullsure.jobs._schema import NOT_EMPTY, Count, Formula, Job, Name, Positive, Schema, require_known
from hullsure.jobs._variables import (
    Correlation,
    Variables,
    checked_expression,
    law_of,
    normal_pairs,
    numbered_pairs,
)
from hullsure.probability._joint import Pair
from hullsure.probability._laws import Constant, Law

_DEFAULT_TARGET_COV = 0.02
_DEFAULT_MOST_SAMPLES = 10**9


class Form(Schema):
    """The first-order reliability method. `tolerance` is a distance in standard normal space."""

    name: Literal["form"] = "form"
    tolerance: Annotated[Positive, Field(ge=1e-10, le=1e-2)] = 1e-7
    max_iterations: Annotated[Count, Field(le=10_000)] = 200


class MonteCarlo(Schema):
    """Crude sampling, until `samples` are drawn or `target_cov` is reached, whichever is first."""

    name: Literal["monte_carlo"] = "monte_carlo"
    samples: Count | None = None
    target_cov: Annotated[Positive, Field(lt=1)] | None = None

    @model_validator(mode="after")
    def _check_size(self) -> Self:
        Limit.SAMPLES.check(self.samples or 0, "samples")
        return self


def stopping_rule(method: MonteCarlo) -> tuple[int, float | None]:
    """The most samples to draw, and the coefficient of variation at which to stop sooner."""
    if method.samples:
        return method.samples, method.target_cov
    return min(_DEFAULT_MOST_SAMPLES, Limit.SAMPLES.allowed()), method.target_cov or _DEFAULT_TARGET_COV


def _method(value: Any) -> Any:
    settings = {"name": value} if isinstance(value, str) else value
    if isinstance(settings, dict):
        if "name" not in settings:
            raise FieldError("needs a name: form or monte_carlo")
        require_known("method", str(settings["name"]), ("form", "monte_carlo"))
    return settings


@dataclass(frozen=True)
class Problem:
    """The limit states by name, with only the variables that they use."""

    modes: dict[str, str]
    laws: dict[str, Law]
    pairs: list[Pair]


class ReliabilityJob(Job):
    """The probability that a limit state, or any of several, is below zero."""

    kind: Literal["reliability"] = "reliability"
    variables: Annotated[Variables, NOT_EMPTY]
    correlations: list[Correlation] = Field(default_factory=list)
    limit_state: Formula | None = None
    limit_states: Annotated[dict[Name, Formula], NOT_EMPTY] | None = None
    system: Literal["series"] | None = None
    method: Annotated[Form | MonteCarlo, Field(discriminator="name"), BeforeValidator(_method)] = Field(
        default_factory=MonteCarlo
    )

    @model_validator(mode="after")
    def _check_problem(self) -> Self:
        if self.limit_state is None and self.limit_states is None:
            raise FieldError("is missing; give it, or limit_states for a system", "limit_state")
        if self.limit_state is not None and self.limit_states is not None:
            raise FieldError("give limit_state or limit_states, not both", "limit_states")
        if self.system and not self.limit_states:
            raise FieldError("applies only to limit_states, and this job has one limit_state", "system")
        _ = self._problem
        return self

    @cached_property
    def _problem(self) -> Problem:
        modes = self.limit_states or {"limit_state": str(self.limit_state)}
        Limit.LIMIT_STATES.check(len(modes), "limit_states")
        laws = {name: law_of(variable) for name, variable in self.variables.items()}
        used: set[str] = set()
        for name, text in modes.items():
            path = ("limit_states", name) if self.limit_states else (name,)
            expression = checked_expression(text, self.variables, *path)
            if expression.is_comparison:
                problem = "is a comparison, which is never negative; write a margin, such as strength - load"
                raise FieldError(problem, *path)
            if all(type(laws[variable]) is Constant for variable in expression.names):
                raise FieldError("uses no random variable", *path)
            used.update(expression.names)
        laws = {name: law for name, law in laws.items() if name in used}
        return Problem(modes, laws, numbered_pairs(normal_pairs(self.variables, self.correlations), laws))


def problem_of(job: ReliabilityJob) -> Problem:
    return job._problem
