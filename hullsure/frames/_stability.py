"""Elastic buckling of a whole frame, as the eigenproblem K·φ = λ·G·φ.

A beam's slope is that of its chord, plus a cubic's, plus five Legendre shapes that vanish at its ends. That
gives Euler's loads to six digits with one element for each member. A bar stays straight, and only leans.
"""

import math
from collections import defaultdict
from typing import NamedTuple

import numpy as np
from numpy.polynomial import Legendre, Polynomial, legendre
from scipy import linalg, sparse
from scipy.sparse import csgraph

from hullsure.arrays import Floats, Indices
from hullsure.frames.data import FrameData
from hullsure.frames.statics import Geometry, guarded

_MODES = 16
_MOST_DENSE = 300
# Members that meet at less than this angle buckle as one.
_IN_LINE = 0.05
# An axial stiffness beyond this many times EI/L² is as good as rigid, and would only cost digits.
_RIGID = 1e9

_SLOPES = [
    Polynomial([1]),
    Polynomial([1, -4, 3]),
    Polynomial([0, -2, 3]),
    *(Legendre.basis(degree, domain=[0, 1]).integ(lbnd=0) for degree in range(2, 7)),
]
_SHAPES = len(_SLOPES)
_NODES, _WEIGHTS = legendre.leggauss(9)
_XI, _SHARES = (_NODES + 1) / 2, _WEIGHTS / 2
_SLOPE = np.array([shape(_XI) for shape in _SLOPES])
_CURVATURE = np.array([shape.deriv()(_XI) for shape in _SLOPES])
# The places along a member at which its forces are looked at.
STATIONS = np.linspace(0, 1, 17)
_CURVATURE_ALONG = np.array([shape.deriv()(STATIONS) for shape in _SLOPES])


def tension_shapes(xi: Floats) -> Floats:
    """The tension along a member for a unit of its mean, and of L times its axial load at each end."""
    return np.array([np.ones_like(xi), 1 / 3 - xi + xi**2 / 2, 1 / 6 - xi**2 / 2])


_SOFTENING = np.einsum("tg,ig,jg,g->tij", tension_shapes(_XI), _SLOPE, _SLOPE, _SHARES)


class Modes(NamedTuple):
    """The lowest buckling modes under one set of axial forces. Each has φᵀ·K·φ = 1."""

    load_factors: Floats
    # By mode, member and term of `tension_shapes`: the work of a unit of compression.
    work: Floats
    # By mode and line: the part of the work of a uniform compression that comes from the turn of its chord.
    chord_work: Floats
    # By mode, member and station: the bending moment.
    moments: Floats
    # By mode and member, whether it is lost or not: how far its ends move apart.
    extensions: Floats


