"""Failure paths as parallel systems of their stages' margins (Pu, 1995, sections 2.3.4 and 2.3.5)."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import special

from hullsure.arrays import Flags, Floats, Indices
from hullsure.frames.frame import Frame, Planes
from hullsure.probability.polytope import all_fail
from hullsure.probability.sampler import Sampler
from hullsure.reliability.bounds import union_bounds
from hullsure.reliability.series import SeriesSystem

# A load case and a sequence of hinges.
Path = tuple[int, Sequence[int]]

# Short paths are integrated finely enough to tell the orders of their hinges apart.
_SHORT, _FINE, _COARSE = 5, 2e-4, 2e-2
# A stage this far into failure changes nothing.
_CERTAIN = -8.0
_LEAST_POINTS, _MOST_POINTS, _MOST_PRODUCTS = 300, 60_000, 2 * 10**9


class PathEvent(NamedTuple):
    """The event that every hinge of a path forms."""

    beta: float
    # The mean point of the event. Its direction is the α of the equivalent margin.
    mean: Floats

    @property
    def alpha(self) -> Floats:
        """The direction cosines of the path's equivalent linear margin."""
        length = float(np.linalg.norm(self.mean))
        return self.mean / length if length else self.mean


def stage_margins(frame: Frame, case: int, hinges: Sequence[int]) -> Floats:
    """The margin against each hinge of a path, while those before it have formed, by rank-one updates."""
    facets, path = frame.facets, np.array(hinges)
    members = facets.member[path]
    failed_before = np.tril(members[:, None] == members, -1).any(axis=1)
    locks, residual = facets.locks[path], facets.residual[members]
    rows = np.column_stack([path, locks])
    shares = np.column_stack([np.where(failed_before, residual, 1.0), residual[:, None] + 0 * locks])
    margins = frame.margins(case, rows, shares).reshape(rows.size, -1)
    relief = frame.relief[rows.ravel()]
    coupling, step = relief @ relief.T, rows.shape[1]
    least = 1e-13 * np.diag(coupling)
    for row in range(rows.size - step):
        if row % step and coupling[row, row] > least[row]:
            passed = coupling[row + 1 :, row, None] / coupling[row, row]
            margins[row + 1 :] -= passed * margins[row]
            coupling[row + 1 :, row + 1 :] -= passed * coupling[row, row + 1 :]
    of_hinges = margins[::step]
    # What rounding leaves of a term would be listed, and could pass for a load.
    sizes = np.abs(of_hinges) * frame.typical
    return np.where(sizes > 1e-10 * sizes.max(axis=1, keepdims=True), of_hinges, 0.0)


def path_event(stages: Planes, count: int) -> PathEvent:
    """The event that the first `count` hinges of a path all form."""
    betas, alphas = stages.betas[:count], stages.alphas[:count]
    nowhere = np.zeros(alphas.shape[1])
    if betas.max() == math.inf:
        return PathEvent(math.inf, nowhere)
    if betas.max() < _CERTAIN:
        return PathEvent(float(betas.max()), nowhere)
    open_ = betas >= _CERTAIN
    event = all_fail(betas[open_], alphas[open_], tolerance=_FINE if count <= _SHORT else _COARSE)
    return PathEvent(-float(special.ndtri_exp(min(event.log_probability, 0))), event.mean)


class PathSet:
    """The margins of many paths together."""

    def __init__(self, frame: Frame, paths: Sequence[Path]) -> None:
        self.stages = [stage_margins(frame, case, hinges) for case, hinges in paths]
        self.margins = np.vstack([np.zeros((0, frame.variables)), *self.stages])
        self._starts = np.cumsum([0, *map(len, self.stages)])[:-1]

    def taken(self, values: Floats) -> Flags:
        """Whether each path is taken: a row for each, and a column for each of the variables' values."""
        if not (self.stages and values.size):
            return np.zeros((len(self.stages), values.shape[1]), dtype=bool)
        return np.asarray(np.maximum.reduceat(self.margins @ values, self._starts) < 0)


def path_system(
    frame: Frame, paths: Sequence[Path], *, singles: Floats, means: Floats, groups: Indices
) -> tuple[SeriesSystem, Floats]:
    """The union of paths, likeliest first, and that of each group of them.

    Equivalent margins overstate how much paths overlap: the union of the twelve pairs of four brittle bars
    comes out 28% low. So points are drawn on each path, around its equivalent margin's, and show which
    others are taken there. Each path then counts for its share, as with Karp and Luby (1983).
    """
    every, rng = PathSet(frame, paths), Sampler(0).rng
    total = min(_MOST_POINTS, _MOST_PRODUCTS // every.margins.size)
    counts = np.maximum(total * singles / singles.sum(), _LEAST_POINTS).astype(int).tolist()
    # Each path's share of its own probability, in the union and in its group; and P(path j | path i).
    in_union, in_group = np.ones(len(paths)), np.ones(len(paths))
    conditional = np.zeros((len(paths), len(paths)))
    for row, (mean, count) in enumerate(zip(means, counts, strict=True) if len(paths) > 1 else ()):
        u = mean[:, None] + rng.standard_normal((frame.variables, count))
        values = frame.joint.values(u)
        if (inside := (every.stages[row] @ values < 0).all(axis=0)).any():
            taken, logs = every.taken(values[:, inside]), -mean @ u[:, inside]
            taken[row] = True
            weights = np.exp(logs - special.logsumexp(logs))
            in_union[row] = weights @ (1 / taken.sum(axis=0))
            in_group[row] = weights @ (1 / taken[groups == groups[row]].sum(axis=0))
            conditional[row] = taken @ weights
    narrow, simple = union_bounds(
        singles, np.tril(singles[:, None] * conditional, -1), positively_related=False
    )
    probability = float(np.clip(singles @ in_union, *narrow))
    largest = np.zeros(groups.max() + 1)
    np.maximum.at(largest, groups, singles)
    merged = np.clip(np.bincount(groups, singles * in_group).astype(float), largest, 1)
    return SeriesSystem(probability, narrow, simple, 1 / math.sqrt(sum(counts))), merged
