"""What the library's `Section` gives when it is bent to collapse."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from hullsure.arrays import Floats
from hullsure.display import Lines, as_html, as_text
from hullsure.sections.accuracy import TEST_BIAS_SUMMARY

_FAILURES_SHOWN = 10


def moment_text(moment_knm: float) -> str:
    """A moment with its unit, with no exponent for a ship and enough digits for a model."""
    return f"{moment_knm:,.0f} kN·m" if abs(moment_knm) >= 1e4 else f"{moment_knm:.5g} kN·m"


class ElementFailure(NamedTuple):
    """An element that yields in tension, or reaches its greatest load in compression.

    Attributes:
        element: Its number in the mesh, from 1, as in the result of a `section` job.
        member: The plate or the stiffener that it belongs to.
        y_m, z_m: The place of its centroid, in m.
        mode: "beam_column", "tripping", "web", "plate", "yield", "own_curve" or "tension".
        curvature_per_m: The girder's curvature when it fails, in 1/m.
        moment_knm: The girder's moment then, in kN·m.
        before_collapse: Whether that is at or before the ultimate moment.
    """

    element: int
    member: str
    y_m: float
    z_m: float
    mode: str
    curvature_per_m: float
    moment_knm: float
    before_collapse: bool


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class MomentCurvature:
    """The progressive collapse of a section in one sense, as `Section.moment_curvature` gives it.

    Moments and curvatures are magnitudes. The four arrays are read-only and have one shape, (points,). They
    leave out the origin and include the peak. At a point with no equilibrium the last three are NaN.

    Attributes:
        sense: "hog" or "sag"; or "port" or "starboard", for the side that is in tension.
        ultimate_moment_knm: The greatest moment, in kN·m. It is not corrected for the method's bias.
        ultimate_curvature_per_m: The curvature at that moment, in 1/m.
        curvature_per_m: The rising curvatures of the curve, in 1/m.
        moment_knm: The moment at each, in kN·m.
        neutral_axis_m: The z of the neutral axis at each, in m; or its y, for "port" and "starboard".
        tilt_deg: How far the neutral axis has turned at each, in degrees.
        assumptions: What was filled in or assumed, also for the section.
        warnings: Reasons to doubt the figures, also those of the section.
    """

    sense: str
    ultimate_moment_knm: float
    ultimate_curvature_per_m: float
    curvature_per_m: Floats
    moment_knm: Floats
    neutral_axis_m: Floats
    tilt_deg: Floats
    assumptions: list[str]
    warnings: list[str]
    _find_failures: Callable[[], tuple[ElementFailure, ...]]

    @cached_property
    def failures(self) -> tuple[ElementFailure, ...]:
        """The elements that fail along the curve, in that order."""
        return self._find_failures()

    def _lines(self) -> Lines:
        failed = sum(failure.before_collapse for failure in self.failures)
        return [
            (f"Ultimate, {self.sense}", moment_text(self.ultimate_moment_knm)),
            ("At a curvature of", f"{self.ultimate_curvature_per_m:.4g} per m"),
            ("Failed by then", f"{failed:,} elements"),
            ("Bias", TEST_BIAS_SUMMARY),
        ]

    def _repr_html_(self) -> str:
        table = "The first failures", ElementFailure._fields, self.failures[:_FAILURES_SHOWN]
        return as_html("MomentCurvature", self._lines(), self.warnings, table)

    def __repr__(self) -> str:
        return as_text(self._lines(), self.warnings)


@dataclass(frozen=True, kw_only=True, repr=False)
class UltimateMoment:
    """The strength of a section under combined bending, as `Section.ultimate_moment` gives it.

    Attributes:
        angle_deg: The direction of the moment, in degrees.
        moment_knm: The magnitude of the ultimate moment, in kN·m. It is not corrected for the method's bias.
        vertical_knm: Its vertical part, in kN·m, which is positive in hogging.
        horizontal_knm: Its horizontal part, in kN·m, which is positive with the port side in tension.
        assumptions: What was filled in or assumed, also for the section.
        warnings: Reasons to doubt the figures: those of the section, and those of its collapse in the sense
            of the vertical part.
    """

    angle_deg: float
    moment_knm: float
    vertical_knm: float
    horizontal_knm: float
    assumptions: list[str]
    warnings: list[str]

    def _lines(self) -> Lines:
        return [
            (f"Ultimate, at {self.angle_deg:g}°", moment_text(self.moment_knm)),
            ("Vertical part", moment_text(self.vertical_knm)),
            ("Horizontal part", moment_text(self.horizontal_knm)),
            ("Bias", TEST_BIAS_SUMMARY),
        ]

    def _repr_html_(self) -> str:
        return as_html("UltimateMoment", self._lines(), self.warnings)

    def __repr__(self) -> str:
        return as_text(self._lines(), self.warnings)
