"""Independent, unbiased scores of a probability, whose mean is the estimate and whose scatter its error.

Scores are in a unit near the probability, so that their squares have digits at any β.
"""

import math
from dataclasses import dataclass, field
from typing import Self, TypedDict

import numpy as np
from scipy import special

from hullsure.arrays import Floats

# The relative error that finding roots and rounding leave in scores that do not scatter at all.
_LEAST_COV = 1e-6
# With fewer failures than this, the COV is itself too uncertain to stop on.
FEW_FAILURES = 30
# One score's share of the squares beyond which sampling goes on, whatever the COV seems to be.
DOMINANT = 0.2
# Undefined samples count as failures. Beyond this share of the failures, they would be the answer.
UNDEFINED_SHARE = 0.01


class ScoresData(TypedDict):
    """Scores as plain data."""

    count: int
    hits: int
    total: float
    squares: float
    largest: float


class BatchData(TypedDict):
    """A Batch as plain data."""

    scores: ScoresData
    undefined_total: float
    undefined: int
    undefined_at: dict[str, float]
    heaviest: list[float]
    modes: list[ScoresData]


@dataclass
class Scores:
    """The sums from which the mean of some scores, and its error, are found."""

    count: int = 0
    # Scores above zero.
    hits: int = 0
    total: float = 0.0
    squares: float = 0.0
    largest: float = 0.0

    @classmethod
    def of(cls, scores: Floats, count: int) -> Self:
        """The sums of `count` scores. Those that are zero need not be in the array."""
        largest = float(scores.max(initial=0))
        return cls(count, int(np.count_nonzero(scores)), float(scores.sum()), float(scores @ scores), largest)

    def data(self) -> ScoresData:
        return {
            "count": self.count,
            "hits": self.hits,
            "total": self.total,
            "squares": self.squares,
            "largest": self.largest,
        }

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
        """Half the width of a 95% interval on the logarithm of the mean, which follows its skew."""
        freedom = max(min(self.count - 1, 2 / self.dominance), 1)
        return float(special.stdtrit(freedom, 0.975)) * self.cov

    def needed(self, target_cov: float | None, *, first: int, most: int) -> int:
        """How many scores the target is thought to need in all. It is not judged on fewer than `first`."""
        if target_cov is None:
            return most
        if self.count < first:
            return min(most, first)
        factor = max(
            (self.cov / target_cov) ** 2, FEW_FAILURES / max(self.hits, 1), self.dominance / DOMINANT
        )
        # A little extra, or every other round would end just short.
        return self.count if factor <= 1 else math.ceil(min(most, 1.05 * factor * self.count))


@dataclass
class Batch:
    """The scores of some samples, with what else they showed."""

    scores: Scores = field(default_factory=Scores)
    # The part of the scores' total that is owed to undefined samples, their number, and the first one.
    undefined_total: float = 0.0
    undefined: int = 0
    undefined_at: dict[str, float] = field(default_factory=dict)
    # The point with the largest score, and the scores of each mode, where the estimator has them.
    heaviest: list[float] = field(default_factory=list)
    modes: list[Scores] = field(default_factory=list)

    @classmethod
    def from_data(cls, data: BatchData) -> Self:
        return cls(
            Scores(**data["scores"]),
            data["undefined_total"],
            data["undefined"],
            data["undefined_at"],
            data["heaviest"],
            [Scores(**scores) for scores in data["modes"]],
        )

    def data(self) -> BatchData:
        return {
            "scores": self.scores.data(),
            "undefined_total": self.undefined_total,
            "undefined": self.undefined,
            "undefined_at": self.undefined_at,
            "heaviest": self.heaviest,
            "modes": [scores.data() for scores in self.modes],
        }

    @property
    def is_defined(self) -> bool:
        """Whether the undefined samples weigh too little to decide the estimate."""
        return self.undefined_total <= UNDEFINED_SHARE * self.scores.total

    def log_probability(self, log_unit: float) -> float:
        """The logarithm of the estimate, for scores in units of exp(`log_unit`)."""
        return min(math.log(self.scores.mean) + log_unit, 0.0)

    def interval(self, log_unit: float) -> tuple[float, float]:
        """The 95% interval of the estimate. It covers both readings of the undefined samples."""
        log_mean, width = self.log_probability(log_unit), self.scores.log_half_width()
        low = math.exp(log_mean - width) * (1 - self.undefined_total / self.scores.total)
        return low, math.exp(min(log_mean + width, 0.0))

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
