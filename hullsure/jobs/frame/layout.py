"""Number the parts of a frame.

Nodes, members and variables are taken in the order of their names, and each member runs from the node that
comes first. So the order and direction in which a job lists them cannot change a bit of its result.
"""

import json
import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple, cast

import numpy as np

from hullsure.errors import FieldError
from hullsure.formats.schema import require_known
from hullsure.frames.data import CHORDS, FrameData, LoadingData, MemberData, MemberTraits, loaded_spans
from hullsure.frames.facets import SPAN, START
from hullsure.frames.statics import Geometry
from hullsure.jobs._common.variables import law_of, normal_pairs, numbered_pairs
from hullsure.jobs.frame.keys import FrameKeys
from hullsure.jobs.frame.loads import ONE, LoadReader, Term
from hullsure.jobs.frame.members import Draw, MemberModel, mean_of
from hullsure.jobs.frame.parts import Load, Member, Restraints, Support
from hullsure.limits import Limit
from hullsure.probability.joint import law_data
from hullsure.probability.laws import Constant, Law
from hullsure.probability.nataf import normal_correlation
from hullsure.probability.wide import Group

_NAMED_SUPPORTS = {
    "fixed": ("fixed",) * 3,
    "pinned": ("fixed", "fixed", "free"),
    "roller": ("free", "fixed", "free"),
}
# Sizes are squared and multiplied together, and must not overflow.
_EXTREME = 1e60


class Parts(NamedTuple):
    """The parts of a job that may have come from tables."""

    nodes: Mapping[str, tuple[float, float]]
    members: Mapping[str, Member]
    loads: Sequence[Load]
    load_cases: Mapping[str, Sequence[Load]]


@dataclass(frozen=True)
class Layout:
    """A frame by numbers, and the names that the numbers stand for."""

    # With the hinges that the job names, but before shear and buckling are added from the traits.
    data: FrameData
    traits: list[MemberTraits]
    nodes: list[str]
    laws: dict[str, Law]
    members: list[MemberModel]
    # None for the one case of a job that names none.
    cases: list[str | None]
    # The job's variables that the loads and strengths name.
    used: set[str]
    # The degree of static indeterminacy, and about the number of conditions of yield.
    redundancy: int
    facets: int

    def node_at(self, member: int, place: int) -> str | None:
        """The name of the node at the START or END of a numbered member; None for its SPAN."""
        if place == SPAN:
            return None
        first, last = sorted(_ends(self.members[member].member))
        return first if place == START else last

    @property
    def random(self) -> bool:
        """Whether any load or strength is random."""
        return not all(isinstance(law, Constant) for law in self.laws.values())


def is_reversed(member: Member) -> bool:
    return member.to < member.from_


