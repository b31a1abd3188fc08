"""The values of a section that can be random, and how far given ones are from those of its tables."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from hullsure.arrays import Floats, Indices
from hullsure.errors import FieldError, below, unknown
from hullsure.notes import Notes
from hullsure.sections import layout as at
from hullsure.sections.damage import DamageExtent
from hullsure.sections.girder import STRETCHES, Girder
from hullsure.sections.hull import Hull
from hullsure.sections.meshing import Meshed
from hullsure.sections.profiles import varied

# Members, by their entries in the column SHAPE.
_PLATES, _STIFFENERS, _FLANGED = (-1,), (at.FLAT, at.TEE, at.ANGLE, at.BULB, at.HAT), (at.TEE, at.ANGLE)
_ANY = _PLATES + _STIFFENERS
# Each value that can vary: the key that sets it, the key that scales it, its column and who has it.
_VALUES = (
    ("t_mm", "t_factor", at.THICKNESS, _PLATES),
    ("tension_zone", None, at.TENSION_ZONE, _PLATES),
    ("hw_mm", "hw_factor", at.WEB, _STIFFENERS),
    ("tw_mm", "tw_factor", at.THICKNESS, _STIFFENERS),
    ("bf_mm", "bf_factor", at.FLANGE, _FLANGED),
    ("tf_mm", "tf_factor", at.FLANGE_THICKNESS, _FLANGED),
    ("tripping_span_m", None, at.TRIPPING_SPAN, _STIFFENERS),
    ("span_m", "span_factor", at.SPAN, _ANY),
    ("yield_mpa", "yield_factor", at.YIELD, _ANY),
    ("youngs_modulus_mpa", "youngs_modulus_factor", at.MODULUS, _ANY),
)
_NOT_OF_HATS = (at.WEB, at.FLANGE, at.FLANGE_THICKNESS, at.TRIPPING_SPAN)
# For each key: how it changes a value, the value's column, and who has it.
_VARIED: dict[str, tuple[int, int, tuple[int, ...]]] = {
    **{key: (at.SET, column, shapes) for key, _, column, shapes in _VALUES},
    **{key: (at.SCALE, column, shapes) for _, key, column, shapes in _VALUES if key},
    "corrosion_mm": (at.ADD, at.LOSS, _ANY),
    "corrosion_factor": (at.SCALE, at.LOSS, _ANY),
}
# A change in a member's value that is worth meshing anew for.
_NOTABLE_CHANGE = 0.05


def changes_by(keys: Sequence[str], hull: Hull, *, corroded: bool) -> Indices:
    """The `changes` of a girder whose inputs are keys such as `deck.t_mm`, in the order that they apply."""
    rows = sorted(_changes(keys, hull, corroded=corroded), key=lambda row: row[1])
    return np.array(rows, np.intp).reshape(-1, 4)


def _changes(keys: Sequence[str], hull: Hull, *, corroded: bool) -> Iterator[tuple[int, int, int, int]]:
    setters: dict[tuple[int, int], str] = {}
    for number, key in enumerate(keys):
        with below(key):
            label, _, value = key.rpartition(".")
            if value not in _VARIED:
                raise FieldError(unknown("value", value, [*_VARIED, *STRETCHES]))
            if not label:
                raise FieldError(f"needs its group, as all.{value}")
            if value == "corrosion_factor" and not corroded:
                raise FieldError("scales the section's `corrosion`, which it does not have")
            how, column, shapes = _VARIED[value]
            group = hull.group(label)
            if not (members := [member for member in group if hull.members[member, at.SHAPE] in shapes]):
                raise FieldError(f"nothing in {label} has a {value}")
            hats = [member for member in group if hull.members[member, at.SHAPE] == at.HAT]
            if hats and column in _NOT_OF_HATS:
                raise FieldError(f"cannot vary for {hull.names[hats[0]]}, a hat; vary its tw_mm")
            for member in members:
                if how == at.SET and setters.setdefault((member, column), key) != key:
                    raise FieldError(f"{setters[member, column]} sets that of {hull.names[member]} too")
                yield number, how, member, column


def ratios_to_the_tables(girder: Girder, inputs: Mapping[str, float]) -> dict[str, float]:
    """For each input, the varied value over the tabled one, in the member that it changes most."""
    ratios = {key: inputs[key] for key in STRETCHES if key in inputs}
    for number, how, member, column in girder.changes.tolist():
        key, tabled = girder.keys[number], girder.mesh.members[member, column]
        if how != at.ADD and tabled and column != at.LOSS:
            ratio = inputs[key] / tabled if how == at.SET else inputs[key]
            ratios[key] = max(ratio, ratios.get(key, 1), key=lambda value: abs(np.log(max(value, 1e-300))))
    return ratios


def hard_corners_lost(
    girder: Girder, hull: Hull, damage: DamageExtent | None, inputs: Mapping[str, float]
) -> float:
    """The share of the plating's girth that is hard corner in the tables' mesh, and not with these inputs."""
    tabled = girder.mesh.members[: len(hull.members)]
    members = varied(tabled, girder.changes, np.array([inputs[key] for key in girder.keys]))
    before, after = _governing_values(tabled), _governing_values(members)
    if not (after > 0).all() or np.allclose(after, before, rtol=_NOTABLE_CHANGE, atol=0):
        return 0.0
    holes = damage.holes(hull, Notes()) if damage else []
    return _hard_share(hull.meshed(tabled, holes)) - _hard_share(hull.meshed(members, holes))


def _governing_values(members: Floats) -> Floats:
    """The values that decide what is a hard corner."""
    thickness = members[:, at.THICKNESS] - members[:, at.LOSS]
    return np.column_stack([thickness, members[:, [at.YIELD, at.MODULUS, at.SPAN]]])


def _hard_share(meshed: Meshed) -> float:
    girths = np.array([sum(piece.length for piece in element.pieces) for element in meshed.elements])
    return float(girths @ [element.kind == at.CORNER for element in meshed.elements] / girths.sum())
