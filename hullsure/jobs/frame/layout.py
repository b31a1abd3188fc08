"""Number the parts of a frame.

Nodes, members and variables are taken in the order of their names, and each member runs from the node that
comes first. So the order and direction in which a job lists them cannot change a bit of its result.
"""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from hullsure.errors import FieldError
from hullsure.formats.schema import require_known
from hullsure.frames.data import (
    FrameData,
    LoadingData,
    MemberData,
    MemberTraits,
    facet_estimate,
    indeterminacy,
)
from hullsure.frames.facets import SPAN, START
from hullsure.frames.member_strength import mean_of
from hullsure.frames.statics import loose_nodes
from hullsure.jobs._common.variables import law_of, normal_pairs, numbered_pairs
from hullsure.jobs.frame.keys import FrameKeys
from hullsure.jobs.frame.loads import ONE, LoadReader, Term
from hullsure.jobs.frame.members import Draw, MemberModel, is_reversed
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
# A node's axes are x, y and rotation.
_ROTATION = 2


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
    # The distribution of each variable, in the order of their numbers.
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
        return not all(isinstance(distribution, Constant) for distribution in self.laws.values())


def lay_out(job: FrameKeys, parts: Parts) -> Layout:
    """Number the frame's parts and variables. Raises FieldError if they do not make a frame that stands."""
    _check_connections(job, parts)
    number = {name: index for index, name in enumerate(sorted(parts.nodes))}
    models = _member_models(job, parts)
    turning = _turning_nodes(job, models)
    reader = LoadReader(job.variables, parts.nodes, parts.members, turning=turning)
    named_cases = {
        name: reader.terms({("loads",): parts.loads, ("load_cases", name): parts.load_cases[name]})
        for name in sorted(parts.load_cases)
    }
    cases = list(named_cases.values()) or [reader.terms({("loads",): parts.loads})]
    terms = [term for case in cases for term in case]
    if not terms:
        raise FieldError("every load is zero", "loads" if parts.loads else "load_cases")

    loads = _load_distributions(job, terms)
    bent = {term.place for term in terms if term.on_member and term.part >= 2}
    draws = [_ordered_draws(model, loaded=model.name in bent) for model in models]
    strengths = [draw for of_member in draws for draw in of_member]
    laws = loads | {draw.name: draw.distribution for draw in strengths}
    column = {name: index for index, name in enumerate(laws)}
    members = list(zip(models, draws, strict=True))
    data = FrameData(
        nodes=[parts.nodes[name] for name in number],
        supports=sorted(
            (3 * number[node] + axis, stiffness)
            for node, support in job.supports.items()
            for axis, stiffness in _stiffnesses(support).items()
        ),
        members=[_member_data(model, its_draws, number, column) for model, its_draws in members],
        divisions=job.divisions,
        cases=[_loading_data(case, number, models, column) for case in cases],
        loading=len(loads),
        laws=[law_data(distribution) for distribution in laws.values()],
        pairs=numbered_pairs(normal_pairs(job.variables, job.correlations), laws),
        groups=_correlated_groups(job, strengths, column),
        nominal=_nominal(job, laws, strengths={draw.name for draw in strengths}),
        means=[mean_of(distribution) for distribution in laws.values()],
    )
    Limit.FACETS.check(facets := facet_estimate(data), "divisions")
    _check_stability(data, list(number))
    return Layout(
        data=data,
        traits=[_traits(model, its_draws, column) for model, its_draws in members],
        nodes=list(number),
        laws=laws,
        members=models,
        cases=[*named_cases] or [None],
        used=reader.used | set(laws),
        redundancy=indeterminacy(data, turning_nodes=len(turning)),
        facets=facets,
    )


def _member_models(job: FrameKeys, parts: Parts) -> list[MemberModel]:
    """The members in the order of their names."""
    # They are built in the job's order, so that the first fault in the file is the one that is reported.
    models = [
        MemberModel(
            name,
            member,
            job.sections[member.section],
            variables=job.variables,
            bar=member.type == "bar" or (member.type is None and job.structure == "truss"),
            hinges=job.hinges,
            length=math.dist(*(parts.nodes[node] for node in _ends(member))),
        )
        for name, member in parts.members.items()
    ]
    models.sort(key=lambda model: model.name)
    # A section that gives too little is reported before any fault in the loads.
    for model in models:
        model.bending_stiffness()
        model.levers()
    return models


def _turning_nodes(job: FrameKeys, models: list[MemberModel]) -> set[str]:
    """The nodes that can take a moment: those where a member is not pinned, or a support resists turning."""
    by_members = {
        node
        for model in models
        for node, pinned in zip(_ends(model.member), model.pinned, strict=True)
        if not pinned
    }
    return by_members | {node for node, support in job.supports.items() if _ROTATION in _stiffnesses(support)}


