"""Compare a random section, at the medians of its variables, with the tables that it was meshed from."""

from collections.abc import Iterator

import numpy as np

from hullsure.arrays import Floats
from hullsure.jobs._common.section.mesh import MeshedSection
from hullsure.notes import Notes
from hullsure.probability.parser import parse_expression
from hullsure.sections import layout as at
from hullsure.sections.girder import STRETCHES
from hullsure.sections.meshing import Meshed
from hullsure.sections.profiles import varied

# A change in a member's value that is worth meshing anew for, and a loss of hard corners, as a share of all
# the plating, that is warned of.
_NOTABLE_CHANGE, _NOTABLE_LOSS = 0.05, 0.02


def misfit_warnings(section: MeshedSection, medians: dict[str, float]) -> Iterator[str]:
    """A variable in the wrong unit, or one that takes a support away, gives a plausible, wrong moment."""
    with np.errstate(all="ignore"):
        inputs = {
            key: float(parse_expression(text)(medians)) for key, text in (section.keys.vary or {}).items()
        }
    ratios = _ratios_to_the_tables(section, inputs)
    if misfits := {key: ratio for key, ratio in ratios.items() if not 0.5 <= ratio <= 2}:
        for key, ratio in misfits.items():
            yield (
                f"At the medians, {key} makes a value {ratio:.3g} times what the section gives. Check "
                "its unit."
            )
    elif section.keys.buckling and (lost := _hard_corners_lost(section, inputs)) > _NOTABLE_LOSS:
        yield (
            f"At the medians, {lost:.0%} of the plating would no longer be hard corners, but the samples "
            "keep the mesh of the tables, and so are too strong. Put the median scantlings in the tables or "
            "in `corrosion`, and let `vary` scatter about them."
        )


def _ratios_to_the_tables(section: MeshedSection, inputs: dict[str, float]) -> dict[str, float]:
    """For each key, that of the member which it changes most."""
    girder = section.girder
    ratios = {key: inputs[key] for key in STRETCHES if key in inputs}
    for number, how, member, column in girder.changes.tolist():
        key, tabled = girder.keys[number], girder.mesh.members[member, column]
        if how != at.ADD and tabled and column != at.LOSS:
            ratio = inputs[key] / tabled if how == at.SET else inputs[key]
            ratios[key] = max(ratio, ratios.get(key, 1), key=lambda value: abs(np.log(max(value, 1e-300))))
    return ratios


def _hard_corners_lost(section: MeshedSection, inputs: dict[str, float]) -> float:
    """The share of the plating's girth that is hard corner in the tables' mesh, and not with these inputs."""
    girder, hull = section.girder, section.hull
    tabled = girder.mesh.members[: len(hull.members)]
    members = varied(tabled, girder.changes, np.array([inputs[key] for key in girder.keys]))
    before, after = _governing_values(tabled), _governing_values(members)
    if not (after > 0).all() or np.allclose(after, before, rtol=_NOTABLE_CHANGE, atol=0):
        return 0.0
    holes = section.keys.damage.holes(hull, Notes()) if section.keys.damage else []
    return _hard_share(hull.meshed(tabled, holes)) - _hard_share(hull.meshed(members, holes))


def _governing_values(members: Floats) -> Floats:
    """Those that decide what is a hard corner."""
    thickness = members[:, at.THICKNESS] - members[:, at.LOSS]
    return np.column_stack([thickness, members[:, [at.YIELD, at.MODULUS, at.SPAN]]])


def _hard_share(meshed: Meshed) -> float:
    girths = np.array([sum(piece.length for piece in element.pieces) for element in meshed.elements])
    return float(girths @ [element.kind == at.CORNER for element in meshed.elements] / girths.sum())
