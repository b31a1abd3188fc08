"""The library's section: a hull girder that can be corroded, damaged and bent to collapse."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import TYPE_CHECKING, Literal

import numpy as np
from numpy.typing import ArrayLike

from hullsure.arguments import Bounds, remark_on_radians
from hullsure.arrays import Floats
from hullsure.display import Lines, as_html, as_text
from hullsure.errors import FieldError, InvalidJobError, NoAnswerError, quoted, unknown
from hullsure.notes import Note, Notes
from hullsure.sections._results import ElementFailure, MomentCurvature, UltimateMoment, moment_text
from hullsure.sections.corrosion import Wastage
from hullsure.sections.damage import DamageExtent
from hullsure.sections.girder import SENSES, UPRIGHT, Girder, components_of
from hullsure.sections.model import SectionModel
from hullsure.sections.properties import properties
from hullsure.sections.records import FailureRow, Properties
from hullsure.sections.remarks import no_equilibrium_text, remark_on_collapse, warn_of_gains
from hullsure.sections.wreck import Hole

# The module is imported late, since it loads the compiler.
if TYPE_CHECKING:
    from hullsure.sections.progress import Course

# These are the ranges of a job's keys.
_YEARS, _RATE_MM_PER_YEAR = Bounds(0, 200), Bounds(0, 10)
_COORDINATE_M, _ANGLE_DEG, _STEPS = Bounds(-200, 200), Bounds(-360, 360), Bounds(10, 5000)
_USUAL_STEPS = 100


@dataclass(frozen=True, repr=False, eq=False)
class Section:
    """A midship section, as `hullsure.read_section` gives it. Its methods leave it as it is.

    y is to port and z is up. Members of another Young's modulus count in proportion to the section's. All
    figures have the same bits as those of a `section` job.
    """

    _model: SectionModel
    _corrosion: Wastage | None
    _damage: DamageExtent | None
    # The warnings of the files that it was read from.
    _file_warnings: tuple[str, ...]
    _girder: Girder
    _notes: Notes

    @property
    def area_m2(self) -> float:
        """The area of the steel that carries hull-girder stress, in m²."""
        return self._properties["area_m2"]

    @property
    def neutral_axis_m(self) -> float:
        """The z of the elastic neutral axis, in m."""
        return self._properties["neutral_axis_m"]

    @property
    def centre_y_m(self) -> float:
        """The y of the centroid, in m."""
        return self._properties["centre_y_m"]

    @property
    def inertia_m4(self) -> float:
        """The second moment of area for vertical bending, in m⁴."""
        return self._properties["inertia_m4"]

    @property
    def horizontal_inertia_m4(self) -> float:
        """The second moment of area for horizontal bending, in m⁴."""
        return self._properties["horizontal_inertia_m4"]

    @property
    def product_of_inertia_m4(self) -> float:
        """The product of inertia about the centroid, in m⁴. It is 0 for a symmetrical section."""
        return self._properties["product_of_inertia_m4"]

    @property
    def modulus_m3(self) -> dict[str, float]:
        """The section moduli in m³: at the "deck" at its side, the "top", the "keel" and the "side".

        Each is an inertia over a lever. Where the product of inertia is not 0, as after damage to one side,
        the neutral axis tilts, and a moment over one of these is not the stress there.
        """
        moduli = self._properties["modulus_m3"]
        return {"deck": moduli["deck"], "top": moduli["top"], "keel": moduli["keel"], "side": moduli["side"]}

    @property
    def first_yield_moment_knm(self) -> float:
        """The vertical moment at which the first fibre yields if nothing buckles, in kN·m."""
        return self._properties["first_yield_moment_knm"]

    @property
    def plastic_moment_knm(self) -> float:
        """The fully plastic vertical moment, in kN·m."""
        return self._properties["plastic_moment_knm"]

    @property
    def assumptions(self) -> list[str]:
        """What was filled in or assumed in reading and meshing the section."""
        return list(self._notes.assumptions)

    @property
    def warnings(self) -> list[str]:
        """Reasons to doubt the section's figures. The result of a collapse has these, and may have more."""
        return list(self._notes.warnings)

    def corroded(
        self,
        *,
        age_years: float,
        rate_mm_per_year: float | Mapping[str, float],
        coating_life_years: float = 0,
    ) -> "Section":
        """The section at an age. Every plate, web and flange is thinner, and the steel is meshed anew.

        Args:
            age_years: The age of the ship, in years.
            rate_mm_per_year: The loss of thickness over both faces together, in mm a year. A dict has a rate
                for each group, as {"all": 0.08, "deck": 0.14}, and a later group overrides an earlier one.
                A member that is in none of its groups loses nothing.
            coating_life_years: The age at which corrosion starts, in years.

        Returns:
            A section that also has any damage of this one.

        Raises:
            InvalidJobError: An argument is out of its range, a member has wasted away, or the section is
                corroded already. Ages count from the building, so corrode the section as it was built.
        """
        if self._corrosion:
            raise InvalidJobError(
                f"the section is corroded already, to an age of {self._corrosion.age_years:g} years; corrode "
                "the section as it was built, and give the whole age"
            )
        corrosion = Wastage(
            age_years=_YEARS.number("age_years", age_years),
            coating_life_years=_YEARS.number("coating_life_years", coating_life_years),
            rate_mm_per_year=_rates_by_group(rate_mm_per_year),
        )
        try:
            return section_of(self._model, corrosion, self._damage, self._file_warnings)
        except FieldError as error:
            # The path starts with `corrosion`, whose keys are this method's arguments.
            raise InvalidJobError(error.problem, field=".".join(map(str, error.path[1:]))) from None

    def damaged(self, *, y_m: ArrayLike, z_m: ArrayLike) -> "Section":
        """The section without the steel in a rectangle, as with `damage.boxes` in a job.

        Plates and webs are cut at its edges, and a stiffener is lost with its root. Damage is never mirrored.

        Args:
            y_m: The y of its two sides, in m. y is to port.
            z_m: The z of its lower and upper edge, in m.

        Returns:
            A section that also has any corrosion and earlier damage of this one.

        Raises:
            InvalidJobError: The rectangle holds none of the steel as built, or leaves no girder.
        """
        earlier, box = self._damage or DamageExtent(), Hole(_two_edges("y_m", y_m), _two_edges("z_m", z_m))
        damage = replace(earlier, boxes=(*earlier.boxes, box))
        try:
            return section_of(self._model, self._corrosion, damage, self._file_warnings)
        except FieldError as error:
            raise InvalidJobError(error.problem, field="damage") from None

    def moment_curvature(
        self, sense: Literal["hog", "sag", "port", "starboard"], *, steps: int = _USUAL_STEPS
    ) -> MomentCurvature:
        """Bend the section to collapse, by the incremental-iterative method of the IACS rules.

        Args:
            sense: "hog" or "sag"; or "port" or "starboard", for the side that is in tension.
            steps: The number of even steps of curvature. The ultimate moment does not depend on it.

        Returns:
            The curve, its ultimate moment and the order of failure, with `warnings`.

        Raises:
            InvalidJobError: An argument is wrong.
            NoAnswerError: The section has no equilibrium in this sense.
        """
        if not isinstance(sense, str) or sense not in SENSES:
            raise InvalidJobError(unknown("sense", sense, SENSES), field="sense")
        if not _STEPS.number("steps", steps).is_integer():
            raise InvalidJobError(
                Note(f"must be a whole number, not {quoted(steps)}", "not_a_whole_number"), field="steps"
            )
        notes = Notes().add(self._notes)
        collapse, find_failures = self._collapse(sense, int(steps), notes)
        curve = collapse["curve"]
        return MomentCurvature(
            sense=sense,
            ultimate_moment_knm=collapse["moment_knm"],
            ultimate_curvature_per_m=collapse["curvature_per_m"],
            curvature_per_m=_read_only([point["curvature_per_m"] for point in curve]),
            moment_knm=_read_only([point["moment_knm"] for point in curve]),
            neutral_axis_m=_read_only([point["neutral_axis_m"] for point in curve]),
            tilt_deg=_read_only([point["tilt_deg"] for point in curve]),
            assumptions=notes.assumptions,
            warnings=notes.warnings,
            _find_failures=partial(_located_failures, self._girder, find_failures),
        )

    def ultimate_moment(self, *, angle_deg: float) -> UltimateMoment:
        """The ultimate moment under combined vertical and horizontal bending.

        Args:
            angle_deg: The direction of the moment in degrees. 0 is hogging, 90 has the port side in tension,
                and 180 is sagging.

        Returns:
            The moment and its two parts, with `warnings`.

        Raises:
            InvalidJobError: The angle is out of its range.
            NoAnswerError: The section has no equilibrium in this direction.
        """
        angle_deg, notes = _ANGLE_DEG.number("angle_deg", angle_deg), Notes().add(self._notes)
        remark_on_radians("angle", angle_deg, notes)
        peak = self._girder.peak(angle_deg)
        if "reason" in peak:
            raise NoAnswerError(f"under combined bending at {angle_deg:g}°, {peak['reason']}")
        vertical_knm, horizontal_knm = components_of(peak["moment_knm"], angle_deg)
        if vertical_knm:
            # Only for its remarks, which a job makes beside the moment at any angle.
            self._collapse("hog" if vertical_knm > 0 else "sag", _USUAL_STEPS, notes)
        return UltimateMoment(
            angle_deg=angle_deg,
            moment_knm=peak["moment_knm"],
            vertical_knm=vertical_knm,
            horizontal_knm=horizontal_knm,
            assumptions=notes.assumptions,
            warnings=notes.warnings,
        )

    def _collapse(self, sense: str, steps: int, notes: Notes) -> "Course":
        """The course of the collapse in one sense. What a job says of it is added to the notes."""
        from hullsure.sections.progress import Course, course_of

        course = course_of(self._girder, SENSES[sense], steps)
        if not isinstance(course, Course):
            raise NoAnswerError(no_equilibrium_text(sense, course))
        remark_on_collapse(sense, course.curve, notes)
        if sense in UPRIGHT:
            intact_knm = self._intact_knm(sense) if self._corrosion or self._damage else None
            warn_of_gains(sense, course.curve, intact_knm, notes, buckling=self._model.buckling)
        return course

    def _intact_knm(self, sense: str) -> float:
        peak = self._model.intact_girder.peak(SENSES[sense])
        if "reason" in peak:
            raise NoAnswerError(no_equilibrium_text(sense, peak))
        return peak["moment_knm"]

    @cached_property
    def _properties(self) -> Properties:
        return properties(self._girder.mesh, self._model.modulus_mpa, free=self._girder.free)

    def _lines(self) -> Lines:
        hull, moduli = self._model.hull, self.modulus_m3
        states = [f"corroded for an age of {self._corrosion.age_years:g} years"] if self._corrosion else []
        if self._damage:
            states.append("damaged")
        return [
            ("Size as built", f"{hull.breadth_m:.4g} m broad and {hull.depth_m:.4g} m deep"),
            ("State", " and ".join(states) or "as built"),
            ("Area", f"{self.area_m2:.5g} m², in {self._girder.size:,} elements"),
            ("Neutral axis", f"z = {self.neutral_axis_m:.5g} m, with an inertia of {self.inertia_m4:.5g} m⁴"),
            ("Section modulus", f"{moduli['deck']:.5g} m³ at the deck, {moduli['keel']:.5g} m³ at the keel"),
            ("First yield", moment_text(self.first_yield_moment_knm)),
            ("Fully plastic", moment_text(self.plastic_moment_knm)),
        ]

    def _repr_html_(self) -> str:
        return as_html("Section", self._lines(), self.warnings)

    def __repr__(self) -> str:
        return as_text(self._lines(), self.warnings)


