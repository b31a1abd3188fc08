"""The scatter of sampled moments, in sums that add up over batches and do not grow with them."""

from typing import Any, NamedTuple, Self

import numpy as np

from hullsure.arrays import Floats

QUANTILES = (0.001, 0.05, 0.5, 0.95, 0.999)
# Of the moment over its scale. The last class takes all above it.
_WIDTH, _CLASSES, _SHOWN = 0.001, 3000, 40


class Tally(NamedTuple):
    """For each curvature: sums of the powers 0 to 3 of the ratio less one, and the classes' counts."""

    sums: Floats
    counts: Floats

    @classmethod
    def of(cls, ratios: Floats) -> Self:
        """A column for each curvature. NaN is not counted."""
        solved = ~np.isnan(ratios)
        excess = np.where(solved, ratios - 1, 0)
        sums = np.array([solved.sum(axis=0), *((excess**power).sum(axis=0) for power in (1, 2, 3))], float).T
        classes = np.clip((excess + 1) / _WIDTH, 0, _CLASSES - 1).astype(int)
        counts = [
            np.bincount(own[kept], minlength=_CLASSES) for own, kept in zip(classes.T, solved.T, strict=True)
        ]
        return cls(sums, np.array(counts, float))

    def plain(self) -> list[Any]:
        filled = np.flatnonzero(self.counts)
        return [self.sums.tolist(), filled.tolist(), self.counts.ravel()[filled].astype(int).tolist()]

    @classmethod
    def from_plain(cls, data: list[Any]) -> Self:
        counts = np.zeros((len(data[0]), _CLASSES))
        counts.ravel()[data[1]] = data[2]
        return cls(np.array(data[0]), counts)

    def plus(self, other: "Tally") -> "Tally":
        return Tally(self.sums + other.sums, self.counts + other.counts)

    def describe(self, row: int, scale: float, samples: int) -> dict[str, Any]:
        (count, *powers), counts = self.sums[row].tolist(), self.counts[row]
        found: dict[str, Any] = {"unsolved": samples - int(count), "quantiles_knm": [], "histogram": []}
        if count < 2:
            return found | dict.fromkeys(("mean_knm", "cov", "skewness"))
        first, second, third = (each / count for each in powers)
        variance = max(second - first**2, 0)
        filled = np.flatnonzero(counts)
        below = np.cumsum(counts)
        places = np.searchsorted(below, np.multiply(QUANTILES, count))
        quantiles = places + 1 - (below[places] - np.multiply(QUANTILES, count)) / counts[places]
        edges = np.arange(filled[0], filled[-1] + 1, (filled[-1] - filled[0]) // _SHOWN + 1)
        return found | {
            "mean_knm": scale * (1 + first),
            "cov": (variance * count / (count - 1)) ** 0.5 / (1 + first) if first > -1 else None,
            "skewness": (third - 3 * first * variance - first**3) / variance**1.5
            if variance > 1e-14
            else None,
            "quantiles_knm": (scale * _WIDTH * quantiles).tolist(),
            "histogram": list(
                zip(
                    (scale * _WIDTH * edges).tolist(),
                    np.add.reduceat(counts, edges).astype(int).tolist(),
                    strict=True,
                )
            ),
        }
