"""Wave climates: tables and records of sea states, and the laws that are fitted to them."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple, Self, TypeAlias

import numpy as np
from scipy import special

from hullsure._arrays import Floats
from hullsure.sea._spectra import Period
from hullsure.sea._weibull_fit import HeightLaw, fit_heights

# A law is cut into classes of this many metres and seconds, as far as sea states this rare.
_CLASS, _RAREST = 0.25, 1e-11
# The share of a climate that a fitted tail replaces, and how many of those sea states lend it their
# steepness.
_TAIL, _PATTERNS = 0.02, 40


class SeaStates(NamedTuple):
    """The shares sum to 1. `waves_from` is a compass bearing."""

    heights_m: Floats
    periods_s: Floats
    period: Period
    shares: Floats
    waves_from: Floats | None = None


@dataclass(frozen=True, kw_only=True)
class Observed:
    """A scatter table or a record. The histogram also counts the heights that came without a period."""

    upper_edges_m: Floats
    counts: Floats
    states: SeaStates | None
    fitted_tail: bool = False

    @classmethod
    def of_table(cls, heights_m: Floats, periods_s: Floats | None, period: Period, counts: Floats) -> Self:
        """From the rising midpoints of the classes, and a row of counts for each height."""
        gaps = np.diff(heights_m) if len(heights_m) > 1 else np.ones(1)
        edges = heights_m + np.append(gaps, gaps[-1])[: len(heights_m)] / 2
        rows, columns = np.nonzero(counts)
        shares = counts[rows, columns] / counts.sum()
        states = None if periods_s is None else SeaStates(heights_m[rows], periods_s[columns], period, shares)
        return cls(upper_edges_m=edges, counts=counts.sum(axis=1), states=states)

    @classmethod
    def of_record(cls, heights_m: Floats, weights: Floats, states: SeaStates | None) -> Self:
        """Its heights are counted in classes of a round width, of which there are about twenty."""
        highest_m = heights_m.max()
        width_m = next((width for width in (0.05, 0.1, 0.25) if highest_m <= 25 * width), 0.5)
        counts = np.bincount(
            np.maximum(np.ceil(heights_m / width_m - 1e-9) - 1, 0).astype(int), weights
        ).astype(float)
        return cls(upper_edges_m=width_m * np.arange(1.0, len(counts) + 1), counts=counts, states=states)

    @cached_property
    def law(self) -> HeightLaw | None:
        return fit_heights(self.upper_edges_m, self.counts)

    @property
    def observed_to_m(self) -> float:
        return float(self.upper_edges_m[self.counts > 0][-1])

    @cached_property
    def plain(self) -> dict[str, Any]:
        assert self.states
        return {
            "histogram": [self.upper_edges_m.tolist(), self.counts.tolist()],
            "states": [part.tolist() if isinstance(part, np.ndarray) else part for part in self.states],
            "fitted_tail": self.fitted_tail,
        }

    def with_fitted_tail(self) -> Self:
        return replace(self, fitted_tail=True)

    def sea_states(self) -> SeaStates:
        assert self.states
        return (
            _with_tail(self.states, self.law, self.upper_edges_m)
            if self.fitted_tail and self.law
            else self.states
        )


@dataclass(frozen=True)
class Modelled:
    """A Weibull law of height, and DNV's lognormal law of Tz at each height if that is known."""

    law: HeightLaw
    period_constants: tuple[float, float, float, float] | None = None

    @property
    def observed_to_m(self) -> float:
        return self.law.observed_to_m

    @property
    def plain(self) -> dict[str, Any]:
        return {"law": self.law, "period_constants": self.period_constants}

    def sea_states(self) -> SeaStates:
        assert self.period_constants
        a1, a2, b1, b2 = self.period_constants
        heights, of_height = _classes(self.law, 0.0)
        edges = np.arange(1.0, 30, _CLASS)
        mean, std = 0.7 + a1 * heights[:, None] ** a2, 0.07 + b1 * np.exp(b2 * heights[:, None])
        of_period = np.diff(special.ndtr((np.log(edges) - mean) / std))
        rows, columns = np.nonzero(of_period > 1e-6)
        shares = of_height[rows] * of_period[rows, columns]
        return SeaStates(heights[rows], edges[columns] + _CLASS / 2, "tz", shares / shares.sum())


Climate: TypeAlias = Observed | Modelled


def climate_from_plain(data: dict[str, Any]) -> Climate:
    if "law" in data:
        return Modelled(HeightLaw(*data["law"]), data["period_constants"])
    edges, counts = np.array(data["histogram"])
    states = SeaStates._make(np.array(part) if isinstance(part, list) else part for part in data["states"])
    return Observed(upper_edges_m=edges, counts=counts, states=states, fitted_tail=data["fitted_tail"])


def _classes(law: HeightLaw, above_m: float) -> tuple[Floats, Floats]:
    count = max(math.ceil((min(law.height_m(_RAREST), 40) - above_m) / _CLASS), 1)
    edges = above_m + _CLASS * np.arange(count + 1)
    return edges[1:] - _CLASS / 2, -np.diff(law.exceedance(edges))


def _with_tail(states: SeaStates, law: HeightLaw, edges_m: Floats) -> SeaStates:
    """The highest seas follow the law, and keep the steepness and the directions of those they replace."""
    heights, periods, period, shares, waves_from = states
    beyond = np.array([shares[heights > edge].sum() for edge in edges_m])
    start_m = edges_m[max(int((beyond >= _TAIL).sum()) - 1, 0)]
    high = heights > start_m
    tail_heights, tail_shares = _classes(law, start_m)
    if not (high.any() and tail_shares.any()):
        return states
    lengths = periods / np.sqrt(np.maximum(heights, start_m))
    order = np.flatnonzero(high)[np.argsort(lengths[high], kind="stable")]
    quantiles = (np.arange(_PATTERNS) + 0.5) / _PATTERNS * shares[high].sum()
    patterns = np.tile(order[np.searchsorted(np.cumsum(shares[order]), quantiles)], len(tail_heights))
    added = np.repeat(tail_heights, _PATTERNS)
    added_shares = np.repeat(tail_shares / tail_shares.sum(), _PATTERNS) * shares[high].sum() / _PATTERNS
    return SeaStates(
        np.append(heights[~high], added),
        np.append(periods[~high], lengths[patterns] * np.sqrt(added)),
        period,
        np.append(shares[~high], added_shares),
        None if waves_from is None else np.append(waves_from[~high], waves_from[patterns]),
    )
