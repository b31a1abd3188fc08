"""The stress that vertical bending causes at a height in a ship's section.

The section's inertia is that of one material. A member of another is stressed in proportion to its own
Young's modulus, and a section that is not symmetrical also bends sideways.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from hullsure.arrays import Flags
from hullsure.sections.layout import Mesh
from hullsure.sections.properties import Rectangles, rectangles_of
from hullsure.ship.terms import Flange

# A member within this distance of a height, beyond the nearest one, is at that height too.
_REACH_M = 0.05
# A neutral axis that tilts by less than this share of the depth over the breadth is level. Stiffeners on one
# side of a centreline bulkhead tilt it by much less.
_LEVEL = 1e-3
# Nearer to the neutral axis than this share of the depth, vertical bending is no measure of a stress.
_NEUTRAL_ZONE = 0.1


@dataclass(frozen=True, kw_only=True)
class ElasticSection:
    """A hull's section with its elastic properties. Heights are above the baseline.

    Attributes:
        mesh: Its elements, after any corrosion and damage.
        youngs_modulus_mpa: That of the material which its inertias and section moduli are stated for.
        axis_may_tilt: Whether it is free to bend sideways under a vertical moment.
        centre_y_m, neutral_axis_m: The place of its centroid, across the ship and in height.
        modulus_m3: Its section moduli at the deck and at the keel.
    """

    mesh: Mesh
    breadth_m: float
    depth_m: float
    youngs_modulus_mpa: float
    axis_may_tilt: bool
    centre_y_m: float
    neutral_axis_m: float
    inertia_m4: float
    horizontal_inertia_m4: float
    product_of_inertia_m4: float
    modulus_m3: Mapping[Flange, float]


class Fibre(NamedTuple):
    """The most stressed of the members at one height.

    Attributes:
        modulus_m3: The bending moment over its stress.
        youngs_modulus_mpa: That of its material.
        moduli_mpa: The Young's moduli of all the members at that height, in rising order.
        thickest_mm: The greatest thickness of the plating at that height.
    """

    modulus_m3: float
    youngs_modulus_mpa: float
    moduli_mpa: list[float]
    thickest_mm: float


def is_near_neutral_axis(section: ElasticSection, z_m: float) -> bool:
    """Whether vertical bending causes too little stress at this height to be a measure of it."""
    return abs(z_m - section.neutral_axis_m) < _NEUTRAL_ZONE * section.depth_m


def fibre_at(section: ElasticSection, z_m: float, youngs_modulus_mpa: float | None = None) -> Fibre:
    """The most stressed member at a height. A Young's modulus that is given replaces the members' own."""
    rectangles = rectangles_of(section.mesh)
    near = _at_height(rectangles, z_m)
    moduli_mpa = rectangles.moduli[near]
    if youngs_modulus_mpa is not None:
        moduli_mpa = np.full_like(moduli_mpa, youngs_modulus_mpa)

    tilt = _tilt_of_neutral_axis(section)
    ends_y_m = rectangles.middles[near].real + np.array([[-0.5], [0.5]]) * rectangles.extents[near].real
    levers_m = np.abs(z_m - section.neutral_axis_m - tilt * (ends_y_m - section.centre_y_m)).max(axis=0)
    inertia_m4 = section.inertia_m4 - tilt * section.product_of_inertia_m4
    worst = np.argmax(moduli_mpa * levers_m)

    plating = near & (np.arange(len(near)) < rectangles.plating)
    thicknesses_m = rectangles.areas[plating] / np.abs(rectangles.extents[plating])
    return Fibre(
        modulus_m3=float(inertia_m4 / levers_m[worst] * (section.youngs_modulus_mpa / moduli_mpa[worst])),
        youngs_modulus_mpa=float(moduli_mpa[worst]),
        moduli_mpa=np.unique(rectangles.moduli[near]).tolist(),
        thickest_mm=float(1e3 * thicknesses_m.max(initial=0)),
    )


def flange_modulus_m3(section: ElasticSection, flange: Flange) -> float:
    """The bending moment over the stress in the plating of the deck or the keel, in its own material."""
    lever_m = section.inertia_m4 / section.modulus_m3[flange]
    z_m = section.neutral_axis_m + (lever_m if flange == "deck" else -lever_m)
    rectangles = rectangles_of(section.mesh)
    # The flange is the plating that lies level there, and not the side that it meets.
    breadths_m = np.where(_at_height(rectangles, z_m), np.abs(rectangles.extents.real), 0)
    broadest = breadths_m[: rectangles.plating].argmax()
    return fibre_at(section, z_m, float(rectangles.moduli[broadest])).modulus_m3


def _tilt_of_neutral_axis(section: ElasticSection) -> float:
    """Its rise for each metre across the ship, under a vertical moment alone."""
    if not section.axis_may_tilt:
        return 0.0
    tilt = section.product_of_inertia_m4 / section.horizontal_inertia_m4
    return 0.0 if abs(tilt) * section.breadth_m < _LEVEL * section.depth_m else tilt


def _at_height(rectangles: Rectangles, z_m: float) -> Flags:
    gaps_m = np.maximum(np.abs(rectangles.middles.imag - z_m) - np.abs(rectangles.extents.imag) / 2, 0)
    return np.asarray(gaps_m <= gaps_m.min() + _REACH_M)
