"""The records of β-unzipping: its branches, the paths that end in collapse, and what was pruned."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, TypedDict

from hullsure.arrays import Floats
from hullsure.frames.mechanisms import Mechanism

# Why a branch is pruned: it lies outside Δβ, it is too unlikely, or the search's budget has no room for it.
CAUSES = ("window", "discarded", "budget")


class Branch(NamedTuple):
    """A sequence of hinges that has not yet made a mechanism."""

    hinges: Sequence[int]
    # The likeliest point of the branch without its last hinge; empty for the intact frame.
    start: Sequence[float]


class ChildBranch(NamedTuple):
    """A branch with one further hinge, which may be followed at the next level."""

    path_beta: float
    hinge_beta: float
    # Its branch's place in the bundle.
    parent: int
    hinge: int
    # That of the branch and the hinge together, which the path's cannot much exceed.
    probability: float


class Ending(NamedTuple):
    """A path whose last hinge makes a mechanism."""

    probability: float
    case: int
    hinges: Sequence[int]
    # The hinges that move, or that the frame has lost.
    moving: Sequence[int]


class Window(NamedTuple):
    """Which further hinges are kept: those within `delta_beta` of the likeliest to follow their branch."""

    delta_beta: float
    # Less likely branches are discarded.
    least_probability: float
    # The most child branches, and the most endings, that a bundle returns.
    children: int
    endings: int


# Those records as they arrive from a task or at one, without the names of their fields.
BranchRow = tuple[Sequence[int], Sequence[float]]
ChildBranchRow = tuple[float, float, int, int, float]
EndingRow = tuple[float, int, Sequence[int], Sequence[int]]
WindowRow = tuple[float, float, int, int]


class PrunedData(TypedDict):
    """The fields of `Pruned`, as plain data."""

    branches: int
    probability: float
    likeliest: float


@dataclass
class Pruned:
    """Branches that were not followed: their number, the sum of their probabilities, and the greatest."""

    branches: int = 0
    probability: float = 0.0
    likeliest: float = 0.0

    def add(self, probabilities: Floats) -> None:
        self.merge(
            Pruned(probabilities.size, float(probabilities.sum()), float(probabilities.max(initial=0)))
        )

    def merge(self, other: "Pruned") -> None:
        self.branches += other.branches
        self.probability += other.probability
        self.likeliest = max(self.likeliest, other.likeliest)

    def data(self) -> PrunedData:
        return PrunedData(branches=self.branches, probability=self.probability, likeliest=self.likeliest)


@dataclass
class Expansion:
    """What follows from a bundle of branches at one level."""

    # The likeliest point of each branch, in standard normal space.
    points: list[list[float]] = field(default_factory=list)
    children: list[ChildBranch] = field(default_factory=list)
    endings: list[Ending] = field(default_factory=list)
    # Those of a plain, ductile frame, with the hinges that must turn the other way reversed.
    mechanisms: list[Mechanism] = field(default_factory=list)
    # For other ductile frames: the hinges of each such mechanism, and a point at which to seek its true form.
    leads: list[tuple[list[int], list[float]]] = field(default_factory=list)
    pruned: dict[str, Pruned] = field(default_factory=lambda: {cause: Pruned() for cause in CAUSES})


def likeliest_first(ending: Ending) -> tuple[float, int, Sequence[int]]:
    """The key that sorts paths by falling probability."""
    # Rounded, so that ties are not broken by the last bits.
    return -float(f"{ending.probability:.8e}"), ending.case, ending.hinges
