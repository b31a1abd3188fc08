"""The process in which a model runs, so that a crash or a hang costs one evaluation and no worker.

Its first line of input is the model, and each later one has arrays of inputs. It answers each run, or each
call of a vectorised function, with a line of outcomes: a number, or the reason that there is none.
"""

import importlib.util
import inspect
import os
import sys
from collections.abc import Callable, Mapping
from functools import reduce
from pathlib import Path
from typing import Any

from hullsure.planning.encoding import decode, encode
from hullsure.planning.function_calls import one_by_one, one_line, together
from hullsure_workers.lifetime import exit_with_parent
from hullsure_workers.models.program import Program, ProgramError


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
    call = together if start["model"]["vectorised"] else one_by_one
    for line in requests:
        inputs = decode(line)
        for outcomes in call(function, inputs, _reason):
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


def _reason(error: BaseException, point: Mapping[str, float] | None = None) -> str:
    return one_line(str(error) if isinstance(error, ProgramError) else f"{type(error).__name__}: {error}")


if __name__ == "__main__":
    main()
