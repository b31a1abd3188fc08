"""The process in which a model runs, so that a crash or a hang costs one evaluation and no worker.

Its first line of input is the model, and each later one has arrays of inputs. It answers each run, or each
call of a vectorised function, with a line of outcomes: a number, or the reason that there is none.
"""

import importlib.util
import inspect
import math
import os
import sys
from collections.abc import Callable, Iterator
from functools import reduce
from pathlib import Path
from typing import Any

from hullsure.planning.encoding import decode, encode
from hullsure_workers.lifetime import exit_with_parent
from hullsure_workers.models.program import Program, ProgramError

Outcome = float | str


def main() -> None:
    exit_with_parent()
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "w", buffering=1)
    # What a model prints or reads must not be taken for, or from, this conversation.
    os.dup2(2, 1)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    start = decode(requests.readline())
    try:
        function = _load(start["model"], start["inputs"], start["prefix"])
    except Exception as error:
        print(encode(_reason(error)), file=replies)
        return
    print(encode(None), file=replies)
    for line in requests:
        inputs = decode(line)
        for outcomes in (_together if start["model"]["vectorised"] else _one_by_one)(function, inputs):
            print(encode(outcomes), file=replies)


def _load(model: dict[str, Any], inputs: list[str], prefix: str) -> Callable[..., Any]:
    if model["command"]:
        program = Program(model, prefix)
        if program.inputs != set(inputs):
            raise ProgramError(
                f"its inputs are {', '.join(sorted(program.inputs))}, and not {', '.join(inputs)}"
            )
        return program
    module, name = model["python"]
    if module.endswith(".py"):
        sys.path.insert(0, str(Path(module).parent))
        # By its path, since its name may be that of a module that is already loaded.
        specification = importlib.util.spec_from_file_location("hullsure_user_model", module)
        assert specification is not None
        assert specification.loader is not None
        sys.modules[specification.name] = loaded = importlib.util.module_from_spec(specification)
        specification.loader.exec_module(loaded)
    else:
        loaded = importlib.import_module(module)
    function: Any = reduce(getattr, name.split("."), loaded)
    if inspect.isfunction(function):
        inspect.signature(function).bind(**dict.fromkeys(inputs))
    return function  # type: ignore[no-any-return]


def _one_by_one(function: Callable[..., Any], inputs: dict[str, list[float]]) -> Iterator[list[Outcome]]:
    for values in zip(*inputs.values(), strict=True):
        try:
            yield [_checked(function(**dict(zip(inputs, values, strict=True))))]
        except (Exception, SystemExit) as error:
            yield [_reason(error)]


def _together(function: Callable[..., Any], inputs: dict[str, list[float]]) -> Iterator[list[Outcome]]:
    import numpy as np

    count = len(next(iter(inputs.values())))
    try:
        with np.errstate(all="ignore"):
            outputs = np.asarray(function(**{name: np.array(values) for name, values in inputs.items()}))
        if outputs.shape != (count,):
            yield [f"it returned an array of shape {outputs.shape} for {count} points"] * count
        else:
            yield [_checked(output) for output in outputs.tolist()]
    except (Exception, SystemExit) as error:
        if count == 1:
            yield [_reason(error)]
            return
        # Only the points at fault are lost.
        for half in (slice(count // 2), slice(count // 2, None)):
            yield from _together(function, {name: values[half] for name, values in inputs.items()})


def _checked(output: Any) -> Outcome:
    # True for "failed" would pass for a safe margin of 1.
    if type(output).__name__.startswith(("bool", "complex")) or not hasattr(output, "__float__"):
        return f"it returned {type(output).__name__}, and not a real number"
    return float(output) if math.isfinite(output) else f"it returned {float(output)}"


def _reason(error: BaseException) -> str:
    text = str(error) if isinstance(error, ProgramError) else f"{type(error).__name__}: {error}"
    return " ".join(text.encode(errors="replace").decode().split())[:300]


if __name__ == "__main__":
    main()
