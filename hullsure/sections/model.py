"""From a hull, and what has become of it, to the girder that is bent to collapse."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

from hullsure.errors import below
from hullsure.notes import Notes
from hullsure.sections import layout as at
from hullsure.sections._cutting import Element
from hullsure.sections.accuracy import TEST_BIAS_TEXT
from hullsure.sections.corrosion import Wastage
from hullsure.sections.damage import DamageExtent
from hullsure.sections.girder import Girder, OwnCurve, assemble
from hullsure.sections.hull import Hull
from hullsure.sections.meshing import Meshed
from hullsure.sections.remarks import remark_on_mesh


@dataclass(frozen=True, kw_only=True, eq=False)
class SectionModel:
    """A hull with the settings of its analysis, which stay the same however it corrodes or is damaged.

    Attributes:
        hull: Its plates and stiffeners, as they were built.
        modulus_mpa: Young's modulus of the material that its inertia is stated for.
        poisson: Poisson's ratio.
        buckling: Whether elements buckle, or only yield.
        free_axis: Whether the neutral axis may tilt.
        curves: The user's load-shortening curves, by group. A later group overrides an earlier one.
    """

    hull: Hull
    modulus_mpa: float
    poisson: float
    buckling: bool
    free_axis: bool
    curves: Mapping[str, OwnCurve]

    @cached_property
    def intact_girder(self) -> Girder:
        """The girder as it was built."""
        return self.girder(None, None)[0]

    def girder(self, corrosion: Wastage | None, damage: DamageExtent | None) -> tuple[Girder, Notes]:
        """Mesh the steel that is left. The notes are all that a result which rests on it must say."""
        hull, notes = self.hull, Notes().add(self.hull.notes)
        members, holes = hull.members.copy(), []
        if corrosion:
            with below("corrosion"):
                members[:, at.LOSS] = corrosion.losses_mm(hull)
        if damage:
            with below("damage"):
                holes = damage.holes(hull, notes)
        is_thinner = members[:, at.LOSS].any()
        meshed = hull.meshed(members, holes) if holes or is_thinner else hull.as_built
        names = [hull.names[meshed.given_member(member)] for member in range(len(meshed.members))]
        remark_on_mesh(meshed, names, notes, buckling=self.buckling)
        mesh, curves = assemble(meshed, self._curves_of_elements(meshed, notes), self.poisson)

        if not self.buckling:
            notes.assume("No element buckles.")
        if not corrosion:
            notes.assume("The thicknesses are as given, with nothing taken off for corrosion.")
        elif not is_thinner:
            notes.assume("Corrosion has taken nothing off at this age.")
        notes.assume(
            "The section stays plane between two frames, with no shear, torsion or lateral pressure."
        )
        notes.assume(TEST_BIAS_TEXT)
        return Girder(mesh=mesh, curves=curves, free=self.free_axis, names=names), notes

    def _curves_of_elements(self, meshed: Meshed, notes: Notes) -> list[OwnCurve]:
        curves = [OwnCurve(only_yields=not self.buckling)] * len(meshed.elements)
        for label, curve in self.curves.items():
            with below("curves", label):
                members = set() if label == "corners" else set(self.hull.group(label))
            reached = [
                number
                for number, element in enumerate(meshed.elements)
                if _takes_the_curve(element, label, members, meshed)
            ]
            if not reached:
                notes.warn(
                    f"No element takes the curve of {label}. Hard corners take only those of corners and all."
                )
            for number in reached:
                curves[number] = curves[number]._replace(
                    points=curve.points or curves[number].points,
                    rupture_strain=curve.rupture_strain or curves[number].rupture_strain,
                )
        return curves


def _takes_the_curve(element: Element, label: str, members: set[int], meshed: Meshed) -> bool:
    if element.kind == at.CORNER:
        return label in ("corners", "all")
    return bool(members & meshed.members_of(element))
