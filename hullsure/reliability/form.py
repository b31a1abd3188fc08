"""The first-order reliability method, on many cases at once.

Each step is Hasofer-Lind-Rackwitz-Fiessler's, shortened until a merit function falls (Zhang and
Der Kiureghian's improved algorithm). Arrays have a row for each variable and a column for each case.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from enum import IntEnum
from functools import reduce

import numpy as np

from hullsure.arrays import Flags, Floats, Indices

# The limit state and its gradient in standard normal space, at a point for each of the given cases.
Margin = Callable[[Floats, Indices], tuple[Floats, Floats]]

HALVINGS = 30

_START_OFFSET = 0.01
_LONGEST_STEP = 4.0
_SUFFICIENT_DECREASE = 0.2
_MERIT_ROUNDING = 1e-13
# A search that needs more steps than this is zigzagging on a sharply curved surface.
_PLAIN_STEPS, _STIFFEST = 15, 1e4
# β is stationary along the surface, so the direction needs fewer digits than the distance.
_DIRECTION_SLACK = 30.0


class Ending(IntEnum):
    """Why a search for a design point stopped."""

    CONVERGED = 0
    UNDEFINED = 1
    FLAT = 2
    STALLED = 3
    OUT_OF_ITERATIONS = 4
    FAR_SIDE = 5


@dataclass(frozen=True)
class DesignPoints:
    """Where each search ended. Only the cases whose ending is CONVERGED have a meaningful β and α."""

    u: Floats
    value: Floats
    alpha: Floats
    beta: Floats
    ending: Indices
    iterations: Indices
    evaluations: Indices


def first_order_probability(beta: float) -> float:
    """Φ(−β) of one number, without the cost of an array.

    >>> first_order_probability(0.0)
    0.5
    """
    return 0.5 * math.erfc(beta * math.sqrt(0.5))


def column_dot(first: Floats, second: Floats) -> Floats:
    """The scalar product of each pair of columns."""
    # Row by row, so that a case gets the same bits whichever others it is solved with.
    return np.asarray(reduce(np.add, first * second))


def _unit(gradient: Floats) -> tuple[Floats, Floats]:
    """The unit normal towards failure and the gradient's length, free of overflow."""
    largest = np.abs(gradient).max(axis=0)
    scaled = gradient / largest
    length = np.sqrt(column_dot(scaled, scaled))
    return -scaled / length, length * largest


def find_design_points(
    margin: Margin,
    *,
    variables: int,
    cases: int,
    tolerance: float = 1e-7,
    max_iterations: int = 200,
    halvings: int = HALVINGS,
    starts: Floats | float = 0.0,
    at_origin: Floats | float | None = None,
) -> DesignPoints:
    """Search for the point of each limit state nearest to the origin. β is negative if the origin fails.

    >>> plane = lambda u, cases: (10 - 3 * u[0] - 4 * u[1], np.broadcast_to([[-3.0], [-4.0]], u.shape))
    >>> find_design_points(plane, variables=2, cases=1).beta.round(9)
    array([2.])
    """
    with np.errstate(all="ignore"):
        search = _Search(margin, np.zeros((variables, cases)) + starts, halvings)
        if at_origin is None:
            at_origin = margin(np.zeros((variables, cases)), np.arange(cases))[0]
        active = search.unfinished(np.arange(cases), tolerance)
        for _ in range(max_iterations):
            if not active.size:
                break
            active = search.unfinished(search.step(active), tolerance)
        alpha, _ = _unit(search.gradient)
        beta = column_dot(alpha, search.u)
        # A long step can cross a band of failure, and settle on its far edge.
        crossed = (np.sign(at_origin) * beta < -tolerance) & (search.ending == Ending.CONVERGED)
    search.ending[crossed] = Ending.FAR_SIDE
    return DesignPoints(
        search.u, search.value, alpha, beta, search.ending, search.iterations, search.evaluations + 1
    )


