"""How often each level is upcrossed in many conditions together (SSC-398, section 2.3.3, procedure B).

Conditions are counted by their standard deviation, and levels are taken, on lattices that are even in the
logarithm and the same for every task. Parts of a life therefore add up, in memory that does not grow.
"""

import math
from collections.abc import Iterable
from typing import NamedTuple, Self, TypeAlias

import numpy as np

from hullsure.arrays import Floats
from hullsure.sea.extremes import Hermite
from hullsure.sea.moments import ratio

# The step in the logarithm of the standard deviation. There is a level at every fifth node.
_STD_STEP = 0.004
_LEVEL_EVERY = 5
# Standard deviations and levels below this share of the greatest deviation are not told apart.
_DEPTH = math.ceil(math.log(1e4) / _STD_STEP)
# The levels of a Gaussian response, in standard deviations, at which a transform is tabulated.
_GAUSSIAN = np.linspace(0, 14, 1401)

PlainCounts: TypeAlias = tuple[int, list[float]]


class Counts(NamedTuple):
    """Counts on a lattice, from its node number `first` on."""

    first: int
    counts: Floats

    def plain(self) -> PlainCounts:
        """The counts as plain data."""
        return self.first, self.counts.tolist()

    @classmethod
    def from_plain(cls, plain: PlainCounts) -> Self:
        """The counts that `plain` gave."""
        first, counts = plain
        return cls(first, np.array(counts))

    @property
    def stds(self) -> Floats:
        """The standard deviation at each node, if these are counts of cycles."""
        return np.exp(_STD_STEP * (self.first + np.arange(len(self.counts))))

    @property
    def levels(self) -> Floats:
        """The level at each node, if these are counts of upcrossings."""
        return np.exp(_STD_STEP * _LEVEL_EVERY * (self.first + np.arange(len(self.counts))))


def cycles_by_std(stds: Floats, cycles: Floats) -> Counts | None:
    """Count the cycles of many conditions by their standard deviation, or return None if nothing responds.

    Each condition is shared between the two nodes around it.
    """
    if not (responds := (stds > 0) & (cycles > 0)).any():
        return None
    places = np.log(stds[responds]) / _STD_STEP
    first = math.floor(max(places.min(), places.max() - _DEPTH))
    places = np.maximum(places - first, 0)
    before = places.astype(np.intp)
    above = cycles[responds] * (places - before)
    size = before.max() + 2
    counts = np.bincount(before, cycles[responds] - above, size) + np.bincount(before + 1, above, size)
    return Counts(first, counts.astype(float))


def upcrossings(cycles: Counts, transform: Hermite | None = None) -> Counts:
    """How often these cycles upcross each level. `transform` makes the response non-linear.

    It is a convolution, since a cycle's share depends only on the level over the standard deviation.
    """
    reached = transform(_GAUSSIAN) if transform else _GAUSSIAN
    top = cycles.first + len(cycles.counts) - 1
    first = (top - _DEPTH) // _LEVEL_EVERY
    last = math.ceil((top + math.log(max(reached[-1], 1)) / _STD_STEP) / _LEVEL_EVERY) + 1
    ratios = np.exp(_STD_STEP * np.arange(first * _LEVEL_EVERY - top, last * _LEVEL_EVERY - cycles.first + 1))
    share = np.exp(-(np.interp(ratios, reached, _GAUSSIAN, right=np.inf) ** 2) / 2)
    windows = np.lib.stride_tricks.sliding_window_view(share, len(cycles.counts))[::_LEVEL_EVERY]
    return Counts(first, np.einsum("ij,j->i", windows, cycles.counts[::-1].copy()))


def total(parts: Iterable[Counts | None], *, levels: bool) -> Counts | None:
    """Add up counts of cycles, or with `levels` of upcrossings. The sum is None if all the parts are."""
    if not (counted := [part for part in parts if part]):
        return None
    first = min(part.first for part in counted)
    counts = np.zeros(max(part.first + len(part.counts) for part in counted) - first)
    for part in counted:
        start = part.first - first
        counts[start : start + len(part.counts)] += part.counts
        if levels:
            # Below its first level, a part is upcrossed as often as there.
            counts[:start] += part.counts[0]
    return Counts(first, counts)


def upcrossings_per_cycle(level: float, stds: Floats) -> Floats:
    """The share of a Gaussian response's cycles that upcross a level, at each standard deviation (Rice)."""
    return np.exp(-(np.minimum(ratio(np.array(level), stds), 30) ** 2) / 2)
