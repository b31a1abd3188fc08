"""The peak load of a frame by second-order elastic-plastic analysis, in steps of load.

It shares no code with the product. Loads are on nodes, each beam is three cubic elements with the consistent
geometric stiffness, and a hinge holds Mp·(1 − |N|/Np). Hinges may unload, and nothing is crooked.
"""

import itertools

import numpy as np

from rigid_plastic import HELD

_PARTS = 3


class SecondOrderFrame:
    def __init__(self, job):
        points = {name: np.array(point, dtype=float) for name, point in job["nodes"].items()}
        self.elements = []
        for name, member in job["members"].items():
            start, end = points[member["from"]], points[member["to"]]
            inner = {(name, i): start + (end - start) * i / _PARTS for i in range(1, _PARTS)}
            points |= inner
            pairs = itertools.pairwise([member["from"], *inner, member["to"]])
            self.elements += [(a, b, job["sections"][member["section"]]) for a, b in pairs]
        self.points, self.first = points, {name: 3 * row for row, name in enumerate(points)}
        self.loads = np.zeros(3 * len(points))
        for load in job["loads"]:
            at = self.first[load["node"]]
            self.loads[at : at + 2] += load.get("fx", 0), load.get("fy", 0)
        self.held = [self.first[node] + axis for node, kind in job["supports"].items() for axis in HELD[kind]]
        self.moments = np.array([section["plastic_moment"] for *_, section in self.elements])
        self.squash = np.array([section["area"] * section["yield_stress"] for *_, section in self.elements])

    def _matrices(self, a, b, section):
        chord = self.points[b] - self.points[a]
        (c, s), n = chord / np.hypot(*chord), np.hypot(*chord)
        elastic, geometric, across = np.zeros((6, 6)), np.zeros((6, 6)), np.ix_([1, 2, 4, 5], [1, 2, 4, 5])
        sizes = np.outer([1, n, 1, n], [1, n, 1, n])
        elastic[np.ix_([0, 3], [0, 3])] = section["area"] / n * np.array([[1, -1], [-1, 1]])
        bending = np.array([[12, 6, -12, 6], [6, 4, -6, 2], [-12, -6, 12, -6], [6, 2, -6, 4]])
        elastic[across] = section["inertia"] / n**3 * bending * sizes
        leaning = np.array([[36, 3, -36, 3], [3, 4, -3, -1], [-36, -3, 36, -3], [3, -1, -3, 4]])
        geometric[across] = leaning * sizes / (30 * n)
        turn = np.kron(np.eye(2), [[c, s, 0], [-s, c, 0], [0, 0, 1]])
        return section["modulus"] * elastic @ turn, geometric @ turn, turn

    def _settled(self, factor, tension, turns):
        """The tensions and plastic turns at rest under this multiple of the loads; None if it falls."""
        elastic, geometric, turn = self._all
        count, size = len(self.elements), self.loads.size
        freedoms = np.array(
            [[self.first[n] + i for n in (a, b) for i in range(3)] for a, b, _ in self.elements]
        )
        # Each element's movements, from those of the nodes and from the plastic turn at each end.
        spread = np.zeros((count, 6, size + 2 * count))
        spread[np.arange(count)[:, None], np.arange(6), freedoms] = 1
        spread[np.arange(count)[:, None], [2, 5], size + np.arange(2 * count).reshape(-1, 2)] = -1
        free, hinges = np.setdiff1d(np.arange(size), self.held), np.arange(size, size + 2 * count)
        for _ in range(3):
            local = (elastic + tension[:, None, None] * geometric) @ spread
            matrix = (turn @ spread).reshape(6 * count, -1).T @ local.reshape(6 * count, -1)
            strengths = (self.moments * (1 - np.abs(tension) / self.squash)).repeat(2)
            if strengths.min() < 0 or np.linalg.eigvalsh(matrix[np.ix_(free, free)])[0] < 0:
                return None
            coupling = matrix[np.ix_(free, hinges)]
            solved = np.linalg.solve(
                matrix[np.ix_(free, free)], np.column_stack([factor * self.loads[free], -coupling])
            )
            stiffness = matrix[np.ix_(hinges, hinges)] + coupling.T @ solved[:, 1:]
            moments = -coupling.T @ solved[:, 0] - stiffness @ turns
            if (flow := _plastic_flow(stiffness, moments, strengths)) is None:
                return None
            movements = np.zeros(size + 2 * count)
            movements[free], movements[hinges] = solved @ np.append(1, turns + flow), turns + flow
            tension = local[:, 3] @ movements
        return tension, turns + flow

    def peak_factor(self, step):
        """The loads rise by `step` at first, and by less near the peak."""
        self._all = [
            np.array(part) for part in zip(*(self._matrices(*e) for e in self.elements), strict=True)
        ]
        factor, state = 0.0, (np.zeros(len(self.elements)), np.zeros(2 * len(self.elements)))
        while step > 2e-3 * factor:
            if settled := self._settled(factor + step, *state):
                factor, state = factor + step, settled
            else:
                step /= 2
        return factor


def _plastic_flow(stiffness, moments, strengths):
    """The turns that bring every moment within its strength, by active sets. None if they grow for ever."""
    flow, signs = np.zeros(len(moments)), {}
    for _ in range(200):
        now = moments - stiffness @ flow
        if (excess := np.abs(now) / strengths - 1).max() < 1e-7:
            return flow
        new = int(excess.argmax())
        sign, active = signs.pop(new, np.sign(now[new])), list(signs)
        direction = np.zeros(len(flow))
        direction[new] = sign
        direction[active] = -np.linalg.solve(stiffness[np.ix_(active, active)], sign * stiffness[active, new])
        relief = sign * stiffness[new] @ direction
        enough = excess[new] * strengths[new] / relief if relief > 1e-9 * stiffness[new, new] else np.inf
        unloading = {h: -flow[h] / direction[h] for h in active if signs[h] * direction[h] < -1e-9}
        if (length := min([enough, *unloading.values()])) == np.inf:
            return None
        flow += length * direction
        if length < enough:
            del signs[min(unloading, key=unloading.get)]
        else:
            signs[new] = sign
    return None
