"""The `reliability` job: limit states in random variables."""

import math
from collections.abc import Mapping
from typing import Annotated, Literal

from pydantic import BeforeValidator, Field

from hullsure.errors import FieldError, quoted
from hullsure.formats.schema import NOT_EMPTY, Formula, Name, require_known
from hullsure.formats.validation import WILL_BE_PREPARED
from hullsure.jobs._common.correlation_models import CorrelationModel
from hullsure.jobs._common.job import Job
from hullsure.jobs._common.section.mesh import MeshedSection
from hullsure.jobs._common.section.schema import Section
from hullsure.jobs._common.variables import Correlation, Variable, Variables, constants, law_of
from hullsure.jobs.reliability.methods import Auto, ConditionalExpectation, Exact, Form, Method, Sorm
from hullsure.jobs.reliability.parts import Condition, CorrelationSensitivities, LimitStates, ModelUse, Target
from hullsure.jobs.reliability.problem import MOST_EXACT_BARS, Problem, Statement, build_problem
from hullsure.jobs.reliability.system import System
from hullsure.limits import Limit
from hullsure.probability.lent import Lent

# Enough for thirds that are written as 0.333.
_SHARE_SLACK = 0.002
_NO_MODELS: Mapping[str, ModelUse] = {}


class ReliabilityJob(Job):
    """The probability that a limit state, or a system of them, is below zero."""

    kind: Literal["reliability"] = "reliability"
    variables: Annotated[Variables, NOT_EMPTY]
    correlations: list[Correlation] = Field(default_factory=list)
    correlation_models: list[CorrelationModel] | None = None
    models: dict[Name, ModelUse] | None = None
    section: Section | None = None
    limit_state: Formula | None = None
    limit_states: LimitStates | None = None
    system: System | None = None
    conditions: Annotated[dict[Name, Condition], NOT_EMPTY] | None = None
    method: Method = Field(default_factory=Auto)
    sensitivities: bool = False
    correlation_sensitivities: Annotated[
        CorrelationSensitivities | None, BeforeValidator(lambda value: None if value is False else value)
    ] = None
    target: Target | None = None

    def model_post_init(self, context: object) -> None:
        if context is not WILL_BE_PREPARED:
            checked_problems(self, None)


def checked_problems(job: ReliabilityJob, section: MeshedSection | None) -> list[Problem]:
    """The problem of each loading condition, or the only one, if the job's other keys suit them."""
    problems = problems_with(job, job.variables, section)
    for problem in problems:
        _check_method(job, problem)
    if job.conditions:
        total = math.fsum(condition.share for condition in job.conditions.values())
        if abs(total - 1) > _SHARE_SLACK:
            raise FieldError(f"the shares add up to {total:g}, and not to 1", "conditions")
    if job.target:
        _check_target(job, job.target, problems)
    return problems


def problems_with(
    job: ReliabilityJob, variables: Mapping[str, Variable], section: MeshedSection | None
) -> list[Problem]:
    """The job's problems with these variables in place of its own."""
    shared = (
        job.system,
        job.correlations,
        job.correlation_models or (),
        job.models or _NO_MODELS,
        job.section,
        section,
    )
    if not job.conditions:
        return [build_problem(Statement(variables, job.limit_state, job.limit_states, *shared))]
    problems = []
    for name, condition in job.conditions.items():
        stating = condition if condition.limit_state or condition.limit_states else job
        statement = Statement(
            {**variables, **condition.variables}, stating.limit_state, stating.limit_states, *shared
        )
        try:
            problems.append(build_problem(statement))
        except FieldError as error:
            if stating is condition and error.path[0] in ("limit_state", "limit_states"):
                raise FieldError(error.problem, "conditions", name, *error.path) from None
            raise FieldError(f"{error.problem} (in the condition {name})", *error.path) from None
    return problems


def varied_parameter(target: Target) -> tuple[str, str]:
    """The name of the variable that a target varies, and the key of the number within it."""
    name, _, key = target.vary.removeprefix("variables.").partition(".")
    return name, key or "value"


def _check_method(job: ReliabilityJob, problem: Problem) -> None:
    method = job.method
    if job.sensitivities or job.correlation_sensitivities:
        key = "sensitivities" if job.sensitivities else "correlation_sensitivities"
        if not isinstance(method, Auto | Form | Sorm):
            raise FieldError("need a design point, so the method must be auto, form or sorm", key)
    if job.correlation_sensitivities:
        if not problem.correlations:
            advice = "needs correlations; list a pair with a coefficient of 0 to see its effect"
            raise FieldError(advice, "correlation_sensitivities")
        modes = len(problem.modes)
        Limit.SENSITIVITIES.check(
            modes * (modes + 1) * len(problem.correlations), "correlation_sensitivities"
        )
    if type(method) is ConditionalExpectation and method.variable:
        require_known("random variable", method.variable, problem.random, "method", "variable")
    if type(method) is Exact and not problem.is_exactly_solvable:
        raise FieldError(
            (
                f"exact is for a Daniels bundle of at most {MOST_EXACT_BARS} brittle bars, whose load is a "
                "number or one variable"
            ),
            "method",
        )


def _require_stated_number(job: ReliabilityJob, target: Target) -> None:
    name, key = varied_parameter(target)
    variable = job.variables[name]
    if isinstance(law_of(variable), Lent):
        raise FieldError(
            f"{name} is a SciPy distribution that Hullsure uses as it is, so a target cannot change its "
            f"parameters. Give {name} as one of Hullsure's distributions, or multiply it by a constant in "
            "the limit state and vary that",
            "target",
            "vary",
        )
    stated = [key for key, value in vars(variable).items() if type(value) is float]
    if key not in stated:
        choices = name if name in constants(job.variables) else " or ".join(f"{name}.{key}" for key in stated)
        raise FieldError(
            f"must be a number that the job gives: {choices}, not {quoted(target.vary)}", "target", "vary"
        )


def _check_target(job: ReliabilityJob, target: Target, problems: list[Problem]) -> None:
    name, _ = varied_parameter(target)
    require_known("variable", name, job.variables, "target", "vary")
    _require_stated_number(job, target)
    for condition, changes in (job.conditions or {}).items():
        if name in changes.variables:
            raise FieldError(f"{name} is replaced in the condition {condition}", "target", "vary")
    if all(name in problem.unused for problem in problems):
        raise FieldError(f"no limit state uses {name}", "target", "vary")
    random = [variable for problem in problems for variable in problem.random]
    for variable, nominal in target.nominal.items():
        require_known("random variable", variable, random, "target", "nominal", variable)
        if nominal == 0:
            raise FieldError(
                "must not be 0, since the partial factor is divided by it", "target", "nominal", variable
            )
