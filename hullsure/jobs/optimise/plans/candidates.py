"""Evaluate designs as child plans, each only once, with the same random numbers."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from hullsure.design.arrays import fewest_runs, orthogonal_array, signal_to_noise
from hullsure.errors import AnalysisError, FieldError, InvalidJobError
from hullsure.formats.document import field_name
from hullsure.jobs._common.measures import Measures, least
from hullsure.jobs.optimise.design_space import Design
from hullsure.jobs.optimise.goals import Standing, evaluated
from hullsure.jobs.optimise.plans.allowance import Allowance
from hullsure.jobs.optimise.plans.measures import Depth, Measured, measure_plan
from hullsure.jobs.optimise.prepare import PreparedOptimise
from hullsure.planning.encoding import encode
from hullsure.planning.steps import UNFINISHED, Answer, Failure, Plan, Round
from hullsure.planning.together import together

Span = tuple[float, float]
_AT_ONCE = 256
# The confirming analysis has a seed that no neighbour in a sweep of seeds has.
_FRESH = 1_000_003


@dataclass
class Candidate:
    design: Design
    # Whether its constraints are all there, and not only those that need no analysis.
    whole: bool
    measures: Measures = field(default_factory=dict)
    objectives: list[float] = field(default_factory=list)
    standings: list[Standing] = field(default_factory=list)
    error: str | None = None
    answer: Answer | None = None
    # Its sampled measures at the worst and the best ends of their 95% intervals; or none.
    interval_ends: tuple[Measures, ...] = ()

    @property
    def violation(self) -> float:
        return math.inf if self.error else math.fsum(-s.margin for s in self.standings if not s.met)

    @property
    def feasible(self) -> bool:
        return not self.violation


class Evaluator:
    def __init__(self, problem: PreparedOptimise) -> None:
        self.job, self.problem = problem.job, problem
        self.seed = problem.job.seed + problem.space.first.job.seed
        # That of the latest confirmation.
        self.fresh_seed = self.seed
        self.allowance = Allowance()
        self.analyses = 0
        self._known: dict[tuple[str, bool], Candidate] = {}

    @property
    def candidates(self) -> list[Candidate]:
        return list(self._known.values())

    @property
    def analysed(self) -> list[Candidate]:
        """The candidates that were held to all the constraints."""
        return [candidate for candidate in self._known.values() if candidate.whole]

    def costs(self, candidate: Candidate) -> list[float]:
        """Its objectives, each turned so that less is better."""
        return [
            each.sign * value
            for each, value in zip(self.problem.objectives, candidate.objectives, strict=True)
        ]

    def rank(self, candidate: Candidate) -> tuple[float, ...]:
        return (candidate.violation, *([] if candidate.error else self.costs(candidate)))

    def evaluate(
        self, designs: Sequence[Design], span: Span, *, whole: bool = True, keep_answers: bool = False
    ) -> Plan[list[Candidate]]:
        """When the time is up, those that are done are kept, and AnalysisError is raised."""
        keys = [(encode(design), whole) for design in designs]
        new = list(
            {key: design for key, design in zip(keys, designs, strict=True) if key not in self._known}.items()
        )
        for start in range(0, len(new), _AT_ONCE):
            some = new[start : start + _AT_ONCE]
            plans = [self._candidate(design, whole=whole, keep_answer=keep_answers) for _, design in some]
            shares = (
                span[0] + (span[1] - span[0]) * min(end / len(new), 1) for end in (start, start + _AT_ONCE)
            )
            [outcomes] = yield Round([together(plans)], (next(shares), next(shares)), estimate=self._so_far)
            for (key, design), outcome in zip(some, outcomes, strict=True):
                if outcome != UNFINISHED:
                    failed = isinstance(outcome, Failure)
                    self._known[key] = Candidate(design, whole, error=outcome.reason) if failed else outcome
                    self.analyses += whole * self._analyses_each
            if UNFINISHED in outcomes:
                raise AnalysisError(UNFINISHED.reason)
        return [self._known[key] for key in keys]

    def confirm(self, designs: Sequence[Design], span: Span) -> Plan[list[Candidate]]:
        """By the job as it is written, on random numbers that no analysis has had before."""
        self.fresh_seed += _FRESH
        plans = [self._candidate(design, whole=True, keep_answer=True, searching=False) for design in designs]
        [outcomes] = yield Round([together(plans)], span, estimate=self._so_far)
        pairs = zip(designs, outcomes, strict=True)
        return [
            Candidate(own, True, error=each.reason) if isinstance(each, Failure) else each
            for own, each in pairs
        ]

    def allow(self, allowance: Allowance) -> None:
        """Judge the designs of the search with this allowance, those that are known already too."""
        self.allowance = allowance
        for candidate in self._known.values():
            if not candidate.error:
                candidate.standings = self._with_allowance(
                    candidate.design, candidate.measures, candidate.interval_ends
                )

    def at_worst(self, candidate: Candidate) -> list[Standing]:
        """Its standing in each constraint, at whichever end of the sampling intervals is worse for that."""
        return self._standings(candidate.design, candidate.measures, *candidate.interval_ends)

    def may_be_feasible(self, candidate: Candidate) -> bool:
        """Whether it would meet the constraints at the best end of its sampling intervals."""
        if not candidate.interval_ends:
            return candidate.feasible
        at_best = self._with_defined(candidate.design, candidate.measures | candidate.interval_ends[1])
        return all(standing.met for standing in self._standings(candidate.design, at_best))

    def _with_allowance(
        self, design: Design, measures: Measures, interval_ends: tuple[Measures, ...]
    ) -> list[Standing]:
        # Where no failure was sampled, the measures are at their worst already.
        at_worst = bool(interval_ends) and measures | interval_ends[0] == measures
        if at_worst or not self.allowance.deductions:
            return self._standings(design, measures)
        return self._standings(design, measures, self.allowance.deducted_from(measures))

    def _standings(self, design: Design, measures: Measures, *other_readings: Measures) -> list[Standing]:
        """The worst standing in each constraint, by the measures and by other readings of them."""
        readings = [measures, *(self._with_defined(design, measures | other) for other in other_readings)]
        named = design.keys() | measures.keys()
        constraints = [constraint for constraint in self.problem.constraints if constraint.names <= named]
        by_reading = [
            [standing for constraint in constraints for standing in constraint.standings(design | reading)]
            for reading in readings
        ]
        return [min(alike, key=lambda standing: standing.margin) for alike in zip(*by_reading, strict=True)]

    def _with_defined(self, design: Design, measures: Measures) -> Measures:
        """The measures, and the job's own names that follow from them."""
        measures = dict(measures)
        for name, expression in self.problem.defined.items():
            if set(expression.names) <= design.keys() | measures.keys():
                measures[name] = evaluated(expression, design | measures, name)
        return measures

    @property
    def _analyses_each(self) -> int:
        problem = self.problem
        noisy = len(self._noise()) if problem.robust and problem.needs_analysis(problem.robust.names) else 0
        return problem.needs_analysis(problem.used) + noisy

    def _so_far(self, _: list[Any]) -> dict[str, Any]:
        return {
            "designs": len(self._known),
            "feasible": sum(c.whole and c.feasible for c in self._known.values()),
        }

    def _noise(self) -> list[dict[str, float]]:
        """Taguchi's outer array."""
        shares = self.job.robustness.noise if self.job.robustness else {}
        rows = orthogonal_array(len(shares), 3, fewest_runs(len(shares), 3)).tolist() if shares else []
        return [
            {key: 1 + (level - 1) * share for (key, share), level in zip(shares.items(), row, strict=True)}
            for row in rows
        ]

    def _candidate(
        self, design: Design, *, whole: bool, keep_answer: bool, searching: bool = True
    ) -> Plan[Candidate]:
        problem = self.problem
        analyse = not searching or (whole and problem.needs_analysis(problem.used))
        wanted = problem.used if whole and searching else problem.used | set(problem.offered.quick)
        depth = (Depth.WHOLE if keep_answer else Depth.FIGURES) if analyse else Depth.QUICK
        measures, answer, ends = yield from self._measure(design, wanted, {}, depth, searching=searching)
        if self.job.robustness and problem.robust:
            names = problem.needs(problem.robust.names)
            depth = Depth.FIGURES if problem.needs_analysis(names) else Depth.QUICK
            runs = [self._measure(design, names, each, depth, searching=searching) for each in self._noise()]
            values = [
                evaluated(problem.robust, design | run.measures, "robustness.of")
                for run in (yield Round(runs))
            ]
            ratio = signal_to_noise(np.array(values), self.job.robustness.aim)
            measures["signal_to_noise"] = float(np.clip(np.nan_to_num(ratio, nan=-300), -300, 300))
        known = design | measures
        if whole and (missing := problem.used - known.keys()):
            raise AnalysisError(f"the analysis gives no {min(missing)}")
        objectives = [evaluated(each.expression, known, each.text) for each in problem.objectives]
        standings = (
            self._with_allowance(design, measures, ends) if searching else self._standings(design, measures)
        )
        return Candidate(
            design, whole, measures, objectives, standings, None, answer if keep_answer else None, ends
        )

    def _measure(
        self, design: Design, wanted: set[str], noise: dict[str, float], depth: Depth, *, searching: bool
    ) -> Plan[Measured]:
        seed = self.seed if searching else self.fresh_seed
        try:
            prepared = self.problem.space.job(design, seed=seed, searching=searching, noise=noise)
        except FieldError as error:
            raise AnalysisError(f"{field_name(error.path)}: {error.problem}") from None
        except InvalidJobError as error:
            raise AnalysisError(str(error)) from None
        measured = yield from measure_plan(self.problem, prepared, wanted, depth)
        return measured._replace(measures=self._with_defined(design, measured.measures))

    def record(self, candidate: Candidate) -> dict[str, Any]:
        texts = [each.text for each in self.problem.objectives]
        return {
            "design": candidate.design,
            "objectives": dict(zip(texts, candidate.objectives, strict=False)),
            "measures": {
                name: least(value)
                for name, value in candidate.measures.items()
                if math.isfinite(least(value))
            },
            "feasible": candidate.feasible,
            "violation": candidate.violation,
            "error": candidate.error,
        }
