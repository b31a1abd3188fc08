"""Orthogonal arrays, and Taguchi's signal-to-noise ratios."""

import itertools
import math
from collections.abc import Mapping
from typing import Literal

import numpy as np

from hullsure.arrays import Floats, Indices

Aim = Literal["larger", "smaller", "nominal"]


def columns_of(runs: int, levels: int) -> int:
    """The most factors that an orthogonal array of so many runs can hold."""
    return (runs - 1) // (levels - 1)


def fewest_runs(factors: int, levels: int) -> int:
    """The runs of the smallest orthogonal array that has a column for each factor."""
    runs = levels
    while columns_of(runs, levels) < factors:
        runs *= levels
    return runs


def orthogonal_array(factors: int, levels: int, runs: int) -> Indices:
    """Rao and Hamming's array, with a row for each run: any two of its columns are balanced.

    `levels` must be prime, and `runs` a power of it. With two levels and twice as many runs as factors,
    no main effect is mixed with a pair's interaction.

    >>> orthogonal_array(3, 2, 4).tolist()
    [[0, 0, 0], [0, 1, 1], [1, 0, 1], [1, 1, 0]]
    """
    rows = np.array(list(itertools.product(range(levels), repeat=round(math.log(runs, levels)))))
    # One of each line through the origin: those whose first entry that is not zero is 1.
    lines = [row for row in rows[::-1] if row.any() and row[row.nonzero()[0][0]] == 1]

    def order(line: Indices) -> tuple[bool, bool, int]:
        """The basic factors come first, and then their interactions from the highest order down."""
        weight = int(np.count_nonzero(line))
        # Columns of odd weight alone keep main effects apart from pairs, if there are enough of them.
        odd_only = levels == 2 and 2 * factors <= runs and factors > line.size + 1
        return weight > 1, odd_only and weight % 2 == 0, -weight

    return np.asarray(rows @ np.array(sorted(lines, key=order)[:factors]).T % levels)


def noise_factors(shares: Mapping[str, float]) -> list[dict[str, float]]:
    """The runs of Taguchi's outer array, in which each quantity moves down and up by its share.

    >>> noise_factors({"load": 0.25})
    [{'load': 0.75}, {'load': 1.0}, {'load': 1.25}]
    """
    rows = orthogonal_array(len(shares), 3, fewest_runs(len(shares), 3)).tolist()
    return [
        {name: 1 + (level - 1) * share for (name, share), level in zip(shares.items(), row, strict=True)}
        for row in rows
    ]


def signal_to_noise(values: Floats, aim: Aim) -> float:
    """Taguchi's signal-to-noise ratio of these values, in decibels. More is better, whatever the aim.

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
