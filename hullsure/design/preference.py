"""The designs that no other beats, and the choice among them. Every objective is to be small."""

from typing import NamedTuple

import numpy as np

from hullsure.arrays import Floats, Indices

# The mean consistency index of random judgements on 3 to 10 objectives (T. L. Saaty, 1980).
_RANDOM_INDEX = (0.58, 0.90, 1.12, 1.24, 1.32, 1.41, 1.45, 1.49)
MOST_OBJECTIVES = 2 + len(_RANDOM_INDEX)


def pareto_front(objectives: Floats) -> Indices:
    """The rows that no other row beats, in the order of their objectives.

    One row beats another if it is as good in every objective and better in one. Of twins, the first is kept.

    >>> pareto_front(np.array([[2, 2], [1, 3], [2, 3], [1, 3], [3, 1]])).tolist()
    [1, 0, 4]
    """
    kept: list[int] = []
    for row in np.lexsort(objectives.T[::-1]).tolist():
        if not (objectives[kept] <= objectives[row]).all(axis=1).any():
            kept.append(row)
    return np.array(kept, np.intp)


def distances(front: Floats, weights: Floats, *, goal: Floats | None, norm: float) -> Floats:
    """The weighted distance of each design on a front from the goal, or else from the best of each objective.

    Each objective counts in shares of its range on the front. With a norm of 1 and no goal, the nearest
    design has the best weighted sum.
    """
    spans = np.ptp(front, axis=0)
    gaps = np.abs(front - (front.min(axis=0) if goal is None else goal)) / np.where(spans > 0, spans, np.inf)
    return np.asarray(np.linalg.norm(gaps * weights / weights.sum(), norm, axis=1))


class Priorities(NamedTuple):
    """Weights that sum to one, and how far the comparisons behind them contradict one another."""

    weights: Floats
    consistency_ratio: float


def saaty_priorities(comparisons: Floats) -> Priorities:
    """Saaty's weights, from the leading eigenvector of a matrix of pairwise comparisons.

    Entry (i, j) says how many times as important objective i is as j.
    """
    values, vectors = np.linalg.eig(comparisons)
    leading, size = int(values.real.argmax()), len(comparisons)
    weights = np.abs(vectors[:, leading].real)
    index = max(float(values[leading].real) - size, 0) / max(size - 1, 1)
    return Priorities(weights / weights.sum(), round(index / _RANDOM_INDEX[size - 3], 9) if size > 2 else 0.0)
