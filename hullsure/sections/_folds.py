"""How firmly the plates that meet at a joint hold it straight between two frames.

The section is taken as a folded plate that bows in one half-wave over the span. Each plate resists by
bending and shear in its own plane, and by bending across its breadth. A joint that carries an axial load P
and deflects by v is pushed on by P·v·(π/span)². So if side loads of P·(π/span)² at all the joints deflect
one of them by δ, it buckles at about 1/δ times those axial loads. That is exact for a row of like columns.
Units are metres, MN and MPa.
"""

import cmath
import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from hullsure.arrays import Floats, Indices
from hullsure.sections.network import Network, Run
from hullsure.sections.panels import Panel

# A curved run is taken as straight strips, each of which turns by about this much.
_STRIP_TURN = math.radians(20)
# In thicknesses: a broader panel buckles in shear, and holds less in proportion.
_BROADEST_IN_SHEAR = 250
# In spans: the most plating that works with a joint, because of shear lag.
_SHEAR_LAG = 1 / 3
_POISSON = 0.3
_LARGEST_DENSE = 400
# What each joint can do: warp along the ship, move in y and in z, and rotate.
_FREEDOMS = 4


class Fold(NamedTuple):
    """How firmly a joint is held straight between frames."""

    # Its elastic buckling load over its load at yield strain.
    reserve: float
    # The member that does most to hold it.
    web: int


class _Strip(NamedTuple):
    first: int
    last: int
    member: int
    chord: complex
    thickness: float
    modulus: float
    span: float
    axial_area: float
    shear_area: float


def find_folds(
    network: Network, runs: Sequence[Run], panels: Sequence[Sequence[Panel]], curved: Sequence[bool]
) -> list[list[Fold]]:
    """For each run, the folds along it from its first joint to its last. A `curved` run does not buckle."""
    numbers: dict[object, int] = {}
    strips: list[_Strip] = []
    loads: list[tuple[int, float]] = []
    joints_of = []
    for number, (run, its_panels, is_curved) in enumerate(zip(runs, panels, curved, strict=True)):
        points = list(_corners_of(run, network))
        keys = [run.joints[0], *((number, inner) for inner in range(len(points) - 2)), run.joints[1]]
        joints = [numbers.setdefault(key, len(numbers)) for key in keys]
        joints_of.append(joints)
        area = sum(panel.breadth * panel.thickness for panel in its_panels)
        effective = sum(p.breadth * p.thickness * (1 if is_curved else p.effective_share) for p in its_panels)
        thickness, span = area / run.length, max(panel.span for panel in its_panels)
        broadest = max(min(panel.breadth, panel.span) for panel in its_panels)
        in_shear = min(_BROADEST_IN_SHEAR * thickness / broadest, 1)
        member, modulus = network.paths[run.stretches[0].path].member, its_panels[0].modulus
        for step in range(len(points) - 1):
            if abs(chord := points[step + 1] - points[step]) > 1e-6:
                axial = min(effective * abs(chord) / run.length, _SHEAR_LAG * span * thickness)
                sizes = thickness, modulus, span, axial, in_shear * thickness * abs(chord)
                strips.append(_Strip(joints[step], joints[step + 1], member, chord, *sizes))
        if is_curved:
            loads += [(joint, area * its_panels[0].yield_stress / len(joints)) for joint in joints]
        else:
            for side in (0, -1):
                if its_panels[side].supports[side].kind == "joint":
                    loads.append((joints[side], its_panels[side].load_per_support))
    axial_loads = np.zeros(len(numbers))
    for joint, load in loads:
        axial_loads[joint] += load
    directions, deflections, _ = np.linalg.svd(_deflections(strips, axial_loads))
    weakest = (directions[:, :, 0] @ [1, 1j]).tolist()
    webs = [(-1.0, 0)] * len(numbers)
    for strip in strips:
        for joint in (strip.first, strip.last):
            along = abs((strip.chord / weakest[joint]).real) / abs(strip.chord)
            webs[joint] = max(webs[joint], (round(along, 3), strip.member))
    # Rounded, so that the mesh does not depend on the last digits of the solver.
    reserves = [float(f"{1 / max(deflection, 1e-12):.6g}") for deflection in deflections[:, 0].tolist()]
    return [[Fold(reserves[joint], webs[joint][1]) for joint in joints] for joints in joints_of]


