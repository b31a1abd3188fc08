"""Solve a job in this process, through the plans that the scheduler drives."""

import warnings
from collections.abc import Mapping
from contextlib import ExitStack
from functools import partial
from typing import Any

from pydantic_core import from_json

from hullsure.errors import InvalidJobError, NoAnswerError, PartialResultWarning, quoted
from hullsure.jobs import Result
from hullsure.jobs.conclusion import conclusion_of, failure_of_plan, result_json
from hullsure.jobs.kinds import import_tasks
from hullsure.jobs.loading import JobSource, LoadedJob, load
from hullsure.jobs.outcome import typed_result
from hullsure.jobs.scipy_variables import with_plain_variables
from hullsure.planning.execute import execute
from hullsure.planning.function_models import FunctionModels
from hullsure.planning.in_process import drive_in_process
from hullsure.planning.memory import fewer_collections
from hullsure.planning.response_models import supplying


def solve(job: JobSource, *, models: Mapping[str, Any] | None = None) -> Result:
    """Solve any job in this process, with no store and no workers.

    The result has the same bits as that of `hullsure_scheduler.run`. Nothing is kept if it is interrupted.

    Args:
        job: The path of a job file, the same content as a dict, or an object from `hullsure.jobs`. In a
            dict, a variable may be a distribution from `hullsure.probability` or a continuous one of SciPy's.
        models: A Python function for each model that the job names. It gets the model's inputs by keyword,
            as floats, and returns one number. In its place may stand a dict with the function as `python`,
            and any of `vectorised`, `seconds`, `step` and `version`.

    Returns:
        The result of the job's kind, or a `SweepResult` of them. Read its `warnings`. If the budget ran
        out or cases failed, its `status` is `partial`, and a `PartialResultWarning` is issued.

    Raises:
        InvalidJobError: The job or a model's setting is wrong.
        NoAnswerError: The job has no answer that can be trusted. A sweep has none only if no case has.

    >>> variables = {"R": {"dist": "normal", "mean": 25, "std": 3}, "S": 10}
    >>> job = {"kind": "reliability", "variables": variables, "limit_state": "R - S", "method": "form"}
    >>> round(solve(job).beta, 6)
    5.0
    """
    result = solved(job, models)
    warn_if_partial(result)
    return result


@fewer_collections()
def solved(job: JobSource, models: Mapping[str, Any] | None) -> Result:
    """As `solve`, but with no Python warning."""
    functions = _functions(models)
    with ExitStack() as loans:
        loaded = load(with_plain_variables(job, loans))
        outcome, cause = _outcome(loaded, functions)
    conclusion = conclusion_of(functions.fault or outcome, loaded.inputs)
    if conclusion.status == "failed":
        error = NoAnswerError(conclusion.error)
        for warning in loaded.inputs.warnings:
            error.add_note(f"Warning: {warning}")
        raise error from cause or functions.exception
    data = from_json(b"".join(result_json(conclusion.result)))
    return typed_result(loaded.inputs.kind, data, conclusion.warnings, partial=conclusion.status == "partial")


def warn_if_partial(result: Result) -> None:
    """Called straight from a public function, so that the warning points at the user's line."""
    if result.status == "partial":
        message = f"This result is partial. {' '.join(result.warnings[:3])}"
        warnings.warn(message, PartialResultWarning, stacklevel=3)


def _functions(models: Mapping[str, Any] | None) -> FunctionModels:
    if not isinstance(models, Mapping | None):
        problem = f"must be a dict of names and functions, not {quoted(models)}"
        raise InvalidJobError(f"{problem}; hullsure_scheduler.run takes a file of models", field="models")
    functions = FunctionModels(models or {})
    if others := [name for name in models or () if name not in functions.models]:
        raise InvalidJobError(
            "must be a Python function; hullsure_scheduler.run takes programs and files",
            field=f"models.{others[0]}",
        )
    return functions


def _outcome(loaded: LoadedJob, functions: FunctionModels) -> tuple[Any, Exception | None]:
    """The outcome of the job's plan, and the exception of a plan that has a fault."""
    answer = partial(execute, import_tasks=import_tasks)
    try:
        with supplying(functions):
            return drive_in_process(loaded.plan(), answer, seconds_allowed=loaded.seconds_allowed), None
    except Exception as error:
        return failure_of_plan(error), error
