"""Equilibrium and elastic response of a plane frame, by the force method.

Member k has the basic forces 3k to 3k + 2: its mean tension, and the anticlockwise moment on each end. The
springs' forces follow. Forces are multiplied by a typical length, so that every equation is in moments. The
states of self-stress depend on geometry alone, so testing for a mechanism with them involves no stiffness
and no units.
"""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property, lru_cache
from typing import Literal

import numpy as np

from hullsure.arrays import Floats
from hullsure.errors import AnalysisError
from hullsure.frames.data import FrameData, LoadingData

_SINGULAR = 1e-9
# A line of members with kinks below this angle is straight. Otherwise the rounding of a node's coordinates
# would turn a beam of unlimited axial strength into an arch that cannot collapse.
_MISFIT = 1e-3
# The shares of a linearly varying load that go to the two ends, and the turn that it gives each of them.
_TO_ENDS = np.array([[2, 1], [1, 2]]) / 6
_END_TURNS = np.array([[8, 7], [-7, -8]]) / 360


class Geometry:
    """The equations of equilibrium: a row for each free degree of freedom, a column for each basic force."""

    def __init__(self, data: FrameData) -> None:
        nodes, members = np.array(data["nodes"]), data["members"]
        self.ends = np.array([member["ends"] for member in members])
        chords = nodes[self.ends[:, 1]] - nodes[self.ends[:, 0]]
        self.lengths = np.hypot(*chords.T)
        self.length = float(np.median(self.lengths))
        self.along = chords / self.lengths[:, None]
        self.left = self.along[:, ::-1] * [-1, 1]
        self.levers = np.tile([self.length, self.length, 1.0], len(nodes))
        self.springs = [(freedom, stiffness) for freedom, stiffness in data["supports"] if stiffness < np.inf]
        self.free = np.ones(self.levers.size, dtype=bool)
        self.free[[freedom for freedom, stiffness in data["supports"] if stiffness == np.inf]] = False

        carried = [
            bool(member["remaining"]) and not released
            for member in members
            for released in (False, *member["pinned"])
        ]
        self.carried = np.array(carried + [True] * len(self.springs))
        self.matrix = self._equilibrium()[np.ix_(self.free, self.carried)]

    def _equilibrium(self) -> Floats:
        count = len(self.ends)
        shear = self.left * (self.length / self.lengths[:, None])
        blocks, member = np.zeros((self.free.size // 3, 3, count, 3)), np.arange(count)
        for node, sign, moment in ((self.ends[:, 0], -1, 1), (self.ends[:, 1], 1, 2)):
            blocks[node, :2, member, 0] = sign * self.along
            blocks[node, :2, member, 1] = blocks[node, :2, member, 2] = -sign * shear
            blocks[node, 2, member, moment] = 1
        springs = np.zeros((self.free.size, len(self.springs)))
        springs[[freedom for freedom, _ in self.springs], np.arange(len(self.springs))] = 1
        return np.hstack([blocks.reshape(self.free.size, -1), springs])

    def loose_nodes(self) -> list[int]:
        """The nodes that can move without straining any member. A pin that only spins does not count."""
        kept = self.matrix.any(axis=1) | (np.flatnonzero(self.free) % 3 < 2)
        matrix = self.matrix[kept]
        if _has_full_rank(np.asarray(np.linalg.qr(matrix.T, mode="r"))):
            return []
        motions, gains, _ = np.linalg.svd(matrix)
        freedom = np.zeros(self.free.size)
        freedom[np.flatnonzero(self.free)[kept]] = np.linalg.norm(
            motions[:, (gains > _SINGULAR).sum() :], axis=1
        )
        return [int(node) for node in np.flatnonzero(freedom.reshape(-1, 3).max(axis=1) > 1e-6)]


def loose_nodes(data: FrameData) -> list[int]:
    """The nodes of a frame that can move without straining any member."""
    members = [{key: member[key] for key in ("ends", "pinned", "remaining")} for member in data["members"]]
    shape = json.dumps({"nodes": data["nodes"], "supports": data["supports"], "members": members})
    return _loose_nodes_of_shape(shape)


# The cases of a sweep mostly share their shape.
@lru_cache(maxsize=8)
def _loose_nodes_of_shape(shape: str) -> list[int]:
    return Geometry(json.loads(shape)).loose_nodes()


class Statics(Geometry):
    """The states of self-stress of a frame, and its elastic basic forces under any loads."""

    def __init__(self, data: FrameData) -> None:
        super().__init__(data)
        self._data = data
        self.matrix = np.vstack([self.matrix, self._slips()])
        # The forces that are balanced span the first columns, and the states of self-stress the others.
        kept = self.matrix.any(axis=1)
        basis, triangle = np.linalg.qr(self.matrix[kept].T, mode="complete")
        rank = int(kept.sum())
        if _has_full_rank(triangle):
            self._inverse = np.zeros((rank, len(kept)))
            self._inverse[:, kept] = np.linalg.inv(triangle[:rank].T)
        else:
            motions, gains, forces = np.linalg.svd(self.matrix)
            basis, rank = forces.T, int((gains > _SINGULAR).sum())
            self._inverse = motions.T[:rank] / gains[:rank, None]
        every = np.zeros((self.carried.size, basis.shape[1]))
        every[self.carried] = basis
        self._balancing, self.self_stress = every[:, :rank], np.ascontiguousarray(every[:, rank:])

    def _slips(self) -> Floats:
        """Equations that keep lines of members which are nearly straight from acting as arches."""
        unlimited = np.zeros(self.carried.size, dtype=bool)
        unlimited[3 * len(self.ends) :] = True
        unlimited[: 3 * len(self.ends) : 3] = [not (m["bar"] or m["levers"]) for m in self._data["members"]]
        columns = np.flatnonzero(unlimited[self.carried])
        part = self.matrix[:, columns]
        _, gains, states = np.linalg.svd(part[part.any(axis=1)], full_matrices=False)
        arches = states[(gains > 1e-12) & (gains < _MISFIT)]
        slips = np.zeros((len(arches), self.matrix.shape[1]))
        slips[:, columns] = arches
        return slips

    def spread_loads(self, case: LoadingData) -> Floats:
        """The coefficients of the spread loads, by member, part and variable."""
        loads = np.zeros((len(self.ends), 4, self._data["loading"]))
        for member, part, variable, coefficient in case["spread"]:
            loads[member, part, variable] += coefficient
        return loads

    def nodal_loads(self, case: LoadingData) -> Floats:
        """The right-hand sides of the equations, with a column for each variable."""
        loads = np.zeros((self.free.size // 3, 3, self._data["loading"]))
        for freedom, variable, coefficient in case["nodal"]:
            loads[freedom // 3, freedom % 3, variable] += coefficient
        spread = self.spread_loads(case) * self.lengths[:, None, None]
        for parts, direction in ((spread[:, :2], self.along), (spread[:, 2:], self.left)):
            np.add.at(loads[:, :2], self.ends, (_TO_ENDS @ parts)[:, :, None] * direction[:, None, :, None])
        loads = (loads.reshape(self.free.size, -1) * self.levers[:, None])[self.free]
        return np.vstack([loads, np.zeros((len(self.matrix) - len(loads), loads.shape[1]))])

    def balance(self, loads: Floats) -> Floats | None:
        """Basic forces in equilibrium with each column of loads; None if damage has left none."""
        forces = self._balancing @ (self._inverse @ loads)
        misfit = np.abs(self.matrix @ forces[self.carried] - loads).sum(axis=0)
        return None if (misfit > 1e-6 * np.abs(loads).sum(axis=0)).any() else forces

    @cached_property
    def relief(self) -> Floats:
        """The matrix G for which plastic deformations e leave the basic forces −G·Gᵀ·e."""
        with guarded():
            energy = self.self_stress.T @ self._deformations(self.self_stress)
            return np.ascontiguousarray(np.linalg.solve(np.linalg.cholesky(energy), self.self_stress.T).T)

    def elastic_forces(self, balanced: Floats, spread: Floats) -> Floats:
        """The basic forces that are compatible, from any that are `balanced` with the same loads."""
        with guarded():
            deformations, count = self._deformations(balanced), len(self.ends)
            turns = (_END_TURNS @ spread[:, 2:]) * (self.lengths**3 / self._stiffness("bending"))[
                :, None, None
            ]
            deformations[: 3 * count].reshape(count, 3, balanced.shape[1])[:, 1:] += turns
            return balanced - self.relief @ (self.relief.T @ deformations)

    def _stiffness(self, key: Literal["axial", "bending"]) -> Floats:
        return np.array([member[key] * (member["remaining"] or 1) for member in self._data["members"]])

    def _deformations(self, forces: Floats) -> Floats:
        count = len(self.ends)
        flexibility = np.zeros((count, 3, 3))
        flexibility[:, 0, 0] = self.lengths / self._stiffness("axial") / self.length**2
        turning = self.lengths / (6 * self._stiffness("bending"))
        flexibility[:, 1:, 1:] = turning[:, None, None] * np.array([[2, -1], [-1, 2]])
        members = flexibility @ forces[: 3 * count].reshape(count, 3, forces.shape[1])
        springs = np.array([stiffness * self.levers[freedom] ** 2 for freedom, stiffness in self.springs])
        return np.vstack(
            [members.reshape(3 * count, forces.shape[1]), forces[3 * count :] / springs[:, None]]
        )


def _has_full_rank(triangle: Floats) -> bool:
    return len(triangle) >= triangle.shape[1] and bool((np.abs(np.diag(triangle)) > 1e-6).all())


@contextmanager
def guarded() -> Iterator[None]:
    """Turn the overflow of a stiffness into an error that a user can act on."""
    try:
        with np.errstate(all="raise", under="ignore"):
            yield
    except (FloatingPointError, np.linalg.LinAlgError):
        raise AnalysisError(
            "the members' stiffnesses are too extreme to compute with; check modulus, area and inertia"
        ) from None
