"""Sequential quadratic programming in the unit cube, for a caller that evaluates its points elsewhere.

SciPy's SLSQP calls its functions itself. So it is run from the start each time, until it asks for a point
that is not known yet; beside an analysis, that costs nothing.
"""

from collections.abc import Callable, Generator
from typing import NamedTuple

import numpy as np

from hullsure.arrays import Floats

Point = tuple[float, ...]
# The objective and then the margins, which must not be negative; or None where the analysis fails.
Values = Floats | None
# A failed point looks this much worse than the start, so that the line search backs away from it.
_PENALTY = 10.0
# In judging progress, a broken constraint counts this many times as much as the objective.
_PRICE_OF_SHORTFALL = 10.0
# A margin under this many tolerances is on its limit.
_ON_A_LIMIT = 3
# A search that ends short of every limit closes in on one, to this share of the finite differences' step.
_FINEST, _MOST_HALVINGS = 0.1, 8


class SqpSettings(NamedTuple):
    """How finely and how long to search.

    Attributes:
        step: The step of the finite differences.
        tolerance: The least change in the objective that counts, as a share of its start. The margins are
            kept this far above zero, too.
    """

    step: float
    tolerance: float
    iterations: int


class Ending(NamedTuple):
    """Where a search ended, and the point of each of its iterations."""

    point: Point
    converged: bool
    path: list[Point]


class _UnknownError(Exception):
    """SLSQP has asked for points that have not been evaluated."""

    def __init__(self, points: list[Point]) -> None:
        self.points = points


def minimise(start: Point, settings: SqpSettings) -> Generator[list[Point], list[Values], Ending]:
    """Search for the least objective whose margins are not negative.

    It yields the points that it needs, and is sent their values. The start's analysis must not fail.
    """
    known: dict[Point, Values] = {}
    while True:
        path = [start]
        try:
            ending = _run(start, settings, known, path)
            break
        except _UnknownError as unknown:
            points = unknown.points
        if stalled := _stalled_at(known, settings):
            ending = Ending(stalled, True, [point for point in path if point in known])
            break
        known.update(zip(points, (yield points), strict=True))
    return ending._replace(point=(yield from _close_in(ending.point, known, settings)))


def _stalled_at(known: dict[Point, Values], settings: SqpSettings) -> Point | None:
    """The best point, once more than two iterations' worth of points beside it have been no better.

    SLSQP takes its functions to be smooth. On the small steps of a sampled probability or of a collapse
    analysis, it would go on trying points that the analysis cannot tell apart.
    """
    best, least_merit, idle, scale = None, np.inf, 0, 0.0
    for point, values in known.items():
        if values is None:
            continue
        scale = scale or abs(values[0]) or 1
        merit = values[0] / scale - _PRICE_OF_SHORTFALL * np.minimum(values[1:], 0).sum()
        if best is None or merit < least_merit - settings.tolerance:
            best, least_merit, idle = point, merit, 0
        elif _distance(point, best) <= 2 * settings.step:
            idle += 1
    return best if best and idle > 2 * (len(best) + 1) else None


def _close_in(
    end: Point, known: dict[Point, Values], settings: SqpSettings
) -> Generator[list[Point], list[Values], Point]:
    """If the best feasible point is short of every limit, halve the way to the nearest better one."""
    analysed = {point: values for point, values in known.items() if values is not None}
    feasible = [point for point, values in analysed.items() if _is_feasible(values)]
    if not feasible:
        return end
    inside = min(feasible, key=lambda point: analysed[point][0])
    better = (point for point, values in analysed.items() if values[0] < analysed[inside][0])
    outside = min(better, key=lambda point: _distance(point, inside), default=inside)
    for _ in range(_MOST_HALVINGS):
        on_a_limit = (analysed[inside][1:] < _ON_A_LIMIT * settings.tolerance).any()
        if on_a_limit or _distance(inside, outside) <= _FINEST * settings.step:
            break
        middle = _point(np.add(inside, outside) / 2)
        [values] = yield [middle]
        if values is not None and _is_feasible(values):
            inside, analysed[middle] = middle, values
        else:
            outside = middle
    return inside


def _is_feasible(values: Floats) -> bool:
    return bool((values[1:] >= 0).all())


def _distance(one: Point, other: Point) -> float:
    return max(abs(a - b) for a, b in zip(one, other, strict=True))


def _run(start: Point, settings: SqpSettings, known: dict[Point, Values], path: list[Point]) -> Ending:
    """Run SLSQP from the start on the points that are known, and add each iteration's point to `path`."""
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
        [at_point] = look_up([_point(x)])
        return np.asarray(failed if at_point is None else at_point / scales)

    def slopes(x: Floats) -> Floats:
        return np.asarray(_differences(_point(x), settings.step, look_up, len(first)) / scales[:, None])

    margins = {
        "type": "ineq",
        "fun": lambda x: values(x)[1:] - settings.tolerance,
        "jac": lambda x: slopes(x)[1:],
    }
    solution = optimize.minimize(
        lambda x: values(x)[0],
        np.array(start),
        jac=lambda x: slopes(x)[0],
        method="SLSQP",
        bounds=[(0, 1)] * len(start),
        constraints=[margins] if len(first) > 1 else [],
        options={"maxiter": settings.iterations, "ftol": settings.tolerance},
        callback=lambda x: path.append(_point(x)),
    )
    look_up([_point(solution.x)])
    return Ending(_point(solution.x), bool(solution.success), [point for point in path if point in known])


def _point(x: Floats) -> Point:
    return tuple(np.clip(x, 0, 1).tolist())


def _differences(at: Point, step: float, look_up: Callable[[list[Point]], list[Values]], rows: int) -> Floats:
    """The slope of each value along each axis, by finite differences.

    A step goes forwards, or backwards where that leaves the cube or fails. If both fail, the slope is zero.
    """
    [centre], slopes = look_up([at]), np.zeros((rows, len(at)))
    trials = {axis: [h for h in (step, -step) if 0 <= value + h <= 1] for axis, value in enumerate(at)}
    while centre is not None and (steps := {axis: left.pop(0) for axis, left in trials.items() if left}):
        moved = [(*at[:axis], at[axis] + h, *at[axis + 1 :]) for axis, h in steps.items()]
        for (axis, h), beside in zip(steps.items(), look_up(moved), strict=True):
            if beside is not None:
                slopes[:, axis], trials[axis] = (beside - centre) / h, []
    return slopes
