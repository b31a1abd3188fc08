"""From the `section` of a job to the elements of its hull girder."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cache, partial

import numpy as np

from hullsure.errors import FieldError, below, unknown
from hullsure.formats.data_files import DataFiles
from hullsure.jobs._common.preparing import once_per_part
from hullsure.jobs._common.section.hull import Hull
from hullsure.jobs._common.section.remarks import remark_on_mesh
from hullsure.jobs._common.section.scantlings import Plate, Stiffener, rows_of
from hullsure.jobs._common.section.schema import Section
from hullsure.jobs._common.section.wear import curves_for
from hullsure.notes import Notes
from hullsure.sections import layout as at
from hullsure.sections.accuracy import TEST_BIAS_TEXT
from hullsure.sections.girder import STRETCHES, Girder, assemble

_STEEL_MODULUS_MPA = 206_000
_ANY, _PLATES, _STIFFENERS, _FLANGED = (-1, 0, 1, 2, 3, 4), (-1,), (0, 1, 2, 3, 4), (at.TEE, at.ANGLE)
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
VARIED: dict[str, tuple[int, int, tuple[int, ...]]] = {
    **{key: (at.SET, column, shapes) for key, _, column, shapes in _VALUES},
    **{key: (at.SCALE, column, shapes) for _, key, column, shapes in _VALUES if key},
    "corrosion_mm": (at.ADD, at.LOSS, _ANY),
    "corrosion_factor": (at.SCALE, at.LOSS, _ANY),
}


@dataclass(frozen=True)
class MeshedSection:
    """A section with its mesh.

    Attributes:
        keys: The section as the job gives it.
        hull: Its plates and stiffeners, as they were built.
        girder: Its elements, after any corrosion and damage.
        mesh_notes: The remarks on that mesh.
        intact_girder: Gives its elements as they were built, or None if it has not changed since. They
            are assembled on the first call, since few jobs need them.
    """

    keys: Section
    hull: Hull
    girder: Girder
    mesh_notes: Notes
    intact_girder: Callable[[], Girder | None]

    @property
    def modulus_mpa(self) -> float:
        """Young's modulus of the material that the section's inertia is stated for."""
        return self.keys.youngs_modulus_mpa or _STEEL_MODULUS_MPA


def mesh_section(section: Section, files: DataFiles) -> MeshedSection:
    """Read a section's tables and mesh it. Sections that are alike share their mesh."""

    def build() -> tuple[Hull, Girder, Notes, Callable[[], Girder | None]]:
        scantlings = section.model_dump_json(
            exclude={"buckling", "neutral_axis", "curves", "corrosion", "damage", "vary"}
        )
        hull = files.once(("hull", scantlings), lambda: _hull_of(section, files))
        girder, notes = files.once(("girder", section.model_dump_json()), lambda: _as_it_is(section, hull))
        # A copy, since what is remembered must not keep the section itself alive.
        return hull, girder, notes, cache(partial(_intact, section.model_copy(), hull))

    return MeshedSection(section, *once_per_part(section, files, build))


def _hull_of(section: Section, files: DataFiles) -> Hull:
    plates = rows_of(section.plates, Plate, "plates", files)
    stiffeners = rows_of(section.stiffeners, Stiffener, "stiffeners", files)
    defaults = {
        "yield_mpa": section.yield_mpa,
        "youngs_modulus_mpa": section.youngs_modulus_mpa or _STEEL_MODULUS_MPA,
        "span_m": section.span_m,
    }
    hull = Hull(plates, stiffeners, defaults, mirror=section.mirror, refinement=section.mesh)
    if not (section.youngs_modulus_mpa or all(row.youngs_modulus_mpa for row in plates.rows)):
        hull.notes.assume("Young's modulus is that of steel, 206,000 MPa.")
    return hull


def _assembled(section: Section, hull: Hull, notes: Notes, *, worn: bool) -> Girder:
    members, holes = hull.members.copy(), []
    if worn and section.corrosion:
        with below("corrosion"):
            members[:, at.LOSS] = section.corrosion.losses_mm(hull)
    if worn and section.damage:
        with below("damage"):
            holes = section.damage.holes(hull, notes)
    meshed = hull.meshed(members, holes) if holes or members[:, at.LOSS].any() else hull.as_built
    names = [hull.names[meshed.given_member(member)] for member in range(len(meshed.members))]
    remark_on_mesh(meshed, names, notes, buckling=section.buckling)
    curves = curves_for(hull, meshed, section.curves or {}, notes, buckling=section.buckling)
    mesh, own_curves = assemble(meshed, curves, section.poisson)
    return Girder(mesh=mesh, curves=own_curves, free=section.neutral_axis == "free", names=names)


def _as_it_is(section: Section, hull: Hull) -> tuple[Girder, Notes]:
    keys, notes = [key for key in section.vary or () if key not in STRETCHES], Notes()
    rows = sorted(_changes(section, hull, keys), key=lambda row: row[1])
    changes = np.array(rows, np.intp).reshape(-1, 4)
    return replace(_assembled(section, hull, notes, worn=True), keys=keys, changes=changes), notes


def _intact(section: Section, hull: Hull) -> Girder | None:
    return _assembled(section, hull, Notes(), worn=False) if section.corrosion or section.damage else None


def _changes(section: Section, hull: Hull, keys: list[str]) -> Iterator[tuple[int, int, int, int]]:
    setters: dict[tuple[int, int], str] = {}
    for number, key in enumerate(keys):
        with below("vary", key):
            label, _, value = key.rpartition(".")
            if value not in VARIED:
                raise FieldError(unknown("value", value, [*VARIED, *STRETCHES]))
            if not label:
                raise FieldError(f"needs its group, as all.{value}")
            if value == "corrosion_factor" and not section.corrosion:
                raise FieldError("scales the section's `corrosion`, which it does not have")
            how, column, shapes = VARIED[value]
            if not (members := [m for m in hull.group(label) if hull.members[m, at.SHAPE] in shapes]):
                raise FieldError(f"nothing in {label} has a {value}")
            hats = [m for m in hull.group(label) if hull.members[m, at.SHAPE] == at.HAT]
            if hats and column in _NOT_OF_HATS:
                raise FieldError(f"cannot vary for {hull.names[hats[0]]}, a hat; vary its tw_mm")
            for member in members:
                if how == at.SET and setters.setdefault((member, column), key) != key:
                    raise FieldError(f"{setters[member, column]} sets that of {hull.names[member]} too")
                yield number, how, member, column


def notes_of(section: MeshedSection) -> Notes:
    """What a result that rests on this section must say of it."""
    notes = Notes().add(section.hull.notes).add(section.mesh_notes)
    if not section.keys.buckling:
        notes.assume("No element buckles.")
    if not section.keys.corrosion:
        notes.assume("The thicknesses are as given, with nothing taken off for corrosion.")
    elif not section.girder.mesh.members[:, at.LOSS].any():
        notes.assume("Corrosion has taken nothing off at this age.")
    notes.assume("The section stays plane between two frames, with no shear, torsion or lateral pressure.")
    notes.assume(TEST_BIAS_TEXT)
    return notes
