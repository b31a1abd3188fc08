"""The properties of a cross-section, from its scantlings. It bends about its horizontal axis."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np


class Properties(NamedTuple):
    """The area of a cross-section, its second moment of area, and its moduli in bending."""

    area: float
    inertia: float
    plastic_modulus: float
    # At the fibre that is farthest from the neutral axis.
    section_modulus: float


def circular(diameter: float, bore: float = 0.0) -> Properties:
    """The properties of a round bar, or of a tube with this inner diameter.

    >>> bar = circular(1.0)
    >>> round(bar.plastic_modulus / bar.section_modulus, 3)  # 16/3π
    1.698
    """
    inertia = math.pi * (diameter**4 - bore**4) / 64
    area = math.pi * (diameter**2 - bore**2) / 4
    return Properties(area, inertia, (diameter**3 - bore**3) / 6, 2 * inertia / diameter)


def stacked(layers: Sequence[tuple[float, float]]) -> Properties:
    """The properties of rectangles, each a width and a height, from one face of the section to the other.

    >>> stacked([(2.0, 6.0)])
    Properties(area=12.0, inertia=36.0, plastic_modulus=18.0, section_modulus=12.0)
    """
    widths, heights = np.array(layers).T
    levels, areas = (np.append(0, np.cumsum(part)) for part in (heights, widths * heights))
    centroid = widths @ np.diff(levels**2) / 2 / areas[-1]
    inertia = widths @ np.diff((levels - centroid) ** 3) / 3
    offsets = levels - np.interp(areas[-1] / 2, areas, levels)
    plastic = widths @ np.diff(offsets * np.abs(offsets)) / 2
    return Properties(
        *map(float, (areas[-1], inertia, plastic, inertia / max(centroid, levels[-1] - centroid)))
    )


def buckling_strength(*, critical: float, squash: float) -> float:
    """The elastic `critical` force, with Johnson and Ostenfeld's correction for yielding."""
    return critical if critical <= squash / 2 else squash * (1 - squash / (4 * critical))


def critical_force(*, strength: float, squash: float) -> float:
    """The elastic critical force that gives this buckling strength, which must be below the squash load."""
    return strength if strength <= squash / 2 else squash**2 / (4 * (squash - strength))


def shear_buckling_share(
    *, height: float, thickness: float, spacing: float | None, modulus: float, yield_stress: float
) -> float:
    """The share of its shear yield force that a web carries, with stiffeners at this spacing or with none.

    It is that of EN 1993-1-5, 5.3, without rigid end posts, and includes the strength after buckling.

    >>> web = {"height": 1800, "thickness": 12, "modulus": 210_000, "yield_stress": 235}
    >>> round(shear_buckling_share(spacing=None, **web), 2)  # 0.83 · 86.4/150
    0.48
    """
    short, long = sorted((height, spacing or math.inf))
    coefficient = 5.34 + 4 * (short / long) ** 2
    critical = coefficient * math.pi**2 * modulus / (12 * (1 - 0.3**2)) * (thickness / short) ** 2
    return min(0.83 * math.sqrt(critical * math.sqrt(3) / yield_stress), 1.0)
