"""A frame as plain numbers, the form in which it travels to workers."""

from collections.abc import Sequence
from typing import Literal, NotRequired, TypedDict

from hullsure.probability.joint import LawData, Pair, law_data
from hullsure.probability.laws import Constant
from hullsure.probability.wide import Group

Interaction = Literal["linear", "parabolic", "cosine"]
# The chords that stand for a curved interaction lie within 0.12% of the plastic moment inside it.
CHORDS = 16
# A variable, and the factor that makes a strength of it.
Capacity = tuple[int, float]
# Each member that works in a sway mode, with the share of the frame's buckling load that is used by a unit
# of its mean compression, and of its length times its axial load at each end.
SwayMode = Sequence[tuple[int, Sequence[float]]]


class Shear(TypedDict):
    """The shear strength of a beam, as the model counts it."""

    # The shear forces at which it fails, at its start, span and end.
    capacities: Sequence[Capacity]
    # The share of the strength that scatters with the yield stress.
    scatter: float
    # The share of the plastic moment that full shear takes away; 0 if the two do not interact.
    web_share: float


class Strut(TypedDict):
    """The strength in compression of a member that buckles before it yields."""

    # The force at which the member buckles, at its mean yield stress.
    strength: float
    # The share of that which scatters with the yield stress, and the share under its own force and moment.
    axial_scatter: float
    scatter: float


class Sway(TypedDict):
    """A member that resists sway, or bows in a mode, loses `share` of its strength at the buckling load."""

    mode: int
    share: float
    # Where its yield curve is made linear: its axial force over Mp, and the share of Mp that sway takes.
    axial_at_failure: float
    sway_at_failure: float
    # Whether it resists by its axial force, which sway then amplifies too.
    braces: bool


class Web(TypedDict):
    """The shear strength of a beam, as its section gives it."""

    # The shear forces at which it yields, at the beam's start, span and end.
    capacities: Sequence[Capacity]
    # The share of those that is left if it buckles, and whether its stiffeners are given.
    buckling: float
    stiffened: bool
    # Its share of the plastic moment.
    share: float


class MemberTraits(TypedDict):
    """What a job says of a member, whether or not its hinges use it. Strengths are means; None is unknown."""

    squash: float | None
    plastic_moment: float | None
    levers: Sequence[float] | None
    # EI.
    rigidity: float | None
    # A low value of its strength, over the mean.
    low_strength: float
    # Whether the job says how it buckles; and the elastic critical force which that means, unless it is
    # already in the member's capacities or levers.
    stated: bool
    stated_critical: float | None
    web: Web | None


class MemberData(TypedDict):
    """One member of the model: its nodes, its stiffness, and the ways in which it fails."""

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
    # Whether the levers only cap the axial force, and leave the plastic moment whole.
    capped: NotRequired[bool]
    # The senses, 1 for tension and −1 for compression, in which its failure lets the frame buckle.
    vital: NotRequired[Sequence[int]]
    shear: NotRequired[Shear | None]
    strut: NotRequired[Strut | None]
    sway: NotRequired[Sway | None]


class LoadingData(TypedDict):
    """One load case, as coefficients on the variables."""

    # Degree of freedom, variable and coefficient.
    nodal: Sequence[tuple[int, int, float]]
    # Member, part, variable and coefficient. The parts are the loads per length along the member at its
    # start and end, and then those towards its left.
    spread: Sequence[tuple[int, int, int, float]]


class FrameData(TypedDict):
    """A frame with its load cases and its random variables, all by number."""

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
    means: Sequence[float]
    # A model with shear or buckling has this key, and a last variable that is always 1.
    sways: NotRequired[Sequence[SwayMode]]


def loaded_spans(data: FrameData, case: int | None = None) -> set[int]:
    """The beams that a load bends between their ends, in one load case or in any."""
    cases = data["cases"] if case is None else [data["cases"][case]]
    across = {member for loads in cases for member, part, _, _ in loads["spread"] if part >= 2}
    return {member for member in across if not data["members"][member]["bar"]}


def facet_estimate(data: FrameData) -> int:
    """About the number of a frame's conditions of yield, before shear and buckling are added."""
    spans, count = loaded_spans(data), 0
    for row, member in enumerate(data["members"]):
        sides = 2
        if member["levers"]:
            sides = 4 if member["interaction"] == "linear" else 4 * CHORDS
        if member["bar"]:
            count += sides
        else:
            count += sides * (data["divisions"] + 1 if row in spans else 2)
    return count


def indeterminacy(data: FrameData, *, turning_nodes: int) -> int:
    """The degree of static indeterminacy of a stable frame, in which this many nodes can take a moment."""
    forces = sum(3 - sum(member["pinned"]) for member in data["members"])
    return forces + len(data["supports"]) - 2 * len(data["nodes"]) - turning_nodes


def interacts(member: MemberData) -> bool:
    """Whether a beam can yield under anything but a moment alone, or a bar feels sway."""
    extras = member["levers"] or member.get("shear") or member.get("strut")
    return bool(member.get("sway") or (extras and not member["bar"]))


def with_model(data: FrameData, members: Sequence[MemberData], sways: Sequence[SwayMode]) -> FrameData:
    """The frame with these members. Strengths that do not scatter multiply a further variable, which is 1."""
    if not any(member.get(key) for member in members for key in ("shear", "strut", "sway")):
        return data | {"members": members}
    return data | {
        "members": members,
        "sways": sways,
        "laws": [*data["laws"], law_data(Constant(1.0))],
        "nominal": [*data["nominal"], 1.0],
        "means": [*data["means"], 1.0],
    }


def is_ductile(data: FrameData) -> bool:
    """Whether every member that is left keeps its strength once it has reached it."""
    return all(member["residual"] == 1 or not member["remaining"] for member in data["members"])


def damaged(data: FrameData, members: Sequence[int], remaining: float) -> FrameData:
    """The frame with a share of these members `remaining`. The loads on a lost one pass to its nodes."""
    changed = list(data["members"])
    for member in members:
        changed[member] = changed[member] | {"remaining": remaining}
    return data | {"members": changed}
