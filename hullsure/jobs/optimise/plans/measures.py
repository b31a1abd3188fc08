"""Measure one design: its weight and its components quickly, and the rest by its whole analysis."""

import math
from collections.abc import Callable, Collection
from enum import IntEnum
from typing import Any, NamedTuple

from hullsure.errors import AnalysisError
from hullsure.frames.facets import SPAN, START
from hullsure.jobs._common.preparing import PreparedJob
from hullsure.jobs._common.section.mesh import MeshedSection
from hullsure.jobs.frame.plan import frame_plan
from hullsure.jobs.frame.plans.modelling import intact_model_plan
from hullsure.jobs.frame.prepare import PreparedFrame
from hullsure.jobs.frame.sections import properties_of
from hullsure.jobs.frame.tasks.frames import rate_sites
from hullsure.jobs.optimise.goals import Measures
from hullsure.jobs.optimise.plans.readings import Reading, finite_index, read_measures
from hullsure.jobs.optimise.schema import OptimiseJob
from hullsure.jobs.reliability.plan import reliability_plan
from hullsure.jobs.section.plan import section_plan
from hullsure.jobs.section.prepare import PreparedSection
from hullsure.jobs.section.tasks import measure_area
from hullsure.jobs.ship.plan import ship_plan
from hullsure.jobs.ship.prepare import PreparedShip
from hullsure.planning.steps import UNFINISHED, Answer, Model, Plan, Round, Task

STEEL_DENSITY = 7.85
_PLANS: dict[str, Callable[[Any], Plan[Answer]]] = {
    "reliability": reliability_plan,
    "section": section_plan,
    "ship": ship_plan,
}


class Measured(NamedTuple):
    measures: Measures
    # None if the whole analysis was not asked for.
    answer: Answer | None
    # The sampled measures at the worst and the best ends of their intervals; or none.
    interval_ends: tuple[Measures, ...] = ()


class Depth(IntEnum):
    """No analysis; one for its measures; or one that is reported, too."""

    QUICK, FIGURES, WHOLE = range(3)


def measure_plan(
    outer: OptimiseJob, prepared: PreparedJob, wanted: Collection[str], depth: Depth
) -> Plan[Measured]:
    measures = yield from _weighed(outer, prepared)
    if isinstance(prepared, PreparedFrame) and "component_beta" in wanted:
        work = (yield from intact_model_plan(prepared)).work
        [sites] = yield Round([work.task(rate_sites, 0.005 + 1e-3 * len(prepared.layout.members))], (0, 0))
        measures["component_beta"] = {_site_name(prepared, site): finite_index(beta) for site, beta in sites}
    if depth == Depth.QUICK:
        return Measured(measures, None)
    if isinstance(prepared, PreparedFrame):
        answer = yield from frame_plan(prepared, illustrated=depth == Depth.WHOLE)
    else:
        answer = yield from _PLANS[prepared.job.kind](prepared)
    if answer.spent == "seconds":
        raise AnalysisError(UNFINISHED.reason)
    estimate, worst, best = (read_measures(prepared.job.kind, answer.result, reading) for reading in Reading)
    return Measured(measures | estimate, answer, (worst, best) if worst != best else ())


def site_name(member: str, node: str | None) -> str:
    return member if node is None else f"{member} at {node}"


def _site_name(prepared: PreparedFrame, site: int) -> str:
    model, place = prepared.layout.members[site // 3], site % 3
    ends = sorted((model.member.from_, model.member.to))
    return site_name(model.name, None if place == SPAN else ends[place != START])


def _weighed(outer: OptimiseJob, prepared: PreparedJob) -> Plan[Measures]:
    density, found, members = outer.density or STEEL_DENSITY, dict[str, float](), 0
    if isinstance(prepared, PreparedFrame):
        found["weight"], members = density * _volume(prepared), len(prepared.layout.members)
    if isinstance(prepared, PreparedShip) and prepared.frame:
        found["frame_weight"] = density * _volume(prepared.frame)
    if isinstance(prepared, PreparedSection | PreparedShip) and prepared.section:
        found["weight"], members = (
            density * (yield from _area(prepared.section)),
            prepared.section.hull.stiffener_count,
        )
    if outer.prices and "weight" in found:
        found["cost"] = outer.prices.per_weight * found["weight"] + outer.prices.per_member * members
    return dict(found)


def _volume(frame: PreparedFrame) -> float:
    nodes = frame.parts.nodes
    return math.fsum(
        properties_of(frame.job.sections[each.section])["area"] * math.dist(nodes[each.from_], nodes[each.to])
        for each in frame.parts.members.values()
    )


def _area(section: MeshedSection) -> Plan[float]:
    """As it is built."""
    [area] = yield Round(
        [Task(measure_area, {}, 0.005, Model.of((section.intact_girder() or section.girder).plain))], (0, 0)
    )
    return float(area)
