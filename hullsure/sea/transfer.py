"""A response to waves of unit amplitude.

The axes are forward, to port and up. A phase is the lead on a wave crest, and a hogging moment is positive.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np

from hullsure.arrays import Complexes, Flags, Floats
from hullsure.sea.spectra import Spreading
from hullsure.sea.waves import apart, encounter_frequency

MOTIONS = ("surge", "sway", "heave", "roll", "pitch", "yaw")
LOADS = (
    "axial_force",
    "horizontal_shear",
    "vertical_shear",
    "torsion",
    "vertical_bending",
    "horizontal_bending",
)
# These change sign in a mirror image of the ship.
_ANTISYMMETRIC = (*MOTIONS[1::2], *LOADS[1::2])
# Nothing is interpolated across a wider gap between headings.
_WIDEST_GAP = 90.001
# Encounter over wave frequency: where a spike may be, and the surroundings that it is measured against.
_NEAR_ZERO, _AROUND_ZERO = 0.12, 0.4


@dataclass(frozen=True, kw_only=True)
class TransferFunction:
    """`values` has a row for each heading in [0, 360) and a column for each frequency. Both rise."""

    frequencies: Floats
    headings: Floats
    values: Complexes
    # Of the response itself, and not per metre of wave.
    unit: str
    quantity: str | None = None
    speed_m_s: float | None = None
    depth_m: float | None = None
    phased: bool = True
    # The point whose motion this is, from the point whose wave the phases refer to.
    origin_m: tuple[float, float] = (0.0, 0.0)

    @cached_property
    def plain(self) -> dict[str, Any]:
        arrays = {"frequencies": self.frequencies, "headings": self.headings}
        arrays |= {"values": np.stack([self.values.real, self.values.imag])}
        names = self.__dataclass_fields__
        return {name: arrays[name].tolist() if name in arrays else getattr(self, name) for name in names}

    @classmethod
    def from_plain(cls, data: dict[str, Any]) -> Self:
        real, imaginary = np.array(data["values"])
        arrays: dict[str, Any] = {name: np.array(data[name]) for name in ("frequencies", "headings")}
        arrays |= {"values": real + 1j * imaginary, "origin_m": tuple(data["origin_m"])}
        return cls(**data | arrays)

    @property
    def one_sided(self) -> bool:
        off_centre = self.headings[self.headings % 180 != 0]
        return bool(len(off_centre) and ((off_centre < 180).all() or (off_centre > 180).all()))

    def mirrored(self) -> Self:
        """With the other side of a symmetrical ship."""
        off_centre = self.headings % 180 != 0
        sign = -1 if self.quantity in _ANTISYMMETRIC else 1
        headings = np.concatenate([self.headings, 360 - self.headings[off_centre]])
        values = np.concatenate([self.values, sign * self.values[off_centre]])
        order = np.argsort(headings)
        return replace(self, headings=headings[order], values=values[order])

    def shares_grid(self, other: Self) -> bool:
        pairs = (self.frequencies, other.frequencies), (self.headings, other.headings)
        return all(mine.shape == theirs.shape and np.allclose(mine, theirs, 1e-3) for mine, theirs in pairs)

    def widest_gap(self, means: Floats, spreading: Spreading | None) -> float:
        """The widest gap between headings that seas about these mean headings reach into."""
        gaps = np.diff(self.headings, append=self.headings[0] + 360)
        reach = gaps / 2 + (spreading.reach if spreading else 0) - 1e-3
        nearest = np.array([apart(means, middle).min() for middle in self.headings + gaps / 2])
        return float(gaps[nearest < reach].max(initial=0))

    def covers(self, means: Floats, spreading: Spreading | None) -> bool:
        return self.widest_gap(means, spreading) <= _WIDEST_GAP

    def spikes(self, depth_m: float) -> Flags:
        """Values that stand out where the ship keeps pace with the waves, and linear theory has no answer."""
        met = encounter_frequency(
            self.frequencies, self.headings, speed_m_s=self.speed_m_s or 0, depth_m=self.depth_m or depth_m
        )
        ratios, sizes = np.abs(met / self.frequencies), np.abs(self.values)
        near = ratios < _NEAR_ZERO
        around = ~near & (ratios < _AROUND_ZERO)
        peak = sizes.max(where=~near, initial=0)
        usual = np.where(around.any(axis=1), sizes.max(axis=1, where=around, initial=0), peak)
        return np.asarray(near & (sizes > np.maximum(2 * usual, peak / 10)[:, None]))

    def between_headings(self, rows: Floats, wanted: Floats) -> Floats:
        """Interpolate round the circle. `rows` has this function's headings along its last axis but one."""
        start = self.headings[0]
        closed = np.append(self.headings, start + 360)
        places = np.interp(start + (wanted - start) % 360, closed, np.arange(len(closed)))
        before = places.astype(int)
        share = (places - before)[:, None]
        lower, upper = (np.take(rows, before + side, axis=-2, mode="wrap") for side in (0, 1))
        return np.asarray(lower * (1 - share) + upper * share)
