"""Independent, unbiased scores of a probability, whose mean is the estimate and whose scatter its error.

Scores are in a unit near the probability, so that their squares have digits at any β.
"""

import math
from dataclasses import dataclass, field
from typing import Self

import numpy as np
from scipy import special

from hullsure.arrays import Floats

# The relative error that finding roots and rounding leave in scores that do not scatter at all.
_LEAST_COV = 1e-6


@dataclass
class Scores:
    count: int = 0
    # Scores above zero.
    hits: int = 0
    total: float = 0.0
    squares: float = 0.0
    largest: float = 0.0

    @classmethod
    def of(cls, scores: Floats, count: int) -> Self:
        """Scores of zero need not be among those given."""
        largest = float(scores.max(initial=0))
        return cls(count, int(np.count_nonzero(scores)), float(scores.sum()), float(scores @ scores), largest)

    def __add__(self, other: "Scores") -> "Scores":
        return Scores(
            self.count + other.count,
            self.hits + other.hits,
            self.total + other.total,
            self.squares + other.squares,
            max(self.largest, other.largest),
        )

    @property
    def mean(self) -> float:
        return self.total / self.count

    @property
    def cov(self) -> float:
        """The coefficient of variation of the mean."""
        if not self.squares or self.count < 2:
            return math.inf
        scatter = self.squares / self.total * self.count / self.total - 1
        return math.sqrt(max(scatter / (self.count - 1), _LEAST_COV**2))

    @property
    def dominance(self) -> float:
        """The largest score's share of the squares. Near 1, the scatter is only a guess."""
        return self.largest**2 / self.squares if self.squares else 1.0

    def log_half_width(self) -> float:
        """Of a 95% interval on the logarithm, which follows the skew of such means."""
        freedom = max(min(self.count - 1, 2 / self.dominance), 1)
        return float(special.stdtrit(freedom, 0.975)) * self.cov


@dataclass
class Batch:
    scores: Scores = field(default_factory=Scores)
    # The part of the scores' total that is owed to undefined samples, their number, and the first one.
    undefined_total: float = 0.0
    undefined: int = 0
    undefined_at: dict[str, float] = field(default_factory=dict)
    # The point with the largest score, and the scores of each mode, where the estimator has them.
    heaviest: list[float] = field(default_factory=list)
    modes: list[Scores] = field(default_factory=list)

    def __add__(self, other: "Batch") -> "Batch":
        return Batch(
            self.scores + other.scores,
            self.undefined_total + other.undefined_total,
            self.undefined + other.undefined,
            self.undefined_at or other.undefined_at,
            other.heaviest if other.scores.largest > self.scores.largest else self.heaviest,
            [a + b for a, b in zip(self.modes, other.modes, strict=True)] if self.modes else other.modes,
        )


def log_sum(logs: Floats) -> Floats:
    """ln Σ exp over the first axis, several times as fast as scipy's on small arrays."""
    top = logs.max(axis=0)
    return np.asarray(top + np.log(np.exp(logs - top).sum(axis=0)))
