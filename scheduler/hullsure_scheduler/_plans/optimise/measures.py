"""Measure one design: its weight and its components quickly, and the rest by its whole analysis."""

import math
from collections.abc import Callable, Collection
from enum import IntEnum
from typing import Any, NamedTuple

from hullsure._errors import AnalysisError
from hullsure.frames._facets import SPAN, START
from hullsure.jobs import FrameJob, Job, OptimiseJob, SectionJob, ShipJob
from hullsure.jobs._frame_sections import properties_of
from hullsure.jobs._goals import Measures
from hullsure.jobs._section import Section
from hullsure_scheduler._plans.frame.job import frame_plan
from hullsure_scheduler._plans.frame.redundancy import TOO_SAFE
from hullsure_scheduler._plans.frame.work import Work
from hullsure_scheduler._plans.reliability.job import reliability_plan
from hullsure_scheduler._plans.section import section_plan
from hullsure_scheduler._plans.ship.job import ship_plan
from hullsure_scheduler._steps import UNFINISHED, Answer, Model, Plan, Round, Task
from hullsure_workers._tasks.frames import rate_sites
from hullsure_workers._tasks.sections import measure_area

STEEL_DENSITY = 7.85
# An index beyond this is held at it, so that differences of indices are finite.
_FARTHEST = 38.0
_PLANS: dict[str, Callable[[Any], Plan[Answer]]] = {
    "reliability": reliability_plan,
    "section": section_plan,
    "ship": ship_plan,
}


class Measured(NamedTuple):
    measures: Measures
    # None if the whole analysis was not asked for.
    answer: Answer | None


class Depth(IntEnum):
    """No analysis; one for its measures; or one that is reported, too."""

    QUICK, FIGURES, WHOLE = range(3)


def measure_plan(outer: OptimiseJob, job: Job, wanted: Collection[str], depth: Depth) -> Plan[Measured]:
    measures = yield from _weighed(outer, job)
    if isinstance(job, FrameJob) and "component_beta" in wanted:
        work = Work.of(job._layout, 0)
        [sites] = yield Round([work.task(rate_sites, 0.005 + 1e-3 * len(job._layout.members))], (0, 0))
        measures["component_beta"] = {_site_name(job, site): _held(beta) for site, beta in sites}
    if depth == Depth.QUICK:
        return Measured(measures, None)
    if isinstance(job, FrameJob):
        answer = yield from frame_plan(job, illustrated=depth == Depth.WHOLE)
    else:
        answer = yield from _PLANS[job.kind](job)
    if answer.spent == "seconds":
        raise AnalysisError(UNFINISHED.reason)
    return Measured(measures | _READERS[job.kind](answer.result), answer)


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
            len(job.section._hull.stiffeners),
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


def _held(beta: float | None) -> float:
    """An index that is not known counts as the worst."""
    return -_FARTHEST if beta is None or math.isnan(beta) else min(max(beta, -_FARTHEST), _FARTHEST)


def _system(result: dict[str, Any]) -> Measures:
    return {} if result.get("pf") is None else {"beta": _held(result["beta"]), "pf": result["pf"]}


def _of_reliability(result: dict[str, Any]) -> Measures:
    parts = result.get("conditions") or {"": result}
    modes = {
        ", ".join(filter(None, (condition, mode))) or "limit state": _held(each["beta"])
        for condition, part in parts.items()
        for mode, each in (part.get("modes") or part.get("form", {}).get("modes") or {"": part}).items()
    }
    return _system(result) | {"component_beta": modes}


def _of_frame(result: dict[str, Any]) -> Measures:
    measures = _system(result) | {"collapse_load_factor": result["collapse_load_factor"]}
    if damage := (result.get("redundancy") or {}).get("damage"):
        measures["residual_index"] = {each["name"]: each["residual_strength_index"] or 0.0 for each in damage}
        if any(each.get("pf") is not None or each.get("note") == TOO_SAFE for each in damage):
            measures["residual_beta"] = {
                each["name"]: 20.0 if each.get("note") == TOO_SAFE else _held(each.get("beta"))
                for each in damage
            }
    return measures


def _of_section(result: dict[str, Any]) -> Measures:
    measures: Measures = {
        f"ultimate_{sense}": result["ultimate_moment_knm"][sense] for sense in ("hog", "sag")
    }
    measures |= {f"modulus_{flange}": result["modulus_m3"][flange] for flange in ("deck", "keel")}
    measures["first_yield"] = result["first_yield_moment_knm"]
    if result["residual"]:
        measures["residual_index"] = {
            sense: each["residual_index"] for sense, each in result["residual"].items()
        }
    if result["csr"]:
        measures["utilisation"] = max(each["utilisation"] for each in result["csr"].values())
    return measures


def _of_ship(result: dict[str, Any]) -> Measures:
    verdicts = {
        ", ".join(filter(None, (each["mode"], each.get("detail")))): each for each in result["targets"]
    }
    collapse = (each for each in result["strengths"] if each["mode"] == "hull_collapse")
    return {
        **_system(result),
        **{f"ultimate_{each['sense']}": each["moment_knm"] for each in collapse},
        "component_beta": {name: _held(each["beta"]) for name, each in verdicts.items()},
        "target_margin": {name: _held(each["beta"]) - each["target"] for name, each in verdicts.items()},
    }


_READERS = {"reliability": _of_reliability, "frame": _of_frame, "section": _of_section, "ship": _of_ship}
