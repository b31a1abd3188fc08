"""The `models` of `run`: a file, settings as in such a file, or the caller's own functions."""

import os
import uuid
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from hullsure.errors import InvalidJobError, quoted
from hullsure.planning.function_models import FunctionModels
from hullsure_scheduler.engines.engine import Engine
from hullsure_workers.models.registry import registered, registered_settings


def require_one_process(engine: str, workers: int | None) -> None:
    if engine not in ("inline", "local") or workers not in (None, 1):
        raise InvalidJobError(
            "a Python function is never sent to workers. Use the inline engine, or give the workers its "
            'file, as {"python": "FILE.py:FUNCTION"}',
            field="models",
        )


def inline_engine(functions: FunctionModels) -> Engine:
    from hullsure_scheduler.engines.inline import InlineEngine  # each engine is imported when it starts

    return InlineEngine(1, functions.models)


@contextmanager
def registered_models(
    models: str | os.PathLike[str] | Mapping[str, Any] | None, functions: FunctionModels
) -> Iterator[str]:
    """Register all but the functions. Gives a text that a run must share with this one to resume it."""
    if not isinstance(models, Mapping):
        if not isinstance(models, str | os.PathLike | None):
            raise InvalidJobError(f"must be a file or a dict of names, not {quoted(models)}", field="models")
        with registered(models):
            yield ""
        return
    # Nothing tells whether two functions give the same outputs, so no run ever resumes one that had any.
    unique = uuid.uuid4().hex if functions.models else ""
    if settings := {name: model for name, model in models.items() if name not in functions.models}:
        with registered_settings(settings) as versions:
            yield versions + unique
    else:
        yield unique
