"""The elastic and plastic properties of a section, from its plates, webs and flanges as thin rectangles."""

from typing import NamedTuple

import numpy as np

from hullsure.arrays import Complexes, Floats
from hullsure.sections import layout as at
from hullsure.sections.profiles import levers, profile
from hullsure.sections.records import Properties

# Each rectangle is cut into this many for the plastic moment.
_CUTS = (np.arange(16) + 0.5) / 16 - 0.5


class Rectangles(NamedTuple):
    """Thin rectangles of steel, with points as y + iz. The first `plating` of them are not of stiffeners."""

    middles: Complexes
    extents: Complexes
    areas: Floats
    yields: Floats
    moduli: Floats
    plating: int


def rectangles_of(mesh: at.Mesh) -> Rectangles:
    """The pieces of plating of a mesh, and then the webs and flanges that carry load."""
    members, (plate, _, strip) = mesh.members, mesh.piece_owners.T
    middles, extents = (mesh.pieces[:, column : column + 2] @ [1, 1j] for column in (0, 2))
    areas = np.abs(extents) * (members[plate, at.THICKNESS] - members[plate, at.LOSS]) / 1e3
    rows = list(zip(middles, extents, areas, plate, strict=True))
    plating = len(rows)
    for number, (member, (y, z)) in enumerate(zip(mesh.strip_members, mesh.web_directions, strict=True)):
        in_strip = strip == number
        if members[member, at.SNIPED] or not in_strip.any():
            continue
        height, web, breadth, flange = profile(members[member])
        thickness = areas[in_strip].sum() / np.abs(extents[in_strip]).sum()
        to_web, to_flange = levers(members[member], height, flange, thickness)
        root, direction = mesh.roots[number] @ [1, 1j], complex(y, z)
        rows.append((root + direction * to_web, direction * height, height * web, member))
        if flange:
            rows.append((root + direction * to_flange, 1j * direction * breadth, breadth * flange, member))
    *shapes, owners = map(np.array, zip(*rows, strict=True))
    return Rectangles._make([*shapes, members[owners, at.YIELD], members[owners, at.MODULUS], plating])


def properties(mesh: at.Mesh, modulus_mpa: float, *, free: bool) -> Properties:
    """The properties of a section, transformed to one Young's modulus. A `free` neutral axis may tilt."""
    parts = rectangles_of(mesh)
    weights = parts.areas * parts.moduli / modulus_mpa
    centre = complex(weights @ parts.middles / weights.sum())
    offsets = parts.middles - centre

    def second_moment(first: str, second: str) -> float:
        local, shifted = (getattr(arm, first) * getattr(arm, second) for arm in (parts.extents, offsets))
        return float(weights @ (local / 12 + shifted))

    vertical, horizontal = second_moment("imag", "imag"), second_moment("real", "real")
    product = second_moment("real", "imag")
    tips = offsets + np.array([[-0.5], [0.5]]) * parts.extents
    plating = tips[:, : parts.plating].ravel()
    y, z = plating.real, plating.imag
    # The deck at the side is the corner that lies farthest up and out.
    deck = z[np.argmax(z / np.ptp(z) + np.abs(y) / np.ptp(y))]

    def moments(turn: complex, inertia: float, cross_inertia: float) -> tuple[float, float]:
        """The first-yield and the plastic moment, with the section turned so that the lever is its z."""
        coupling = product * (turn * turn).real if free else 0.0
        arms = np.abs((tips * turn).imag - (tips * turn).real * coupling / cross_inertia).max(axis=0)
        strain = (parts.yields / parts.moduli / arms).min()
        fibres = ((offsets + _CUTS[:, None] * parts.extents) * turn).ravel()
        forces = np.tile(parts.areas * parts.yields, len(_CUTS)) / len(_CUTS)
        first_yield = 1e3 * modulus_mpa * strain * (inertia - coupling**2 / cross_inertia)
        return first_yield, 1e3 * _plastic(fibres, forces, free)

    upright, sideways = moments(1, vertical, horizontal), moments(1j, horizontal, vertical)
    at_deck, at_top, at_keel = (float(vertical / max(abs(lever), 1e-9)) for lever in (deck, z.max(), z.min()))
    at_side = float(horizontal / np.abs(y).max())
    return {
        "area_m2": float(parts.areas.sum()),
        "neutral_axis_m": centre.imag,
        "centre_y_m": round(centre.real, 12),
        "inertia_m4": vertical,
        "horizontal_inertia_m4": horizontal,
        "product_of_inertia_m4": round(product, 12),
        "modulus_m3": {"deck": at_deck, "top": at_top, "keel": at_keel, "side": at_side},
        "first_yield_moment_knm": float(upright[0]),
        "plastic_moment_knm": upright[1],
        "horizontal_first_yield_moment_knm": float(sideways[0]),
        "horizontal_plastic_moment_knm": sideways[1],
    }


def _plastic(fibres: Complexes, forces: Floats, free: bool) -> float:
    """The least plastic work over all axes, which is the greatest moment that is in equilibrium."""
    from scipy.optimize import minimize_scalar

    def work(tilt: float) -> float:
        arms = fibres.imag - tilt * fibres.real
        order = np.argsort(arms)
        axis = arms[order][np.searchsorted(np.cumsum(forces[order]), forces.sum() / 2)]
        return float(forces @ np.abs(arms - axis))

    return min(work(0), float(minimize_scalar(work, (-0.1, 0.1), tol=1e-5).fun)) if free else work(0)