def _load_distributions(job: FrameKeys, terms: list[Term]) -> dict[str, Law]:
    """The variables that the loads name, in the order of their names."""
    names = sorted({term.variable for term in terms})
    distributions = {name: Constant(1.0) if name == ONE else law_of(job.variables[name]) for name in names}
    for name, distribution in distributions.items():
        if not _reach(distribution) < _EXTREME:
            raise FieldError("is too extreme to compute with", "variables", name)
    return distributions


@lru_cache(maxsize=4096)
def _reach(distribution: Law) -> float:
    """The greatest size of a variable within five standard deviations, in normal space."""
    with np.errstate(all="ignore"):
        return float(np.abs(distribution.from_normal(np.array([-5.0, 5.0]))).max())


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


def _stiffnesses(support: Support) -> dict[int, float]:
    """The stiffness of a support in each axis that is not free. It is infinite where the node is held."""
    restraints = (
        (support.x, support.y, support.rotation)
        if isinstance(support, Restraints)
        else _NAMED_SUPPORTS[support]
    )
    return {
        axis: math.inf if restraint == "fixed" else float(restraint)
        for axis, restraint in enumerate(restraints)
        if restraint != "free"
    }


def _ordered_draws(model: MemberModel, *, loaded: bool) -> list[Draw]:
    """A member's strengths, from the node whose name comes first. `loaded` says that loads bend its span."""
    if model.bar:
        return model.draws
    start, span, end = reversed(model.draws) if is_reversed(model.member) else model.draws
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
    ends = sorted(number[node] for node in _ends(model.member))
    data = model.data(ends, [(column[draw.name], draw.scale) for draw in draws])
    sizes = [draw.mean_capacity for draw in draws] + list(data["levers"] or ())
    sizes += [data["axial"], data["bending"], *(_reach(draw.distribution) for draw in draws)]
    if not all(1 / _EXTREME < size < _EXTREME for size in sizes):
        problem = "its strengths or stiffnesses are too extreme to compute with"
        raise FieldError(problem, "sections", model.member.section)
    return data


def _loading_data(
    terms: dict[Term, float], number: dict[str, int], models: list[MemberModel], column: dict[str, int]
) -> LoadingData:
    members = {model.name: (index, is_reversed(model.member)) for index, model in enumerate(models)}
    nodal, spread = [], []
    for (on_member, place, part, variable), factor in terms.items():
        if on_member:
            member, turned = members[place]
            # Turning a member round swaps its ends, and reverses both of its axes.
            spread.append((member, part ^ turned, column[variable], -factor if turned else factor))
        else:
            nodal.append((3 * number[place] + part, column[variable], factor))
    return LoadingData(nodal=nodal, spread=sorted(spread))


def _correlated_groups(job: FrameKeys, draws: list[Draw], column: dict[str, int]) -> list[Group]:
    """The draws of each section's strength that are correlated, with their correlation in normal space."""
    columns = defaultdict(set)
    for draw in draws:
        if draw.source:
            columns[draw.source].add(column[draw.name])
    groups: list[Group] = []
    for (section, key), members in columns.items():
        strength = getattr(job.sections[section], key)
        if strength.correlation:
            try:
                correlation = normal_correlation(law_of(strength), law_of(strength), strength.correlation)
            except FieldError as error:
                raise FieldError(error.problem, "sections", section, key, "correlation") from None
            groups.append((sorted(members), correlation))
    return groups


def _nominal(job: FrameKeys, laws: dict[str, Law], *, strengths: set[str]) -> list[float]:
    """The value of each variable at which load factors are taken: the job's, or else its mean."""
    for name, value in job.nominal.items():
        require_known("variable", name, job.variables, "nominal", name)
        if isinstance(law_of(job.variables[name]), Constant):
            raise FieldError(f"{name} is a constant, which has no other value", "nominal", name)
        if name in strengths and not 1e-3 < value / mean_of(laws[name]) < 1e3:
            raise FieldError("is a strength, and must be positive and near its mean", "nominal", name)
    return [job.nominal.get(name, mean_of(distribution)) for name, distribution in laws.items()]


def _check_stability(data: FrameData, names: list[str]) -> None:
    if loose := [names[node] for node in loose_nodes(data)]:
        listed = ", ".join(loose[:10]) + (", ..." if len(loose) > 10 else "")
        raise FieldError(
            f"the frame is already a mechanism: {'nodes' if len(loose) > 1 else 'node'} {listed} can move "
            "without straining any member; add a support or a member, or take away a release",
            "supports",
        )