def lay_out(job: FrameKeys, parts: Parts) -> Layout:
    _check_connections(job, parts)
    number = {name: index for index, name in enumerate(sorted(parts.nodes))}
    given = {
        name: MemberModel(
            name,
            member,
            job.sections[member.section],
            variables=job.variables,
            bar=member.type == "bar" or (member.type is None and job.structure == "truss"),
            hinges=job.hinges,
            length=math.dist(*(parts.nodes[node] for node in _ends(member))),
        )
        for name, member in parts.members.items()
    }
    models = [given[name] for name in sorted(given)]
    supports = sorted(
        (3 * number[node] + axis, stiffness)
        for node, each in job.supports.items()
        for axis, stiffness in _stiffnesses(each)
    )
    turning = {
        node
        for model in models
        for node, pinned in zip(_ends(model.member), model.data()["pinned"], strict=True)
        if not pinned
    }
    turning |= {node for node, each in job.supports.items() if 2 in dict(_stiffnesses(each))}
    reader = LoadReader(job.variables, parts.nodes, parts.members, turning=turning)
    cases = {
        name: reader.terms({("loads",): parts.loads, ("load_cases", name): parts.load_cases[name]})
        for name in sorted(parts.load_cases)
    }
    terms = list(cases.values()) or [reader.terms({("loads",): parts.loads})]

    loading = sorted({term.variable for each in terms for term in each})
    if not loading:
        raise FieldError("every load is zero", "loads" if parts.loads else "load_cases")
    laws = {name: Constant(1.0) if name == ONE else law_of(job.variables[name]) for name in loading}
    for name, law in laws.items():
        if not _reach(law) < _EXTREME:
            raise FieldError("is too extreme to compute with", "variables", name)
    spread = {term.place for each in terms for term in each if term.on_member and term.part >= 2}
    draws = [_ordered_draws(model, loaded=model.name in spread) for model in models]
    laws |= {draw.name: draw.law for each in draws for draw in each}
    column = {name: index for index, name in enumerate(laws)}
    data = FrameData(
        nodes=[parts.nodes[name] for name in number],
        supports=supports,
        members=[_member_data(model, own, number, column) for model, own in zip(models, draws, strict=True)],
        divisions=job.divisions,
        cases=[_loading_data(each, number, models, column) for each in terms],
        loading=len(loading),
        laws=[law_data(law) for law in laws.values()],
        pairs=numbered_pairs(normal_pairs(job.variables, job.correlations), laws),
        groups=_groups(job, [draw for each in draws for draw in each], column),
        nominal=_nominal(job, laws, strengths={draw.name for each in draws for draw in each}),
        means=[mean_of(law) for law in laws.values()],
    )
    Limit.FACETS.check(facets := _facet_count(data), "divisions")
    _check_stability(data, list(number))
    forces = sum(3 - sum(member["pinned"]) for member in data["members"])
    redundancy = forces + len(supports) - 2 * len(number) - len(turning)
    traits = [_traits(model, own, column) for model, own in zip(models, draws, strict=True)]
    used = reader.used | set(laws)
    return Layout(data, traits, list(number), laws, models, [*cases] or [None], used, redundancy, facets)


@lru_cache(maxsize=4096)
def _reach(law: Law) -> float:
    with np.errstate(all="ignore"):
        return float(np.abs(law.from_normal(np.array([-5.0, 5.0]))).max())


def _ends(member: Member) -> tuple[str, str]:
    return member.from_, member.to


def _check_connections(job: FrameKeys, parts: Parts) -> None:
    for node in job.supports:
        require_known("node", node, parts.nodes, "supports", node)
    for name, point in parts.nodes.items():
        if not max(map(abs, point)) < 1e50:
            raise FieldError("is too far away to compute with", "nodes", name)
    size = float(np.ptp(list(parts.nodes.values()), axis=0).max())
    for name, member in parts.members.items():
        require_known("node", member.from_, parts.nodes, "members", name, "from")
        require_known("node", member.to, parts.nodes, "members", name, "to")
        require_known("section", member.section, job.sections, "members", name, "section")
        if not math.dist(parts.nodes[member.from_], parts.nodes[member.to]) > max(1e-6 * size, 1e-50):
            raise FieldError(f"has no length: {member.from_} and {member.to} are one point", "members", name)
    joined = {node for member in parts.members.values() for node in _ends(member)}
    for node in parts.nodes:
        if node not in joined:
            raise FieldError("no member is joined to this node", "nodes", node)


def _stiffnesses(support: Support) -> list[tuple[int, float]]:
    given = (
        (support.x, support.y, support.rotation)
        if isinstance(support, Restraints)
        else _NAMED_SUPPORTS[support]
    )
    return [
        (axis, math.inf if each == "fixed" else float(each))
        for axis, each in enumerate(given)
        if each != "free"
    ]


def _ordered_draws(model: MemberModel, *, loaded: bool) -> list[Draw]:
    if model.bar:
        return model.draws
    start, span, end = model.draws[:: -1 if is_reversed(model.member) else 1]
    # A span that no load bends has no hinge, and needs no variable.
    needed = loaded or (model.shears and model.member.end_moments)
    return [start, span if needed else start, end]


