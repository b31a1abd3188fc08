"""The `frame` job: plastic collapse of a plane frame."""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from hullsure._errors import FieldError
from hullsure._limits import Limit
from hullsure.frames._frame import FrameData
from hullsure.frames._statics import Statics
from hullsure.jobs._frame_parts import Load, Member, Point, Search, Section, Support
from hullsure.jobs._schema import NOT_EMPTY, Job, Name, require_known
from hullsure.jobs._variables import (
    Correlation,
    Variables,
    checked_expression,
    constants,
    law_of,
    normal_pairs,
    numbered_pairs,
)
from hullsure.probability._joint import law_data
from hullsure.probability._laws import Constant, Law

_HELD = {"fixed": (True, True, True), "pinned": (True, True, False), "roller": (False, True, False)}
_FREE = (False, False, False)
# The variable that constant loads multiply.
_ONE = "1"


@dataclass(frozen=True)
class Layout:
    """A frame by numbers, and the names that the numbers stand for."""

    data: FrameData
    laws: dict[str, Law]
    # The member and node of each section.
    sections: list[tuple[str, str]]
    # The job's variables that the loads and strengths name.
    used: set[str]
    redundancy: int


class FrameJob(Job):
    """The probability that plastic hinges turn a plane frame into a mechanism."""

    kind: Literal["frame"] = "frame"
    variables: Variables = Field(default_factory=dict)
    correlations: list[Correlation] = Field(default_factory=list)
    nodes: Annotated[dict[Name, Point], NOT_EMPTY]
    supports: Annotated[dict[Name, Support], NOT_EMPTY]
    sections: Annotated[dict[Name, Section], NOT_EMPTY]
    members: Annotated[dict[Name, Member], NOT_EMPTY]
    loads: Annotated[list[Load], NOT_EMPTY]
    hinges: Literal["bending"] = "bending"
    search: Search = Field(default_factory=Search)

    @model_validator(mode="after")
    def _check_frame(self) -> Self:
        Limit.MEMBERS.check(len(self.members), "members")
        Limit.BRANCHES.check(self.search.branches_per_level, "search", "branches_per_level")
        _check_connections(self)
        _ = self._layout
        return self

    @cached_property
    def _layout(self) -> Layout:
        return _lay_out(self)


def layout_of(job: FrameJob) -> Layout:
    return job._layout


def _check_connections(job: FrameJob) -> None:
    for node in job.supports:
        require_known("node", node, job.nodes, "supports", node)
    size = float(np.ptp(list(job.nodes.values()), axis=0).max())
    for name, member in job.members.items():
        require_known("node", member.from_, job.nodes, "members", name, "from")
        require_known("node", member.to, job.nodes, "members", name, "to")
        require_known("section", member.section, job.sections, "members", name, "section")
        if not math.dist(job.nodes[member.from_], job.nodes[member.to]) > 1e-6 * size:
            raise FieldError(f"has no length: {member.from_} and {member.to} are one point", "members", name)
    joined = {node for member in job.members.values() for node in (member.from_, member.to)}
    for node in job.nodes:
        if node not in joined:
            raise FieldError("no member is joined to this node", "nodes", node)


def _lay_out(job: FrameJob) -> Layout:
    number = {name: index for index, name in enumerate(job.nodes)}
    nodes = tuple(job.nodes.values())
    held = tuple(_HELD[job.supports[name]] if name in job.supports else _FREE for name in job.nodes)
    members = tuple((number[member.from_], number[member.to]) for member in job.members.values())
    if loose := [list(job.nodes)[node] for node in _loose_nodes(nodes, held, members)]:
        listed = ", ".join(loose[:10]) + (", ..." if len(loose) > 10 else "")
        raise FieldError(
            f"the frame is already a mechanism: nodes {listed} can move without straining any member; "
            "add a support or a member",
            "supports",
        )

    ends = [(name, node) for name, member in job.members.items() for node in (member.from_, member.to)]
    strengths = [_strength(job, *end) for end in ends]
    loads, used = _loads(job)
    used |= {name for name, _ in strengths}
    loading = {name for _, _, name, _ in loads}
    laws = {name: law_of(job.variables[name]) for name in job.variables if name in loading}
    laws |= dict(strengths) | ({_ONE: Constant(1.0)} if _ONE in loading else {})
    if all(isinstance(law, Constant) for law in laws.values()):
        raise FieldError("no load and no plastic moment is random", "loads")

    column = {name: index for index, name in enumerate(laws)}
    sections = [job.sections[member.section] for member in job.members.values()]
    data = FrameData(
        nodes=nodes,
        held=held,
        members=members,
        axial=[section.modulus * section.area for section in sections],
        bending=[section.modulus * section.inertia for section in sections],
        strengths=[column[name] for name, _ in strengths],
        loads=[(3 * number[node] + axis, column[name], factor) for node, axis, name, factor in loads],
        laws=[law_data(law) for law in laws.values()],
        pairs=numbered_pairs(normal_pairs(job.variables, job.correlations), laws),
    )
    return Layout(data, laws, ends, used, 3 * (len(members) - len(nodes)) + sum(map(sum, held)))


@lru_cache(maxsize=8)
def _loose_nodes(
    nodes: tuple[tuple[float, float], ...],
    held: tuple[tuple[bool, ...], ...],
    members: tuple[tuple[int, int], ...],
) -> list[int]:
    return Statics(np.array(nodes), np.array(held), members).loose_nodes()


def _strength(job: FrameJob, member: str, node: str) -> tuple[str, Law]:
    """The variable that is the plastic moment at one end of a member."""
    section = job.members[member].section
    moment, path = job.sections[section].plastic_moment, ("sections", section, "plastic_moment")
    if isinstance(moment, str):
        require_known("variable", moment, job.variables, *path)
        name, law = moment, law_of(job.variables[moment])
    else:
        law = law_of(moment)
        owners = {"hinge": f"hinge {member} at {node}", "member": f"member {member}"}
        per = "section" if isinstance(law, Constant) else moment.per or "member"
        name = f"Mp({owners.get(per, f'section {section}')})"
    if not law.from_normal(np.zeros(1))[0] > 0:
        raise FieldError("must be positive", *path)
    return name, law


def _loads(job: FrameJob) -> tuple[list[tuple[str, int, str, float]], set[str]]:
    """The node, axis, variable and coefficient of each term of the loads, and the variables they name."""
    terms, used = [], set[str]()
    for row, load in enumerate(job.loads):
        require_known("node", load.node, job.nodes, "loads", row, "node")
        components = {"fx": load.fx, "fy": load.fy, "mz": load.mz}
        if all(text is None for text in components.values()):
            raise FieldError("needs fx, fy or mz", "loads", row)
        for axis, (key, text) in enumerate(components.items()):
            if text is None:
                continue
            expression = checked_expression(text, job.variables, "loads", row, key)
            form = expression.linear_form(constants(job.variables))
            if form is None:
                raise FieldError("must be linear in the random variables, as 2*P + 10 is", "loads", row, key)
            factors = form.coefficients | {_ONE: form.constant}
            if not all(map(math.isfinite, factors.values())):
                raise FieldError("is not a finite number", "loads", row, key)
            terms += [(load.node, axis, name, factor) for name, factor in factors.items() if factor]
            used.update(expression.names)
    return terms, used
