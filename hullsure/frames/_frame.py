"""A frame with plastic hinges, and its safety margins.

A margin is a row of coefficients on the frame's variables: loads and plastic moments. A hinge is a number,
2·section for an anticlockwise moment and 2·section + 1 for a clockwise one.
"""

from collections.abc import Sequence
from typing import NamedTuple, TypedDict

import numpy as np

from hullsure._arrays import Flags, Floats
from hullsure.frames._statics import Statics
from hullsure.probability._joint import Joint, LawData, Pair

# Hinges that miss being a mechanism by less than this share of a member's length are one. Otherwise the
# rounding of a node's coordinates would turn a straight beam into an arch that cannot collapse.
_MISFIT = 1e-3
_NO_WORK = 1e-9


class FrameData(TypedDict):
    nodes: Sequence[Sequence[float]]
    held: Sequence[Sequence[bool]]
    members: Sequence[Sequence[int]]
    axial: Sequence[float]
    bending: Sequence[float]
    # The variable that is the plastic moment of each section.
    strengths: Sequence[int]
    # Degree of freedom, variable and coefficient.
    loads: Sequence[tuple[int, int, float]]
    laws: Sequence[LawData]
    pairs: Sequence[Pair]


class Mechanism(NamedTuple):
    rotations: Floats
    margin: Floats


class Frame:
    def __init__(self, data: FrameData) -> None:
        self.joint = Joint.from_data(data["laws"], data["pairs"])
        statics = Statics(np.array(data["nodes"]), np.array(data["held"]), data["members"])
        loads = np.zeros((3 * len(data["nodes"]), len(data["laws"])))
        for freedom, variable, coefficient in data["loads"]:
            loads[freedom, variable] += coefficient
        self._self_stress = statics.self_stress
        self._elastic, self._relief = statics.elastic_moments(
            loads, axial=np.array(data["axial"]), bending=np.array(data["bending"])
        )
        self._strengths = np.eye(len(data["laws"]))[list(data["strengths"])]
        levers = np.tile([statics.length, statics.length, 1.0], len(data["nodes"]))
        self._rounding = _NO_WORK * (levers @ np.abs(loads))

    def margins(self, hinges: Sequence[int]) -> Floats:
        """The margin against every further hinge, while `hinges` carry their plastic moments.

        This is Pu's eq. 2.55, by a low-rank update of the intact frame instead of a new assembly.
        """
        moments = self._elastic
        if hinges:
            sections, clockwise = np.divmod(hinges, 2)
            excess = moments[sections] - (1 - 2 * clockwise)[:, None] * self._strengths[sections]
            rotations = np.linalg.solve(self._relief[np.ix_(sections, sections)], excess)
            moments = moments - self._relief[:, sections] @ rotations
        both_ways = np.stack([self._strengths - moments, self._strengths + moments], axis=1)
        return both_ways.reshape(-1, moments.shape[1])

    def closures(self, hinges: Sequence[int]) -> tuple[Flags, list[list[int]]]:
        """Which sections can still yield without a mechanism, and the mechanisms that the others complete.

        Only mechanisms that need the last of `hinges` are listed; the rest were there before it formed.
        Each is given by its sections in the order in which they yield.
        """
        sections = np.array(hinges, dtype=np.intp) // 2
        basis, triangle = np.linalg.qr(self._self_stress[sections].T)
        shared = self._self_stress @ basis
        stable = np.linalg.norm(self._self_stress - shared @ basis.T, axis=1) > _MISFIT
        closing = np.setdiff1d(np.flatnonzero(~stable), sections)
        if not hinges:
            return stable, [[int(section)] for section in closing]
        rotations = np.abs(np.linalg.solve(triangle, shared[closing].T).T)
        turning = rotations > _MISFIT * np.maximum(rotations.max(axis=1, keepdims=True), 1)
        mechanisms = zip(closing.tolist(), turning, strict=True)
        return stable, [[*sections[turns].tolist(), last] for last, turns in mechanisms if turns[-1]]

    def mechanism(self, sections: Sequence[int], *, reverse: bool) -> Mechanism | None:
        """Plastic work less the work of the loads, or None if the loads do none (a joint that only spins).

        By the kinematic theorem the frame collapses whenever this margin is negative, in whatever order
        its hinges form.
        """
        rows = list(sections)
        stress = self._self_stress[rows]
        rotations = np.linalg.eigh(stress @ stress.T).eigenvectors[:, 0]
        rotations = rotations / np.abs(rotations).max() * np.sign(rotations[0]) * (-1 if reverse else 1)
        work = rotations @ self._elastic[rows]
        work[np.abs(work) <= self._rounding] = 0
        return Mechanism(rotations, np.abs(rotations) @ self._strengths[rows] - work) if work.any() else None
