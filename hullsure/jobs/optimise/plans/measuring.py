"""Measure one design: its weight and its components quickly, and the rest by its whole analysis."""

from collections.abc import Collection
from enum import Enum, auto
from typing import NamedTuple

from hullsure.errors import AnalysisError
from hullsure.jobs._common.measures import Measures, Reading, Steel
from hullsure.jobs._common.preparing import PreparedJob
from hullsure.jobs.optimise.prepare import PreparedOptimise
from hullsure.jobs.optimise.schema import OptimiseJob
from hullsure.planning.steps import UNFINISHED, Answer, Plan

# In tonnes per cubic metre.
STEEL_DENSITY = 7.85


class IntervalEnds(NamedTuple):
    """The measures of an analysis, at the worst and at the best end of their 95% intervals."""

    worst: Measures
    best: Measures


class Measured(NamedTuple):
    """A design's measures, the answer of its analysis if it had one, and its intervals if that sampled."""

    measures: Measures
    answer: Answer | None = None
    interval_ends: IntervalEnds | None = None


class Depth(Enum):
    """How much of a design's analysis is done."""

    # None of it.
    QUICK = auto()
    # As much as its measures need.
    FIGURES = auto()
    # All of it, since its result is read or reported.
    WHOLE = auto()


def measure_plan(
    problem: PreparedOptimise, prepared: PreparedJob, wanted: Collection[str], depth: Depth
) -> Plan[Measured]:
    """Measure the prepared job of one design. Quick measures other than weights are found if `wanted`."""
    kind = problem.space.kind
    design = kind.measures(prepared)
    measures = _weights_and_cost(problem.job, (yield from design.steel_plan()))
    measures |= yield from design.quick_plan(wanted)
    if depth is Depth.QUICK:
        return Measured(measures)
    cheaper_plan = design.search_plan() if depth is Depth.FIGURES else None
    answer = yield from cheaper_plan or kind.plan(prepared)
    if answer.spent == "seconds":
        raise AnalysisError(UNFINISHED.reason)
    measures |= design.read(answer.result, Reading.ESTIMATE)
    worst, best = design.read(answer.result, Reading.WORST), design.read(answer.result, Reading.BEST)
    return Measured(measures, answer, IntervalEnds(worst, best) if worst != best else None)


def _weights_and_cost(job: OptimiseJob, steel: Steel) -> Measures:
    density = job.density or STEEL_DENSITY
    weights = {name: density * volume for name, volume in steel.volumes.items()}
    if job.prices and "weight" in weights:
        cost = job.prices.per_weight * weights["weight"] + job.prices.per_member * steel.member_count
        return {**weights, "cost": cost}
    return {**weights}
