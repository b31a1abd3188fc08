"""Run a bundle of calls. Every engine's workers come through `execute`, and so does `hullsure.solve`.

A message is {"calls": [[task, version, model digest, arguments], ...], "models": {digest: text}}.
A reply is {"outcomes": [...]}, or {"needs_models": true} if a model was neither sent nor remembered.
An outcome is {"value": ...}, an `ErrorReply` for a case with no answer, or {"crash": why} for a fault.
"""

import logging
import threading
from collections import OrderedDict
from collections.abc import Callable
from functools import cache, lru_cache, partial
from typing import Any

from threadpoolctl import ThreadpoolController

from hullsure.errors import AnalysisError
from hullsure.planning.encoding import decode, encode
from hullsure.planning.task import ErrorReply, error_reply, find_task

_MODELS_KEPT = 64
_models: OrderedDict[str, str] = OrderedDict()
_models_lock = threading.Lock()


def execute(message: str, import_tasks: Callable[[str], None]) -> str:
    """The reply to a message. `import_tasks` registers a family of tasks that is not yet known."""
    request = decode(message)
    calls = request["calls"]
    models = _recall({call[2] for call in calls} - {None}, request["models"])
    if models is None:
        return encode({"needs_models": True})

    groups: dict[tuple[str, int, str | None], list[int]] = {}
    for position, (name, version, model, _) in enumerate(calls):
        groups.setdefault((name, version, model), []).append(position)
    outcomes: list[Any] = [None] * len(calls)
    for (name, version, model), positions in groups.items():
        arguments = [calls[position][3] for position in positions]
        results = _run(name, version, models[model] if model else None, arguments, import_tasks)
        for position, outcome in zip(positions, results, strict=True):
            outcomes[position] = outcome
    return encode({"outcomes": outcomes})


def _recall(digests: set[str], sent: dict[str, str]) -> dict[str, str] | None:
    with _models_lock:
        if not all(digest in sent or digest in _models for digest in digests):
            return None
        models = {digest: sent.get(digest) or _models[digest] for digest in digests}
        for digest, text in models.items():
            _models[digest] = text
            _models.move_to_end(digest)
        while len(_models) > _MODELS_KEPT:
            _models.popitem(last=False)
        return models


def _run(
    name: str,
    version: int,
    model: str | None,
    calls: list[dict[str, Any]],
    import_tasks: Callable[[str], None],
) -> list[dict[str, Any] | ErrorReply]:
    try:
        task = find_task(name, version, import_tasks)
        # The number of BLAS threads changes the last bits of a product.
        _thread_pools(name).limit(limits=1)
        function = task.function
        if task.prepare and model:
            function = partial(function, _prepared(task.prepare, model))
        values = function(calls) if task.vectorised else [function(**arguments) for arguments in calls]
    except Exception as error:
        if len(calls) > 1:
            return [_run(name, version, model, [arguments], import_tasks)[0] for arguments in calls]
        if isinstance(error, AnalysisError):
            return [error_reply(error)]
        logging.getLogger(__name__).debug("task %s raised", name, exc_info=True)
        return [{"crash": f"task {name} raised {type(error).__name__}: {error}"}]
    return [error_reply(value) if isinstance(value, AnalysisError) else {"value": value} for value in values]


@lru_cache(maxsize=4)
def _prepared(prepare: Callable[[Any], Any], model: str) -> Any:
    return prepare(decode(model))


@cache
def _thread_pools(task_name: str) -> ThreadpoolController:
    """The pools are looked up again for each task, whose module may have loaded another library."""
    return ThreadpoolController()
