"""A frame as plain numbers, the form in which it travels to workers."""

from collections.abc import Sequence
from typing import Literal, TypedDict

from hullsure.probability._joint import LawData, Pair
from hullsure.probability._wide import Group

Interaction = Literal["linear", "parabolic", "cosine"]
# The chords that stand for a curved interaction lie within 0.12% of the plastic moment inside it.
CHORDS = 16
# A variable, and the factor that makes a strength of it.
Capacity = tuple[int, float]


class MemberData(TypedDict):
    ends: Sequence[int]
    # EA and EI.
    axial: float
    bending: float
    pinned: Sequence[bool]
    bar: bool
    # A bar's strengths in tension and compression; a beam's plastic moments at its start, span and end.
    capacities: Sequence[Capacity]
    # The plastic moment that a unit of tension, and one of compression, uses up. None in bending alone.
    levers: Sequence[float] | None
    interaction: Interaction
    # The share of its strength that it keeps once it has reached it: 1 if ductile, 0 if brittle.
    residual: float
    # The share of its strength and stiffness that damage has left.
    remaining: float


class LoadingData(TypedDict):
    # Degree of freedom, variable and coefficient.
    nodal: Sequence[tuple[int, int, float]]
    # Member, part, variable and coefficient. The parts are the loads per length along the member at its
    # start and end, and then those towards its left.
    spread: Sequence[tuple[int, int, int, float]]


class FrameData(TypedDict):
    nodes: Sequence[Sequence[float]]
    # Degree of freedom and stiffness, which is infinite where it is held.
    supports: Sequence[tuple[int, float]]
    members: Sequence[MemberData]
    # The parts between which a hinge can form in a span that carries a spread load.
    divisions: int
    cases: Sequence[LoadingData]
    # The variables that the loads name come first, and this is their number.
    loading: int
    laws: Sequence[LawData]
    pairs: Sequence[Pair]
    groups: Sequence[Group]
    # The values at which load factors are taken.
    nominal: Sequence[float]


def loaded_spans(data: FrameData) -> set[int]:
    """The beams that some load bends between their ends."""
    across = {member for case in data["cases"] for member, part, _, _ in case["spread"] if part >= 2}
    return {member for member in across if not data["members"][member]["bar"]}


def is_ductile(data: FrameData) -> bool:
    return all(member["residual"] == 1 or not member["remaining"] for member in data["members"])


def damaged(data: FrameData, members: Sequence[int], remaining: float) -> FrameData:
    """The loads on a member that is lost pass to its nodes."""
    changed = list(data["members"])
    for member in members:
        changed[member] = changed[member] | {"remaining": remaining}
    return data | {"members": changed}