class _Search:
    def __init__(self, margin: Margin, starts: Floats, halvings: int) -> None:
        self._margin, self._halvings = margin, halvings
        variables, cases = starts.shape
        # Just off the start and off every plane of symmetry, on which a search would end at a saddle.
        offset = _START_OFFSET * np.sin(1 + 2.4 * np.arange(variables))
        self.u = starts + offset[:, None]
        self.value, self.gradient = (np.array(part) for part in margin(self.u, np.arange(cases)))
        self.ending = np.full(cases, Ending.OUT_OF_ITERATIONS, dtype=np.intp)
        self._earlier = np.full_like(starts, np.nan), np.full_like(starts, np.nan)
        self.iterations = np.zeros(cases, dtype=np.intp)
        self.evaluations = np.ones(cases, dtype=np.intp)

    def unfinished(self, cases: Indices, tolerance: float) -> Indices:
        """Record why any of these cases has ended, and return the others."""
        u, value, gradient = self._state(cases)
        alpha, length = _unit(gradient)
        sideways = u - column_dot(alpha, u) * alpha
        converged = (np.abs(value) < tolerance * length) & (
            column_dot(sideways, sideways) < (_DIRECTION_SLACK * tolerance) ** 2
        )
        undefined = ~_defined(value, gradient)
        flat = ~np.isfinite(value / length)
        self.ending[cases[flat]] = Ending.FLAT
        self.ending[cases[undefined]] = Ending.UNDEFINED
        self.ending[cases[converged]] = Ending.CONVERGED
        return cases[~(converged | undefined | flat)]

    def step(self, cases: Indices) -> Indices:
        """Move each case towards the nearest point of its tangent plane; return those that could move."""
        u, value, gradient = self._state(cases)
        alpha, length = _unit(gradient)
        target = column_dot(alpha, u) + value / length
        direction = target * alpha - u
        if self.iterations[cases[0]] >= _PLAIN_STEPS:
            direction += self._restraint(cases, u, alpha)
        radius = np.sqrt(column_dot(u, u))
        penalty = 2 * np.maximum(radius, np.abs(target)) / length
        along, span = column_dot(u, direction), column_dot(direction, direction)
        descent = along - penalty * np.abs(value)
        share = np.minimum(1, np.maximum(_LONGEST_STEP, radius) / np.sqrt(span))

        trying = np.arange(cases.size)
        for _ in range(self._halvings):
            t, chosen = share[trying], cases[trying]
            trial = u.take(trying, axis=1) + t * direction.take(trying, axis=1)
            new_value, new_gradient = self._margin(trial, chosen)
            self.evaluations[chosen] += 1
            change = t * (along[trying] + t * span[trying] / 2) + penalty[trying] * (
                np.abs(new_value) - np.abs(value[trying])
            )
            good = change <= _SUFFICIENT_DECREASE * t * descent[trying] + _MERIT_ROUNDING
            good &= _defined(new_value, new_gradient) & new_gradient.any(axis=0)
            self.u[:, chosen[good]] = trial[:, good]
            self.value[chosen[good]] = new_value[good]
            self.gradient[:, chosen[good]] = new_gradient[:, good]
            trying = trying[~good]
            if not trying.size:
                break
            share[trying] /= 2
        self.iterations[cases] += 1
        self.ending[cases[trying]] = Ending.STALLED
        return np.delete(cases, trying)

    def _restraint(self, cases: Indices, u: Floats, alpha: Floats) -> Floats:
        """The part of the step along the surface that a sharp curvature, judged by the last step, forbids."""
        sideways = u - column_dot(alpha, u) * alpha
        moved = u - self._earlier[0][:, cases]
        moved -= column_dot(alpha, moved) * alpha
        stiffness = column_dot(moved, sideways - self._earlier[1][:, cases]) / column_dot(moved, moved)
        self._earlier[0][:, cases], self._earlier[1][:, cases] = u, sideways
        return np.where(stiffness > 1, 1 - 1 / np.minimum(stiffness, _STIFFEST), 0.0) * sideways

    def _state(self, cases: Indices) -> tuple[Floats, Floats, Floats]:
        return self.u.take(cases, axis=1), self.value[cases], self.gradient.take(cases, axis=1)


def _defined(value: Floats, gradient: Floats) -> Flags:
    return np.asarray(np.isfinite(value) & np.isfinite(gradient).all(axis=0))
