"""FORM from several starts: all the design points of a limit state that can be found."""

import itertools
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from hullsure.arrays import Floats
from hullsure.errors import AnalysisError, describe_point, with_advice
from hullsure.probability.branches import branches
from hullsure.probability.expression import Expression
from hullsure.reliability._roots import crossings
from hullsure.reliability.form import HALVINGS, DesignPoints, Ending, find_design_points
from hullsure.reliability.limit_state import diagnosis
from hullsure.reliability.space import Space

_USUAL_STARTS = 16
_MOST_BRANCHES, _MOST_AXES, _RANDOM_DIRECTIONS = 256, 256, 128
_RADII_WITHOUT_A_GUIDE = (1.0, 2.0, 3.0, 4.5, 6.0, 9.0, 13.0, 20.0)
# A start that has not converged by then is circling a corner.
_LATER_ITERATIONS, _LATER_HALVINGS = 60, 10
_SAME_POINT = 0.05
# How much nearer than the design point a change of sign must be to refute it.
_CLEARLY_NEARER = 0.05


class DesignPoint(NamedTuple):
    """A point of the limit state that is locally the nearest to the origin."""

    beta: float
    alpha: Floats
    iterations: int

    @property
    def u(self) -> Floats:
        return self.beta * self.alpha


def distinct_directions(points: Floats, *, most: int, cosine: float) -> list[int]:
    """The earliest columns that each point away from all those chosen before."""
    directions = points / np.maximum(np.linalg.norm(points, axis=0), 1e-300)
    free = np.ones(points.shape[1], dtype=bool)
    chosen: list[int] = []
    while len(chosen) < most and free.any():
        chosen.append(int(free.argmax()))
        free &= directions[:, chosen[-1]] @ directions < cosine
        free[chosen[-1]] = False
    return chosen


