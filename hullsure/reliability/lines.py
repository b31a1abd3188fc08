"""Line sampling: the probability along each of many parallel lines is found exactly.

Along the direction in which only one variable changes, it is the conditional expectation of Chao and Ayyub.
"""

import numpy as np

from hullsure.arrays import Floats
from hullsure.probability.laws import normal_between
from hullsure.reliability._roots import crossings
from hullsure.reliability.scores import Batch, Scores
from hullsure.reliability.space import Space

_FAR = np.array([10.0, 12, 15, 20, 27, 37])
# Where the sign of the margin is looked at. A band of failure between two stations is not seen.
CLOSE_STATIONS = np.concatenate([-_FAR[::-1], np.arange(-8, 8.1, 0.5), _FAR]).tolist()
_BLOCK = 2**17


def sparse_stations(beta: float | None) -> list[float]:
    """A few stations, for lines on which a model must be run: around `beta`, if that is known."""
    return [-6.0, -3.0, 0.0, 3.0, 6.0] if beta is None else [beta - 4, beta - 1, beta + 1, beta + 4]


def sample_lines(
    space: Space,
    rng: np.random.Generator,
    *,
    count: int,
    direction: Floats,
    stations: Floats,
    antithetic: bool,
    unit: float,
) -> Batch:
    """Score `count` random lines along a direction, each by its probability of failure over `unit`.

    With `antithetic`, a score is the mean of a line and its mirror image, which are not independent.
    """
    batch, size = Batch(), max(_BLOCK // (space.dimension * len(stations)), 16)
    for start in range(0, count, size):
        u = rng.standard_normal((space.dimension, min(size, count - start)))
        u -= np.outer(direction, direction @ u)
        lines = np.hstack([u, -u]) if antithetic else u
        failed, undefined, depths = _failing_stretches(space, lines, direction, stations)
        scores = failed.reshape(-1, u.shape[1]).mean(axis=0) / unit
        block = Batch(Scores.of(scores, u.shape[1]))
        if undefined.any():
            line = int(undefined.argmax())
            station = np.where(depths[:, line] == -np.inf, np.abs(stations), np.inf).argmin()
            block.undefined_total = float(undefined.mean()) * u.shape[1] / unit
            block.undefined = int(np.count_nonzero(undefined))
            block.undefined_at = space.problem.values_at(lines[:, line] + stations[station] * direction)
        batch += block
    return batch


def _failing_stretches(
    space: Space, u: Floats, direction: Floats, stations: Floats
) -> tuple[Floats, Floats, Floats]:
    """Each line's probability of failure, the part of it that is undefined, and the depth at the stations."""
    depth, count = space.along(u, direction), u.shape[1]
    depths = depth(np.repeat(stations, count), np.tile(np.arange(count), len(stations))).reshape(-1, count)
    # Beyond the last stations, a line is taken to stay as it is.
    edges = np.concatenate([[-np.inf], stations, [np.inf]])
    before, after = np.vstack([depths[:1], depths]), np.vstack([depths, depths[-1:]])
    masses = normal_between(edges[:-1], edges[1:])[:, None] * ((before < 0) & (after < 0))

    stretch, line = np.nonzero((before < 0) != (after < 0))
    ends = np.array([edges[stretch], edges[stretch + 1]])
    values = np.array([before[stretch, line], after[stretch, line]])
    roots = crossings(lambda distance, chosen: depth(distance, line[chosen]), ends, values, tolerance=1e-7)
    masses[stretch, line] = np.where(
        values[0] < 0, normal_between(ends[0], roots), normal_between(roots, ends[1])
    )
    undefined = masses * (np.minimum(before, after) == -np.inf)
    return masses.sum(axis=0), undefined.sum(axis=0), depths
