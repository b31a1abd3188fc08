"""The greatest value in a life, from the expected number of upcrossings of each level."""

import math
from collections.abc import Sequence
from typing import Any, Literal, NamedTuple, Self

import numpy as np

from hullsure.arrays import Floats

# Gumbel's reduced variate, −ln(upcrossings): all that has any weight, and where a design point can be.
_EVERYWHERE, _TAIL = np.linspace(-3.5, 25, 571), np.linspace(-0.5, 9, 39)
_STILL_WATER = np.linspace(-8, 8, 321)


class Lifetime(NamedTuple):
    """P(greatest ≤ level) = exp(−upcrossings). The levels rise."""

    levels: Floats
    log_upcrossings: Floats

    @classmethod
    def of(cls, levels: Floats, upcrossings: Floats) -> Self:
        falling = np.minimum.accumulate(np.maximum(upcrossings, 1e-300))
        return cls(levels, np.log(falling))

    def level(self, upcrossings: Floats | float) -> Floats:
        return np.asarray(np.interp(-np.log(upcrossings), -self.log_upcrossings, self.levels))

    def upcrossings(self, levels: Floats) -> Floats:
        return np.exp(np.interp(levels, self.levels, self.log_upcrossings))

    def statistics(self) -> dict[str, Any]:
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

    def peak_law(self, cycles: float) -> dict[str, float] | None:
        """Weibull's law of single peaks, through an exceedance of exp(−e) and that of once in the life."""
        if cycles < 100:
            return None
        common, extreme = self.level(np.array([cycles * math.exp(-math.e), 1]))
        shape = (math.log(math.log(cycles)) - 1) / max(math.log(extreme / common), 1e-9)
        return {"shape": shape, "scale": float(common * math.exp(-1 / shape))}


class Voyages(NamedTuple):
    """Those in one loading condition. Each has its own normal still-water load."""

    waves: Lifetime
    number: float
    mean: float
    std: float

    def exceedance(self, totals: Floats) -> Floats:
        """In one voyage."""
        weights = np.exp(-(_STILL_WATER**2) / 2)
        upcrossings = (
            self.waves.upcrossings(totals[:, None] - self.mean - self.std * _STILL_WATER) / self.number
        )
        return np.asarray(np.minimum(-np.expm1(-upcrossings) @ weights / weights.sum(), 1 - 1e-16))


def with_still_water(conditions: Sequence[Voyages], rule: Literal["product", "weighted"]) -> Lifetime:
    """SSC-398's voyage pulses (eq. 2.3.26-29). In its weighted sum, a ship keeps to one condition."""
    shares = np.array([condition.number for condition in conditions])
    # A condition that is sailed at all has a whole still-water load, however short its voyage.
    conditions = [condition._replace(number=max(condition.number, 1)) for condition in conditions]
    lowest = min(each.mean - 8 * each.std for each in conditions)
    highest = max(each.mean + 8 * each.std + each.waves.level(1e-12) for each in conditions)
    totals = np.linspace(lowest, highest, 1000)
    voyages = np.array([each.number for each in conditions])
    upcrossings = -voyages[:, None] * np.log1p(-np.array([each.exceedance(totals) for each in conditions]))
    if rule == "product":
        return Lifetime.of(totals, upcrossings.sum(axis=0))
    exceedance = shares @ -np.expm1(-upcrossings) / shares.sum()
    return Lifetime.of(totals, -np.log1p(-np.minimum(exceedance, 1 - 1e-16)))
