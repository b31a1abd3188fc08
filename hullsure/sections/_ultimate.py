"""The greatest moment over all curvatures.

Elements only ever soften abruptly, so the curve bends upwards only gently, as buckled ones level off. The
chord through two points, with an allowance for that, therefore bounds the curve beyond them. Every interval
whose bound is above the best point is split, wherever it lies, and so a second peak is found as the first is.
"""

import math

import numpy as np

from hullsure._compiled import compiled
from hullsure.arrays import Floats, Indices
from hullsure.sections._bending import AXIS, TILT, Bending, bending_of, elastic_state, follow, moment_at
from hullsure.sections.layout import Curves

# In first-yield curvatures: the rule's end, and how far a moment that still rises is followed.
USUAL_END, FARTHEST = 3.0, 30.0
# The curve's second derivative is taken to be below this times moment/curvature². A moment that all fell as
# 1/√curvature, as buckled plating does, would have 0.75.
_LEVELLING = 0.75
# The share of the moment that levelling off may hide, and the precision of the peak that is found.
_HIDDEN, _PRECISION = 3e-5, 1e-7
# Past a peak the axis may jump, so the chord after an interval is believed only if the interval is this
# short.
_SHORT = 0.004
# A move of the axis, as a share of the longest lever, that may be a jump.
_JUMP = 0.02
_MOST_POINTS = 1000
_CURVATURE, _MOMENT, _STATE = 0, 1, 2


@compiled
def _slope(points: Floats, first: int) -> float:
    rise = points[first + 1, _MOMENT] - points[first, _MOMENT]
    return float(rise / (points[first + 1, _CURVATURE] - points[first, _CURVATURE]))


@compiled
def _bound(b: Bending, points: Floats, count: int, i: int) -> tuple[float, float]:
    """A bound on the moment between a point and the next, and the share of the way at which to look."""
    start, moment = points[i, _CURVATURE], points[i, _MOMENT]
    width = points[i + 1, _CURVATURE] - start
    if i == 0:
        return 1.1 * b.stiffness * width, 0.6
    # No element grows stiffer, so the secant from the origin is a bound too.
    before, most = _slope(points, i - 1), moment * (1 + 1.1 * width / start)
    levelling = _LEVELLING / 2 * (width + start - points[i - 1, _CURVATURE]) * width / start**2
    bound, share = moment + before * width + moment * max(levelling - _HIDDEN, 0.0), 0.5
    after = _slope(points, i + 1) if i + 2 < count else math.inf
    if before > max(after, 0.0):
        crossing = (_slope(points, i) - after) / (before - after)
        if -0.01 < crossing < 1.01:
            share = min(max(crossing, 0.01), 0.99)
            if width < _SHORT * start:
                bound = moment + before * width * crossing
    return min(bound, most), share


@compiled
def _has_jumped(b: Bending, before: Floats, after: Floats) -> bool:
    return bool(
        after[_MOMENT] < before[_MOMENT]
        and abs(after[_STATE + AXIS] - before[_STATE + AXIS]) > _JUMP * b.reach
    )


@compiled
def _solve(b: Bending, points: Floats, place: int, guide: int) -> bool:
    """Solve a point, from the line through the one before and a guide. False if it has no equilibrium."""
    point, known, other = points[place], points[place - 1], points[guide]
    gap = other[_CURVATURE] - known[_CURVATURE]
    share = (point[_CURVATURE] - known[_CURVATURE]) / gap if gap else 0.0
    for column in range(_STATE, len(point)):
        point[column] = known[column]
    for unknown in (_STATE + AXIS, _STATE + TILT):
        point[unknown] += min(abs(share), 2.0) * math.copysign(1, share) * (other[unknown] - known[unknown])
    point[_MOMENT] = moment_at(b, point[_CURVATURE], point[_STATE:], _PRECISION)
    return not math.isnan(point[_MOMENT])


@compiled
def _split(b: Bending, points: Floats, count: int, place: int, curvature: float) -> bool:
    """Insert and solve a point at this curvature. False if there is no equilibrium.

    A section may have a collapsed equilibrium beside the one that it reaches by bending further and further.
    A long step can land on that, so a point that has dropped is solved again from its new neighbour.
    """
    jumped = _has_jumped(b, points[place - 1], points[place])
    for later in range(count, place, -1):
        for column in range(points.shape[1]):
            points[later, column] = points[later - 1, column]
    points[place, _CURVATURE] = curvature
    if not _solve(b, points, place, max(place - 2, 0) if jumped else place + 1):
        return False
    return not _has_jumped(b, points[place], points[place + 1]) or _solve(b, points, place + 1, place - 1)


@compiled
def peak_of(b: Bending) -> tuple[float, float]:
    """The greatest moment and its curvature, or NaN and the curvature at which there is no equilibrium."""
    # Users' curves may have any shape, so theirs are also stepped through as the rule does.
    has_own_curves = len(b.curves.brittle) > 0 or b.ends[2] < b.ends[3]
    points = np.empty((_MOST_POINTS, _STATE + 6))
    points[0, :_STATE], points[0, _STATE:] = 0.0, elastic_state(b)
    count, best, reached = 1, 0, 0.0
    while reached < (FARTHEST if best == count - 1 else USUAL_END):
        ahead = reached + 0.01 * max(reached, 1.0) if has_own_curves else max(1.2 * reached, 0.6)
        reached = min(ahead, USUAL_END if reached < USUAL_END else FARTHEST)
        points[count, _CURVATURE] = reached * b.yield_curvature
        if not _solve(b, points, count, max(count - 2, 0)):
            if points[count - 1, _MOMENT] > 0.9 * points[best, _MOMENT]:
                return math.nan, reached * b.yield_curvature
            # The section has already collapsed.
            break
        best = count if points[count, _MOMENT] > points[best, _MOMENT] else best
        count += 1
    greatest, where = points[best, _MOMENT], points[best, _CURVATURE]
    while count < _MOST_POINTS:
        highest, chosen, curvature = greatest * (1 + _PRECISION), -1, 0.0
        for i in range(count - 1):
            bound, share = _bound(b, points, count, i)
            width = points[i + 1, _CURVATURE] - points[i, _CURVATURE]
            if bound > highest and width > _PRECISION * where:
                highest, chosen, curvature = bound, i, points[i, _CURVATURE] + share * width
        if chosen < 0:
            return greatest, where
        if not _split(b, points, count, chosen + 1, curvature):
            return math.nan, curvature
        count += 1
        for i in (chosen + 1, chosen + 2):
            if points[i, _MOMENT] > greatest:
                greatest, where = points[i, _MOMENT], points[i, _CURVATURE]
    return math.nan, where


@compiled
def collapse_all(
    constants: Floats, ends: Indices, curves: Curves, angle: float, free: bool, curvatures: Floats
) -> Floats:
    """A row for each sample: its ultimate moment, the curvature of that, and its moment at each curvature."""
    collapses = np.full((len(constants), 2 + len(curvatures)), np.nan)
    for sample in range(len(constants)):
        if not math.isnan(constants[sample, 0, 0]):
            b = bending_of(constants[sample], ends, curves, angle, free)
            collapses[sample, 0], collapses[sample, 1] = peak_of(b)
            collapses[sample, 2:] = follow(b, curvatures)[:, 0]
    return collapses
