"""Equilibrium and elastic response of a plane frame, by the force method.

Each member has three basic forces: its tension, and the anticlockwise moment on each end. Member k owns
sections 2k and 2k + 1. The states of self-stress depend on geometry alone, so testing for a mechanism
with them involves no stiffness and no units.
"""

from collections.abc import Sequence

import numpy as np

from hullsure._arrays import Flags, Floats
from hullsure._errors import AnalysisError

_SINGULAR = 1e-9


class Statics:
    """`nodes` has a row (x, y) and `held` a row (x, y, rotation) for each node."""

    def __init__(self, nodes: Floats, held: Flags, members: Sequence[Sequence[int]]) -> None:
        starts, ends = np.array(members).T
        chords = nodes[ends] - nodes[starts]
        self._lengths = np.hypot(*chords.T)
        # Forces are multiplied by this length, so that every equation is in moments.
        self.length = float(np.median(self._lengths))
        self._free = ~held.ravel()

        along = chords / self._lengths[:, None]
        across = along[:, ::-1] * [-1, 1] * (self.length / self._lengths[:, None])
        member = np.arange(len(members))
        equilibrium = np.zeros((len(nodes), 3, len(members), 3))
        for node, sign, moment in ((starts, -1, 1), (ends, 1, 2)):
            equilibrium[node, :2, member, 0] = sign * along
            equilibrium[node, :2, member, 1] = equilibrium[node, :2, member, 2] = -sign * across
            equilibrium[node, 2, member, moment] = 1
        matrix = equilibrium.reshape(held.size, -1)[self._free]
        self._motions, self._gains, self._forces = np.linalg.svd(matrix)
        self._rank = int((self._gains > _SINGULAR).sum())
        self._is_moment = np.tile([False, True, True], len(members))

    def loose_nodes(self) -> list[int]:
        """The nodes that can move without straining any member."""
        freedom = np.zeros(self._free.size)
        freedom[self._free] = np.linalg.norm(self._motions[:, self._rank :], axis=1)
        return [int(node) for node in np.flatnonzero(freedom.reshape(-1, 3).max(axis=1) > 1e-6)]

    @property
    def self_stress(self) -> Floats:
        """Section moments in each state of self-stress. Hinges whose rows are dependent are a mechanism."""
        return np.array(self._forces[self._rank :, self._is_moment].T)

    def elastic_moments(self, loads: Floats, *, axial: Floats, bending: Floats) -> tuple[Floats, Floats]:
        """Section moments under each column of `loads`, and the relief from a unit rotation at each section.

        `loads` has rows fx, fy and mz for each node. `axial` is EA and `bending` EI, for each member.
        """
        try:
            with np.errstate(all="raise", under="ignore"):
                return self._elastic_moments(loads, axial, bending)
        except (FloatingPointError, np.linalg.LinAlgError):
            raise AnalysisError(
                "the members' stiffnesses are too extreme to compute with; check modulus, area and inertia"
            ) from None

    def _elastic_moments(self, loads: Floats, axial: Floats, bending: Floats) -> tuple[Floats, Floats]:
        flexibility = np.zeros((len(axial), 3, 3))
        flexibility[:, 0, 0] = self._lengths / axial / self.length**2
        flexibility[:, 1:, 1:] = (self._lengths / (6 * bending))[:, None, None] * np.array([[2, -1], [-1, 2]])

        scaled = loads * np.tile([self.length, self.length, 1.0], len(loads) // 3)[:, None]
        balanced = self._forces[: self._rank].T @ (
            self._motions.T @ scaled[self._free] / self._gains[:, None]
        )
        states = self._forces[self._rank :].T
        strains = (flexibility @ states.reshape(len(axial), 3, states.shape[1])).reshape(states.shape)
        restraint = np.linalg.solve(states.T @ strains, self.self_stress.T).T
        return balanced[self._is_moment] - restraint @ (strains.T @ balanced), restraint @ self.self_stress.T
