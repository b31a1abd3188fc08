"""Which failures of its modes make a system fail."""

import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Self, TypedDict

import numpy as np

from hullsure.arrays import Floats

# A mode's position, and whether it has failed or survived.
State = tuple[int, bool]
# States that all hold.
Cut = Sequence[State]


class StructureData(TypedDict, total=False):
    """A Structure as plain data, which is empty for a series."""

    least_failed: int
    cuts: list[list[State]]


def opposite(margins: Floats) -> Floats:
    """The margins of survival: negative exactly where the margin is not, since a margin of zero is safe."""
    return np.where(margins == 0, -np.finfo(float).tiny, -margins)


@dataclass(frozen=True)
class Structure:
    """The system fails with any of its `cuts`, or without them when `least_failed` modes have failed."""

    modes: int
    least_failed: int = 1
    cuts: Sequence[Cut] = ()

    @classmethod
    def from_data(cls, modes: int, data: StructureData) -> Self:
        cuts = [[(mode, failed) for mode, failed in cut] for cut in data.get("cuts", ())]
        return cls(modes, data.get("least_failed", 1), cuts)

    @property
    def is_series(self) -> bool:
        return not self.cuts and self.least_failed == 1

    @property
    def is_parallel(self) -> bool:
        return not self.cuts and self.least_failed == self.modes > 1

    def margin(self, margins: Floats) -> Floats:
        """Below zero where the system fails, and NaN where any mode is. Each mode has a row."""
        if self.modes == 1:
            return np.asarray(margins[0])
        if self.is_series:
            return np.asarray(margins.min(axis=0))
        if self.cuts:
            by_cut = [
                [margins[m] if failed else opposite(margins[m]) for m, failed in cut] for cut in self.cuts
            ]
            least = np.min([np.max(states, axis=0) for states in by_cut], axis=0)
        else:
            least = np.partition(margins, self.least_failed - 1, axis=0)[self.least_failed - 1]
        return np.where(np.isnan(margins).any(axis=0), np.nan, least)

    def cut_count(self) -> int:
        return len(self.cuts) or math.comb(self.modes, self.least_failed)

    def cut_sets(self) -> list[Cut]:
        """The cuts as given, or every choice of `least_failed` modes."""
        chosen = itertools.combinations(range(self.modes), self.least_failed)
        return list(self.cuts) or [[(mode, True) for mode in modes] for modes in chosen]


def disjoint_outcomes(cuts: Sequence[Cut]) -> Iterator[tuple[Cut, bool]]:
    """Sets of states that exclude each other and cover all, each with whether the system has failed.

    >>> list(disjoint_outcomes([[(0, True)], [(1, True)]]))
    [([(0, True)], True), ([(0, False), (1, True)], True), ([(0, False), (1, False)], False)]
    """
    waiting: list[tuple[list[State], Sequence[Cut]]] = [([], cuts)]
    while waiting:
        known, open_cuts = waiting.pop()
        if not open_cuts or not all(open_cuts):
            yield known, bool(open_cuts)
            continue
        mode, wanted = open_cuts[0][0]
        for failed in (not wanted, wanted):
            possible = (cut for cut in open_cuts if (mode, not failed) not in cut)
            waiting.append(([*known, (mode, failed)], [[s for s in cut if s[0] != mode] for cut in possible]))
