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

STEEL_DENSITY = 7.85


class Measured(NamedTuple):
    measures: Measures
    # None if the whole analysis was not asked for.
    answer: Answer | None
    # The sampled measures at the worst and the best ends of their intervals; or none.
    interval_ends: tuple[Measures, ...] = ()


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
    """Measure the prepared job of one design. Of its quick measures, only weights come unless `wanted`."""
    kind = problem.space.kind
    design = kind.measures(prepared)
    measures = _weights_and_cost(problem.job, (yield from design.steel_plan()))
    measures |= yield from design.quick_plan(wanted)
    if depth is Depth.QUICK:
        return Measured(measures, None)
    cheaper_plan = design.search_plan() if depth is Depth.FIGURES else None
    answer = yield from cheaper_plan or kind.plan(prepared)
    if answer.spent == "seconds":
        raise AnalysisError(UNFINISHED.reason)
    measures |= design.read(answer.result, Reading.ESTIMATE)
    worst, best = design.read(answer.result, Reading.WORST), design.read(answer.result, Reading.BEST)
    return Measured(measures, answer, (worst, best) if worst != best else ())


def _weights_and_cost(job: OptimiseJob, steel: Steel) -> Measures:
    density = job.density or STEEL_DENSITY
    weights = {name: density * volume for name, volume in steel.volumes.items()}
    if job.prices and "weight" in weights:
        cost = job.prices.per_weight * weights["weight"] + job.prices.per_member * steel.member_count
        return {**weights, "cost": cost}
    return {**weights}
