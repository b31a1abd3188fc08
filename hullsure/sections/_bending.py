"""A section in equilibrium at a curvature, under a moment of a given direction.

Elements are at u along the moment's lever, which is positive on the side in tension, and at v across it.
Their shortening is curvature · (axis + tilt · v − u). `b` is always a `Bending`, and `c` the constants of
the elements, with the rows that `_elements` names.
"""

import math
from typing import NamedTuple

import numpy as np

from hullsure._compiled import compiled
from hullsure.arrays import Floats, Indices
from hullsure.sections import _elements as row
from hullsure.sections._shortening import resultants
from hullsure.sections.layout import Curves

_MOST_STEPS = 100
# What one solution hands on to the next: the unknowns, and the secants of the equations and of the moment.
AXIS, TILT, AXIAL_STIFFNESS, MOMENT_PER_FORCE, TURNING_STIFFNESS, MOMENT_PER_TURNING = range(6)


class Bending(NamedTuple):
    """A section's elements under a moment of one direction, with its elastic state. Units are m and MN."""

    constants: Floats
    ends: Indices
    curves: Curves
    # The direction of u, and the elastic centre from which u and v are measured.
    along_y: float
    along_z: float
    centre_y: float
    centre_z: float
    # Whether the axis may tilt.
    free: bool
    squash: float
    reach: float
    axial_stiffness: float
    turning_stiffness: float
    # Elastic: the tilt, the moment per curvature, and the curvature at which an element first yields.
    tilt: float
    stiffness: float
    yield_curvature: float


@compiled
def bending_of(c: Floats, ends: Indices, curves: Curves, angle: float, free: bool) -> Bending:
    """A section under a moment at `angle` radians: 0 in hogging, and π/2 with the port side in tension."""
    along_y, along_z = math.sin(angle), math.cos(angle)
    squash, axial, by_y, by_z = 0.0, 0.0, 0.0, 0.0
    for i in range(c.shape[1]):
        rigidity = c[row.SQUASH, i] * c[row.YIELD_STRAIN_OVER, i]
        squash, axial = squash + c[row.SQUASH, i], axial + rigidity
        by_y, by_z = by_y + rigidity * c[row.Y, i], by_z + rigidity * c[row.Z, i]
    centre_y, centre_z = by_y / axial, by_z / axial
    uu, uv, vv, reach = 0.0, 0.0, 0.0, 0.0
    for i in range(c.shape[1]):
        y, z = c[row.Y, i] - centre_y, c[row.Z, i] - centre_z
        u, v = y * along_y + z * along_z, y * along_z - z * along_y
        rigidity = c[row.SQUASH, i] * c[row.YIELD_STRAIN_OVER, i]
        uu, uv, vv, reach = (
            uu + rigidity * u * u,
            uv + rigidity * u * v,
            vv + rigidity * v * v,
            max(reach, abs(u)),
        )
    tilt, worst = uv / vv if free else 0.0, 0.0
    for i in range(c.shape[1]):
        y, z = c[row.Y, i] - centre_y, c[row.Z, i] - centre_z
        lever = y * along_y + z * along_z - tilt * (y * along_z - z * along_y)
        worst = max(worst, abs(lever) * c[row.YIELD_STRAIN_OVER, i])
    place = (along_y, along_z, centre_y, centre_z)
    return Bending(c, ends, curves, *place, free, squash, reach, axial, vv, tilt, uu - tilt * uv, 1 / worst)


@compiled
def elastic_state(b: Bending) -> Floats:
    """The state from which the first equilibrium is sought."""
    return np.array([0.0, b.tilt, b.axial_stiffness, 0.0, b.turning_stiffness, 0.0])


@compiled
def plane_of(b: Bending, curvature: float, axis: float, tilt: float) -> tuple[float, float, float]:
    """The plane of shortening: its value at the origin, and its slopes in y and in z."""
    per_y, per_z = tilt * b.along_z - b.along_y, -tilt * b.along_y - b.along_z
    return curvature * (axis - per_y * b.centre_y - per_z * b.centre_z), curvature * per_y, curvature * per_z


@compiled
def _loads(b: Bending, curvature: float, axis: float, tilt: float) -> tuple[float, float, float]:
    """The axial force, the moment about the axis, and the moment that would turn it."""
    total, by_y, by_z = resultants(b.constants, b.ends, b.curves, plane_of(b, curvature, axis, tilt))
    by_y, by_z = by_y - total * b.centre_y, by_z - total * b.centre_z
    moment = axis * total - by_y * b.along_y - by_z * b.along_z
    return total, moment, by_y * b.along_z - by_z * b.along_y


