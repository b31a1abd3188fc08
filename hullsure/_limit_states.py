"""The reliability of one limit state, without a job file. Each function builds a job and solves it."""

import inspect
from collections.abc import Callable, Collection, Mapping, Sequence
from functools import partial
from typing import Any

from hullsure._solve import solved, warn_if_partial
from hullsure.errors import InvalidJobError, quoted, unknown
from hullsure.jobs import ReliabilityResult

LimitState = str | Callable[..., Any]
# Two variables' names and their correlation.
Correlations = Sequence[tuple[str, str, float]]
_Parameter = inspect.Parameter
# The arguments that become those keys of a model whose names are not their own.
_ARGUMENT_OF_KEY = {"inputs": "limit_state's inputs", "seconds": "seconds_per_point"}


def form(
    limit_state: LimitState,
    variables: Mapping[str, Any],
    *,
    correlations: Correlations = (),
    sensitivities: bool = False,
    tolerance: float | None = None,
    max_iterations: int | None = None,
    starts: int | None = None,
    vectorised: bool = False,
    step: float | None = None,
) -> ReliabilityResult:
    """The safety index and the design point by the first-order reliability method.

    Args:
        limit_state: A margin that is below zero at failure, in any consistent units. It is an expression, or
            a function whose parameters are named as the variables and which returns one number.
        variables: By name: a distribution from `hullsure.probability`, a frozen continuous one from SciPy,
            a dict as in a job file, or a number for a constant.
        correlations: Pearson's coefficients, each as `(name, name, coefficient)`. Other pairs have none.
        sensitivities: Whether to say how β changes with each variable's mean and standard deviation.
        tolerance: The accuracy of the design point, as a distance in standard normal space.
        max_iterations: The most steps of one search.
        starts: The number of starting points from which to look for other design points.
        vectorised: Whether the function takes and returns arrays of shape (points,). That is never guessed.
        step: The step of a function's finite differences, in standard deviations. Raise it for a noisy one.

    Returns:
        The result, with `beta`, `pf`, `design_point`, `importance` and `warnings`.

    Raises:
        InvalidJobError: An argument is wrong.
        NoAnswerError: No design point was found, or the function has a fault.

    >>> from hullsure.probability import Normal
    >>> result = form(lambda R, S: R - S, {"R": Normal(mean=25, std=3), "S": Normal(mean=10, std=4)})
    >>> round(result.beta, 6), round(result.design_point["R"], 4)
    (3.0, 19.6)
    """
    method = {"name": "form", **_given(tolerance=tolerance, max_iterations=max_iterations, starts=starts)}
    keys = {"method": method, "correlations": correlations, "sensitivities": sensitivities}
    function_settings = _given(vectorised=vectorised or None, step=step)
    result = _solved(*_job(limit_state, variables, keys, function_settings))
    warn_if_partial(result)
    return result


def failure_probability(
    limit_state: LimitState,
    variables: Mapping[str, Any],
    *,
    target_cov: float | None = None,
    samples: int | None = None,
    seed: int = 0,
    method: str | Mapping[str, Any] = "auto",
    correlations: Correlations = (),
    sensitivities: bool = False,
    budget_seconds: float | None = None,
    vectorised: bool = False,
    step: float | None = None,
    seconds_per_point: float | None = None,
) -> ReliabilityResult:
    """The probability that a limit state is below zero. By default it is sampled, and FORM is checked by it.

    Args:
        limit_state: A margin that is below zero at failure, in any consistent units. It is an expression, or
            a function whose parameters are named as the variables and which returns one number.
        variables: By name: a distribution from `hullsure.probability`, a frozen continuous one from SciPy,
            a dict as in a job file, or a number for a constant.
        target_cov: The coefficient of variation of the estimate at which sampling stops; 0.02 by default.
        samples: The number of samples at which it stops, if that comes first.
        seed: The seed of the random numbers. The same seed gives the same result.
        method: The name of a method of a `reliability` job, or a dict with its `name` and settings.
        correlations: Pearson's coefficients, each as `(name, name, coefficient)`. Other pairs have none.
        sensitivities: Whether to say how FORM's β changes with each variable's mean and standard deviation.
        budget_seconds: The time after which the best estimate so far is returned, as a partial result.
        vectorised: Whether the function takes and returns arrays of shape (points,). That is never guessed.
        step: The step of a function's finite differences, in standard deviations. Raise it for a noisy one.
        seconds_per_point: About how long the function takes for one point; 0.001 by default, or 1e-5 if it
            is vectorised. It sizes the searches and the batches, between which the budget is checked.

    Returns:
        The result, with `pf`, its 95% `interval`, `beta` and `warnings`. If no sample failed,
        `pf_is_upper_limit` is true.

    Raises:
        InvalidJobError: An argument is wrong.
        NoAnswerError: There is no estimate that can be trusted, or the function has a fault.

    >>> from hullsure.probability import Uniform
    >>> result = failure_probability("x - 0.1", {"x": Uniform(lower=0, upper=1)}, target_cov=0.01, seed=1)
    >>> round(result.pf, 2)
    0.1
    """
    settings = dict(method) if isinstance(method, Mapping) else {"name": method}
    stops = _given(target_cov=target_cov, samples=samples)
    if twice := [key for key in stops if key in settings]:
        raise InvalidJobError("is given twice, once in method", field=twice[0])
    keys = {
        "method": settings | stops,
        "seed": seed,
        "correlations": correlations,
        "sensitivities": sensitivities,
    }
    if budget_seconds is not None:
        keys["budget"] = {"seconds": budget_seconds}
    function_settings = _given(vectorised=vectorised or None, step=step, seconds=seconds_per_point)
    result = _solved(*_job(limit_state, variables, keys, function_settings))
    warn_if_partial(result)
    return result


