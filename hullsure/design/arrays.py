"""Orthogonal arrays, and Taguchi's signal-to-noise ratios."""

import itertools
import math
from typing import Literal

import numpy as np

from hullsure.arrays import Floats, Indices

Aim = Literal["larger", "smaller", "nominal"]


def columns_of(runs: int, levels: int) -> int:
    return (runs - 1) // (levels - 1)


def fewest_runs(factors: int, levels: int) -> int:
    runs = levels
    while columns_of(runs, levels) < factors:
        runs *= levels
    return runs


def orthogonal_array(factors: int, levels: int, runs: int) -> Indices:
    """Rao and Hamming's, for a prime number of levels and a power of it: any two columns are balanced.

    With two levels and twice as many runs as factors, no main effect is mixed with a pair's interaction.

    >>> orthogonal_array(3, 2, 4).tolist()
    [[0, 0, 0], [0, 1, 1], [1, 0, 1], [1, 1, 0]]
    """
    rows = np.array(list(itertools.product(range(levels), repeat=round(math.log(runs, levels)))))
    # One of each line through the origin: those whose first entry that is not zero is 1.
    lines = [row for row in rows[::-1] if row.any() and row[row.nonzero()[0][0]] == 1]

    def order(line: Indices) -> tuple[bool, bool, int]:
        weight = int(np.count_nonzero(line))
        return (
            weight > 1,
            levels == 2 and weight % 2 == 0 and 2 * factors <= runs and factors > line.size + 1,
            -weight,
        )

    return np.asarray(rows @ np.array(sorted(lines, key=order)[:factors]).T % levels)


def signal_to_noise(values: Floats, aim: Aim) -> float:
    """In decibels. More is better, whatever the aim.

    >>> signal_to_noise(np.array([10.0, 10.0]), "larger")
    20.0
    """
    with np.errstate(divide="ignore", invalid="ignore"):
        if aim == "nominal":
            return float(10 * np.log10(values.mean() ** 2 / values.var(ddof=1)))
        if aim == "larger" and values.min() <= 0:
            # The formula would reward a large negative value.
            return -math.inf
        return float(-10 * np.log10(np.mean(values ** (-2.0 if aim == "larger" else 2.0))))
