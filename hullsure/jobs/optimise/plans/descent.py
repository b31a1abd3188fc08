"""SQP on a design: under all its constraints, which is the direct form, or under its components' targets."""

import math
from collections.abc import Callable, Hashable
from functools import partial
from typing import NamedTuple

import numpy as np

from hullsure.arrays import Floats
from hullsure.design.sqp import Ending, Point, SqpSettings, minimise
from hullsure.jobs._common.measures import Smoothness
from hullsure.jobs.optimise.parts import Sqp
from hullsure.jobs.optimise.plans.evaluator import Evaluator
from hullsure.jobs.optimise.plans.search_log import SearchLog
from hullsure.jobs.optimise.plans.trial import Trial
from hullsure.jobs.optimise.prepare import PreparedOptimise
from hullsure.planning.spans import Span
from hullsure.planning.steps import Plan

# What a search must keep above zero, each under a key that is the same for every design.
Margins = dict[Hashable, float]
# The step of the finite differences, and the tolerance.
PRECISIONS = {
    Smoothness.SMOOTH: (1e-6, 1e-8),
    Smoothness.CORNERED: (2e-3, 1e-5),
    Smoothness.SAMPLED: (0.02, 1e-3),
}
# Near β = 3, this change in the logarithm of Pf is worth about as much as the whole index.
_LOG_SCALE = 10.0
# If the analysis of the start fails, every variable is tried at each of these shares of its range.
_OTHER_STARTS = (0.5, 1.0, 0.0, 0.75, 0.25)


class Visit(NamedTuple):
    """A design that a descent met, and the number of analyses that had been made by then."""

    trial: Trial
    analyses: int


class DescentEnd(NamedTuple):
    """The best point that a descent met, with its trial, and the design of each iteration."""

    point: Point
    best: Trial
    converged: bool
    path: list[Visit]


def constraint_margins(problem: PreparedOptimise, trial: Trial) -> Margins:
    """The margins of the job's constraints, on scales that change evenly with the design."""
    on_pf = {constraint.text for constraint in problem.constraints if "pf" in problem.needs(constraint.names)}
    margins: Margins = {}
    for constraint, part, value, limit, margin in trial.standings:
        # As a share of its limit, a probability is flat on the safe side and a cliff on the other.
        if constraint in on_pf and value > 0 and limit > 0:
            margin = math.copysign((math.log(value) - math.log(limit)) / _LOG_SCALE, margin)
        margins[constraint, part] = margin
    return margins


def sqp_plan(log: SearchLog, method: Sqp, start: Point, span: Span) -> Plan[None]:
    """Descend from a point under all of the job's constraints."""
    problem = log.evaluator.problem
    step, tolerance = PRECISIONS[problem.space.measures.smoothness(problem.used)]
    settings = SqpSettings(method.step or step, tolerance, method.iterations)
    descent = Descent(log.evaluator, settings, partial(constraint_margins, problem), span, whole=True)
    end = yield from descent.plan(start)
    for trial, analyses in end.path:
        log.note_step(trial, analyses)
    log.notes.assume("SQP finds a local optimum, near the design that it starts from.")
    if not end.converged and end.best.feasible:
        log.notes.warn(
            "SQP did not converge. This is the best feasible design that it met, and may not be the optimum."
        )


class Descent:
    """One search by SQP. Unless it is `whole`, its designs get only the measures that need no analysis."""

    def __init__(
        self,
        evaluator: Evaluator,
        settings: SqpSettings,
        margins_of: Callable[[Trial], Margins],
        span: Span,
        *,
        whole: bool,
    ) -> None:
        self._evaluator, self._settings, self._margins_of = evaluator, settings, margins_of
        self._span, self._whole = span, whole
        self._visits: dict[Point, Visit] = {}

    def plan(self, start: Point) -> Plan[DescentEnd]:
        """End at the best design that is met, or, if none is feasible, at the one that comes nearest."""
        [first] = yield from self._visit([start])
        if first.error:
            yield from self._visit([(place,) * len(start) for place in _OTHER_STARTS])
        if (first := self._best_trial()).error:
            return DescentEnd(start, first, False, [])
        cost_and_margins = partial(self._cost_and_margins, list(self._margins_of(first)))
        _, converged, path = yield from self._minimise(cost_and_margins)
        if self._shortfall(self._best_trial()):
            # Look for any feasible design, and go on from there.
            path += (yield from self._minimise(self._shortfall_from_inside)).path
            if not self._shortfall(self._best_trial()):
                _, converged, further = yield from self._minimise(cost_and_margins)
                path += further
        best = self._best_point()
        visits = [self._visits[point] for point in dict.fromkeys([*path, best])]
        steps = [visit for visit in visits if not visit.trial.error]
        return DescentEnd(best, self._visits[best].trial, converged, steps)

    def _minimise(self, values_of: Callable[[Trial], Floats]) -> Plan[Ending]:
        """Run SQP from the best point so far."""
        search = minimise(self._best_point(), self._settings)
        try:
            points = next(search)
            while True:
                trials = yield from self._visit(points)
                points = search.send([None if trial.error else values_of(trial) for trial in trials])
        except StopIteration as end:
            ending: Ending = end.value
            return ending

    def _visit(self, points: list[Point]) -> Plan[list[Trial]]:
        evaluator, (start, end) = self._evaluator, self._span
        space = evaluator.problem.space
        # The number of iterations is not known, so progress only approaches the end.
        done = start + (end - start) * (1 - 0.5 ** (len(self._visits) / (8 * len(space.variables) + 8)))
        designs = [space.design(point) for point in points]
        trials = yield from evaluator.evaluate(designs, (done, done), whole=self._whole)
        for point, trial in zip(points, trials, strict=True):
            self._visits.setdefault(point, Visit(trial, evaluator.analyses))
        return trials

    def _best_point(self) -> Point:
        def rank(point: Point) -> tuple[float, list[float]]:
            trial = self._visits[point].trial
            return self._shortfall(trial), [] if trial.error else self._evaluator.costs(trial)

        return min(self._visits, key=rank)

    def _best_trial(self) -> Trial:
        return self._visits[self._best_point()].trial

    def _shortfall(self, trial: Trial) -> float:
        """The sum of the squares of the margins that are negative."""
        if trial.error:
            return math.inf
        return sum(min(margin, 0) ** 2 for margin in self._margins_of(trial).values())

    def _shortfall_from_inside(self, trial: Trial) -> Floats:
        """The shortfall from a little inside the limits, so that a search ends within them if it can."""
        slack = 10 * self._settings.tolerance
        return np.array([sum(min(margin - slack, 0) ** 2 for margin in self._margins_of(trial).values())])

    def _cost_and_margins(self, keys: list[Hashable], trial: Trial) -> Floats:
        """What SQP is told of a design. A margin that this design does not have counts as ample."""
        margins = self._margins_of(trial)
        return np.array([*self._evaluator.costs(trial), *(margins.get(key, 1.0) for key in keys)])