def lines_of(data: FrameData, geometry: Geometry) -> Indices:
    """A number for each member, shared by beams that were divided in line at a node which nothing holds."""
    meeting = defaultdict(list)
    for number, member in enumerate(data["members"]):
        for node, outwards in zip(member["ends"], (1, -1), strict=True) if member["remaining"] else ():
            meeting[node].append((number, outwards * geometry.along[number]))
    held = {freedom // 3 for freedom, _ in data["supports"]}
    joined = sparse.lil_matrix((len(geometry.ends),) * 2)
    for node, met in meeting.items():
        if len(met) == 2 and node not in held:
            (first, one_way), (second, other_way) = met
            beams = not (data["members"][first]["bar"] or data["members"][second]["bar"])
            joined[first, second] = beams and -(one_way @ other_way) > math.cos(_IN_LINE)
    return np.asarray(csgraph.connected_components(joined.tocsr(), directed=False)[1])


class Stability:
    """The elastic stiffness of a frame, from which its buckling modes under any axial forces follow."""

    def __init__(self, data: FrameData, geometry: Geometry) -> None:
        members, self._lengths = data["members"], geometry.lengths
        self.lines = lines_of(data, geometry)
        remaining = np.array([member["remaining"] for member in members])
        self._beams = np.array([not member["bar"] for member in members]) & (remaining > 0)
        self._bending = np.array([member["bending"] for member in members]) * remaining * self._beams
        axial = np.array([member["axial"] for member in members]) * remaining
        axial = np.where(self._beams, np.minimum(axial, _RIGID * self._bending / self._lengths**2), axial)

        shapes, stretches = self._kinematics(data, geometry)
        flexure = (self._bending / self._lengths)[:, None, None] * (_CURVATURE * _SHARES @ _CURVATURE.T)
        springs = np.zeros(shapes.shape[1])
        for freedom, spring in geometry.springs:
            springs[freedom] = spring
        stiffness = (
            shapes.T @ _block_diagonal(flexure) @ shapes
            + stretches.T @ sparse.diags(axial / self._lengths) @ stretches
            + sparse.diags(springs)
        )
        diagonal = stiffness.diagonal()
        # Damage can leave a node that nothing holds, or a mechanism that the loads do not move at first.
        damaged = not remaining.all()
        if damaged:
            nodal = diagonal[: geometry.free.size].reshape(-1, 3)
            nodal[:, :2] = nodal[:, :2].max(axis=1, keepdims=True)
        free = np.append(geometry.free, np.ones(diagonal.size - geometry.free.size, dtype=bool))
        kept = np.flatnonzero(free & (diagonal > 0))
        scaled = sparse.csr_matrix(
            (diagonal[kept] ** -0.5, (kept, np.arange(kept.size))), (free.size, kept.size)
        )
        self._stiffness = (
            scaled.T @ stiffness @ scaled + 1e-12 * damaged * sparse.identity(kept.size)
        ).tocsc()
        self._shapes = sparse.diags(np.repeat(remaining > 0, _SHAPES).astype(float)) @ shapes @ scaled
        self._stretches = stretches @ scaled

    def _kinematics(self, data: FrameData, geometry: Geometry) -> tuple[sparse.csr_matrix, sparse.csr_matrix]:
        """From the freedoms to each member's amounts of the slopes' shapes, and to its extension."""
        shapes: list[tuple[int, int, float]] = []
        stretches: list[tuple[int, int, float]] = []
        freedoms = geometry.free.size
        for number, member in enumerate(data["members"]):
            row, chord = _SHAPES * number, []
            for node, sign in zip(member["ends"], (-1, 1), strict=True):
                for axis in (0, 1):
                    stretches.append((number, 3 * node + axis, sign * geometry.along[number, axis]))
                    chord.append(
                        (3 * node + axis, sign * geometry.left[number, axis] / self._lengths[number])
                    )
            shapes += [(row, freedom, turn) for freedom, turn in chord]
            for shape in range(1, _SHAPES) if self._beams[number] else ():
                if shape <= 2 and not member["pinned"][shape - 1]:
                    shapes.append((row + shape, 3 * member["ends"][shape - 1] + 2, 1.0))
                    shapes += [(row + shape, freedom, -turn) for freedom, turn in chord]
                else:
                    shapes.append((row + shape, freedoms, 1.0))
                    freedoms += 1

        def matrix(entries: list[tuple[int, int, float]], count: int) -> sparse.csr_matrix:
            rows, columns, values = zip(*entries, strict=True)
            return sparse.csr_matrix((values, (rows, columns)), (count, freedoms))

        return matrix(shapes, _SHAPES * len(self._lengths)), matrix(stretches, len(self._lengths))

    def modes(self, compression: Floats) -> tuple[Modes, float]:
        """The lowest modes, and a load factor before which no other comes.

        `compression` is by member and term of `tension_shapes`.
        """
        blocks = np.einsum("mt,tij->mij", compression * self._lengths[:, None], _SOFTENING)
        softening = self._shapes.T @ _block_diagonal(blocks) @ self._shapes
        with guarded():
            inverses, vectors, others = _greatest(softening, self._stiffness)
        rounding = 1e-10 * np.abs(softening.diagonal()).max(initial=0)
        buckling = np.flatnonzero(inverses > rounding)[::-1]
        amounts = (self._shapes @ vectors[:, buckling]).T.reshape(buckling.size, len(self._lengths), _SHAPES)
        slopes = amounts @ _SLOPE
        work = (slopes**2 * _SHARES) @ tension_shapes(_XI).T * self._lengths[:, None]
        by_line = np.eye(self.lines.max() + 1)[self.lines]
        chord_work = ((amounts[..., 0] * self._lengths) @ by_line) ** 2 / (self._lengths @ by_line)
        moments = amounts @ _CURVATURE_ALONG * (self._bending / self._lengths)[:, None]
        later_factor = 1 / others if others > rounding else math.inf
        extensions = (self._stretches @ vectors[:, buckling]).T
        return Modes(1 / inverses[buckling], work, chord_work, moments, extensions), later_factor


def _block_diagonal(blocks: Floats) -> sparse.csr_matrix:
    count = len(blocks)
    return sparse.bsr_matrix((blocks, np.arange(count), np.arange(count + 1))).tocsr()


def _greatest(softening: sparse.spmatrix, stiffness: sparse.spmatrix) -> tuple[Floats, Floats, float]:
    """The greatest eigenvalues 1/λ in rising order, their vectors, and a value that no other exceeds."""
    size = stiffness.shape[0]
    if not size or not softening.count_nonzero():
        return np.zeros(0), np.zeros((size, 0)), 0.0
    if size > _MOST_DENSE and (iterated := _greatest_by_lanczos(softening, stiffness)):
        return iterated
    values, vectors = linalg.eigh(
        softening.toarray(), stiffness.toarray(), subset_by_index=(max(size - _MODES, 0), size - 1)
    )
    return values, vectors, float(values[0]) if size > _MODES else 0.0


def _greatest_by_lanczos(
    softening: sparse.spmatrix, stiffness: sparse.spmatrix
) -> tuple[Floats, Floats, float] | None:
    """What `_greatest` gives, for a large sparse frame; None if the iteration does not converge."""
    from scipy.sparse.linalg import ArpackError, LinearOperator, eigsh, splu

    # The shift lets eigenvalues of zero converge, and fixed starts make the result repeatable.
    shift, counts = np.abs(softening.diagonal()).max(), 1.0 + np.arange(stiffness.shape[0])
    shifted = softening + shift * stiffness
    options = {"M": stiffness, "Minv": LinearOperator(stiffness.shape, splu(stiffness).solve, dtype=float)}
    options |= {"which": "LA", "maxiter": 300}
    try:
        values, vectors = eigsh(shifted, _MODES, v0=np.sin(counts**2), tol=1e-9, **options)
        # Lanczos's method can miss the twins of a mode, so the greatest of the rest is sought too.
        pushed = stiffness @ vectors
        rest = LinearOperator(
            stiffness.shape, lambda x: shifted @ x - pushed @ (values * (x @ pushed)), dtype=float
        )
        [missed], _ = eigsh(rest, 1, v0=np.cos(counts**2), tol=1e-6, **options)
    except ArpackError:
        return None
    return values - shift, vectors, float(missed - shift)
