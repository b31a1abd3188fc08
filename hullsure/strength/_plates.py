"""The collapse stress of a plate between stiffeners, under compression along them.

`tension_zone` is the breadth of each weld's zone of yield, and `deflection` the initial bow, both in
thicknesses.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np

from hullsure.arrays import Floats
from hullsure.strength.formula import Span, formula, rising_root


def slenderness_of(breadth: Floats, thickness: Floats, stress: Floats, modulus: Floats) -> Floats:
    return breadth / thickness * np.sqrt(stress / modulus)


def residual_stress(breadth: Floats, thickness: Floats, tension_zone: Floats) -> Floats:
    """Over the yield stress (Pu, eq. 4.2)."""
    between = breadth / thickness - 2 * tension_zone
    return np.where(between > 0, 2 * tension_zone / between, np.nan)


def perfect(slenderness: Floats) -> Floats:
    return np.where(slenderness >= 1, 2 / slenderness - 1 / slenderness**2, 1.0)


def tangent_modulus(slenderness: Floats, limit: float) -> Floats:
    return np.where(slenderness <= limit, (3.62 * slenderness**2 / (13.1 + 0.25 * slenderness**4)) ** 2, 1.0)


def imperfections(slenderness: Floats, loss: Floats, tension_zone: Floats, deflection: Floats) -> Floats:
    """Guedes Soares's three factors (Pu, eq. 4.21)."""
    welded = (1 - loss / (1.08 * perfect(slenderness))) * (1 + 0.0078 * tension_zone)
    both = 0.665 + 0.006 * tension_zone + 0.36 * deflection + 0.14 * slenderness
    return (
        welded
        * (1 - (0.626 - 0.121 * slenderness) * deflection)
        * np.where(tension_zone * deflection > 0, both, 1)
    )


def frankland(slenderness: Floats) -> Floats:
    """SSC-398, eq. 2.2.20, which is capped at 1."""
    stocky = np.maximum(slenderness, 1.25)
    return np.where(slenderness < 3.5, 2.25 / stocky - 1.25 / stocky**2, 3.612**0.5 / stocky)


def plate_range(low: float, high: float = 5) -> Any:
    def ranges(
        *, breadth: Floats, thickness: Floats, yield_stress: Floats, modulus: Floats, **more: Any
    ) -> Iterator[Span]:
        slenderness = slenderness_of(breadth, thickness, yield_stress, modulus)
        yield Span("a plate slenderness", slenderness, low or -np.inf, high)
        if "tension_zone" in more:
            yield Span(
                "a residual stress over yield",
                residual_stress(breadth, thickness, more["tension_zone"]),
                high=0.6,
            )
        if "deflection" in more:
            yield Span(
                "a deflection over the slenderness squared", more["deflection"] / slenderness**2, high=0.3
            )

    return ranges


@formula("SSC-398, eq. 2.2.20-21", plate_range(0, 10))
def plate_ssc398(
    *, length: Floats, breadth: Floats, thickness: Floats, yield_stress: Floats, modulus: Floats
) -> Floats:
    """Collapse stress of a long or a wide plate, by SSC-398.

    `breadth` is the loaded edge. The slenderness is that of the shorter edge.
    """
    slenderness = slenderness_of(np.minimum(length, breadth), thickness, yield_stress, modulus)
    aspect = np.minimum(length / breadth, 1)
    wide = aspect * frankland(slenderness) + 0.08 * (1 - aspect) * (1 + slenderness**-2) ** 2
    return yield_stress * np.minimum(wide, 1)


@formula("Pu, eq. 4.13-18", plate_range(0), tests=(1.159, 0.163))
def plate_faulkner(
    *,
    breadth: Floats,
    thickness: Floats,
    yield_stress: Floats,
    modulus: Floats,
    tension_zone: Any = 0,
    clamped: Any = 0,
) -> Floats:
    """Faulkner's collapse stress of a simply supported or a clamped plate."""
    slenderness, residual = (
        slenderness_of(breadth, thickness, yield_stress, modulus),
        residual_stress(breadth, thickness, tension_zone),
    )
    simple = perfect(slenderness) - residual * tangent_modulus(slenderness, 1.9 / 0.5**0.5)
    stocky = np.maximum(slenderness, 1.248)
    tangent = np.where(
        slenderness < 3.55, np.minimum(6.31 * slenderness**2 / (39.8 + 0.25 * slenderness**4), 1) ** 2, 1
    )
    return yield_stress * np.where(
        clamped, np.minimum(2.5 / stocky - 1.56 / stocky**2, 1) - residual * tangent, simple
    )


@formula("Pu, eq. 4.21", plate_range(1), tests=(1.031, 0.101))
def plate_guedes_soares(
    *,
    breadth: Floats,
    thickness: Floats,
    yield_stress: Floats,
    modulus: Floats,
    tension_zone: Any = 0,
    deflection: Any = 0,
) -> Floats:
    """Guedes Soares's collapse stress of a plate, which Pu recommends."""
    slenderness = slenderness_of(breadth, thickness, yield_stress, modulus)
    loss = residual_stress(breadth, thickness, tension_zone) * tangent_modulus(slenderness, 1.9 / 0.5**0.5)
    return (
        yield_stress
        * 1.08
        * perfect(slenderness)
        * imperfections(slenderness, loss, tension_zone, deflection)
    )


