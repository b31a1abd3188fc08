"""From the `section` of a job to the elements of its hull girder."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from hullsure.errors import below
from hullsure.formats.data_files import DataFiles
from hullsure.jobs._common.preparing import once_per_part
from hullsure.jobs._common.section.scantlings import Plate, Stiffener, rows_of
from hullsure.jobs._common.section.schema import Section
from hullsure.notes import Notes
from hullsure.sections.corrosion import Wastage
from hullsure.sections.damage import DamageExtent
from hullsure.sections.girder import STRETCHES, Girder
from hullsure.sections.hull import Hull
from hullsure.sections.model import SectionModel
from hullsure.sections.rows import Steel
from hullsure.sections.variation import changes_by

_STEEL_MODULUS_MPA = 206_000
# The keys of a section that its hull does not depend on: those of its model, and those of its state.
_MODEL_KEYS, _STATE_KEYS = {"buckling", "neutral_axis", "curves"}, {"corrosion", "damage", "vary"}


@dataclass(frozen=True)
class MeshedSection:
    """A section with its mesh.

    Attributes:
        keys: The section as the job gives it.
        hull: Its plates and stiffeners, as they were built.
        girder: Its elements, after any corrosion and damage.
        notes: What a result that rests on it must say. Sections that are alike share these.
        intact_girder: Gives its elements as they were built, or None if it has not changed since. They
            are assembled on the first call, since few jobs need them.
    """

    keys: Section
    hull: Hull
    girder: Girder
    notes: Notes
    intact_girder: Callable[[], Girder | None]

    @property
    def modulus_mpa(self) -> float:
        """Young's modulus of the material that the section's inertia is stated for."""
        return _modulus_mpa(self.keys)


def mesh_section(section: Section, files: DataFiles) -> MeshedSection:
    """Read a section's tables and mesh it. Sections that are alike share their mesh."""

    def build() -> tuple[Hull, Girder, Notes, Callable[[], Girder | None]]:
        model = model_of(section, files)
        girder, notes = files.once(("girder", section.model_dump_json()), lambda: _as_it_is(section, model))
        # What is remembered must not refer to the section itself, which would keep it alive.
        is_worn = bool(section.corrosion or section.damage)
        return model.hull, girder, notes, lambda: model.intact_girder if is_worn else None

    return MeshedSection(section, *once_per_part(section, files, build))


def model_of(section: Section, files: DataFiles) -> SectionModel:
    """A section as it was built, with the settings of its analysis. Its tables are read once."""
    scantlings = section.model_dump_json(exclude=_MODEL_KEYS | _STATE_KEYS)
    hull = files.once(("hull", scantlings), lambda: _hull_of(section, files))
    return files.once(
        ("section model", hull, section.model_dump_json(include=_MODEL_KEYS)),
        lambda: SectionModel(
            hull=hull,
            modulus_mpa=_modulus_mpa(section),
            poisson=section.poisson,
            buckling=section.buckling,
            free_axis=section.neutral_axis == "free",
            curves={label: curve.own_curve() for label, curve in (section.curves or {}).items()},
        ),
    )


def wear_of(section: Section) -> tuple[Wastage | None, DamageExtent | None]:
    """The corrosion and the damage of a section, as its model takes them."""
    corrosion, damage = section.corrosion, section.damage
    return corrosion.wastage() if corrosion else None, damage.extent() if damage else None


def notes_of(section: MeshedSection) -> Notes:
    """What a result that rests on this section must say of it, as a copy that a plan may add to."""
    return Notes().add(section.notes)


def _modulus_mpa(section: Section) -> float:
    return section.youngs_modulus_mpa or _STEEL_MODULUS_MPA


def _hull_of(section: Section, files: DataFiles) -> Hull:
    plates = rows_of(section.plates, Plate, "plates", files)
    stiffeners = rows_of(section.stiffeners, Stiffener, "stiffeners", files)
    defaults = Steel(section.yield_mpa, _modulus_mpa(section), section.span_m)
    hull = Hull(plates, stiffeners, defaults, mirror=section.mirror, refinement=section.mesh)
    if not (section.youngs_modulus_mpa or all(row.youngs_modulus_mpa for row in plates.rows)):
        hull.notes.assume("Young's modulus is that of steel, 206,000 MPa.")
    return hull


def _as_it_is(section: Section, model: SectionModel) -> tuple[Girder, Notes]:
    """The girder after any corrosion and damage, with the inputs that vary it."""
    keys = [key for key in section.vary or () if key not in STRETCHES]
    with below("vary"):
        changes = changes_by(keys, model.hull, corroded=section.corrosion is not None)
    corrosion, damage = wear_of(section)
    girder, mesh_notes = model.girder(corrosion, damage)
    notes = Notes().add(mesh_notes).add(Notes(warnings=corrosion.warnings(model.hull) if corrosion else []))
    # A centreline bulkhead closes a half section, so that no free edge would give it away.
    if model.hull.looks_like_a_half:
        notes.warn(
            f"The plates reach {model.hull.breadth_m:.3g} m to one side of y = 0 and are not symmetrical, "
            "but are taken as the whole section. If they are half of it, give `mirror: true`."
        )
    return replace(girder, keys=keys, changes=changes), notes
