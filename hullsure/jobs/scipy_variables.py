"""Put plain data in place of the SciPy distributions in a job that is solved in this process."""

import sys
from collections.abc import Mapping
from contextlib import ExitStack
from typing import Any

from hullsure.errors import FieldError, FieldPath, InvalidJobError
from hullsure.formats.document import field_name
from hullsure.limits import Limit
from hullsure.probability.lent import lending


def with_plain_variables(job: Any, loans: ExitStack) -> Any:
    """The job, in which a family that is not Hullsure's is lent until `loans` closes."""
    if "scipy.stats" not in sys.modules:
        return job
    from hullsure.probability.scipy_families import as_variable, is_from_scipy

    deepest = Limit.NESTING.allowed()
    # By identity, so that a part which is used many times, or holds itself, is visited once.
    replaced: dict[int, tuple[object, object]] = {}

    def plain(part: Any, path: FieldPath) -> Any:
        if isinstance(part, float | int | str) or len(path) > deepest:
            return part
        if id(part) not in replaced:
            replaced[id(part)] = part, part
            replaced[id(part)] = part, replacement(part, path)
        return replaced[id(part)][1]

    def replacement(part: Any, path: FieldPath) -> Any:
        if isinstance(part, Mapping):
            return {key: plain(inner, (*path, str(key))) for key, inner in part.items()}
        if isinstance(part, list | tuple):
            return [plain(inner, (*path, index)) for index, inner in enumerate(part)]
        if not is_from_scipy(part):
            return part
        try:
            variable = as_variable(part)
        except FieldError as error:
            raise InvalidJobError(error.problem, field=field_name(path)) from None
        return variable if isinstance(variable, dict) else {"dist": loans.enter_context(lending(variable))}

    return plain(job, ())
