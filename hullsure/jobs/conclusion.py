"""From the outcome of a job's plan to its status, its warnings and its result, wherever it ran."""

from collections.abc import Iterator
from typing import Any, Literal, NamedTuple

from pydantic_core import to_json

from hullsure.errors import FieldError
from hullsure.formats.document import field_name
from hullsure.jobs.inputs import Inputs
from hullsure.planning.steps import UNFINISHED, Answer, Failure, Spent, internal_error
from hullsure.planning.sweep_cases import Cases


class Conclusion(NamedTuple):
    result: dict[str, Any] | Cases | None
    status: Literal["succeeded", "partial", "failed"]
    warnings: list[str]
    # Why the job failed, if it did.
    error: str | None
    spent: Spent | None


def conclusion_of(outcome: Answer | Cases | Failure, inputs: Inputs) -> Conclusion:
    if isinstance(outcome, Failure):
        spent: Spent | None = "seconds" if outcome == UNFINISHED else None
        return Conclusion(None, "failed", list(inputs.warnings), outcome.reason, spent)
    if isinstance(outcome, Answer):
        warnings = [*inputs.warnings, *outcome.all_warnings()]
        return Conclusion(
            outcome.result, "partial" if outcome.spent else "succeeded", warnings, None, outcome.spent
        )
    warnings, spent = [*inputs.warnings, *outcome.warnings()], max(outcome.spent, default=None)
    if outcome.failed == outcome.count:
        error = f"every case failed; the first because {outcome.first_error}"
        return Conclusion(outcome, "failed", warnings, error, spent)
    return Conclusion(outcome, "partial" if spent or outcome.failed else "succeeded", warnings, None, spent)


def result_json(result: dict[str, Any] | Cases | None) -> Iterator[bytes]:
    """The `result` of a report as strict JSON, in pieces."""
    if isinstance(result, Cases):
        yield from result.json()
    else:
        yield to_json(result, inf_nan_mode="null")


def failure_of_plan(error: Exception) -> Failure:
    """The outcome of a plan that raised what no plan should."""
    if isinstance(error, FieldError):
        # A sweep's case was valid where it was queued, under other limits or another release.
        return Failure(f"{field_name(error.path)}: {error.problem}")
    return internal_error(error)
