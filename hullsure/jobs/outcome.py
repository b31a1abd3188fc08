"""From the `result` of a report to its typed object, and what a person is shown of any result."""

from collections.abc import Sequence
from typing import Any

from hullsure.display import as_html
from hullsure.jobs._common.results import Result, qualify
from hullsure.jobs._common.sweep_result import Case, SweepResult
from hullsure.jobs._registry import KINDS


def typed_result(
    kind: str, data: dict[str, Any], warnings: Sequence[str] = (), *, partial: bool = False
) -> Result:
    """The kind's own result, or a SweepResult of them, with its warnings. A sweep's `data` is used up."""
    schema = KINDS[kind].result
    if not _has_the_form_of_a_sweep(data):
        result = schema.model_validate(data)
        qualify(result, warnings, partial=partial)
        return result
    # One at a time, so that the cases are never in memory both as data and as objects.
    cases, typed = data["cases"], Case[schema]  # type: ignore[valid-type]
    for index, plain in enumerate(cases):
        cases[index] = case = typed.model_validate(plain)
        if case.warnings and case.result:
            qualify(case.result, case.warnings, partial=case.status != "succeeded")
    sweep = SweepResult[schema].model_validate(data)  # type: ignore[valid-type]
    qualify(sweep, warnings, partial=partial, within=False)
    return sweep


def _has_the_form_of_a_sweep(data: dict[str, Any]) -> bool:
    """A kind's own result may have a key `cases` too, as a frame might for its load cases."""
    cases = data.get("cases")
    if not (data.keys() <= SweepResult.model_fields.keys() and isinstance(cases, list) and cases):
        return False
    return isinstance(cases[0], dict) and cases[0].keys() >= {"parameters", "status", "result"}


def answer_lines(result: Result) -> list[tuple[str, str]]:
    """The summary, after any checks that are missed."""
    return [*result._verdict_lines(), *result.summary()]


def attachments(result: Result) -> dict[str, bytes]:
    """The files to write beside the result's tables, by name."""
    return result._attachments()


def report_html(heading: str, result: Result | None, error: str | None, warnings: Sequence[str]) -> str:
    """A report as a notebook shows it."""
    lines = [("FAILED", error)] if error else []
    if result is None:
        return as_html(heading, lines, warnings)
    return as_html(heading, [*lines, *result._shown_lines()], warnings, result._first_table())
