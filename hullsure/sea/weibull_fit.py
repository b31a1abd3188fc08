"""The three-parameter Weibull distribution of significant wave height (SSC-398, eq. 2.3.24-25)."""

import math
from typing import NamedTuple

import numpy as np

from hullsure.arrays import Floats

FEWEST_CLASSES = 4


class HeightDistribution(NamedTuple):
    """Weibull's distribution of Hs: P(Hs > h) = exp(−((h − location)/scale)^shape).

    One that was fitted to observations also says how well it fits them.
    """

    scale_m: float
    shape: float
    location_m: float
    # Above this height the distribution is an extrapolation.
    observed_to_m: float
    # Of ln(−ln(1 − F)) about the fitted line.
    standard_error: float | None = None
    r_squared: float | None = None
    points: int | None = None
    # The fitted less the observed height, at the highest point of the fit.
    tail_error_m: float | None = None

    def exceedance(self, heights_m: Floats) -> Floats:
        """The share of sea states that are higher than each of these heights."""
        return np.exp(-((np.maximum(heights_m - self.location_m, 0) / self.scale_m) ** self.shape))

    def height_m(self, exceedance: float) -> float:
        """The height that this share of sea states exceeds."""
        return float(self.location_m + self.scale_m * (-math.log(exceedance)) ** (1 / self.shape))


def fit_heights(upper_edges_m: Floats, counts: Floats) -> HeightDistribution | None:
    """Fit Weibull's distribution to a histogram of heights, or return None if its classes are too few.

    The fit is by least squares on Weibull paper, at the location of least error.
    """
    above = np.append(np.cumsum(counts[::-1])[-2::-1], 0)
    used = (above > 0) & (np.cumsum(counts) > 0)
    if np.count_nonzero(counts[used]) < FEWEST_CLASSES:
        return None
    edges, y = upper_edges_m[used], np.log(-np.log(np.minimum(above[used] / counts.sum(), 1 - 1e-15)))
    centred, (low, high) = y - y.mean(), (0.0, 0.999 * edges[0])
    # The error may have two minima, so a grid is narrowed in on the least.
    for _ in range(4):
        locations = np.linspace(low, high, 101)
        x = np.log(edges - locations[:, None])
        offsets = x - x.mean(axis=1, keepdims=True)
        slopes = offsets @ centred / (offsets**2).sum(axis=1)
        squares = ((centred - slopes[:, None] * offsets) ** 2).sum(axis=1)
        best = int(squares.argmin())
        low, high = locations[max(best - 1, 0)], locations[min(best + 1, 100)]
    shape, location_m = float(slopes[best]), float(locations[best])
    scale_m = math.exp(x[best].mean() - y.mean() / shape)
    return HeightDistribution(
        scale_m,
        shape,
        location_m,
        observed_to_m=float(upper_edges_m[counts > 0][-1]),
        standard_error=math.sqrt(squares[best] / (len(y) - 2)),
        r_squared=float(1 - squares[best] / (centred @ centred)),
        points=len(y),
        tail_error_m=float(location_m + scale_m * math.exp(y[-1] / shape) - edges[-1]),
    )
