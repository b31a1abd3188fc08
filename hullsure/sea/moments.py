"""The spectral moments of a response in many sea states at once.

The transfer function is spread once. A table over period and heading is then two matrix products, and each
sea state is a look-up in it.
"""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple, Self

import numpy as np

from hullsure.arrays import Floats, Indices
from hullsure.sea.spectra import Spectrum, Spreading
from hullsure.sea.transfer import TransferFunction
from hullsure.sea.waves import encounter_frequency

# Steps in the logarithm of frequency and of period. They resolve JONSWAP's peak to 0.1%.
_FREQUENCY_STEP, _OUTER_STEP, _PERIOD_STEP = 0.01, 0.04, 0.002
_HEADING_STEP = 5
# In rad/s. No sea has energy beyond these.
_LOWEST, _HIGHEST = 0.03, 60.0
# A grid is too coarse if interpolation cuts more than this share of the variance.
COARSE = 0.04


class Sea(NamedTuple):
    """A kind of sea, whatever its height and period. With no spreading, its waves are long-crested."""

    spectrum: Spectrum
    spreading: Spreading | None
    depth_m: float
    # Interpolate the square of a transfer function, and not its amplitude.
    by_square: bool = False

    @classmethod
    def from_plain(cls, data: Sequence[Any]) -> Self:
        """A sea from its fields, as JSON gives them back."""
        spectrum, spreading, *rest = data
        return cls(Spectrum(*spectrum), spreading and Spreading(*spreading), *rest)


class Moments(NamedTuple):
    """A response's spectral moments in encounter frequency, and four measures of trust in m0."""

    m0: Floats
    m2: Floats
    m4: Floats
    # The part of m0 that comes from spikes at zero encounter frequency.
    spiked: Floats
    # What m0 would gain if the transfer function kept its end values beyond its range.
    beyond: Floats
    # The variance of the waves outside that range.
    waves_outside: Floats
    # What m0 would gain by the square, since straight lines between amplitudes cut the peaks of a coarse
    # grid.
    cut: Floats

    @property
    def upcrossings_per_s(self) -> Floats:
        """The mean rate of zero upcrossings."""
        return np.sqrt(ratio(self.m2, self.m0)) / (2 * np.pi)

    @property
    def bandwidth(self) -> Floats:
        """The spectrum's bandwidth ε, from 0 for a narrow one to 1. It is 0 where there is no response."""
        bandwidth = np.sqrt(np.maximum(1 - ratio(self.m2, self.m0) * ratio(self.m2, self.m4), 0))
        return np.where(self.m0 > 0, bandwidth, 0)


def ratio(part: Floats, whole: Floats) -> Floats:
    """The part over the whole, or zero where the whole is not positive."""
    part, whole = np.broadcast_arrays(part, whole)
    return np.asarray(np.divide(part, whole, out=np.zeros(part.shape), where=whole > 0))