def section_of(
    model: SectionModel, corrosion: Wastage | None, damage: DamageExtent | None, file_warnings: Sequence[str]
) -> Section:
    """Mesh a section in one state. Raises FieldError at a fault in its corrosion, damage or curves."""
    girder, mesh_notes = model.girder(corrosion, damage)
    notes = Notes(warnings=list(file_warnings)).add(mesh_notes)
    if corrosion:
        notes.add(Notes(warnings=corrosion.warnings(model.hull)))
    return Section(model, corrosion, damage, tuple(file_warnings), girder, notes)


def _located_failures(
    girder: Girder, find_failures: Callable[[], list[FailureRow]]
) -> tuple[ElementFailure, ...]:
    """The failures of a collapse, each with its member and its place."""
    from hullsure.sections.progress import centroids_of, members_of

    members, centroids = members_of(girder), centroids_of(girder)
    located = []
    for failure in find_failures():
        index = failure["element"] - 1
        y_m, z_m = centroids[index]
        located.append(ElementFailure(member=girder.names[members[index]], y_m=y_m, z_m=z_m, **failure))
    return tuple(located)


def _rates_by_group(rates: float | Mapping[str, float]) -> dict[str, float]:
    if not isinstance(rates, Mapping):
        return {"all": _RATE_MM_PER_YEAR.number("rate_mm_per_year", rates)}
    # As in a job, a whole number may stand for the label that it spells.
    return {
        str(group): _RATE_MM_PER_YEAR.number(f"rate_mm_per_year.{group}", rate)
        for group, rate in rates.items()
    }


def _two_edges(name: str, edges: ArrayLike) -> tuple[float, float]:
    coordinates = _COORDINATE_M.array(name, edges)
    if coordinates.shape != (2,):
        raise InvalidJobError(Note(f"must be two numbers, not {quoted(edges)}", "wrong_type"), field=name)
    first, second = coordinates.tolist()
    return first, second


def _read_only(values: list[float]) -> Floats:
    array = np.array(values, float)
    array.flags.writeable = False
    return array
