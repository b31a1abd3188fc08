"""What `optimise` may ask of a `frame` job: its weight, its hinges, its collapse and its redundancy."""

import math
from collections.abc import Collection, Mapping, Sequence
from typing import Any, ClassVar

from hullsure.errors import FieldPath
from hullsure.jobs._common.measures import (
    KindMeasures,
    Measures,
    Offered,
    Reading,
    Smoothness,
    Steel,
    finite_index,
    read_beta,
    read_system,
)
from hullsure.jobs.frame.answer import DamageEntry, FrameAnswer
from hullsure.jobs.frame.plan import frame_plan
from hullsure.jobs.frame.plans.modelling import intact_model_plan
from hullsure.jobs.frame.plans.redundancy import TOO_SAFE
from hullsure.jobs.frame.prepare import PreparedFrame
from hullsure.jobs.frame.sections import properties_of
from hullsure.jobs.frame.tasks.frames import rate_sites
from hullsure.planning.steps import Answer, Plan, call, reply

# The measures that rest on the sampled check of a frame, in its own job or in a ship's.
_SAMPLED = ("beta", "pf", "residual_beta", "target_margin")
# The index of a damage case that is too safe to have a probability.
_TOO_SAFE_INDEX = 20.0
# A path or mechanism is dominant if it has this share of the likeliest one's probability.
_DOMINANT = 0.1


class FrameMeasures(KindMeasures[PreparedFrame, FrameAnswer]):
    """The parts of `component_beta` are the sites where a first hinge may form."""

    safety_indices = ("beta", "component_beta", "residual_beta")
    hints: ClassVar[Mapping[str, str]] = {
        "residual_beta": "It needs a frame with redundancy.damage",
        "residual_index": "It needs a job with damage",
    }

    def offered(self) -> Offered:
        redundancy, is_random = self.prepared.job.redundancy, self.prepared.layout.random
        quick, analysed = ["weight"], ["collapse_load_factor"]
        if is_random:
            quick.append("component_beta")
            analysed += ["beta", "pf"]
        if redundancy and redundancy.damage:
            analysed.append("residual_index")
            if is_random and getattr(redundancy.damage, "probabilities", True):
                analysed.append("residual_beta")
        return Offered(quick, analysed)

    def read(self, result: FrameAnswer, reading: Reading) -> Measures:
        measures = read_system(result, reading) | {"collapse_load_factor": result["collapse_load_factor"]}
        if "redundancy" in result and (cases := result["redundancy"]["damage"]):
            measures["residual_index"] = {
                case["name"]: case["residual_strength_index"] or 0.0 for case in cases
            }
            if any(case.get("pf") is not None or case.get("note") == TOO_SAFE for case in cases):
                measures["residual_beta"] = {case["name"]: _residual_beta(case, reading) for case in cases}
        return measures

    def steel_plan(self) -> Plan[Steel]:
        yield from ()
        return Steel({"weight": frame_volume(self.prepared)}, len(self.prepared.layout.members))

    def youngs_moduli(self) -> list[float]:
        return [section.modulus for section in self.prepared.job.sections.values()]

    def quick_plan(self, wanted: Collection[str]) -> Plan[Measures]:
        if "component_beta" not in wanted:
            return {}
        work = (yield from intact_model_plan(self.prepared)).work
        seconds = 0.005 + 1e-3 * len(self.prepared.layout.members)
        sites = yield from reply(call(rate_sites, seconds, work.model), (0, 0))
        return {"component_beta": {self._name_of_site(site): finite_index(beta) for site, beta in sites}}

    def search_plan(self) -> Plan[Answer]:
        return frame_plan(self.prepared, illustrated=False)

    def smoothness(self, used: Collection[str]) -> Smoothness:
        return frame_smoothness(used)

    @classmethod
    def as_designed(cls, job: dict[str, Any], designed: Sequence[FieldPath]) -> dict[str, Any]:
        """The frame with the interaction of shear and bending counted, unless it says otherwise.

        A search would otherwise thin a web until only a warning held it.
        """
        sets_scantlings = any({"scantlings", "section"} & set(path[1:]) for path in designed)
        return {"shear_interaction": True} | job if sets_scantlings and _has_webs(job) else job

    def _name_of_site(self, site: int) -> str:
        """Each member has three sites in a row: one at each end, and one in its span."""
        layout, (member, place) = self.prepared.layout, divmod(site, 3)
        return _site_name(layout.members[member].name, layout.node_at(member, place))


def frame_volume(frame: PreparedFrame) -> float:
    """The volume of the members, each from node to node."""
    nodes, sections = frame.parts.nodes, frame.job.sections
    return math.fsum(
        properties_of(sections[member.section])["area"] * math.dist(nodes[member.from_], nodes[member.to])
        for member in frame.parts.members.values()
    )


def frame_smoothness(used: Collection[str]) -> Smoothness:
    """How these measures vary with the design of a frame, or of a ship that has one."""
    return Smoothness.SAMPLED if any(name in used for name in _SAMPLED) else Smoothness.CORNERED


def dominant_sites(result: FrameAnswer) -> set[str]:
    """The parts of `component_beta` that lie on the likeliest ways of collapse in a frame's result."""
    collapses = [(path["pf"], path["steps"]) for path in result["paths"]]
    # The check may have found mechanisms that no path reached.
    collapses += [(mechanism["pf"], mechanism["hinges"]) for mechanism in result.get("mechanisms", ())]
    likeliest = max((pf for pf, _ in collapses), default=0)
    return {
        _site_name(site["member"], site["node"])
        for pf, sites in collapses
        if pf >= _DOMINANT * likeliest
        for site in sites
    }


def _residual_beta(case: DamageEntry, reading: Reading) -> float:
    return _TOO_SAFE_INDEX if case.get("note") == TOO_SAFE else read_beta(case, reading)


def _site_name(member: str, node: str | None) -> str:
    return member if node is None else f"{member} at {node}"


def _has_webs(frame: dict[str, Any]) -> bool:
    """Whether a frame, which may not be valid, has beams that are given by their scantlings."""
    sections = frame.get("sections")
    if frame.get("structure") == "truss" or not isinstance(sections, dict):
        return False
    return any(isinstance(section, dict) and section.get("scantlings") for section in sections.values())
