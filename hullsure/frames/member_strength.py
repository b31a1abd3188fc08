"""The strength of one member on its own: in shear, and in compression where its buckling is stated.

Units are any consistent ones, and strengths are means.
"""

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from hullsure.frames.data import Web
from hullsure.frames.scantlings import CrossSection, WebPlate
from hullsure.frames.shapes import buckling_strength, critical_force, shear_buckling_share
from hullsure.probability.laws import Constant, Law
from hullsure.probability.nataf import moments

# Buckling strength is made linear in the yield stress between its mean and this point of normal space.
_LOW = -2.5
# Beyond this many times √(E/σy), a web buckles in bending before it yields (EN 1993-1-1, table 5.2: 124ε).
_SLENDER_IN_BENDING = 4.15


class Compression(NamedTuple):
    """How a member bears axial force, as far as its section says. None is unknown."""

    # The plastic moment that a unit of tension, and one of compression, uses up.
    levers: list[float] | None
    # The elastic critical force, unless the levers allow for buckling already.
    critical: float | None


@lru_cache(maxsize=4096)
def mean_of(distribution: Law) -> float:
    """The mean of a load or a strength. The median stands in for a mean that cannot be computed."""
    if isinstance(distribution, Constant):
        return float(distribution.value)
    with np.errstate(all="ignore"):
        mean, std = moments(distribution)
    if not (math.isfinite(mean) and math.isfinite(std)):
        return float(distribution.from_normal(np.zeros(1))[0])
    # Twelve digits, so that a stated mean comes back as it was stated.
    return float(f"{mean:.12g}") if abs(mean) > 1e-12 * std else 0.0


def low_strength_share(strength: Law) -> float:
    """A low value of a random strength, as a share of its mean."""
    low = float(strength.from_normal(np.array([_LOW]))[0]) / mean_of(strength)
    return min(max(low, 0.3), 1.0)


def euler_force(*, rigidity: float, length: float) -> float:
    """The elastic critical force of a strut with this EI and this buckling length."""
    return math.pi**2 * rigidity / length**2


def slenderness(*, length: float, area: float, inertia: float) -> float:
    """A strut's buckling length over its radius of gyration."""
    return length * math.sqrt(area / inertia)


def compression_of(
    *, squash: float | None, plastic_moment: float | None, buckling_force: float | None, by_levers: bool
) -> Compression:
    """How a member with this squash load bears axial force, if it buckles at `buckling_force`.

    `by_levers` asks for Pu's model, in which the one random strength of a beam scales its whole yield curve,
    and buckling only lengthens the lever of compression.
    """
    levers = [plastic_moment / squash] * 2 if plastic_moment and squash else None
    if buckling_force is None:
        return Compression(levers, None)
    if levers and squash and by_levers:
        levers[1] /= min(buckling_force / squash, 1.0)
    elif buckling_force < (squash or math.inf):
        return Compression(levers, critical_force(strength=buckling_force, squash=squash or math.inf))
    return Compression(levers, None)


def strength_at_length(*, critical: float, length: float, other_length: float, squash: float) -> float:
    """The buckling strength at `other_length` of a strut whose elastic force at `length` is `critical`."""
    return buckling_strength(critical=critical * (length / other_length) ** 2, squash=squash)


def web_of_scantlings(
    section: CrossSection, *, modulus: float, yield_stress: float, followed: Sequence[tuple[int, float]]
) -> Web:
    """The shear strength of a beam with this cross-section.

    `followed` has the number and the mean of the variable that it scatters with, at each of its places.
    """
    buckling = 1.0
    if plate := section.web_plate():
        buckling = shear_buckling_share(
            height=plate.height,
            thickness=plate.thickness,
            spacing=section.stiffener_spacing,
            modulus=modulus,
            yield_stress=yield_stress,
        )
    return Web(
        capacities=_shear_capacities(section.shear_area(), yield_stress, followed),
        buckling=buckling,
        stiffened=section.stiffener_spacing is not None,
        share=section.web_share(),
    )


def web_of_areas(
    *, shear_area: float, area: float, yield_stress: float, followed: Sequence[tuple[int, float]]
) -> Web:
    """The shear strength of a beam of unknown shape, whose web is taken not to buckle.

    `followed` is as for `web_of_scantlings`.
    """
    return Web(
        capacities=_shear_capacities(shear_area, yield_stress, followed),
        buckling=1.0,
        stiffened=False,
        # The web's share of the area is the most that its share of the plastic moment can be.
        share=min(shear_area / area, 1.0),
    )


def _shear_capacities(
    shear_area: float, yield_stress: float, followed: Sequence[tuple[int, float]]
) -> list[tuple[int, float]]:
    # By von Mises, steel yields in shear at σy/√3.
    strength = shear_area * yield_stress / math.sqrt(3)
    return [(variable, strength / mean) for variable, mean in followed]


def buckles_in_bending(web: WebPlate, *, modulus: float, yield_stress: float) -> bool:
    """Whether an unstiffened web is so slender that it buckles in bending before it yields."""
    return web.height / web.thickness > _SLENDER_IN_BENDING * math.sqrt(modulus / yield_stress)
