"""What a caller sends, over HTTP or the queue, checked and made ready for the store."""

import base64
from dataclasses import replace
from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator, Field, WithJsonSchema

from hullsure.errors import FieldError, FieldPath, InvalidJobError, quoted
from hullsure.formats.document import field_name
from hullsure.formats.schema import NOT_EMPTY, Schema
from hullsure.formats.validation import Checked, validate
from hullsure.jobs.loading import load_sent
from hullsure_scheduler.store.queue import Submission

LONGEST_LABEL = 255
_LONGEST_WARNING, _MOST_WARNINGS = 5000, 100
_CONTENT_SCHEMA = {
    "anyOf": [
        {"type": "string"},
        {"type": "object", "properties": {"base64": {"type": "string"}}, "required": ["base64"]},
    ]
}


def _label(text: str) -> str:
    if not (text.strip() and text.isprintable() and len(text) <= LONGEST_LABEL):
        raise FieldError(f"must be 1 to {LONGEST_LABEL} printable characters, not {quoted(text)}")
    return text


def _content(value: Any) -> bytes:
    try:
        match value:
            case bytes():
                return value
            case str():
                return value.encode()
            case {"base64": str(text), **others} if not others:
                return base64.b64decode("".join(text.split()), validate=True)
    except ValueError:
        pass
    raise FieldError('must be the file\'s text, or {"base64": its content in Base64}')


Label = Annotated[str, AfterValidator(_label)]
Content = Annotated[bytes, BeforeValidator(_content), WithJsonSchema(_CONTENT_SCHEMA)]
Priority = Annotated[int, Field(ge=-100, le=100)]


class JobRequest(Schema):
    """A job, with what a job file cannot say."""

    job: dict[str, Any]
    files: dict[str, Content] = Field(
        default_factory=dict, description="The data files that the job names, by those names."
    )
    warnings: list[Annotated[str, Field(max_length=_LONGEST_WARNING)]] = Field(
        default_factory=list,
        max_length=_MOST_WARNINGS,
        description="What the sender noticed in reading the job's file. The report repeats them.",
    )
    name: Label | None = None
    priority: Priority = 0
    idempotency_key: Label | None = None


class BatchRequest(Schema):
    jobs: Annotated[list[Any], NOT_EMPTY]
    idempotency_key: Label | None = None


def checked(schema: type[Checked], data: Any, *path: str | int) -> Checked:
    try:
        return validate(schema, data)
    except FieldError as error:
        raise InvalidJobError(error.problem, field=field_name((*path, *error.path)) or None) from None


def job_request(data: Any, *path: str | int, **defaults: Any) -> JobRequest:
    """`data` is a job, or a JobRequest around one."""
    if not isinstance(data, dict):
        raise InvalidJobError("a job must be a mapping of keys to values", field=field_name(path) or None)
    wrapped = data if "job" in data and "kind" not in data else {"job": data}
    given = {key: value for key, value in defaults.items() if value is not None}
    return checked(JobRequest, given | wrapped, *path)


def submission(request: JobRequest, *, at: FieldPath = (), reply_to: str | None = None) -> Submission:
    """`at` is the job's place in a batch."""
    try:
        inputs = load_sent(request.job, request.files)
    except InvalidJobError as error:
        if not at:
            raise
        which = field_name(at) + (f" ({request.name})" if request.name else "")
        file = f"{which}: {error.file}" if error.file else which
        raise InvalidJobError(error.problem, file=file, line=error.line, field=error.field) from None
    inputs = replace(inputs, warnings=list(dict.fromkeys([*request.warnings, *inputs.warnings])))
    return Submission(inputs, request.name, request.priority, request.idempotency_key, reply_to)


def batch_submissions(batch: BatchRequest, *, priority: int | None) -> list[Submission]:
    submissions = []
    for index, data in enumerate(batch.jobs):
        request = job_request(data, "jobs", index, priority=priority)
        if batch.idempotency_key and not request.idempotency_key:
            request = request.model_copy(update={"idempotency_key": f"{batch.idempotency_key}/{index}"})
        submissions.append(submission(request, at=("jobs", index)))
    return submissions
