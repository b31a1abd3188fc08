"""The properties of a cross-section, from its scantlings. It bends about its horizontal axis."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np


class Properties(NamedTuple):
    area: float
    inertia: float
    plastic_modulus: float
    # At the fibre that is farthest from the neutral axis.
    section_modulus: float


def circular(diameter: float, bore: float = 0.0) -> Properties:
    """
    >>> bar = circular(1.0)
    >>> round(bar.plastic_modulus / bar.section_modulus, 3)  # 16/3π
    1.698
    """
    inertia = math.pi * (diameter**4 - bore**4) / 64
    area = math.pi * (diameter**2 - bore**2) / 4
    return Properties(area, inertia, (diameter**3 - bore**3) / 6, 2 * inertia / diameter)


def stacked(layers: Sequence[tuple[float, float]]) -> Properties:
    """Rectangles, each a width and a height, from one face of the section to the other.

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


def buckling_stress(*, modulus: float, yield_stress: float, slenderness: float) -> float:
    """Euler's, with Johnson and Ostenfeld's correction. `slenderness` is length over radius of gyration."""
    euler = math.pi**2 * modulus / slenderness**2
    return euler if euler <= yield_stress / 2 else yield_stress * (1 - yield_stress / (4 * euler))
