"""The first failures of a girder that is still elastic: of its tension flange, a panel and a plate."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hullsure.arrays import Complexes, Floats
from hullsure.sections import _elements as row
from hullsure.sections import layout as at
from hullsure.sections._shortening import force, peaks
from hullsure.sections.girder import Girder
from hullsure.sections.properties import rectangles_of
from hullsure.sections.records import FirstFailures, Properties, WeakestPart
from hullsure.strength import Formula, panel_paik_lee, plate_ssc398


class _Part(NamedTuple):
    """A panel or a plate, at y + iz."""

    element: int
    member: int
    place: complex
    stress_mpa: float
    modulus_mpa: float


def first_failures(girder: Girder, elastic: Properties, modulus_mpa: float) -> dict[str, FirstFailures]:
    """The moments at which the first parts of an elastic girder fail, in hogging and in sagging."""
    coupling = elastic["product_of_inertia_m4"] / elastic["horizontal_inertia_m4"] if girder.free else 0.0
    stiffness = modulus_mpa * (elastic["inertia_m4"] - coupling * elastic["product_of_inertia_m4"])
    centre = complex(elastic["centre_y_m"], elastic["neutral_axis_m"])

    def hogging_strains(places: Complexes) -> Floats:
        """The strains at these places under a hogging moment of 1 MN·m."""
        return np.asarray(((places - centre).imag - coupling * (places - centre).real) / stiffness)

    def weakest(parts: list[_Part], sign: int) -> WeakestPart | None:
        places, moduli = np.array([p.place for p in parts], complex), [p.modulus_mpa for p in parts]
        stresses = -sign * hogging_strains(places) * moduli
        if not (stresses > 0).any():
            return None
        number = int(np.argmax(stresses / [part.stress_mpa for part in parts]))
        part, modulus_m3 = parts[number], 1 / float(stresses[number])
        return {
            "element": part.element + 1,
            "member": girder.names[part.member],
            "stress_mpa": part.stress_mpa,
            "modulus_m3": modulus_m3,
            "moment_knm": 1e3 * part.stress_mpa * modulus_m3,
        }

    fibres = rectangles_of(girder.mesh)
    tips = fibres.middles + np.array([[-0.5], [0.5]]) * fibres.extents
    usage = hogging_strains(tips) * fibres.moduli / fibres.yields
    panels, plates = list(_panels(girder)), list(_plates(girder))
    return {
        sense: {
            "tension_yield_knm": 1e3 / float((sign * usage).max()),
            "panel": weakest(panels, sign),
            "plate": weakest(plates, sign),
        }
        for sense, sign in (("hog", 1), ("sag", -1))
    }


def _plating(mesh: at.Mesh, pieces: NDArray[np.bool_]) -> dict[str, float]:
    """The breadth of these pieces, and their mean thickness, yield stress and modulus."""
    widths, members = np.hypot(*mesh.pieces[pieces, 2:].T), mesh.members[mesh.piece_owners[pieces, 0]]
    areas = widths * (members[:, at.THICKNESS] - members[:, at.LOSS]) / 1e3
    return {
        "breadth": widths.sum(),
        "thickness": areas.sum() / widths.sum(),
        "yield_stress": areas @ members[:, at.YIELD] / areas.sum(),
        "modulus": areas @ members[:, at.MODULUS] / areas.sum(),
    }


def _strips(mesh: at.Mesh) -> Iterator[tuple[int, int, dict[str, float]]]:
    """Each strip that is left, with its first element and its plating."""
    strips, elements = np.unique(mesh.element_owners[:, 0], return_index=True)
    for strip, element in zip(strips.tolist(), elements.tolist(), strict=True):
        if strip >= 0:
            yield strip, element, _plating(mesh, mesh.piece_owners[:, 2] == strip)


def _evaluated(formula: Formula, rows: list[dict[str, float]]) -> list[float]:
    """A strength formula for each row of arguments, with no warning outside its range."""
    columns = ([arguments[key] for arguments in rows] for key in formula.parameters)
    return list(formula._evaluate(*columns).tolist())


def _panels(girder: Girder) -> Iterator[_Part]:
    """The stiffened panels, with their collapse stresses.

    Paik and Lee's formula knows no tripping, so the peak of the element's own curve counts too.
    """
    mesh, constants = girder.mesh, girder.constants()
    strips, rows = list(_strips(mesh)), []
    for strip, _, plating in strips:
        bar = mesh.members[mesh.strip_members[strip]]
        sizes = zip(
            ("web_height", "web_thickness", "flange_breadth", "flange_thickness"),
            row.profile(bar),
            strict=True,
        )
        rows.append(plating | dict(sizes) | {"span": bar[at.SPAN], "web_yield": bar[at.YIELD]})
    strains, _ = peaks(constants, mesh.ends, girder.curves)
    for (strip, element, plating), fitted in zip(strips, _evaluated(panel_paik_lee, rows), strict=True):
        peak = force(constants, mesh.ends, girder.curves, element, strains[element])
        stress = min(
            fitted, float(peak / constants[row.SQUASH, element] * constants[row.YIELD_STRESS, element])
        )
        member = int(mesh.strip_members[strip])
        yield _Part(element, member, complex(*mesh.roots[strip]), stress, plating["modulus"])
    # Hats, corrugations and shallow girders are plate elements that bow with their joints.
    for element in np.flatnonzero(mesh.column_webs >= 0).tolist():
        peak = force(constants, mesh.ends, girder.curves, element, strains[element])
        stress = float(peak / constants[row.SQUASH, element] * constants[row.YIELD_STRESS, element])
        member, place = int(mesh.element_owners[element, 1]), complex(*constants[[row.Y, row.Z], element])
        yield _Part(element, member, place, stress, float(mesh.members[member, at.MODULUS]))


def _plates(girder: Girder) -> Iterator[_Part]:
    """The plating of each stiffener, and the plate elements that have none."""
    mesh, constants = girder.mesh, girder.constants()
    plates = [
        (
            element,
            complex(*mesh.roots[strip]),
            plating | {"length": mesh.members[mesh.strip_members[strip], at.SPAN]},
        )
        for strip, element, plating in _strips(mesh)
    ]
    for element in range(mesh.ends[at.STIFFENER], mesh.ends[at.PLATE]):
        plating = _plating(mesh, mesh.piece_owners[:, 1] == element)
        plating["breadth"] *= mesh.panel_ratios[element]
        plating["length"] = mesh.members[mesh.element_owners[element, 1], at.SPAN]
        plates.append((element, complex(constants[row.Y, element], constants[row.Z, element]), plating))
    stresses = _evaluated(plate_ssc398, [plating for _, _, plating in plates])
    for (element, place, plating), stress in zip(plates, stresses, strict=True):
        yield _Part(element, int(mesh.element_owners[element, 1]), place, stress, plating["modulus"])
