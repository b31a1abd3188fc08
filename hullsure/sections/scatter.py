"""The scatter of sampled moments, in sums that add up over batches and do not grow with them."""

from typing import NamedTuple, Self, TypeAlias, TypedDict

import numpy as np

from hullsure.arrays import Floats
from hullsure.sections.records import Progress

QUANTILES = (0.001, 0.05, 0.5, 0.95, 0.999)
# Of the moment over its scale. The last class takes all above it.
_WIDTH, _CLASSES, _SHOWN = 0.001, 3000, 40
_CURVATURES = 20
# A tally's sums, the places of the classes that are not empty, and their counts. It arrives as a list.
PlainTally: TypeAlias = tuple[list[list[float]], list[int], list[int]]


class MomentScatter(TypedDict):
    """The statistics of the sampled moments at one curvature. Under two samples give none."""

    unsolved: int
    quantiles_knm: list[float]
    # The lower edge of each class, and its count.
    histogram: list[tuple[float, int]]
    mean_knm: float | None
    cov: float | None
    skewness: float | None


class SamplingGrid(NamedTuple):
    """The curvatures at which moments are sampled, and the scales of their classes in kN·m.

    There is one scale more than there are curvatures: the first is that of the ultimate moment.
    """

    curvatures: list[float]
    scales: list[float]


def sampling_grid(nominal: Progress) -> SamplingGrid:
    """Even curvatures along a section's nominal curve, each scaled by about its moment there."""
    solved = [
        (row["curvature_per_m"], row["moment_knm"]) for row in nominal["curve"] if row["moment_knm"] > 0
    ]
    curvatures, moments = np.transpose([(0, 0), *solved])
    chosen = np.linspace(0, curvatures[-1], _CURVATURES + 1)[1:]
    at_chosen = np.interp(chosen, curvatures, moments)
    scales = np.maximum(at_chosen, np.maximum.accumulate(at_chosen) / 2)
    return SamplingGrid(chosen.tolist(), [nominal["moment_knm"], *scales.tolist()])


class Tally(NamedTuple):
    """For each curvature: sums of the powers 0 to 3 of the ratio less one, and the classes' counts."""

    sums: Floats
    counts: Floats

    @classmethod
    def of(cls, ratios: Floats) -> Self:
        """The tally of moments over their scales, with a column for each curvature. NaN is not counted."""
        solved = ~np.isnan(ratios)
        excess = np.where(solved, ratios - 1, 0)
        sums = np.array([solved.sum(axis=0), *((excess**power).sum(axis=0) for power in (1, 2, 3))], float).T
        classes = np.clip((excess + 1) / _WIDTH, 0, _CLASSES - 1).astype(int)
        counts = [
            np.bincount(column[kept], minlength=_CLASSES)
            for column, kept in zip(classes.T, solved.T, strict=True)
        ]
        return cls(sums, np.array(counts, float))

    def plain(self) -> PlainTally:
        """The tally as a task sends it."""
        filled = np.flatnonzero(self.counts)
        return self.sums.tolist(), filled.tolist(), self.counts.ravel()[filled].astype(int).tolist()

    @classmethod
    def from_plain(cls, data: PlainTally) -> Self:
        """The tally that a task sent."""
        sums, filled, filled_counts = data
        counts = np.zeros((len(sums), _CLASSES))
        counts.ravel()[filled] = filled_counts
        return cls(np.array(sums), counts)

    def plus(self, other: "Tally") -> "Tally":
        """The tally of two batches together."""
        return Tally(self.sums + other.sums, self.counts + other.counts)

    def describe(self, row: int, scale: float, samples: int) -> MomentScatter:
        """The statistics at one curvature, whose moments were divided by `scale`."""
        (count, *powers), counts = self.sums[row].tolist(), self.counts[row]
        unsolved = samples - int(count)
        if count < 2:
            return MomentScatter(
                unsolved=unsolved, quantiles_knm=[], histogram=[], mean_knm=None, cov=None, skewness=None
            )
        first, second, third = (total / count for total in powers)
        variance = max(second - first**2, 0)
        filled = np.flatnonzero(counts)
        below = np.cumsum(counts)
        places = np.searchsorted(below, np.multiply(QUANTILES, count))
        quantiles = places + 1 - (below[places] - np.multiply(QUANTILES, count)) / counts[places]
        edges = np.arange(filled[0], filled[-1] + 1, (filled[-1] - filled[0]) // _SHOWN + 1)
        class_counts = np.add.reduceat(counts, edges).astype(int).tolist()
        third_central = third - 3 * first * variance - first**3
        return MomentScatter(
            unsolved=unsolved,
            quantiles_knm=(scale * _WIDTH * quantiles).tolist(),
            histogram=list(zip((scale * _WIDTH * edges).tolist(), class_counts, strict=True)),
            mean_knm=scale * (1 + first),
            cov=(variance * count / (count - 1)) ** 0.5 / (1 + first) if first > -1 else None,
            skewness=third_central / variance**1.5 if variance > 1e-14 else None,
        )
