"""The midship bending moment from main dimensions, after Jensen, Mansour and Olsen (2004)."""

import math

import numpy as np

from hullsure.arrays import Floats
from hullsure.sea.transfer import TransferFunction
from hullsure.sea.waves import GRAVITY, wave_number

JENSEN_ASSUMPTION = (
    "The bending moment is the closed form of Jensen, Mansour and Olsen (2004), an early-design estimate."
)
_DENSITY_T_M3 = 1.025
_FREQUENCIES = np.geomspace(0.05, 5, 560)
HEADING_STEP_DEG = 5
_HEADINGS = np.arange(0.0, 360, HEADING_STEP_DEG)


def froude_number(speed_m_s: float, length_m: float) -> float:
    """The Froude number on the ship's length."""
    return speed_m_s / math.sqrt(GRAVITY * length_m)


def speed_factor(speed_m_s: float, length_m: float) -> float:
    """The moment at this speed over that at rest."""
    return 1 + 3 * froude_number(speed_m_s, length_m) ** 2


def midship_bending(
    headings: Floats = _HEADINGS,
    /,
    *,
    length_m: float,
    breadth_m: float,
    draught_m: float,
    block: float,
    speed_m_s: float,
    depth_m: float,
) -> TransferFunction:
    """The transfer function of the midship bending moment, in kN·m per metre. It has no phases."""
    wave_numbers = wave_number(_FREQUENCIES, depth_m)
    cosines = np.abs(np.cos(np.radians(headings))).round(12)[:, None]
    fineness = 2.5 * (1 - max(block, 0.6))
    block_factor = (1 - fineness) ** 2 + 0.6 * fineness * (2 - fineness)
    box_moments = np.exp(-wave_numbers * cosines * draught_m) * np.abs(1 - wave_numbers * draught_m)
    box_moments *= np.abs(_box(wave_numbers * cosines * length_m)) * np.cbrt(cosines)
    scale = _DENSITY_T_M3 * GRAVITY * breadth_m * length_m**2 * block_factor
    moments = scale * speed_factor(speed_m_s, length_m) * box_moments
    return TransferFunction(
        frequencies=_FREQUENCIES,
        headings=headings,
        values=moments.astype(complex),
        unit="kN·m",
        quantity="vertical_bending",
        phased=False,
    )


def _box(x: Floats) -> Floats:
    """A uniform box's moment in waves of x radians over its length. The full form cancels for small x."""
    safe = np.maximum(x, 0.02)
    return np.where(x < 0.02, x**2 / 384, (1 - np.cos(safe / 2) - safe / 4 * np.sin(safe / 2)) / safe**2)
