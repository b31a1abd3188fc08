"""Mixtures of Gaussians in standard normal space, from which importance samples are drawn."""

import math
from collections.abc import Sequence
from typing import NamedTuple, Self, TypedDict

import numpy as np

from hullsure.arrays import Floats
from hullsure.reliability.scores import log_sum

# Up to this many dimensions there are too few eigenvalues for their median to mean anything.
FEW_DIMENSIONS = 10
_MOST_DIMENSIONS_WITH_AXES = 400
# A fit that is a little too narrow costs far more than one that is a little too wide.
_WIDENING = 1.15
_NARROWEST = 1e-6


class Gaussian(NamedTuple):
    """A Gaussian whose standard deviation is `deviations` on orthonormal `axes`, and `spread` across them."""

    mean: Floats
    spread: float
    axes: Floats
    deviations: Floats

    @classmethod
    def round(cls, mean: Floats, spread: float = 1.0) -> Self:
        return cls(mean, spread, np.zeros((0, len(mean))), np.zeros(0))

    def widened(self) -> "Gaussian":
        """Nowhere narrower than the standard normal density, so that its weights have a finite variance."""
        return Gaussian(self.mean, max(self.spread, 1.0), self.axes, np.maximum(self.deviations, 1.0))

    def refitted(self, points: Floats, weights: Floats, effective: float) -> "Gaussian":
        """Fit to points worth `effective` independent ones, changing only what stands out from the noise."""
        dimension, weights = len(self.mean), weights / weights.sum()
        mean = points @ weights
        centred = (points - mean[:, None]) * np.sqrt(weights * effective / (effective - 1))
        variance = max(float(np.einsum("ij,ij->", centred, centred)) / dimension, _NARROWEST**2)
        if dimension > FEW_DIMENSIONS:
            mean = self.mean + _denoised(mean - self.mean, variance / effective)
        if effective < 3 * dimension or dimension > _MOST_DIMENSIONS_WITH_AXES:
            return self if len(self.axes) else Gaussian.round(mean, math.sqrt(variance))

        variances, axes = np.linalg.eigh(centred @ centred.T)
        distinct = np.ones(dimension, dtype=bool)
        if dimension > FEW_DIMENSIONS:
            # Marchenko and Pastur's range of the eigenvalues that chance gives.
            noise = (1.1 * math.sqrt(dimension) + 2) / math.sqrt(effective)
            distinct = np.abs(np.sqrt(np.abs(variances / np.median(variances))) - 1) > noise
        spread = math.sqrt(max(variances[~distinct].mean(), _NARROWEST**2)) if not distinct.all() else 1.0
        deviations = _WIDENING * np.sqrt(np.maximum(variances[distinct], _NARROWEST**2))
        return Gaussian(mean, spread, axes[:, distinct].T.astype(np.float64), deviations)


def _denoised(change: Floats, noise: float) -> Floats:
    """Keep the entries that are clearly not noise, and shrink the others as James and Stein do."""
    small = change**2 < 2 * math.log(len(change)) * noise + noise
    kept = 1 - np.count_nonzero(small) * noise / max(float(change[small] @ change[small]), 1e-300)
    return np.where(small, max(kept, 0.0) * change, change)


def log_ratios(parts: Sequence[Gaussian], u: Floats) -> Floats:
    """A row for each Gaussian: the logarithm of its density over the standard normal one."""
    means, spreads = np.array([part.mean for part in parts]), np.array([[part.spread] for part in parts])
    squares = np.einsum("ij,ij->j", u, u)
    distances = (squares - 2 * means @ u + (means * means).sum(axis=1, keepdims=True)) / spreads**2
    distances += 2 * len(u) * np.log(spreads)
    for row, (mean, spread, axes, deviations) in zip(distances, parts, strict=True):
        if len(axes):
            along = axes @ u - (axes @ mean)[:, None]
            row += (deviations**-2 - spread**-2) @ (along * along) + 2 * np.log(deviations / spread).sum()
    return np.asarray((squares - distances) / 2)


class MixtureData(TypedDict):
    """A Mixture as plain data. Each part has the fields of a Gaussian, in their order."""

    parts: list[tuple[list[float], float, list[list[float]], list[float]]]
    shares: list[float]


class Mixture(NamedTuple):
    """Gaussians, and the share of the samples that is drawn from each."""

    parts: Sequence[Gaussian]
    shares: Floats

    @classmethod
    def from_data(cls, data: MixtureData) -> Self:
        parts = [
            Gaussian(np.array(mean), spread, np.array(axes).reshape(-1, len(mean)), np.array(deviations))
            for mean, spread, axes, deviations in data["parts"]
        ]
        return cls(parts, np.array(data["shares"]))

    def data(self) -> MixtureData:
        parts = [(p.mean.tolist(), p.spread, p.axes.tolist(), p.deviations.tolist()) for p in self.parts]
        return {"parts": parts, "shares": self.shares.tolist()}

    def draw(self, rng: np.random.Generator, count: int) -> Floats:
        """Each part gets its share of the points, rounded at random. That only lowers the variance."""
        u = rng.standard_normal((len(self.parts[0].mean), count))
        ends = np.floor(np.cumsum(self.shares)[:-1] * count + rng.random()).astype(np.intp)
        for (mean, spread, axes, deviations), block in zip(
            self.parts, np.split(u, ends, axis=1), strict=True
        ):
            stretch = (axes.T * (deviations - spread)) @ (axes @ block) if len(axes) else 0.0
            block *= spread
            block += mean[:, None] + stretch
        return u

    def log_weights(self, u: Floats) -> Floats:
        """The standard normal density over the mixture's."""
        return -log_sum(log_ratios(self.parts, u) + np.log(self.shares)[:, None])