def _given(**settings: object) -> dict[str, object]:
    return {key: value for key, value in settings.items() if value is not None}


def _solved(job: dict[str, Any], models: dict[str, Any]) -> ReliabilityResult:
    try:
        result = solved(job, models)
    except InvalidJobError as error:
        path = (error.field or "").split(".")
        if path[0] != "models":
            raise
        # The caller wrote no `models`, so the fault is put to the argument that became that part.
        raise InvalidJobError(error.problem, field=_ARGUMENT_OF_KEY.get(path[-1], path[-1])) from None
    assert isinstance(result, ReliabilityResult)
    return result


def _job(
    limit_state: LimitState,
    variables: Mapping[str, Any],
    keys: Mapping[str, Any],
    function_settings: Mapping[str, object],
) -> tuple[dict[str, Any], dict[str, Any]]:
    """The job and its models. A function becomes a model whose output is the limit state."""
    if not isinstance(variables, Mapping):
        problem = f"must be a dict of names and distributions, not {quoted(variables)}"
        raise InvalidJobError(problem, field="variables")
    job = {"kind": "reliability", "variables": variables, **keys}
    if isinstance(limit_state, Mapping | list | tuple):
        problem = "must be one expression or function; for a system, give solve a job with limit_states"
        raise InvalidJobError(problem, field="limit_state")
    if not callable(limit_state):
        if key := next(iter(function_settings), None):
            problem = "is for a function, and not an expression"
            raise InvalidJobError(problem, field=_ARGUMENT_OF_KEY.get(key, key))
        return job | {"limit_state": limit_state}, {}
    function, inputs = _by_keyword(limit_state, variables)
    output = "margin"
    while output in variables:
        output += "_"
    job |= {"limit_state": output, "models": {output: {"name": "limit_state", "inputs": inputs}}}
    return job, {"limit_state": {"python": function, **function_settings}}


def _by_keyword(function: Callable[..., Any], names: Collection[str]) -> tuple[Callable[..., Any], list[str]]:
    """The function in a form that takes its variables by keyword, and the names of those variables."""

    def refusal(problem: str) -> InvalidJobError:
        return InvalidJobError(problem, field="limit_state")

    try:
        parameters = list(inspect.signature(function).parameters.values())
    except (TypeError, ValueError):
        raise refusal("has no parameters that can be read; wrap it, as in lambda R, S: f(R, S)") from None
    if isinstance(function, partial) and (fixed := [name for name in names if name in function.keywords]):
        raise refusal(f"{fixed[0]} is a variable, and is also fixed by functools.partial")
    named = [p for p in parameters if p.kind not in (_Parameter.VAR_POSITIONAL, _Parameter.VAR_KEYWORD)]
    for parameter in named:
        if parameter.name not in names and parameter.default is _Parameter.empty:
            advice = "the function's parameters must be named as the variables"
            raise refusal(f"{unknown('variable', parameter.name, map(str, names))} ({advice})")
    takes_all = any(parameter.kind is _Parameter.VAR_KEYWORD for parameter in parameters)
    inputs = [name for name in names if takes_all or any(name == parameter.name for parameter in named)]
    if not inputs:
        raise refusal("takes none of the variables by name; write it as in lambda R, S: R - S")
    if not (positional := [p for p in named if p.kind is _Parameter.POSITIONAL_ONLY]):
        return function, inputs

    def with_keywords(**values: Any) -> Any:
        return function(*[values.pop(p.name, p.default) for p in positional], **values)

    return with_keywords, inputs
