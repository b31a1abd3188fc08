"""Crude Monte Carlo: count the failures in a batch, and say what a count is worth."""

import math
from dataclasses import dataclass, field
from functools import reduce
from typing import Self, TypedDict

import numpy as np
from scipy import special

from hullsure.probability.sampler import Sampler
from hullsure.reliability.scores import FEW_FAILURES, UNDEFINED_SHARE
from hullsure.reliability.space import Space

# Samples at a time: long enough to hide the cost of a call, short enough to stay in the cache.
_BLOCK = 8192
# With few variables, the count's own calls take several blocks to hide.
_BLOCKS_AT_ONCE, _FEW_VARIABLES = 4, 16


class TallyData(TypedDict):
    """A Tally as plain data."""

    mode_failures: list[int]
    samples: int
    failures: int
    undefined: int
    undefined_at: dict[str, float]
    zeros: int


@dataclass
class Tally:
    """A count of crude samples. One that is undefined in a mode has failed, there and in the system."""

    mode_failures: list[int]
    samples: int = 0
    failures: int = 0
    # Samples that are NaN in any mode, and the inputs of the first.
    undefined: int = 0
    undefined_at: dict[str, float] = field(default_factory=dict)
    # Safe samples whose margin is exactly zero.
    zeros: int = 0

    @classmethod
    def from_data(cls, data: TallyData) -> Self:
        counts = data["mode_failures"], data["samples"], data["failures"]
        return cls(*counts, data["undefined"], data["undefined_at"], data["zeros"])

    @property
    def is_defined(self) -> bool:
        """Whether the undefined samples are too few to decide the estimate."""
        return self.undefined <= UNDEFINED_SHARE * self.failures

    def needed(self, target_cov: float | None, *, most: int) -> int:
        """How many samples the target is thought to need in all."""
        if target_cov is None or not self.failures:
            return most
        cov = coefficient_of_variation(self.failures, self.samples)
        factor = max((cov / target_cov) ** 2, FEW_FAILURES / self.failures)
        # A little extra, or every other round would end just short.
        return self.samples if factor <= 1 else math.ceil(min(most, 1.02 * factor * self.samples))

    def add(self, other: "Tally") -> None:
        self.mode_failures = [a + b for a, b in zip(self.mode_failures, other.mode_failures, strict=True)]
        self.samples += other.samples
        self.failures += other.failures
        self.undefined += other.undefined
        self.undefined_at = self.undefined_at or other.undefined_at
        self.zeros += other.zeros


def count_failures(space: Space, *, samples: int, sampler: Sampler) -> Tally:
    """Draw crude samples, and count those in which each mode and the system fail."""
    modes, names, joint = space.problem.modes, space.problem.names, space.problem.joint
    tally = Tally([0] * len(modes), samples)
    is_light = len(names) <= _FEW_VARIABLES and not space.problem.data.get("models")
    at_once = _BLOCK * (_BLOCKS_AT_ONCE if is_light else 1)
    buffer = np.empty((len(names), min(at_once, samples)))
    with np.errstate(all="ignore"):
        for start in range(0, samples, at_once):
            x = buffer[:, : samples - start]
            for first in range(0, x.shape[1], _BLOCK):
                joint.draw(sampler, x[:, first : first + _BLOCK])
            variables = space.with_models(dict(zip(names, x, strict=True)))
            margins = [mode(variables) for mode in modes]
            least = reduce(np.minimum, margins)
            # No system fails unless a mode does.
            suspects = np.flatnonzero(~(least > 0))
            if not suspects.size:
                continue
            suspect_margins = np.array([margin[suspects] for margin in margins])
            failed = ~(suspect_margins >= 0)
            system = space.problem.structure.margin(suspect_margins)
            undefined = suspects[np.isnan(system)]
            failures, zeros = int(np.count_nonzero(~(system >= 0))), int(np.count_nonzero(system == 0))
            inputs = dict(zip(names, x[:, undefined[0]].tolist(), strict=True)) if undefined.size else {}
            counts = np.count_nonzero(failed, axis=1).tolist()
            tally.add(Tally(counts, 0, failures, undefined.size, inputs, zeros))
    return tally


def confidence_interval(failures: int, samples: int) -> tuple[float, float]:
    """Clopper and Pearson's interval, which covers the probability at least 95% of the time.

    >>> [round(end, 4) for end in confidence_interval(0, 100)]  # 1 − 0.025^(1/100)
    [0.0, 0.0362]
    """
    low = special.betaincinv(failures, samples - failures + 1, 0.025) if failures else 0.0
    high = special.betaincinv(failures + 1, samples - failures, 0.975) if failures < samples else 1.0
    return float(low), float(high)


def coefficient_of_variation(failures: int, samples: int) -> float:
    """The standard error of a counted probability, as a share of it."""
    return math.sqrt((1 - failures / samples) / failures) if failures else math.inf
