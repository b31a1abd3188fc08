"""Sequential quadratic programming in the unit cube, for a caller that evaluates its points elsewhere.

SciPy's SLSQP calls its functions itself. So it is run from the start each time, until it asks for a point
that is not known yet; beside an analysis, that costs nothing.
"""

from collections.abc import Callable, Generator
from typing import NamedTuple

import numpy as np

from hullsure._arrays import Floats

Point = tuple[float, ...]
# The objective and then the margins, which must not be negative; or None where the analysis fails.
Values = Floats | None
# A failed point looks this much worse than the start, so that the line search backs away from it.
_PENALTY = 10.0


class Settings(NamedTuple):
    # Of the finite differences.
    step: float
    # On the objective as a share of its start. The margins are kept this far above zero, too.
    tolerance: float
    iterations: int


class Ending(NamedTuple):
    point: Point
    converged: bool
    path: list[Point]


class _UnknownError(Exception):
    def __init__(self, points: list[Point]) -> None:
        self.points = points


def minimise(start: Point, settings: Settings) -> Generator[list[Point], list[Values], Ending]:
    """Yields the points that it needs, and is sent their values. The start's analysis must not fail."""
    known: dict[Point, Values] = {}
    while True:
        try:
            return _run(start, settings, known)
        except _UnknownError as unknown:
            points = unknown.points
        known.update(zip(points, (yield points), strict=True))


def _run(start: Point, settings: Settings, known: dict[Point, Values]) -> Ending:
    from scipy import optimize

    def look_up(points: list[Point]) -> list[Values]:
        if missing := [point for point in points if point not in known]:
            raise _UnknownError(missing)
        return [known[point] for point in points]

    [first] = look_up([start])
    assert first is not None
    scales = np.append(abs(first[0]) or 1, np.ones(len(first) - 1))
    failed = np.append(first[0] / scales[0] + _PENALTY, np.minimum(first[1:], 0) - _PENALTY)

    def values(x: Floats) -> Floats:
        [found] = look_up([_point(x)])
        return np.asarray(failed if found is None else found / scales)

    def slopes(x: Floats) -> Floats:
        return np.asarray(_differences(_point(x), settings.step, look_up, len(first)) / scales[:, None])

    path = [start]
    margins = {
        "type": "ineq",
        "fun": lambda x: values(x)[1:] - settings.tolerance,
        "jac": lambda x: slopes(x)[1:],
    }
    found = optimize.minimize(
        lambda x: values(x)[0],
        np.array(start),
        jac=lambda x: slopes(x)[0],
        method="SLSQP",
        bounds=[(0, 1)] * len(start),
        constraints=[margins] * (len(first) > 1),
        options={"maxiter": settings.iterations, "ftol": settings.tolerance},
        callback=lambda x: path.append(_point(x)),
    )
    look_up([_point(found.x)])
    return Ending(_point(found.x), bool(found.success), [point for point in path if point in known])


def _point(x: Floats) -> Point:
    return tuple(np.clip(x, 0, 1).tolist())


def _differences(at: Point, step: float, look_up: Callable[[list[Point]], list[Values]], rows: int) -> Floats:
    """Forwards, or backwards where that leaves the cube or fails. If both fail, the slope is zero."""
    [centre], slopes = look_up([at]), np.zeros((rows, len(at)))
    trials = {axis: [h for h in (step, -step) if 0 <= value + h <= 1] for axis, value in enumerate(at)}
    while centre is not None and (steps := {axis: left.pop(0) for axis, left in trials.items() if left}):
        moved = [(*at[:axis], at[axis] + h, *at[axis + 1 :]) for axis, h in steps.items()]
        for (axis, h), found in zip(steps.items(), look_up(moved), strict=True):
            if found is not None:
                slopes[:, axis], trials[axis] = (found - centre) / h, []
    return slopes
