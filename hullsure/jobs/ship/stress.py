"""The stress that vertical bending causes at a height in a ship's section.

The section's inertia is that of one material. A member of another is stressed in proportion to its own
Young's modulus, and a section that is not symmetrical also bends sideways.
"""

from typing import Any, NamedTuple

import numpy as np

from hullsure.arrays import Flags
from hullsure.jobs._common.section.mesh import MeshedSection
from hullsure.sections.properties import Rectangles, rectangles_of

# A member within this distance of a height, beyond the nearest one, is at that height too.
_REACH_M = 0.05
# A neutral axis that tilts by less than this share of the depth over the breadth is level. Stiffeners on one
# side of a centreline bulkhead tilt it by much less.
_LEVEL = 1e-3


class Fibre(NamedTuple):
    """The most stressed of the members at one height."""

    # The bending moment over its stress.
    modulus_m3: float
    youngs_modulus_mpa: float
    # The members' Young's moduli at that height, rising, and the greatest thickness of plating.
    moduli_mpa: list[float]
    thickest_mm: float


def fibre_at(
    section: MeshedSection, elastic: dict[str, Any], z_m: float, youngs_modulus_mpa: float | None = None
) -> Fibre:
    """`elastic` is the section's result. A Young's modulus that is given replaces that of the members."""
    parts = rectangles_of(section.girder.mesh)
    near = _at_height(parts, z_m)
    moduli_mpa = np.where(youngs_modulus_mpa is None, parts.moduli[near], youngs_modulus_mpa or 0)

    product_m4 = elastic["product_of_inertia_m4"]
    tilt = product_m4 / elastic["horizontal_inertia_m4"] if section.girder.free else 0.0
    if abs(tilt) * section.hull.breadth_m < _LEVEL * section.hull.depth_m:
        tilt = 0.0
    ends_y_m = parts.middles[near].real + np.array([[-0.5], [0.5]]) * parts.extents[near].real
    levers_m = np.abs(z_m - elastic["neutral_axis_m"] - tilt * (ends_y_m - elastic["centre_y_m"])).max(axis=0)
    inertia_m4 = elastic["inertia_m4"] - tilt * product_m4
    worst = np.argmax(moduli_mpa * levers_m)

    plating = near & (np.arange(len(near)) < parts.plating)
    return Fibre(
        modulus_m3=float(inertia_m4 / levers_m[worst] * (section.modulus_mpa / moduli_mpa[worst])),
        youngs_modulus_mpa=float(moduli_mpa[worst]),
        moduli_mpa=np.unique(parts.moduli[near]).tolist(),
        thickest_mm=float(1e3 * (parts.areas[plating] / np.abs(parts.extents[plating])).max(initial=0)),
    )


def flange_modulus_m3(section: MeshedSection, elastic: dict[str, Any], flange: str) -> float:
    """The bending moment over the stress in the plating of the `deck` or the `keel`."""
    lever_m = elastic["inertia_m4"] / elastic["modulus_m3"][flange]
    z_m = elastic["neutral_axis_m"] + (lever_m if flange == "deck" else -lever_m)
    parts = rectangles_of(section.girder.mesh)
    # The flange is the plating that lies level there, and not the side that it meets.
    breadths_m = (np.abs(parts.extents.real) * _at_height(parts, z_m))[: parts.plating]
    return fibre_at(section, elastic, z_m, float(parts.moduli[breadths_m.argmax()])).modulus_m3


def _at_height(parts: Rectangles, z_m: float) -> Flags:
    gaps_m = np.maximum(np.abs(parts.middles.imag - z_m) - np.abs(parts.extents.imag) / 2, 0)
    return np.asarray(gaps_m <= gaps_m.min() + _REACH_M)