class Response:
    """A transfer function at one speed in one kind of sea. With `other`, the moments are covariances."""

    def __init__(
        self, function: TransferFunction, sea: Sea, speed_m_s: float, other: TransferFunction | None = None
    ) -> None:
        self._function, self._sea, self._speed_m_s = function, sea, speed_m_s
        tabulated = function.frequencies
        parts = [
            _refined(np.array([min(_LOWEST, tabulated[0]), tabulated[0]]), _OUTER_STEP),
            _refined(tabulated, _FREQUENCY_STEP),
            _refined(np.array([tabulated[-1], max(_HIGHEST, tabulated[-1])]), _OUTER_STEP),
        ]
        self._frequencies = np.concatenate(parts)
        self._widths = np.concatenate([_widths(part) for part in parts])
        self._inside = np.repeat([0.0, 1.0, 0.0], [len(part) for part in parts])
        values = function.values, (other or function).values
        power, (first, second) = (values[0] * values[1].conj()).real, np.abs(values)
        # By heading and frequency. The last three give the power of interpolated amplitudes in `_table`.
        rows = np.stack([power, power * function.spikes(sea.depth_m), first, second, first * second])
        places = np.interp(self._frequencies, tabulated, np.arange(len(tabulated)))
        before = np.minimum(places.astype(int), len(tabulated) - 2)
        self._rows = rows[..., before] + (places - before) * np.diff(rows)[..., before]

    def moments(self, heights_m: Floats, peak_periods_s: Floats, headings: Floats) -> Moments:
        """The moments in sea states at mean headings. The arguments broadcast against each other."""
        spreading = self._sea.spreading
        periods = _Axis.of(np.log(peak_periods_s), _PERIOD_STEP)
        means = _Axis.of(headings % 360, min(1, spreading.width / 20) if spreading else 0.5)
        table = self._table(np.exp(periods.nodes), means.nodes).reshape(len(Moments._fields), -1)
        corners = [
            (row * len(means.nodes) + column, heights_m**2 * first * second)
            for row, first in periods.neighbours
            for column, second in means.neighbours
        ]
        return Moments._make(sum(moment[at] * weight for at, weight in corners) for moment in table)

    def _table(self, peak_periods_s: Floats, means: Floats) -> Floats:
        """The moments in waves of Hs = 1 m, by moment, period and mean heading."""
        spectrum, spreading, depth_m, by_square = self._sea
        energy = spectrum.density(self._frequencies, peak_periods_s) * self._widths

        def integrals(rows: list[Floats], directions: Floats) -> Floats:
            stacked = np.stack(rows).transpose(0, 2, 1)
            if not spreading:
                return energy @ stacked
            shares = spreading.shares(directions, means)
            return energy @ (stacked @ shares) if len(means) < len(energy) else energy @ stacked @ shares

        # As few as resolve the spreading: on its own headings, the trapezoidal rule needs no interpolation.
        nodes = self._directions(min(30, 1.25 * spreading.width)) if spreading else means
        directions = self._directions(_HEADING_STEP) if spreading and not by_square else nodes
        power, spiked, first, second, product = self._function.between_headings(self._rows, directions)
        if not by_square:
            kept = ratio(first * second, product)
            power, spiked = power * kept, spiked * kept
        encounter = encounter_frequency(
            self._frequencies, directions, speed_m_s=self._speed_m_s, depth_m=depth_m
        )
        inside, outside = self._inside, 1 - self._inside
        within, squared = power * inside, encounter**2
        rows = [within, within * squared, within * squared**2, spiked * inside, power * outside]
        table = integrals([*rows, np.broadcast_to(outside, power.shape)], directions)
        squares = self._function.between_headings(self._rows[0], nodes) * inside
        return np.concatenate([table, integrals([squares], nodes) - table[0]])

    def _directions(self, step: float) -> Floats:
        """The transfer function's headings, and more wherever they are further apart than `step`."""
        tabulated = self._function.headings
        gaps = np.diff(tabulated, append=tabulated[0] + 360)
        counts = np.ceil(gaps / step - 1e-6).astype(int)
        return np.concatenate(
            [start + gap * np.arange(n) / n for start, gap, n in zip(tabulated, gaps, counts, strict=True)]
        )


class _Axis(NamedTuple):
    """One side of the table: the distinct values if they are few, and otherwise an even lattice."""

    nodes: Floats
    # For each value, its node or the two around it, with their weights.
    neighbours: list[tuple[Indices, Floats | float]]

    @classmethod
    def of(cls, values: Floats, step: float) -> "_Axis":
        first, last = math.floor(values.min() / step), math.floor(values.max() / step) + 1
        if len(distinct := np.unique(values)) <= last - first + 1:
            return cls(distinct, [(np.searchsorted(distinct, values), 1.0)])
        places = values / step - first
        before = np.minimum(places.astype(np.intp), last - first - 1)
        share = places - before
        return cls(np.arange(first, last + 1) * step, [(before, 1 - share), (before + 1, share)])


def _refined(frequencies: Floats, step: float) -> Floats:
    """The frequencies, and enough between them that their logarithms are no more than `step` apart."""
    logs = np.log(frequencies)
    counts = np.maximum(np.ceil(np.diff(logs) / step), 1)
    places = np.append(0, np.cumsum(counts))
    return np.asarray(np.exp(np.interp(np.arange(places[-1] + 1), places, logs)))


def _widths(nodes: Floats) -> Floats:
    """The weights of the nodes in the trapezoidal rule."""
    gaps = np.diff(nodes)
    return (np.append(gaps, 0) + np.append(0, gaps)) / 2