@formula("Pu, eq. 4.19", plate_range(1), tests=(1.117, 0.138))
def plate_carlsen(
    *,
    breadth: Floats,
    thickness: Floats,
    yield_stress: Floats,
    modulus: Floats,
    tension_zone: Any = 0,
    deflection: Any = 0,
) -> Floats:
    """Carlsen's collapse stress of a plate. It is not capped, and exceeds yield for a stocky, perfect one."""
    slenderness = slenderness_of(breadth, thickness, yield_stress, modulus)
    share = (2.1 / slenderness - 0.9 / slenderness**2) * (1 - 0.75 * deflection / slenderness)
    return yield_stress * share / (1 + residual_stress(breadth, thickness, tension_zone))


@formula("Pu, eq. 4.22-27", plate_range(1, 3.5), tests=(0.990, 0.147))
def plate_vilnay(
    *,
    breadth: Floats,
    thickness: Floats,
    yield_stress: Floats,
    modulus: Floats,
    tension_zone: Any = 0,
    deflection: Any = 0,
) -> Floats:
    """Vilnay's collapse stress of a plate, from effective breadths at once and twice the yield strain."""
    slenderness = slenderness_of(breadth, thickness, yield_stress, modulus)
    residual = residual_stress(breadth, thickness, tension_zone)
    bowed = np.where(deflection < 0.7, 0.9425 - 0.3625 * deflection, 0.83 - 0.2 * deflection)
    at_yield = bowed * (1.75 - 0.5 * slenderness) + 0.262 * slenderness - 0.4
    at_first = np.where(
        deflection < 0.4, np.minimum(1, 1.063 - 0.533 * deflection), 0.943 - 0.233 * deflection
    )
    at_last = 0.72 - 0.06 * slenderness
    welded = (
        at_yield - (at_first - at_yield) * (6.075 * slenderness**2 - 28.957 * slenderness + 36.067) * residual
    )
    at_twice = at_last + (at_yield - at_last) * np.exp(0.5 - 0.8 * slenderness)
    return yield_stress * np.where(residual > 0, np.maximum(welded, at_twice), at_yield)


def imperial_reference(slenderness: Floats) -> Floats:
    """Pu, eq. 4.28."""
    return np.minimum(0.23 + 1.16 / slenderness - 0.48 / slenderness**2 + 0.09 / slenderness**3, 1)


@formula("Pu, eq. 4.28-31", plate_range(1), tests=(0.893, 0.200))
def plate_imperial(
    *,
    breadth: Floats,
    thickness: Floats,
    yield_stress: Floats,
    modulus: Floats,
    deflection: Floats,
    tension_zone: Any = 0,
) -> Floats:
    """Imperial College's collapse stress of a plate with constrained edges. It needs a deflection."""
    slenderness = slenderness_of(breadth, thickness, yield_stress, modulus)

    def effective(bow: Floats, edge: float) -> Floats:
        per_growth = np.pi**2 / 8 * (bow / slenderness) ** 2

        def stretch(growth: Floats) -> Floats:
            return per_growth * growth * (growth + 2)

        def excess(growth: Floats) -> Floats:
            return growth / (1 + growth) * 3.61 / slenderness**2 + 2 * stretch(growth) - edge

        return 1 - stretch(rising_root(excess, 0 * bow, np.sqrt(edge / per_growth))) / edge

    welded = np.minimum(residual_stress(breadth, thickness, tension_zone) / 0.1, 1)
    actual = (1 - welded) * effective(deflection, 1) + welded * effective(deflection, 2)
    return yield_stress * imperial_reference(slenderness) * actual / effective(0.1 * slenderness**2, 2)


def _across(
    *, length: Floats, breadth: Floats, thickness: Floats, yield_stress: Floats, modulus: Floats
) -> Iterator[Span]:
    slenderness = slenderness_of(breadth, thickness, yield_stress, modulus)
    yield Span("a plate slenderness", slenderness, low=1)
    yield Span("a slenderness times aspect ratio", slenderness * length / breadth, low=1.9)


@formula("Pu, section 4.2", _across)
def plate_transverse(
    *, length: Floats, breadth: Floats, thickness: Floats, yield_stress: Floats, modulus: Floats
) -> Floats:
    """Collapse stress of a plate under compression on its long edges."""
    slenderness = slenderness_of(breadth, thickness, yield_stress, modulus)
    return yield_stress * (
        0.9 / slenderness**2 + 1.9 * breadth / (length * slenderness) * (1 - 0.9 / slenderness**2)
    )


@formula("Bryan's, as in SSC-354, section 12.1.2")
def plate_buckling(
    *, length: Floats, breadth: Floats, thickness: Floats, modulus: Floats, poisson: Any = 0.3
) -> Floats:
    """Elastic buckling stress of a simply supported plate."""
    fewer = np.maximum(np.floor(length / breadth), 1) * breadth / length
    factor = np.minimum(*((waves + 1 / waves) ** 2 for waves in (fewer, fewer + breadth / length)))
    return factor * np.pi**2 * modulus / (12 * (1 - poisson**2)) * (thickness / breadth) ** 2


@formula("Pu, section 5")
def effective_breadth(*, span: Floats, breadth: Floats) -> Floats:
    """Effective breadth of a frame's plating, for shear lag. It was up to 28% off a shell model."""
    return breadth * np.minimum(1, 1 - (1 - span / (7 * breadth)) ** 3)