@compiled
def _stepped(x: float, step: float, low: float, high: float, longest: float, count: int) -> float:
    """A secant's step, or bisection where that leaves the bracket or is slow."""
    trial = x + min(max(step, -longest), longest)
    closed = high - low < math.inf
    return (low + high) / 2 if closed and (not low < trial < high or (count > 5 and count % 2)) else trial


@compiled
def _without_force(b: Bending, curvature: float, state: Floats, tolerance: float) -> tuple[float, float]:
    """Move the axis until there is no axial force. Returns both moments, or NaN if it finds no place."""
    low, high = -math.inf, math.inf
    force, moment, turning = _loads(b, curvature, state[AXIS], state[TILT])
    turning_per_force = 0.0
    for count in range(_MOST_STEPS):
        axis, step = state[AXIS], -force / (curvature * state[AXIAL_STIFFNESS])
        if abs(force) < tolerance * b.squash * min(curvature / b.yield_curvature, 1.0):
            state[AXIS] += step
            return moment - force * state[MOMENT_PER_FORCE], turning - force * turning_per_force
        low, high = (axis, high) if force < 0 else (low, axis)
        state[AXIS] = _stepped(axis, step, low, high, b.reach * (count + 1) / 25, count)
        before = force, moment, turning
        force, moment, turning = _loads(b, curvature, state[AXIS], state[TILT])
        secant = (force - before[0]) / (curvature * (state[AXIS] - axis))
        if secant > 1e-3 * b.axial_stiffness:
            state[AXIAL_STIFFNESS] = secant
            state[MOMENT_PER_FORCE] = (moment - before[1]) / (force - before[0])
            turning_per_force = (turning - before[2]) / (force - before[0])
        else:
            state[AXIAL_STIFFNESS] = max(state[AXIAL_STIFFNESS] / 3, 1e-9 * b.axial_stiffness)
    return math.nan, math.nan


@compiled
def moment_at(b: Bending, curvature: float, state: Floats, tolerance: float) -> float:
    """The moment in MN·m, or NaN with no equilibrium. It starts from `state`, which it updates."""
    low, high = -math.inf, math.inf
    width = math.sqrt(b.turning_stiffness / b.axial_stiffness)
    moment, turning = _without_force(b, curvature, state, tolerance)
    for count in range(_MOST_STEPS):
        if not b.free or math.isnan(moment):
            return moment
        if abs(turning) < 4 * tolerance * b.squash * width * min(curvature / b.yield_curvature, 1.0):
            return float(moment - turning * state[MOMENT_PER_TURNING])
        tilt, step = state[TILT], -turning / (curvature * state[TURNING_STIFFNESS])
        low, high = (tilt, high) if turning < 0 else (low, tilt)
        if high - low < 1e-9:
            # The axis jumps here from one equilibrium to another, and neither has the moment's direction.
            return math.nan
        state[TILT] = _stepped(tilt, step, low, high, b.reach / width / 8, count)
        before = moment, turning
        moment, turning = _without_force(b, curvature, state, tolerance)
        secant = (turning - before[1]) / (curvature * (state[TILT] - tilt))
        if secant > 1e-3 * b.turning_stiffness:
            state[TURNING_STIFFNESS] = secant
            state[MOMENT_PER_TURNING] = (moment - before[0]) / (turning - before[1])
        else:
            state[TURNING_STIFFNESS] = max(state[TURNING_STIFFNESS] / 3, 1e-9 * b.turning_stiffness)
    return math.nan


@compiled
def follow(b: Bending, curvatures: Floats) -> Floats:
    """For each of the rising curvatures: the moment, and the plane of shortening per curvature."""
    path, state = np.empty((len(curvatures), 4)), elastic_state(b)
    reached, per_axis, per_tilt = 0.0, 0.0, 0.0
    for step, curvature in enumerate(curvatures):
        trial, ahead = state.copy(), curvature - reached
        trial[AXIS], trial[TILT] = state[AXIS] + ahead * per_axis, state[TILT] + ahead * per_tilt
        path[step, 0] = moment_at(b, curvature, trial, 1e-7)
        path[step, 1], path[step, 2], path[step, 3] = plane_of(b, 1.0, trial[AXIS], trial[TILT])
        if not math.isnan(path[step, 0]):
            # A jump of the axis, or a step too short to show a trend, is no guide to the next.
            if ahead > 1e-6 * curvature:
                steady = abs(trial[AXIS] - state[AXIS]) < b.reach * ahead / curvature
                per_axis = steady * (trial[AXIS] - state[AXIS]) / ahead
                per_tilt = steady * (trial[TILT] - state[TILT]) / ahead
            state, reached = trial, curvature
    return path
