"""A response to waves of unit amplitude.

The axes are forward, to port and up. A phase is the lead on a wave crest, and a hogging moment is positive.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self, TypedDict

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


class PlainTransferFunction(TypedDict):
    """The fields of a `TransferFunction` as plain data. `values` has the real parts, then the imaginary."""

    frequencies: list[float]
    headings: list[float]
    values: list[list[list[float]]]
    unit: str
    quantity: str | None
    speed_m_s: float | None
    depth_m: float | None
    phased: bool
    origin_m: tuple[float, float]


@dataclass(frozen=True, kw_only=True)
class TransferFunction:
    """A response at one speed, on a grid of headings and wave frequencies.

    `values` has a row for each heading in [0, 360) and a column for each frequency in rad/s. Both rise.
    """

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
    def plain(self) -> PlainTransferFunction:
        """The function as plain data, for a task's model."""
        return {
            "frequencies": self.frequencies.tolist(),
            "headings": self.headings.tolist(),
            "values": np.stack([self.values.real, self.values.imag]).tolist(),
            "unit": self.unit,
            "quantity": self.quantity,
            "speed_m_s": self.speed_m_s,
            "depth_m": self.depth_m,
            "phased": self.phased,
            "origin_m": self.origin_m,
        }

    @classmethod
    def from_plain(cls, plain: PlainTransferFunction) -> Self:
        """The function that `plain` was made from."""
        real, imaginary = np.array(plain["values"])
        x_m, y_m = plain["origin_m"]
        return cls(
            frequencies=np.array(plain["frequencies"]),
            headings=np.array(plain["headings"]),
            values=real + 1j * imaginary,
            unit=plain["unit"],
            quantity=plain["quantity"],
            speed_m_s=plain["speed_m_s"],
            depth_m=plain["depth_m"],
            phased=plain["phased"],
            origin_m=(x_m, y_m),
        )

    @property
    def one_sided(self) -> bool:
        """Whether it has waves from one side of the ship, and none from the other."""
        off_centre = self.headings[self.headings % 180 != 0]
        return bool(len(off_centre) and ((off_centre < 180).all() or (off_centre > 180).all()))

    def mirrored(self) -> Self:
        """The function with the headings on the other side of a symmetrical ship."""
        off_centre = self.headings % 180 != 0
        sign = -1 if self.quantity in _ANTISYMMETRIC else 1
        headings = np.concatenate([self.headings, 360 - self.headings[off_centre]])
        values = np.concatenate([self.values, sign * self.values[off_centre]])
        order = np.argsort(headings)
        return replace(self, headings=headings[order], values=values[order])

    def shares_grid(self, other: Self) -> bool:
        """Whether the other has the same frequencies and headings, to 0.1%."""
        pairs = (self.frequencies, other.frequencies), (self.headings, other.headings)
        return all(mine.shape == theirs.shape and np.allclose(mine, theirs, 1e-3) for mine, theirs in pairs)

    def widest_gap(self, means: Floats, spreading: Spreading | None) -> float:
        """The widest gap between headings that seas about these mean headings reach into."""
        gaps = np.diff(self.headings, append=self.headings[0] + 360)
        reach = gaps / 2 + (spreading.reach if spreading else 0) - 1e-3
        nearest = np.array([apart(means, middle).min() for middle in self.headings + gaps / 2])
        return float(gaps[nearest < reach].max(initial=0))

    def covers(self, means: Floats, spreading: Spreading | None) -> bool:
        """Whether it has the headings that seas about these mean headings need."""
        return self.widest_gap(means, spreading) <= _WIDEST_GAP

    def spikes(self, depth_m: float) -> Flags:
        """Values that stand out where the ship keeps pace with the waves, and linear theory has no answer."""
        encounter = encounter_frequency(
            self.frequencies, self.headings, speed_m_s=self.speed_m_s or 0, depth_m=self.depth_m or depth_m
        )
        ratios, sizes = np.abs(encounter / self.frequencies), np.abs(self.values)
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