def _traits(model: MemberModel, draws: list[Draw], column: dict[str, int]) -> MemberTraits:
    # The variables of `end_moments` say nothing of the web, which follows the section's strength.
    followed = [draws[1]] * 3 if model.member.end_moments else draws
    return model.traits([(column[draw.name], draw) for draw in followed])


def _member_data(
    model: MemberModel, draws: list[Draw], number: dict[str, int], column: dict[str, int]
) -> MemberData:
    data, step = model.data(), -1 if is_reversed(model.member) else 1
    capacities = [(column[draw.name], draw.scale) for draw in draws]
    sizes = [draw.scale * mean_of(draw.law) for draw in draws] + list(data["levers"] or ())
    sizes += [data["axial"], data["bending"], *(_reach(draw.law) for draw in draws)]
    if not all(1 / _EXTREME < size < _EXTREME for size in sizes):
        problem = "its strengths or stiffnesses are too extreme to compute with"
        raise FieldError(problem, "sections", model.member.section)
    ends = [number[node] for node in _ends(model.member)][::step]
    return cast(MemberData, data | {"ends": ends, "pinned": data["pinned"][::step], "capacities": capacities})


def _loading_data(
    terms: dict[Term, float], number: dict[str, int], models: list[MemberModel], column: dict[str, int]
) -> LoadingData:
    members = {model.name: (index, is_reversed(model.member)) for index, model in enumerate(models)}
    nodal, spread = [], []
    for (on_member, place, part, variable), factor in terms.items():
        if on_member:
            member, turned = members[place]
            spread.append((member, part ^ turned, column[variable], -factor if turned else factor))
        else:
            nodal.append((3 * number[place] + part, column[variable], factor))
    return LoadingData(nodal=nodal, spread=sorted(spread))


def _groups(job: FrameKeys, draws: list[Draw], column: dict[str, int]) -> list[Group]:
    columns = defaultdict(set)
    for draw in draws:
        if draw.source:
            columns[draw.source].add(column[draw.name])
    groups: list[Group] = []
    for (section, key), members in columns.items():
        strength = getattr(job.sections[section], key)
        if strength.correlation:
            try:
                groups.append(
                    (
                        sorted(members),
                        normal_correlation(law_of(strength), law_of(strength), strength.correlation),
                    )
                )
            except FieldError as error:
                raise FieldError(error.problem, "sections", section, key, "correlation") from None
    return groups


def _nominal(job: FrameKeys, laws: dict[str, Law], *, strengths: set[str]) -> list[float]:
    for name, value in job.nominal.items():
        require_known("variable", name, job.variables, "nominal", name)
        if isinstance(law_of(job.variables[name]), Constant):
            raise FieldError(f"{name} is a constant, which has no other value", "nominal", name)
        if name in strengths and not 1e-3 < value / mean_of(laws[name]) < 1e3:
            raise FieldError("is a strength, and must be positive and near its mean", "nominal", name)
    return [job.nominal.get(name, mean_of(law)) for name, law in laws.items()]


def _facet_count(data: FrameData) -> int:
    spans, count = loaded_spans(data), 0
    for index, member in enumerate(data["members"]):
        sides = 2 if not member["levers"] else 4 if member["interaction"] == "linear" else 4 * CHORDS
        count += sides * (1 if member["bar"] else data["divisions"] + 1 if index in spans else 2)
    return count


def _check_stability(data: FrameData, names: list[str]) -> None:
    members = [{key: member[key] for key in ("ends", "pinned", "remaining")} for member in data["members"]]
    shape = json.dumps({"nodes": data["nodes"], "supports": data["supports"], "members": members})
    if loose := [names[node] for node in _loose_nodes(shape)]:
        listed = ", ".join(loose[:10]) + (", ..." if len(loose) > 10 else "")
        raise FieldError(
            f"the frame is already a mechanism: node{'s' * (len(loose) > 1)} {listed} can move without "
            "straining any member; add a support or a member, or take away a release",
            "supports",
        )


# The cases of a sweep mostly share their shape.
@lru_cache(maxsize=8)
def _loose_nodes(shape: str) -> list[int]:
    return Geometry(json.loads(shape)).loose_nodes()
