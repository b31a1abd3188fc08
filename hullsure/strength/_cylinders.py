"""Stiffened cylinders, intact, crushed and dented (SSC-354, Appendix C and section 12.2).

`length` is the spacing of the rings, and the stringers are flat bars.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np

from hullsure.arrays import Floats
from hullsure.strength.formula import Span, formula

_POISSON = 0.91**0.5


def _batdorf(length: Floats, radius: Floats, thickness: Floats) -> Floats:
    return length**2 * _POISSON / (radius * thickness)


def _thin(*, radius: Floats, thickness: Floats, **_: Any) -> Iterator[Span]:
    yield Span("a radius over thickness", radius / thickness, 30, 500)


def _between_rings(*, length: Floats, radius: Floats, thickness: Floats, **_: Any) -> Iterator[Span]:
    yield from _thin(radius=radius, thickness=thickness)
    yield Span("a Batdorf parameter", _batdorf(length, radius, thickness), low=1)


def _between_stringers(*, radius: Floats, thickness: Floats, stringers: Floats, **_: Any) -> Iterator[Span]:
    yield Span(
        "a Batdorf parameter between stringers",
        _batdorf(2 * np.pi * radius / stringers, radius, thickness),
        1,
        70,
    )


@formula("SSC-354, eq. C.6-9 and C.29", _between_rings, tests=(1.44, 0.262))
def cylinder_ring(
    *, radius: Floats, thickness: Floats, length: Floats, yield_stress: Floats, modulus: Floats
) -> Floats:
    """DnV's axial collapse stress between rings, which is a lower bound."""
    z, slimness = np.maximum(_batdorf(length, radius, thickness), 1), radius / thickness
    classical = 0.605 * modulus / slimness * np.where(z < 2.85, 1.425 / z + 0.175 * z, 1)
    short = 0.75 - 0.142 * (z - 1) ** 0.4 + 0.003 * z * (1 - slimness / 300)
    knock_down = np.where(z >= 20, 0.35 - 0.0002 * slimness, short)
    return np.where(
        knock_down > 0, yield_stress / np.hypot(1, yield_stress / (knock_down * classical)), np.nan
    )


@formula("SSC-354, eq. C.15-16 and C.22", _between_rings)
def cylinder_pressure(
    *, radius: Floats, thickness: Floats, length: Floats, yield_stress: Floats, modulus: Floats
) -> Floats:
    """The outside pressure that collapses the shell between rings."""
    z, lobe = _batdorf(length, radius, thickness), length / (np.pi * radius)

    def factor(lobes: Floats) -> Floats:
        square = (lobes * lobe) ** 2
        return (1 + square) ** 2 / square + 12 * z**2 / (np.pi**4 * square * (1 + square) ** 2)

    # The best number of lobes lies between these two bounds on it.
    low, high = 1 / lobe, (1 + (36 * z**2 / np.pi**4) ** 0.125) / lobe
    least = np.min(
        [factor(np.maximum(np.round(low + (high - low) * share), 2)) for share in np.linspace(0, 1, 200)],
        axis=0,
    )
    elastic = least * np.pi**2 * modulus / (12 * 0.91) * (thickness / length) ** 2
    hoop = np.where(yield_stress >= elastic, elastic / 2, yield_stress * (1 - yield_stress / elastic / 2))
    return hoop * thickness / radius


@formula("SSC-354, eq. C.38-44", _between_stringers, tests=(1.003, 0.101))
def cylinder_stringer(
    *, radius: Floats, thickness: Floats, length: Floats, stringers: Floats, web_height: Floats,
    web_thickness: Floats, yield_stress: Floats, modulus: Floats,
) -> Floats:  # fmt: skip
    """The axial collapse stress with rings and stringers, as a mean over the whole area."""
    web, spacing = web_height * web_thickness, 2 * np.pi * radius / stringers
    z, classical = _batdorf(spacing, radius, thickness), 0.605 * modulus * thickness / radius
    stocky = 1 - radius / (300 * thickness)
    flat = (4 + 3 * z**2 / np.pi**4) * np.pi**2 * modulus * (thickness / spacing) ** 2 / (12 * 0.91)
    narrow = flat * (1 - 0.019 * z**1.25 + 0.0024 * z * stocky)
    wide = classical * (0.27 + 1.5 / z + 27 / z**2 + 0.008 * np.sqrt(z) * stocky)
    slenderness = np.sqrt(yield_stress / (1.15 * np.where(z <= 11.4, narrow, wide)))
    effective = np.where(slenderness > 0.53, np.minimum(1, 1.05 / slenderness - 0.28 / slenderness**2), 1)
    plating = effective * spacing * thickness
    share = (web + plating) / (web + spacing * thickness)
    inertia = (plating * thickness**2 + web * web_height**2) / 12 + plating * web / (plating + web) * (
        web_height + thickness
    ) ** 2 / 4
    column = share * np.pi**2 * modulus * inertia / ((web + plating) * length**2)
    return (
        share
        * yield_stress
        / np.hypot(1, yield_stress / (column + classical / (1 + web / (spacing * thickness))))
    )


@formula("SSC-354, eq. 12.3-4", _thin)
def cylinder_ring_crushing(*, radius: Floats, thickness: Floats, yield_stress: Floats) -> Floats:
    """The axial force that is left after collapse. It steps with the number of lobes."""
    return 2.286 * np.floor(0.455 * np.sqrt(radius / thickness)) ** 2 * thickness**2 * yield_stress


@formula("SSC-354, eq. 12.6", _between_stringers)
def cylinder_stringer_crushing(
    *, radius: Floats, thickness: Floats, stringers: Floats, web_height: Floats, yield_stress: Floats
) -> Floats:
    """The axial force that is left after the collapse of a cylinder with stringers.

    The report does not give its constant, which is fitted to its Table 12.9.
    """
    return (
        2.652
        * yield_stress
        * thickness**1.5
        * np.sqrt(stringers * (2 * np.pi * radius + stringers * web_height))
    )


def _shallow(*, radius: Floats, dent: Floats, **_: Any) -> Iterator[Span]:
    yield Span("a dent over the radius", dent / radius, high=1)


@formula("SSC-354, eq. 12.9", _shallow)
def cylinder_dent_force(
    *, radius: Floats, thickness: Floats, length: Floats, yield_stress: Floats, dent: Floats
) -> Floats:
    """The sideways force that dents one bay this deep."""
    angle = np.arccos(1 - dent / radius)
    return 8 * yield_stress * radius**2 * thickness / length * (np.sin(angle) - angle * np.cos(angle))


@formula("SSC-354, eq. 12.9, integrated", _shallow)
def cylinder_dent_energy(
    *, radius: Floats, thickness: Floats, length: Floats, yield_stress: Floats, dent: Floats
) -> Floats:
    """The energy that a dent in one bay absorbs."""
    angle = np.arccos(1 - dent / radius)
    work = angle / 2 + angle * np.cos(2 * angle) / 4 - 3 * np.sin(2 * angle) / 8
    return 8 * yield_stress * radius**3 * thickness / length * work
