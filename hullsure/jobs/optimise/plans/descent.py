"""SQP on a design: under all its constraints, which is the direct form, or under its components' targets."""

import math
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from hullsure.design.sqp import Point, Settings, Values, minimise
from hullsure.jobs._common.measures import Smoothness
from hullsure.jobs.optimise.parts import Sqp
from hullsure.jobs.optimise.plans.candidates import Candidate, Evaluator, Span
from hullsure.jobs.optimise.plans.trail import Trail
from hullsure.jobs.optimise.prepare import PreparedOptimise
from hullsure.planning.steps import Plan

Margins = Callable[[Candidate], dict[object, float]]
# The step of the finite differences, and the tolerance.
PRECISIONS = {
    Smoothness.SMOOTH: (1e-6, 1e-8),
    Smoothness.CORNERED: (2e-3, 1e-5),
    Smoothness.SAMPLED: (0.02, 1e-3),
}
# Near β = 3, this change in the logarithm of Pf is worth about as much as the whole index.
_LOG_SCALE = 10.0
_OTHER_STARTS = (0.5, 1.0, 0.0, 0.75, 0.25)


class Descent(NamedTuple):
    point: Point
    best: Candidate
    converged: bool
    # Each iteration's design, and the analyses made by then.
    path: list[tuple[Candidate, int]]


def own_margins(problem: PreparedOptimise, candidate: Candidate) -> dict[object, float]:
    """The margins of the job's constraints, on scales that change evenly with the design."""
    on_pf = {constraint.text for constraint in problem.constraints if "pf" in problem.needs(constraint.names)}
    margins: dict[object, float] = {}
    for constraint, part, value, limit, margin in candidate.standings:
        # As a share of its limit, a probability is flat on the safe side and a cliff on the other.
        if constraint in on_pf and value > 0 and limit > 0:
            margin = math.copysign((math.log(value) - math.log(limit)) / _LOG_SCALE, margin)
        margins[constraint, part] = margin
    return margins


def sqp_plan(trail: Trail, method: Sqp, start: Point, span: Span) -> Plan[None]:
    evaluator = trail.evaluator
    step, tolerance = PRECISIONS[evaluator.problem.space.measures.smoothness(evaluator.problem.used)]
    settings = Settings(method.step or step, tolerance, method.iterations)
    margins = partial(own_margins, evaluator.problem)
    found = yield from descent_plan(evaluator, start, settings, margins, span, whole=True)
    for candidate, analyses in found.path:
        trail.note_step(candidate, analyses)
    trail.notes.assume("SQP finds a local optimum, near the design that it starts from.")
    if not found.converged and found.best.feasible:
        trail.notes.warn(
            "SQP did not converge. This is the best feasible design that it met, and may not be the optimum."
        )


def descent_plan(
    evaluator: Evaluator, start: Point, settings: Settings, margins: Margins, span: Span, *, whole: bool
) -> Plan[Descent]:
    """Ends at the best design that it met, or, if none is feasible, at the one that comes nearest."""
    met: dict[Point, tuple[Candidate, int]] = {}

    def visit(points: list[Point]) -> Plan[list[Candidate]]:
        # The number of iterations is not known, so progress only approaches the end.
        at = span[0] + (span[1] - span[0]) * (1 - 0.5 ** (len(met) / (8 * len(start) + 8)))
        found = yield from evaluator.evaluate(
            list(map(evaluator.problem.space.design, points)), (at, at), whole=whole
        )
        met.update(
            (point, (each, evaluator.analyses))
            for point, each in zip(points, found, strict=True)
            if point not in met
        )
        return found

    def shortfall(candidate: Candidate) -> float:
        return np.inf if candidate.error else sum(min(each, 0) ** 2 for each in margins(candidate).values())

    def best() -> Point:
        return min(met, key=lambda point: (shortfall(met[point][0]), evaluator.rank(met[point][0])[1:]))

    def search(first: Point, values: Callable[[Candidate], Values]) -> Plan[tuple[bool, list[Point]]]:
        steps = minimise(first, settings)
        try:
            points = next(steps)
            while True:
                points = steps.send(
                    [None if each.error else values(each) for each in (yield from visit(points))]
                )
        except StopIteration as end:
            return end.value.converged, end.value.path

    if (yield from visit([start]))[0].error:
        yield from visit([(place,) * len(start) for place in _OTHER_STARTS])
    if (first := met[best()][0]).error:
        return Descent(start, first, False, [])
    keys = list(margins(first))

    def constrained(candidate: Candidate) -> Values:
        own = margins(candidate)
        return np.array([*evaluator.costs(candidate), *(own.get(key, 1.0) for key in keys)])

    converged, path = yield from search(best(), constrained)
    if shortfall(met[best()][0]):
        # Aimed a little inside, so that it ends on the right side if it can.
        slack = 10 * settings.tolerance
        _, more = yield from search(
            best(), lambda c: np.array([sum(min(m - slack, 0) ** 2 for m in margins(c).values())])
        )
        path += more
        if not shortfall(met[best()][0]):
            converged, more = yield from search(best(), constrained)
            path += more
    steps = [met[point] for point in dict.fromkeys([*path, best()]) if not met[point][0].error]
    return Descent(best(), met[best()][0], converged, steps)
