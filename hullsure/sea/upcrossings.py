"""How often each level is upcrossed in many conditions together (SSC-398, section 2.3.3, procedure B).

Conditions are counted by their standard deviation, and levels are taken, on lattices that are even in the
logarithm and the same for every task. Parts of a life therefore add up, in memory that does not grow.
"""

import math
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple, Self

import numpy as np

from hullsure.arrays import Floats
from hullsure.sea.extremes import Hermite

_STD_STEP = 0.004
_LEVEL_EVERY = 5
# Standard deviations and levels below this share of the greatest deviation are not told apart.
_DEPTH = math.ceil(math.log(1e4) / _STD_STEP)
_GAUSSIAN = np.linspace(0, 14, 1401)


class Counts(NamedTuple):
    """Counts on a lattice, from its node number `first` on."""

    first: int
    counts: Floats

    def plain(self) -> list[Any]:
        return [self.first, self.counts.tolist()]

    @classmethod
    def from_plain(cls, data: Sequence[Any]) -> Self:
        return cls(data[0], np.array(data[1]))

    @property
    def stds(self) -> Floats:
        return np.exp(_STD_STEP * (self.first + np.arange(len(self.counts))))

    @property
    def levels(self) -> Floats:
        return np.exp(_STD_STEP * _LEVEL_EVERY * (self.first + np.arange(len(self.counts))))


def cycles_by_std(stds: Floats, cycles: Floats) -> Counts | None:
    """Each condition is shared between the two nodes around it. None if nothing responds."""
    if not (live := (stds > 0) & (cycles > 0)).any():
        return None
    places = np.log(stds[live]) / _STD_STEP
    first = math.floor(max(places.min(), places.max() - _DEPTH))
    places = np.maximum(places - first, 0)
    before = places.astype(np.intp)
    above = cycles[live] * (places - before)
    size = before.max() + 2
    counts = np.bincount(before, cycles[live] - above, size) + np.bincount(before + 1, above, size)
    return Counts(first, counts.astype(float))


def upcrossings(cycles: Counts, transform: Hermite | None = None) -> Counts:
    """The count at each level: a convolution, since it depends only on the level over the deviation."""
    reached = transform(_GAUSSIAN) if transform else _GAUSSIAN
    top = cycles.first + len(cycles.counts) - 1
    first = (top - _DEPTH) // _LEVEL_EVERY
    last = math.ceil((top + math.log(max(reached[-1], 1)) / _STD_STEP) / _LEVEL_EVERY) + 1
    ratios = np.exp(_STD_STEP * np.arange(first * _LEVEL_EVERY - top, last * _LEVEL_EVERY - cycles.first + 1))
    share = np.exp(-(np.interp(ratios, reached, _GAUSSIAN, right=np.inf) ** 2) / 2)
    windows = np.lib.stride_tricks.sliding_window_view(share, len(cycles.counts))[::_LEVEL_EVERY]
    return Counts(first, np.einsum("ij,j->i", windows, cycles.counts[::-1].copy()))


def total(parts: Iterable[Counts | None], *, levels: bool) -> Counts | None:
    """Below its first level, a part is upcrossed as often as there."""
    if not (found := [part for part in parts if part]):
        return None
    first = min(part.first for part in found)
    counts = np.zeros(max(part.first + len(part.counts) for part in found) - first)
    for part in found:
        start = part.first - first
        counts[start : start + len(part.counts)] += part.counts
        counts[:start] += part.counts[0] * levels
    return Counts(first, counts)
