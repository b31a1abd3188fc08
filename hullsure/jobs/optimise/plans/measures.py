"""Measure one design: its weight and its components quickly, and the rest by its whole analysis."""

import math
from collections.abc import Callable, Collection
from enum import IntEnum
from typing import Any, NamedTuple

from hullsure.errors import AnalysisError
from hullsure.frames.facets import SPAN, START
from hullsure.jobs._common.job import Job
from hullsure.jobs._common.section.schema import Section
from hullsure.jobs.frame.plan import frame_plan
from hullsure.jobs.frame.plans.modelling import intact_model_plan
from hullsure.jobs.frame.schema import FrameJob
from hullsure.jobs.frame.sections import properties_of
from hullsure.jobs.frame.tasks.frames import rate_sites
from hullsure.jobs.optimise.goals import Measures
from hullsure.jobs.optimise.plans.readings import Reading, finite_index, read_measures
from hullsure.jobs.optimise.schema import OptimiseJob
from hullsure.jobs.reliability.plan import reliability_plan
from hullsure.jobs.section.plan import section_plan
from hullsure.jobs.section.schema import SectionJob
from hullsure.jobs.section.tasks import measure_area
from hullsure.jobs.ship.plan import ship_plan
from hullsure.jobs.ship.schema import ShipJob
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


def measure_plan(outer: OptimiseJob, job: Job, wanted: Collection[str], depth: Depth) -> Plan[Measured]:
    measures = yield from _weighed(outer, job)
    if isinstance(job, FrameJob) and "component_beta" in wanted:
        work = (yield from intact_model_plan(job)).work
        [sites] = yield Round([work.task(rate_sites, 0.005 + 1e-3 * len(job._layout.members))], (0, 0))
        measures["component_beta"] = {_site_name(job, site): finite_index(beta) for site, beta in sites}
    if depth == Depth.QUICK:
        return Measured(measures, None)
    if isinstance(job, FrameJob):
        answer = yield from frame_plan(job, illustrated=depth == Depth.WHOLE)
    else:
        answer = yield from _PLANS[job.kind](job)
    if answer.spent == "seconds":
        raise AnalysisError(UNFINISHED.reason)
    estimate, worst, best = (read_measures(job.kind, answer.result, reading) for reading in Reading)
    return Measured(measures | estimate, answer, (worst, best) if worst != best else ())


def site_name(member: str, node: str | None) -> str:
    return member if node is None else f"{member} at {node}"


def _site_name(job: FrameJob, site: int) -> str:
    model, place = job._layout.members[site // 3], site % 3
    ends = sorted((model.member.from_, model.member.to))
    return site_name(model.name, None if place == SPAN else ends[place != START])


def _weighed(outer: OptimiseJob, job: Job) -> Plan[Measures]:
    density, found, members = outer.density or STEEL_DENSITY, dict[str, float](), 0
    if isinstance(job, FrameJob):
        found["weight"], members = density * _volume(job), len(job._layout.members)
    if isinstance(job, ShipJob) and isinstance(job.frame, FrameJob):
        found["frame_weight"] = density * _volume(job.frame)
    if isinstance(job, SectionJob | ShipJob) and job.section:
        found["weight"], members = (
            density * (yield from _area(job.section)),
            job.section._hull.stiffener_count,
        )
    if outer.prices and "weight" in found:
        found["cost"] = outer.prices.per_weight * found["weight"] + outer.prices.per_member * members
    return dict(found)


def _volume(frame: FrameJob) -> float:
    assert frame._parts
    nodes = frame._parts.nodes
    return math.fsum(
        properties_of(frame.sections[each.section])["area"] * math.dist(nodes[each.from_], nodes[each.to])
        for each in frame._parts.members.values()
    )


def _area(section: Section) -> Plan[float]:
    """As it is built."""
    [area] = yield Round(
        [Task(measure_area, {}, 0.005, Model.of((section._intact or section._girder).plain))], (0, 0)
    )
    return float(area)
