"""Wave climates: tables and records of sea states, and the distributions that are fitted to them."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Self, TypeAlias, TypedDict, final

import numpy as np
from scipy import special

from hullsure.arrays import Flags, Floats
from hullsure.sea.spectra import Period, Spectrum
from hullsure.sea.steepness import DEFAULT_LIMIT, SteepnessLimit, shortest_period_s
from hullsure.sea.weibull_fit import HeightDistribution, fit_heights

# A distribution is cut into classes of this many metres and seconds, as far as sea states this rare.
_CLASS, _RAREST = 0.25, 1e-11
# The share of a climate that a fitted tail replaces, and how many of those sea states lend it their
# steepness.
_TAIL, _PATTERNS = 0.02, 40

# DNV-RP-C205's a1, a2, b1 and b2, which give the lognormal distribution of Tz at each height.
PeriodConstants: TypeAlias = tuple[float, float, float, float]


class SeaStates(NamedTuple):
    """Sea states with their shares of the time, which sum to 1. `waves_from` is a compass bearing."""

    heights_m: Floats
    periods_s: Floats
    period: Period
    shares: Floats
    waves_from: Floats | None = None


class HeldStates(NamedTuple):
    """Sea states that are held to a limit of steepness, and the shares that they would have without it.

    Those that are too steep are among them, with a share of zero.
    """

    states: SeaStates
    unlimited_shares: Floats


@final
class PlainObserved(TypedDict):
    """An `Observed` climate as plain data."""

    # The upper edges of the classes of height, and their counts.
    histogram: tuple[list[float], list[float]]
    # The fields of `SeaStates`.
    states: tuple[list[float], list[float], Period, list[float], list[float] | None]
    fitted_tail: bool


@final
class PlainModelled(TypedDict):
    """A `Modelled` climate as plain data, in which the distribution may have become a list."""

    law: HeightDistribution
    period_constants: PeriodConstants | None


PlainClimate: TypeAlias = PlainObserved | PlainModelled


class _Climate(ABC):
    @abstractmethod
    def held_states(self, limit: SteepnessLimit, spectrum: Spectrum) -> HeldStates:
        """The sea states under a limit of steepness. The spectrum converts it to their kind of period."""

    def sea_states(
        self, limit: SteepnessLimit = DEFAULT_LIMIT, spectrum: Spectrum | None = None
    ) -> SeaStates:
        """The sea states that occur. The spectrum is by default that of Pierson and Moskowitz."""
        states = self.held_states(limit, spectrum or Spectrum(1)).states
        occur = states.shares > 0
        return SeaStates._make(part[occur] if isinstance(part, np.ndarray) else part for part in states)


@dataclass(frozen=True, kw_only=True)
class Observed(_Climate):
    """A scatter table or a record. The histogram also counts the heights that came without a period."""

    upper_edges_m: Floats
    counts: Floats
    states: SeaStates | None
    fitted_tail: bool = False

    @classmethod
    def of_table(cls, heights_m: Floats, periods_s: Floats | None, period: Period, counts: Floats) -> Self:
        """A scatter table, from the rising midpoints of its classes and a row of counts for each height."""
        gaps = np.diff(heights_m) if len(heights_m) > 1 else np.ones(1)
        edges = heights_m + np.append(gaps, gaps[-1])[: len(heights_m)] / 2
        rows, columns = np.nonzero(counts)
        shares = counts[rows, columns] / counts.sum()
        states = None if periods_s is None else SeaStates(heights_m[rows], periods_s[columns], period, shares)
        return cls(upper_edges_m=edges, counts=counts.sum(axis=1), states=states)

    @classmethod
    def of_record(cls, heights_m: Floats, weights: Floats, states: SeaStates | None) -> Self:
        """A record of sea states, whose heights are counted in about twenty classes of a round width."""
        highest_m = heights_m.max()
        width_m = next((width for width in (0.05, 0.1, 0.25) if highest_m <= 25 * width), 0.5)
        counts = np.bincount(
            np.maximum(np.ceil(heights_m / width_m - 1e-9) - 1, 0).astype(int), weights
        ).astype(float)
        return cls(upper_edges_m=width_m * np.arange(1.0, len(counts) + 1), counts=counts, states=states)

    @cached_property
    def height_distribution(self) -> HeightDistribution | None:
        """Weibull's distribution fitted to the heights, or None if they fill too few classes."""
        return fit_heights(self.upper_edges_m, self.counts)

    @property
    def observed_to_m(self) -> float:
        """The upper edge of the highest class that holds a sea state."""
        return float(self.upper_edges_m[self.counts > 0][-1])

    @cached_property
    def plain(self) -> PlainObserved:
        """The climate as plain data. It must have periods."""
        assert self.states
        heights_m, periods_s, period, shares, waves_from = self.states
        directions = None if waves_from is None else waves_from.tolist()
        return {
            "histogram": (self.upper_edges_m.tolist(), self.counts.tolist()),
            "states": (heights_m.tolist(), periods_s.tolist(), period, shares.tolist(), directions),
            "fitted_tail": self.fitted_tail,
        }

    def with_fitted_tail(self) -> Self:
        """This climate with its highest seas replaced by those of the fitted distribution."""
        return replace(self, fitted_tail=True)

    @property
    def modelled(self) -> bool:
        """Whether some of its sea states come from a distribution."""
        return self.fitted_tail

    def held_states(self, limit: SteepnessLimit, spectrum: Spectrum) -> HeldStates:
        """The sea states, of which only those of a fitted tail are held to the limit of steepness."""
        assert self.states
        if not (self.fitted_tail and self.height_distribution):
            return HeldStates(self.states, self.states.shares)
        states, in_tail = _with_tail(self.states, self.height_distribution, self.upper_edges_m)
        from_tz = spectrum.to_peak("tz") / spectrum.to_peak(states.period)
        return _lengthened(states, in_tail * from_tz * shortest_period_s(states.heights_m, limit))


