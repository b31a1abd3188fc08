"""Check plain data against a job's schema, and word the faults for its author."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from hullsure.errors import FieldError, FieldPath, InvalidJobError, quoted
from hullsure.notes import Note

Checked = TypeVar("Checked", bound=BaseModel)
Prepared = TypeVar("Prepared")

# Pydantic's context for a job that is prepared next. Its schema then skips the checks that need something
# built, since preparing builds it and meets the same faults. A job object from Python has no context.
WILL_BE_PREPARED = object()

_MOST_FAULTS = 50
_NUMBER = "must be a number"
NOT_A_WHOLE_NUMBER = "not_a_whole_number"
_WHOLE_NUMBER = "must be a whole number"
_MAPPING = "must be a mapping of keys to values"
_REQUIREMENTS = {
    "float_type": _NUMBER,
    "float_parsing": _NUMBER,
    "int_type": _WHOLE_NUMBER,
    "int_parsing": _WHOLE_NUMBER,
    "int_from_float": _WHOLE_NUMBER,
    "dict_type": _MAPPING,
    "model_type": _MAPPING,
    "model_attributes_type": _MAPPING,
    "list_type": "must be a list",
    "string_type": "must be text",
}


class _PartError(FieldError):
    """A fault in the part of a validated job at `location`, which a shorthand may have left unwritten."""

    def __init__(self, problem: str, location: FieldPath, inside: FieldPath) -> None:
        super().__init__(problem, *location, *inside)
        self.location, self.inside = location, inside


@contextmanager
def in_part(*location: str | int) -> Iterator[None]:
    """Like `below`, for a place in the validated job: `rao: a.csv` has its file at `rao[0]`, for one."""
    try:
        yield
    except FieldError as error:
        raise _PartError(error.problem, location, error.path) from None


def validate_and_prepare(
    schema: type[Checked], data: dict[str, Any], prepare: Callable[[Checked], Prepared]
) -> Prepared:
    """What `prepare` makes of valid data. Raises FieldError at a fault in either step."""
    checked = validate(schema, data, context=WILL_BE_PREPARED)
    try:
        return prepare(checked)
    except _PartError as error:
        raise FieldError(error.problem, *written_path(data, error.location), *error.inside) from None


def validate(schema: type[Checked], data: dict[str, Any], *, context: object = None) -> Checked:
    """The data as an object of the schema. Raises FieldError, with a path that exists in `data` if it can."""
    try:
        return schema.model_validate(data, context=context)
    except ValidationError as error:
        faults = error.errors(include_url=False)[:_MOST_FAULTS]
    # A field of several forms is refused once for each, but a fault inside it shows which was meant.
    paths = [written_path(data, fault["loc"]) for fault in faults]
    holders = {path[:depth] for path in paths for depth in range(len(path))}
    meant = [
        fault
        for fault, path in zip(faults, paths, strict=True)
        if not (fault["type"].endswith("_type") and path in holders)
    ]
    first, *others = (_error_for(fault, data) for fault in meant)
    if isinstance(first, FieldError):
        first.others = others
    raise first


def _error_for(fault: ErrorDetails, data: dict[str, Any]) -> FieldError | InvalidJobError:
    path = written_path(data, fault["loc"])
    cause = fault.get("ctx", {}).get("error")
    if isinstance(cause, InvalidJobError):
        return cause
    if isinstance(cause, FieldError):
        return FieldError(cause.problem, *path, *cause.path)
    if fault["type"] == "missing":
        return FieldError(Note("is missing", "missing"), *path, fault["loc"][-1])
    return FieldError(Note(_wording(fault), _code(fault["type"])), *path)


def written_path(data: Any, location: FieldPath) -> FieldPath:
    """Pydantic's location, less the tags of unions and the keys that a shorthand stands for."""
    path: FieldPath = ()
    for part in location:
        in_mapping = isinstance(data, dict) and part in data
        if in_mapping or (isinstance(data, list) and isinstance(part, int) and part < len(data)):
            path, data = (*path, part), data[part]
    return path


def _code(fault_type: str) -> str:
    """Ours, for pydantic's name of a fault."""
    if _REQUIREMENTS.get(fault_type) is _WHOLE_NUMBER:
        return NOT_A_WHOLE_NUMBER
    if fault_type.endswith(("_type", "_parsing")):
        return "wrong_type"
    return "out_of_range" if fault_type.startswith(("greater_than", "less_than")) else "invalid"


def _wording(fault: ErrorDetails) -> str:
    value = fault["input"]
    requirement = _REQUIREMENTS.get(fault["type"]) or fault["msg"].replace("Input should", "must")
    if value is None:
        return f"{requirement}, but has no value"
    commas = isinstance(value, str) and "," in value and fault["type"].endswith("_parsing")
    advice = "; write numbers with a decimal point and no commas" if commas else ""
    return f"{requirement}, not {quoted(value)}{advice}"
