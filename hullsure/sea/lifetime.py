"""The greatest value in a life, from the expected number of upcrossings of each level."""

import math
from collections.abc import Iterable, Sequence
from typing import Literal, NamedTuple, Self, TypeAlias, TypedDict

import numpy as np

from hullsure.arrays import Floats

# Gumbel's reduced variate, −ln(upcrossings): all that has any weight, and where a design point can be.
_EVERYWHERE, _TAIL = np.linspace(-3.5, 25, 571), np.linspace(-0.5, 9, 39)
# A still-water load, in standard deviations from its mean.
_STILL_WATER = np.linspace(-8, 8, 321)

# How loading conditions combine: a ship sails in each of them in turn, or keeps to one all its life.
CombinationRule: TypeAlias = Literal["product", "weighted"]


class FittedGumbel(TypedDict):
    """Gumbel's distribution, written as a variable of a `reliability` job."""

    dist: Literal["gumbel"]
    location: float
    scale: float


class ExtremeStatistics(TypedDict):
    """The greatest value in a life, in the unit of the response."""

    most_probable: float
    median: float
    mean: float
    std: float
    # Fitted to the upper tail.
    distribution: FittedGumbel
    # The greatest error of that fit, as a share of the highest level in it.
    distribution_error: float


class PeakWeibull(TypedDict):
    """Weibull's distribution of single peaks."""

    shape: float
    scale: float


class Lifetime(NamedTuple):
    """The distribution of the greatest value in a life: P(greatest ≤ level) = exp(−upcrossings)."""

    # From the lowest up.
    levels: Floats
    log_upcrossings: Floats

    @classmethod
    def of(cls, levels: Floats, upcrossings: Floats) -> Self:
        """The lifetime in which each of these rising levels is upcrossed so many times."""
        falling = np.minimum.accumulate(np.maximum(upcrossings, 1e-300))
        return cls(levels, np.log(falling))

    def level(self, upcrossings: Floats | float) -> Floats:
        """The level that is upcrossed so many times in the life."""
        return np.asarray(np.interp(-np.log(upcrossings), -self.log_upcrossings, self.levels))

    def upcrossings(self, levels: Floats) -> Floats:
        """How many times each level is upcrossed in the life."""
        return np.exp(np.interp(levels, self.levels, self.log_upcrossings))

    def exceedance(self, levels: Floats) -> Floats:
        """The probability that each level is exceeded at least once in the life."""
        return -np.expm1(-self.upcrossings(levels))

    def return_level(self, period_years: float, *, years: float, cycles: float) -> float | None:
        """The level that is upcrossed once in a return period, or None if that is shorter than a cycle.

        `years` and `cycles` are those of the whole life.
        """
        periods = years / period_years
        return float(self.level(periods)) if periods < cycles else None

    def statistics(self) -> ExtremeStatistics:
        """The moments of the greatest value, and Gumbel's distribution fitted to its upper tail."""
        values = self.level(np.exp(-_EVERYWHERE))
        weights = np.exp(-_EVERYWHERE - np.exp(-_EVERYWHERE))
        mean = np.average(values, weights=weights)
        tail = self.level(np.exp(-_TAIL))
        scale, location = np.polyfit(_TAIL, tail, 1)
        return {
            "most_probable": float(self.level(1)),
            "median": float(self.level(math.log(2))),
            "mean": float(mean),
            "std": math.sqrt(np.average((values - mean) ** 2, weights=weights)),
            "distribution": {"dist": "gumbel", "location": float(location), "scale": float(scale)},
            "distribution_error": float(np.abs(location + scale * _TAIL - tail).max() / np.abs(tail).max()),
        }

    def peak_distribution(self, cycles: float) -> PeakWeibull | None:
        """Weibull's distribution of single peaks, or None if the life has fewer than 100 cycles.

        It passes through an exceedance of exp(−e) and through that of once in the life.
        """
        if cycles < 100:
            return None
        common, extreme = self.level(np.array([cycles * math.exp(-math.e), 1]))
        shape = (math.log(math.log(cycles)) - 1) / max(math.log(extreme / common), 1e-9)
        return {"shape": shape, "scale": float(common * math.exp(-1 / shape))}


def round_levels(lifetimes: Iterable[Lifetime]) -> list[float]:
    """About forty round levels, up to one that none of the lives exceeds once in a million."""
    top = max(float(lifetime.level(1e-6)) for lifetime in lifetimes)
    step = float(f"{top / 40:.1g}")
    return [float(f"{step * number:.12g}") for number in range(1, int(top / step) + 2)]


class VoyagesInCondition(NamedTuple):
    """The voyages in one loading condition, each with its own normally distributed still-water load."""

    # The wave load in all of them together.
    waves: Lifetime
    number: float
    # Of the still-water load.
    mean: float
    std: float

    def exceedance(self, totals: Floats) -> Floats:
        """The probability that still water and waves together exceed each total in one voyage."""
        weights = np.exp(-(_STILL_WATER**2) / 2)
        upcrossings = (
            self.waves.upcrossings(totals[:, None] - self.mean - self.std * _STILL_WATER) / self.number
        )
        return np.asarray(np.minimum(-np.expm1(-upcrossings) @ weights / weights.sum(), 1 - 1e-16))


def with_still_water(conditions: Sequence[VoyagesInCondition], rule: CombinationRule) -> Lifetime:
    """The greatest sum of still-water and wave loads, by SSC-398's voyage pulses (eq. 2.3.26-29)."""
    shares = np.array([condition.number for condition in conditions])
    # A condition that is sailed at all has a whole still-water load, however short its voyage.
    conditions = [condition._replace(number=max(condition.number, 1)) for condition in conditions]
    lowest = min(condition.mean - 8 * condition.std for condition in conditions)
    highest = max(
        condition.mean + 8 * condition.std + condition.waves.level(1e-12) for condition in conditions
    )
    totals = np.linspace(lowest, highest, 1000)
    voyages = np.array([condition.number for condition in conditions])
    in_one_voyage = np.array([condition.exceedance(totals) for condition in conditions])
    upcrossings = -voyages[:, None] * np.log1p(-in_one_voyage)
    if rule == "product":
        return Lifetime.of(totals, upcrossings.sum(axis=0))
    exceedance = shares @ -np.expm1(-upcrossings) / shares.sum()
    return Lifetime.of(totals, -np.log1p(-np.minimum(exceedance, 1 - 1e-16)))