@dataclass
class Search:
    """FORM on one limit state from a number of `starts`, or from as many as look worth it."""

    space: Space
    expression: Expression
    tolerance: float
    max_iterations: int
    starts: int | None
    # A point that was met, not far beyond the design point, where the limit state has no value.
    undefined_at: str | None = None

    def design_points(self) -> list[DesignPoint]:
        """The design points, nearest first. Raises AnalysisError if the limit state has a nearer point."""
        origin = np.zeros((self.space.dimension, 1))
        self._at_origin = float(self.space.of_expression(self.expression, origin)[0])
        self._frugal = any(name in self.space.problem.calls for name in self.expression.names)
        first = self._from(origin, self.expression, later=False)
        converged, beyond = _converged(first), np.zeros((self.space.dimension, 0))
        if self.starts != 1 and np.isfinite(self._at_origin):
            boundary = self._boundary(converged)
            starts = self._starts(converged, boundary)
            ends = first.u
            if starts.size:
                later = self._from(starts, self.expression)
                converged, ends = _distinct([*converged, *_converged(later)]), np.hstack([ends, later.u])
            # A search that stalls at a corner or a jump ends next to the other side.
            ends = 1.01 * ends[:, np.isfinite(ends).all(axis=0)]
            beyond = np.hstack([boundary, ends[:, self._signed(ends) < 0]])
        if not converged:
            raise AnalysisError(diagnosis(first, 0, self.space.problem.values_at(first.u[:, 0])))
        distances = np.linalg.norm(beyond, axis=0)
        if distances.size and distances.min() < 0.99 * abs(converged[0].beta) - _CLEARLY_NEARER:
            place = describe_point(self.space.problem.values_at(beyond[:, distances.argmin()]))
            cause = (
                f"a search converged at β = {converged[0].beta:.4g}, but the limit state changes sign at a "
                f"distance of {distances.min():.3g}, at {place}"
            )
            advice = ". That may be a corner or a jump; method: auto copes with it"
            raise AnalysisError(with_advice(cause, advice))
        return converged

    def _from(self, starts: Floats, expression: Expression, *, later: bool = True) -> DesignPoints:
        return find_design_points(
            lambda u, _: self.space.with_gradient(expression, u),
            variables=self.space.dimension,
            cases=starts.shape[1],
            tolerance=self.tolerance,
            max_iterations=min(self.max_iterations, _LATER_ITERATIONS) if later else self.max_iterations,
            halvings=_LATER_HALVINGS if later or self._frugal else HALVINGS,
            starts=starts,
            at_origin=self._at_origin,
        )

    def _signed(self, u: Floats) -> Floats:
        """The limit state, with the sign that makes it negative on its far side from the origin."""
        return self.space.of_expression(self.expression, u) * (1.0 if self._at_origin >= 0 else -1.0)

    def _random_directions(self, count: int) -> Floats:
        directions = np.random.Generator(np.random.SFC64(0)).standard_normal((count, self.space.dimension)).T
        return np.asarray(directions / np.linalg.norm(directions, axis=0))

    def _boundary(self, converged: list[DesignPoint]) -> Floats:
        """Where rays from the origin cross the limit state, away from the known design point."""
        problem = self.space.problem
        used = set(self.expression.names).union(*(call.names for call in problem.calls.values()))
        rows = [row for row, name in enumerate(problem.random) if name in used or row in problem.correlated]
        axes = np.eye(self.space.dimension)[:, rows[:_MOST_AXES]]
        parts, radii = [axes, -axes], list(_RADII_WITHOUT_A_GUIDE)
        if converged:
            known = np.sign(converged[0].beta or 1.0) * converged[0].alpha[:, None]
            parts += [known * (1 - 2 * axes), -known]
            radii = [
                abs(converged[0].beta) + extra for extra in ((1.0,) if self._frugal else (0.0, 1.0, 2.5))
            ]
        if not self._frugal:
            parts.append(self._random_directions(_RANDOM_DIRECTIONS))
        rays = np.hstack(parts)
        if converged:
            rays = rays[:, known[:, 0] @ rays < 0.9]

        reached, values = np.zeros(rays.shape[1]), np.zeros(rays.shape[1])
        for radius in radii:
            if (open_ := np.flatnonzero(reached == 0)).size:
                values[open_] = self._signed(radius * rays[:, open_])
                reached[open_[values[open_] < 0]] = radius
                undefined = open_[np.isnan(values[open_])]
                if (
                    undefined.size
                    and not self.undefined_at
                    and converged
                    and radius <= abs(converged[0].beta) + 1
                ):
                    self.undefined_at = describe_point(
                        self.space.problem.values_at(radius * rays[:, undefined[0]])
                    )
        rays, reached, values = rays[:, reached > 0], reached[reached > 0], values[reached > 0]
        distances = crossings(
            lambda distance, lines: self._signed(distance * rays[:, lines]),
            np.array([np.zeros_like(reached), reached]),
            np.array([np.full_like(reached, abs(self._at_origin)), values]),
            tolerance=0.02,
        )
        # Just beyond the crossing, where there must be a value: the edge of a domain is no limit state.
        points = ((distances + 0.02) * rays)[:, np.argsort(distances, kind="stable")]
        return points[:, self._signed(points) < 0] if points.size else points

    def _starts(self, converged: list[DesignPoint], boundary: Floats) -> Floats:
        most = (self.starts or _USUAL_STARTS) - 1
        if converged and converged[0].beta:
            # Points behind the known tangent plane would lead back to it.
            boundary = boundary[:, converged[0].u @ boundary < 0.8 * converged[0].beta ** 2]
        starts = boundary[:, distinct_directions(boundary, most=most, cosine=0.9)]
        if self.starts:
            radius = max(abs(converged[0].beta), 1.0) if converged else 3.0
            starts = np.hstack([starts, radius * self._random_directions(most - starts.shape[1])])
        origin = np.zeros((self.space.dimension, 1))
        for branch in itertools.islice(branches(self.expression), _MOST_BRANCHES):
            end = self._from(origin, branch)
            # An end short of convergence may still be inside a small region of failure.
            if end.ending[0] == Ending.CONVERGED or self._signed(1.01 * end.u)[0] < 0:
                starts = np.hstack([starts, end.u])
        return starts


def _converged(points: DesignPoints) -> list[DesignPoint]:
    return [
        DesignPoint(float(points.beta[case]), points.alpha[:, case], int(points.iterations[case]))
        for case in np.flatnonzero(points.ending == Ending.CONVERGED)
    ]


def _distinct(points: list[DesignPoint]) -> list[DesignPoint]:
    kept: list[DesignPoint] = []
    places = np.array([point.u for point in points])
    free = np.ones(len(points), dtype=bool)
    for index, point in enumerate(points):
        if free[index]:
            kept.append(point)
            free &= np.linalg.norm(places - point.u, axis=1) > _SAME_POINT
    # Rounded, so that the first to be found stays first among equals.
    return sorted(kept, key=lambda point: round(abs(point.beta), 6))
