"""Call a user's function at a batch of points, and judge what it returns.

This is the same in a model's own process and in the caller's. It imports NumPy late, for the former's sake.
"""

import math
from collections.abc import Callable, Iterator, Mapping
from typing import Any

# The output at a point, or the reason that there is none.
Outcome = float | str
# Words for an exception that the function raised at the point with these inputs.
Explain = Callable[[BaseException, Mapping[str, float]], str]

# What is assumed of a function that does not say: the time of one point, and the step of finite differences.
SECONDS_ONE_BY_ONE, SECONDS_TOGETHER, STEP = 1e-3, 1e-5, 1e-3


def one_by_one(
    function: Callable[..., Any], inputs: Mapping[str, list[float]], explain: Explain
) -> Iterator[list[Outcome]]:
    """The outcome of each call with numbers, as soon as it is known."""
    for values in zip(*inputs.values(), strict=True):
        point = dict(zip(inputs, values, strict=True))
        try:
            yield [_checked(function(**point))]
        except (Exception, SystemExit) as error:
            yield [explain(error, point)]


def together(
    function: Callable[..., Any], inputs: Mapping[str, list[float]], explain: Explain
) -> Iterator[list[Outcome]]:
    """The outcomes of each call with arrays. These are new each time, so the function may change them."""
    import numpy as np

    count = len(next(iter(inputs.values())))
    try:
        with np.errstate(all="ignore"):
            outputs = np.asanyarray(function(**{name: np.array(values) for name, values in inputs.items()}))
        if outputs.shape != (count,):
            yield [f"it returned an array of shape {outputs.shape} for {count} points"] * count
        else:
            yield [_checked(output) for output in outputs.tolist()]
        return
    except (Exception, SystemExit) as error:
        if count == 1:
            yield [explain(error, {name: values[0] for name, values in inputs.items()})]
            return
    # Only the points at fault are lost.
    for half in (slice(count // 2), slice(count // 2, None)):
        yield from together(function, {name: values[half] for name, values in inputs.items()}, explain)


def one_line(text: str) -> str:
    """A reason that is short and printable enough for a warning."""
    return " ".join(text.encode(errors="replace").decode().split())[:300]


def _checked(output: Any) -> Outcome:
    if not isinstance(output, float):
        if type(output).__module__.startswith("numpy"):
            if output.size != 1:
                return f"it returned {output.size} values, and not one"
            [output] = output.ravel().tolist()
        # True for "failed" would pass for a safe margin of 1.
        if isinstance(output, bool | complex) or not hasattr(output, "__float__"):
            return f"it returned {type(output).__name__}, and not a real number"
    return float(output) if math.isfinite(output) else f"it returned {float(output)}"
