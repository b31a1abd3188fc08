"""The course of one collapse: its curve, and the order in which the elements fail."""

import math
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from hullsure.arrays import Floats
from hullsure.sections import _elements as row
from hullsure.sections import layout as at
from hullsure.sections._bending import bending_of, follow
from hullsure.sections._shortening import MODES, peaks
from hullsure.sections._ultimate import FARTHEST, USUAL_END
from hullsure.sections.girder import Girder
from hullsure.sections.records import CollapseCurve, CurveRow, ElementRow, FailureRow, NoEquilibrium, Progress

# A plate element fails as part of a column if its Euler load is below this many times its squash load.
_COLUMN_GOVERNS = 1.0
# Each is 1% of the first-yield curvature.
_RULES_STEPS = 300


class Course(NamedTuple):
    """The curve of a collapse. Its order of failure takes far longer to find, and so is left to a call."""

    curve: CollapseCurve
    find_failures: Callable[[], list[FailureRow]]


def progress(girder: Girder, angle_deg: float, steps: int) -> Progress | NoEquilibrium:
    """The curve of a girder's collapse in one direction, with its order of failure."""
    course = course_of(girder, angle_deg, steps)
    if not isinstance(course, Course):
        return course
    return {**course.curve, "failures": course.find_failures()}


def course_of(girder: Girder, angle_deg: float, steps: int) -> Course | NoEquilibrium:
    """Bend a girder in one direction to beyond its ultimate moment, in even steps of curvature."""
    constants, mesh = girder.constants(), girder.mesh
    peak = girder.collapse(angle_deg, {})
    if peak.reason:
        return NoEquilibrium(reason=peak.reason)
    bending = bending_of(constants, mesh.ends, girder.curves, math.radians(angle_deg), girder.free)
    at_peak, first_yield = float(peak.curvatures[0]), bending.yield_curvature
    end = max(USUAL_END * first_yield, min(1.25 * at_peak, FARTHEST * first_yield))
    curvatures = np.union1d(np.linspace(0, end, steps + 1)[1:], [at_peak])
    moments, *plane = follow(bending, curvatures).T
    # The line of no strain is plane[0] + plane[1]·y + plane[2]·z = 0.
    per_u = plane[1] * bending.along_y + plane[2] * bending.along_z
    per_v = plane[1] * bending.along_z - plane[2] * bending.along_y
    at_centre = plane[0] + plane[1] * bending.centre_y + plane[2] * bending.centre_z
    centre = bending.centre_y * bending.along_y + bending.centre_z * bending.along_z
    sign = -1 if 135 <= angle_deg % 360 < 315 else 1
    axes_m = np.where(np.isnan(moments), np.nan, sign * (centre - at_centre / per_u))
    tilts_deg = np.where(np.isnan(moments), np.nan, np.degrees(np.arctan(-per_v / per_u)).round(9))
    curve = [
        CurveRow(curvature_per_m=curvature, moment_knm=moment, neutral_axis_m=axis, tilt_deg=tilt)
        for curvature, moment, axis, tilt in np.transpose(
            [curvatures, 1e3 * moments, axes_m, tilts_deg]
        ).tolist()
    ]
    solved = ~np.isnan(moments)
    strains = curvatures[solved, None] * (
        np.transpose(plane)[solved] @ [np.ones(girder.size), constants[row.Y], constants[row.Z]]
    )
    by_the_rule = float(peak.moments[0])
    if at_peak > USUAL_END * first_yield:
        rules_steps = np.linspace(0, USUAL_END * first_yield, _RULES_STEPS + 1)[1:]
        by_the_rule = 1e3 * float(np.nanmax(follow(bending, rules_steps)[:, 0]))
    collapse: CollapseCurve = {
        "moment_knm": float(peak.moments[0]),
        "within_rules_end_knm": by_the_rule,
        "first_yield_curvatures": at_peak / first_yield,
        "curvature_per_m": at_peak,
        "still_rising": at_peak >= 0.999 * FARTHEST * first_yield,
        "unsolved": int((~solved).sum()),
        "curve": curve,
    }
    return Course(
        collapse,
        partial(_failures, girder, constants, curvatures[solved], 1e3 * moments[solved], strains, at_peak),
    )


