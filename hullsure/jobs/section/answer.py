"""The result of a `section` job as its plan returns it, and as the plans of other kinds read it."""

from typing import NotRequired, TypedDict

from hullsure.sections.csr import Verdict
from hullsure.sections.records import CurveRow, Description, FailureRow
from hullsure.sections.residual import ResidualIndices
from hullsure.sections.scatter import MomentScatter


class FourSenses(TypedDict):
    """A figure of the collapse in each sense. That of a side is None if there was no equilibrium."""

    hog: float
    sag: float
    port: float | None
    starboard: float | None


class CombinedRow(TypedDict):
    """The ultimate moment in one direction, and its parts. They are NaN if there was no equilibrium."""

    angle_deg: float
    moment_knm: float
    vertical_knm: float
    horizontal_knm: float


class ScatterRow(MomentScatter):
    """The scatter of the moment at a curvature, or with None, at the peak of each sample."""

    curvature_per_m: float | None
    nominal_knm: float


class SampledMoments(TypedDict):
    """The scatter of a random section's moments in one sense."""

    samples: int
    ultimate: ScatterRow
    curve: list[ScatterRow]


class SectionAnswer(Description):
    """The keys of a `SectionResult`. Each dict is by sense."""

    ultimate_moment_knm: FourSenses
    ultimate_curvature_per_m: FourSenses
    curves: dict[str, list[CurveRow]]
    failures: dict[str, list[FailureRow]]
    combined: list[CombinedRow]
    residual: dict[str, ResidualIndices] | None
    csr: dict[str, Verdict] | None
    statistics: dict[str, SampledMoments] | None
    csr_conditions: NotRequired[list[Verdict]]
    csr_unchecked: NotRequired[list[str]]
    assumptions: list[str]
