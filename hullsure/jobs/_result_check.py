"""Hold each answer to its kind's result model before it is stored."""

from pydantic import ValidationError
from pydantic_core import to_json

from hullsure.formats.document import field_name
from hullsure.jobs._common.preparing import PreparedJob
from hullsure.jobs._kind import Kind
from hullsure.planning.steps import Answer, Plan


class MalformedResultError(Exception):
    """A plan gave a result that could be stored, but never opened. The fault is Hullsure's."""


def checked_plan(kind: Kind, prepared: PreparedJob) -> Plan[Answer]:
    """The kind's plan, which fails unless its result fits the kind's model in the form that is stored."""
    answer = yield from kind.plan(prepared)
    try:
        kind.result.model_validate_json(to_json(answer.result, inf_nan_mode="null"))
    except ValidationError as error:
        fault = error.errors(include_url=False)[0]
        raise MalformedResultError(
            f"`{field_name(fault['loc'])}` of the {kind.name} result does not fit its model: {fault['msg']}"
        ) from error
    return answer