def _corners_of(run: Run, network: Network) -> Iterator[complex]:
    """The ends of the straight strips that stand for a run."""
    paths, first, last = network.paths, run.stretches[0], run.stretches[-1]
    yield paths[first.path].point(first.start)
    heading = None
    for stretch in run.stretches:
        steps = 1 + int(4 * abs(stretch.turn(paths)) / _STRIP_TURN)
        for step in range(steps):
            ahead = stretch.heading(paths, (step + 0.5) / steps)
            heading = heading or ahead
            if abs(cmath.phase(ahead / heading)) > _STRIP_TURN:
                heading = ahead
                yield paths[stretch.path].point(stretch.start + (stretch.end - stretch.start) * step / steps)
    yield paths[last.path].point(last.end)


def _deflections(strips: Sequence[_Strip], axial_loads: Floats) -> Floats:
    """For each joint, its movement in y and z (rows) under side loads in y and in z (columns)."""
    size = _FREEDOMS * len(axial_loads)
    ends = np.array([(strip.first, strip.last) for strip in strips])
    freedoms: Indices = (_FREEDOMS * ends[:, :, None] + np.arange(_FREEDOMS)).reshape(-1, 2 * _FREEDOMS)
    rows, columns = (
        np.repeat(freedoms, 2 * _FREEDOMS, axis=1).ravel(),
        np.tile(freedoms, 2 * _FREEDOMS).ravel(),
    )
    values, forces = _stiffnesses(strips).ravel(), np.zeros((size, 2))
    forces[1::_FREEDOMS, 0] = forces[2::_FREEDOMS, 1] = axial_loads
    # A joint that no strip reaches must not make the matrix singular.
    floor = 1e-12
    if size <= _LARGEST_DENSE:
        matrix = np.bincount(rows * size + columns, values, size * size).reshape(size, size)
        moved = np.linalg.solve(matrix + floor * np.eye(size), forces)
    else:
        from scipy import sparse
        from scipy.sparse.linalg import spsolve

        assembled = sparse.csc_matrix((values, (rows, columns)), (size, size))
        moved = spsolve(assembled + floor * sparse.identity(size, format="csc"), forces)
    return np.asarray(moved.reshape(-1, _FREEDOMS, 2)[:, 1:3])


def _stiffnesses(strips: Sequence[_Strip]) -> Floats:
    """The 8 × 8 matrix of each strip, over (π/span)², as a sum of stiffnesses times squared strains."""
    chords = np.array([strip.chord for strip in strips])
    thickness, modulus, span, axial_area, shear_area = np.array([strip[4:] for strip in strips]).T
    breadth, wave = np.abs(chords), (np.pi / span) ** 2
    cosine, sine = chords.real / breadth, chords.imag / breadth
    shear_modulus, bending = modulus / (2 + 2 * _POISSON), modulus * thickness**3 / 12 / (1 - _POISSON**2)
    # Each movement of each end, as a row over the eight freedoms.
    unit = np.eye(2 * _FREEDOMS)[:, None, :] * np.ones((len(strips), 1))
    warp, turn = unit[0::_FREEDOMS], unit[3::_FREEDOMS]
    along = unit[1::_FREEDOMS] * cosine[:, None] + unit[2::_FREEDOMS] * sine[:, None]
    normal = unit[2::_FREEDOMS] * cosine[:, None] - unit[1::_FREEDOMS] * sine[:, None]
    twist = (normal[1] - normal[0]) / breadth[:, None]
    strip_bowing = bending * wave * np.minimum(breadth, span) / 2
    terms = [
        (modulus * axial_area * wave, (warp[0] + warp[1]) / 2),
        (modulus * axial_area * wave / 12, warp[1] - warp[0]),
        (shear_modulus * shear_area, (warp[1] - warp[0]) / breadth[:, None] + (along[0] + along[1]) / 2),
        # In a broad strip, the movement of one edge dies out within about a span.
        (shear_modulus * shear_area * np.minimum(span / breadth, 1) / 3, along[1] - along[0]),
        (modulus * thickness / breadth / wave, along[1] - along[0]),
        (bending / breadth / wave, turn[1] - turn[0]),
        (3 * bending / breadth / wave, turn[0] + turn[1] - 2 * twist),
        (shear_modulus * thickness**3 * breadth / 3, twist),
        (strip_bowing, normal[0]),
        (strip_bowing, normal[1]),
    ]
    return np.asarray(sum(k[:, None, None] * strain[:, :, None] * strain[:, None, :] for k, strain in terms))