@dataclass(frozen=True)
class Modelled(_Climate):
    """A Weibull distribution of height, and DNV's lognormal one of Tz at each height if that is known."""

    height_distribution: HeightDistribution
    period_constants: PeriodConstants | None = None

    @property
    def observed_to_m(self) -> float:
        """The height above which the distribution is an extrapolation."""
        return self.height_distribution.observed_to_m

    @property
    def plain(self) -> PlainModelled:
        """The climate as plain data."""
        return {"law": self.height_distribution, "period_constants": self.period_constants}

    @property
    def modelled(self) -> bool:
        """Whether some of its sea states come from a distribution, as all of them do."""
        return True

    def held_states(self, limit: SteepnessLimit, spectrum: Spectrum) -> HeldStates:
        """The sea states, in which each height keeps its share and its periods are cut off at the limit."""
        assert self.period_constants
        a1, a2, b1, b2 = self.period_constants
        heights, of_height = _classes(self.height_distribution, 0.0)
        edges = np.arange(1.0, 30, _CLASS)
        periods = edges[:-1] + _CLASS / 2
        mean, std = 0.7 + a1 * heights[:, None] ** a2, 0.07 + b1 * np.exp(b2 * heights[:, None])
        # In logarithms, since all that the limit leaves of a distribution may be its far tail.
        log_longer = special.log_ndtr((mean - np.log(edges)) / std)
        first = np.searchsorted(periods, shortest_period_s(heights, limit))
        log_possible = log_longer[np.arange(len(heights)), first][:, None]
        of_period = [
            -np.diff(np.exp(np.minimum(log_longer - cut, 0))) for cut in (log_possible, log_longer[:, :1])
        ]
        rows, columns = np.nonzero(np.maximum(*of_period) > 1e-6)
        held, unlimited = (of_height[rows] * shares[rows, columns] for shares in of_period)
        states = SeaStates(heights[rows], periods[columns], "tz", held / held.sum())
        return HeldStates(states, unlimited / unlimited.sum())


ClimateStatistics: TypeAlias = Observed | Modelled


def climate_from_plain(plain: PlainClimate) -> ClimateStatistics:
    """The climate whose `plain` this is."""
    if "law" in plain:
        return Modelled(HeightDistribution(*plain["law"]), plain["period_constants"])
    edges, counts = np.array(plain["histogram"])
    states = SeaStates._make(np.array(part) if isinstance(part, list) else part for part in plain["states"])
    return Observed(upper_edges_m=edges, counts=counts, states=states, fitted_tail=plain["fitted_tail"])


def _classes(distribution: HeightDistribution, above_m: float) -> tuple[Floats, Floats]:
    """The midpoints and the shares of the classes of height above a given one."""
    count = max(math.ceil((min(distribution.height_m(_RAREST), 40) - above_m) / _CLASS), 1)
    edges = above_m + _CLASS * np.arange(count + 1)
    return edges[1:] - _CLASS / 2, -np.diff(distribution.exceedance(edges))


def _with_tail(
    states: SeaStates, distribution: HeightDistribution, edges_m: Floats
) -> tuple[SeaStates, Flags]:
    """Replace the highest seas by the distribution's, with the steepness and the directions that they had.

    The flags say which sea states are the distribution's.
    """
    heights, periods, period, shares, waves_from = states
    beyond = np.array([shares[heights > edge].sum() for edge in edges_m])
    start_m = edges_m[max(int((beyond >= _TAIL).sum()) - 1, 0)]
    high = heights > start_m
    tail_heights, tail_shares = _classes(distribution, start_m)
    if not (high.any() and tail_shares.any()):
        return states, np.zeros(len(heights), dtype=bool)
    lengths = periods / np.sqrt(np.maximum(heights, start_m))
    order = np.flatnonzero(high)[np.argsort(lengths[high], kind="stable")]
    quantiles = (np.arange(_PATTERNS) + 0.5) / _PATTERNS * shares[high].sum()
    patterns = np.tile(order[np.searchsorted(np.cumsum(shares[order]), quantiles)], len(tail_heights))
    added = np.repeat(tail_heights, _PATTERNS)
    added_shares = np.repeat(tail_shares / tail_shares.sum(), _PATTERNS) * shares[high].sum() / _PATTERNS
    extended = SeaStates(
        np.append(heights[~high], added),
        np.append(periods[~high], lengths[patterns] * np.sqrt(added)),
        period,
        np.append(shares[~high], added_shares),
        None if waves_from is None else np.append(waves_from[~high], waves_from[patterns]),
    )
    return extended, extended.heights_m > start_m


def _lengthened(states: SeaStates, shortest_s: Floats) -> HeldStates:
    """Each sea state that is shorter than its least period gives its share to one of that period."""
    heights, periods, period, shares, waves_from = states
    steep = periods < shortest_s
    held = SeaStates(
        np.append(heights, heights[steep]),
        np.append(periods, shortest_s[steep]),
        period,
        np.append(shares * ~steep, shares[steep]),
        None if waves_from is None else np.append(waves_from, waves_from[steep]),
    )
    return HeldStates(held, np.append(shares, np.zeros(steep.sum())))