def _failures(
    girder: Girder, constants: Floats, curvatures: Floats, moments: Floats, strains: Floats, at_peak: float
) -> list[FailureRow]:
    """The elements that yield in tension or reach their greatest load in compression, in that order."""
    limits, modes = peaks(constants, girder.mesh.ends, girder.curves)
    ratios = np.vstack([np.zeros(girder.size), strains * constants[row.YIELD_STRAIN_OVER]])
    used, curvatures, moments = (
        np.maximum(-ratios, ratios / limits),
        np.append(0, curvatures),
        np.append(0, moments),
    )
    failures: list[FailureRow] = []
    for element in np.flatnonzero((used >= 1).any(axis=0)).tolist():
        step = int((used[:, element] >= 1).argmax())
        curvature = float(np.interp(1, used[step - 1 : step + 1, element], curvatures[step - 1 : step + 1]))
        kind = int(np.searchsorted(girder.mesh.ends, element, side="right"))
        mode = MODES[modes[element]] if kind == at.STIFFENER else ("plate", "yield", "own_curve")[kind - 1]
        if kind == at.PLATE and constants[row.COLUMN, element] < _COLUMN_GOVERNS:
            mode = "beam_column"
        failures.append(
            {
                "element": element + 1,
                "mode": mode if ratios[step, element] > 0 else "tension",
                "curvature_per_m": float(f"{curvature:.9g}"),
                "moment_knm": float(np.interp(curvature, curvatures, moments)),
                "before_collapse": curvature <= at_peak * (1 + 1e-6),
            }
        )
    return sorted(failures, key=lambda failure: failure["curvature_per_m"])


def members_of(girder: Girder) -> list[int]:
    """The member that each element is named for: its stiffener, or else its plate."""
    mesh = girder.mesh
    return [
        plate if strip < 0 else int(mesh.strip_members[strip])
        for strip, plate in mesh.element_owners.tolist()
    ]


def centroids_of(girder: Girder) -> list[tuple[float, float]]:
    """The y and z of each element, in m."""
    return [(round(y, 6), round(z, 6)) for y, z in girder.constants()[[row.Y, row.Z]].T.tolist()]


def elements_of(girder: Girder) -> list[ElementRow]:
    """The elements of a girder, each with the lines that draw it."""
    constants, mesh = girder.constants(), girder.mesh
    lines: list[list[list[float]]] = [[] for _ in range(girder.size)]
    for (y, z, across, up), element in zip(
        mesh.pieces.tolist(), mesh.piece_owners[:, 1].tolist(), strict=True
    ):
        lines[element].append([y - across / 2, z - up / 2, y + across / 2, z + up / 2])
    elements: list[ElementRow] = []
    drawn, centroids = set(), centroids_of(girder)
    strips = mesh.element_owners[:, 0].tolist()
    for element, (strip, member) in enumerate(zip(strips, members_of(girder), strict=True)):
        if strip >= 0 and strip not in drawn:
            drawn.add(strip)
            tip = mesh.roots[strip] + mesh.web_directions[strip] * mesh.members[member, at.WEB] / 1e3
            lines[element].append([*mesh.roots[strip], *tip])
            if flange_mm := mesh.members[member, at.FLANGE]:
                half = mesh.web_directions[strip][::-1] * [-1, 1] * flange_mm / 2e3
                lines[element].append([*(tip - half), *(tip + half)])
        elements.append(
            {
                "element": element + 1,
                "kind": at.KINDS[int(np.searchsorted(mesh.ends, element, side="right"))],
                "member": girder.names[member],
                "y_m": centroids[element][0],
                "z_m": centroids[element][1],
                "area_m2": float(constants[row.SQUASH, element] / constants[row.YIELD_STRESS, element]),
                "lines": np.round(lines[element], 4).tolist(),
            }
        )
    return elements
