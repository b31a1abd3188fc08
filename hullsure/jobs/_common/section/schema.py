"""The `section` of a job: its scantlings, its state, and what is random in it."""

from collections.abc import Collection, Iterator
from dataclasses import replace
from functools import cached_property
from typing import Annotated, Literal

import numpy as np
from pydantic import Discriminator, Field, PrivateAttr, Tag

from hullsure.errors import FieldError, below, unknown
from hullsure.formats.data_files import DataFiles
from hullsure.formats.schema import NOT_EMPTY, Count, Formula, Name, Number, Schema
from hullsure.jobs._common.section.hull import Hull
from hullsure.jobs._common.section.remarks import remark_on_mesh
from hullsure.jobs._common.section.scantlings import Modulus, Plate, Span, Stiffener, Yield, rows_of
from hullsure.jobs._common.section.wear import Corrosion, Curve, Damage, curves_for
from hullsure.jobs._common.variables import checked_expression
from hullsure.notes import Notes
from hullsure.sections import layout as at
from hullsure.sections.accuracy import TEST_BIAS_TEXT
from hullsure.sections.girder import STRETCHES, Girder, assemble

_FILE_OR_ROWS = Discriminator(lambda value: "a file" if isinstance(value, str) else "rows")
_File = Annotated[str, Tag("a file")]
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


class Section(Schema):
    """y is to port and z is up."""

    plates: Annotated[_File | Annotated[list[Plate], NOT_EMPTY, Tag("rows")], _FILE_OR_ROWS]
    stiffeners: Annotated[_File | Annotated[list[Stiffener], Tag("rows")], _FILE_OR_ROWS] | None = None
    mirror: bool = False
    yield_mpa: Yield | None = None
    youngs_modulus_mpa: Modulus | None = None
    poisson: Annotated[Number, Field(ge=0, lt=0.5)] = 0.3
    span_m: Span | None = None
    mesh: Annotated[Count, Field(le=50)] = 1
    buckling: bool = True
    neutral_axis: Literal["free", "level"] = "free"
    curves: dict[Name, Curve] | None = None
    corrosion: Corrosion | None = None
    damage: Damage | None = None
    vary: dict[Name, Formula] | None = None

    _hull: Hull = PrivateAttr()
    _girder: Girder = PrivateAttr()
    _mesh_notes: Notes = PrivateAttr()

    def model_post_init(self, context: object) -> None:
        if not isinstance(context, DataFiles):
            return
        built = self.model_dump_json(
            exclude={"buckling", "neutral_axis", "curves", "corrosion", "damage", "vary"}
        )
        self._hull = context.once(("hull", built), lambda: self._built(context))
        self._girder, self._mesh_notes = context.once(("girder", self.model_dump_json()), self._as_it_is)

    def _built(self, files: DataFiles) -> Hull:
        plates = rows_of(self.plates, Plate, "plates", files)
        stiffeners = rows_of(self.stiffeners, Stiffener, "stiffeners", files)
        defaults = {
            "yield_mpa": self.yield_mpa,
            "youngs_modulus_mpa": self._modulus_mpa,
            "span_m": self.span_m,
        }
        hull = Hull(plates, stiffeners, defaults, mirror=self.mirror, refinement=self.mesh)
        if not (self.youngs_modulus_mpa or all(row.youngs_modulus_mpa for row in plates.rows)):
            hull.notes.assume("Young's modulus is that of steel, 206,000 MPa.")
        return hull

    @property
    def _modulus_mpa(self) -> float:
        return self.youngs_modulus_mpa or 206_000

    def _assembled(self, notes: Notes, *, worn: bool) -> Girder:
        hull, members, holes = self._hull, self._hull.members.copy(), []
        if worn and self.corrosion:
            with below("corrosion"):
                members[:, at.LOSS] = self.corrosion.losses_mm(hull)
        if worn and self.damage:
            with below("damage"):
                holes = self.damage.holes(hull, notes)
        meshed = hull.meshed(members, holes) if holes or members[:, at.LOSS].any() else hull.as_built
        names = [hull.names[meshed.given_member(member)] for member in range(len(meshed.members))]
        remark_on_mesh(meshed, names, notes, buckling=self.buckling)
        curves = curves_for(hull, meshed, self.curves or {}, notes, buckling=self.buckling)
        mesh, own = assemble(meshed, curves, self.poisson)
        return Girder(mesh=mesh, curves=own, free=self.neutral_axis == "free", names=names)

    def _as_it_is(self) -> tuple[Girder, Notes]:
        keys, notes = [key for key in self.vary or () if key not in STRETCHES], Notes()
        changes = np.array(sorted(self._changes(keys), key=lambda row: row[1]), np.intp).reshape(-1, 4)
        return replace(self._assembled(notes, worn=True), keys=keys, changes=changes), notes

    @cached_property
    def _intact(self) -> Girder | None:
        """As it was built, if it has changed since."""
        return self._assembled(Notes(), worn=False) if self.corrosion or self.damage else None

    def _changes(self, keys: list[str]) -> Iterator[tuple[int, int, int, int]]:
        hull = self._hull
        setters: dict[tuple[int, int], str] = {}
        for number, key in enumerate(keys):
            with below("vary", key):
                label, _, value = key.rpartition(".")
                if value not in VARIED:
                    raise FieldError(unknown("value", value, [*VARIED, *STRETCHES]))
                if not label:
                    raise FieldError(f"needs its group, as all.{value}")
                if value == "corrosion_factor" and not self.corrosion:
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


def varied_names(section: Section, variables: Collection[str]) -> set[str]:
    """The variables that the section takes."""
    texts = (section.vary or {}).items()
    return {
        name
        for key, text in texts
        for name in checked_expression(text, variables, "section", "vary", key).names
    }


def notes_of(section: Section) -> Notes:
    notes = Notes().add(section._hull.notes).add(section._mesh_notes)
    if not section.buckling:
        notes.assume("No element buckles.")
    if not section.corrosion:
        notes.assume("The thicknesses are as given, with nothing taken off for corrosion.")
    elif not section._girder.mesh.members[:, at.LOSS].any():
        notes.assume("Corrosion has taken nothing off at this age.")
    notes.assume("The section stays plane between two frames, with no shear, torsion or lateral pressure.")
    notes.assume(TEST_BIAS_TEXT)
    return notes
