"""What the analysis of a girder finds, as plain data that can pass between processes.

docs/sections.md explains the keys that reach a result. Elements are numbered from 1.
"""

from typing import TypedDict, final


class SectionModuli(TypedDict):
    """Elastic section moduli in m³. `deck` is at the side, and `top` at the highest plating."""

    deck: float
    top: float
    keel: float
    side: float


class Properties(TypedDict):
    """The elastic and plastic properties of a section."""

    area_m2: float
    neutral_axis_m: float
    centre_y_m: float
    inertia_m4: float
    horizontal_inertia_m4: float
    product_of_inertia_m4: float
    modulus_m3: SectionModuli
    first_yield_moment_knm: float
    plastic_moment_knm: float
    horizontal_first_yield_moment_knm: float
    horizontal_plastic_moment_knm: float


class WeakestPart(TypedDict):
    """The panel or plate that collapses first in an elastic girder, at the moment over this modulus."""

    element: int
    member: str
    stress_mpa: float
    modulus_m3: float
    moment_knm: float


class FirstFailures(TypedDict):
    """The first failures in one sense. A part is None if none can buckle on the compressed side."""

    tension_yield_knm: float
    panel: WeakestPart | None
    plate: WeakestPart | None


class ElementRow(TypedDict):
    """An element of the mesh, with the lines that draw it as y1, z1, y2, z2."""

    element: int
    kind: str
    member: str
    y_m: float
    z_m: float
    area_m2: float
    lines: list[list[float]]


class Description(Properties):
    """All that is known of a section before it is bent to collapse."""

    flanges: dict[str, FirstFailures]
    elements: list[ElementRow]


class CurveRow(TypedDict):
    """A point of a moment-curvature curve. All but the curvature are NaN if it has no equilibrium."""

    curvature_per_m: float
    moment_knm: float
    neutral_axis_m: float
    tilt_deg: float


class FailureRow(TypedDict):
    """How and when an element fails."""

    element: int
    mode: str
    curvature_per_m: float
    moment_knm: float
    before_collapse: bool


@final
class NoEquilibrium(TypedDict):
    """Why a girder has no ultimate moment in some direction."""

    reason: str


@final
class Peak(TypedDict):
    """The ultimate moment in one direction."""

    moment_knm: float


class CollapseCurve(TypedDict):
    """The moment-curvature curve in one direction, with its peak."""

    # The ultimate moment, and the greatest up to the curvature at which the rule's procedure ends.
    moment_knm: float
    within_rules_end_knm: float
    # The curvature at the ultimate moment: over that at first yield, and as it is.
    first_yield_curvatures: float
    curvature_per_m: float
    # Whether the search ended before the moment had a peak.
    still_rising: bool
    # The number of points of the curve that have no equilibrium.
    unsolved: int
    curve: list[CurveRow]


@final
class Progress(CollapseCurve):
    """The curve of a collapse, and the order in which the elements fail."""

    failures: list[FailureRow]
