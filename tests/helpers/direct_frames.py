"""Textbook analyses of a frame job, by the stiffness method and by scipy's `linprog`.

They share no code with the product. A member with a spread load is cut into elements with lumped loads.
"""

import itertools
from typing import NamedTuple

import numpy as np
from scipy import optimize, sparse

from rigid_plastic import HELD


class Element(NamedTuple):
    member: str
    freedoms: list
    # From the nodes' movements to the extension and the two end rotations, and from those to forces.
    strains: np.ndarray
    stiffness: np.ndarray
    # Whether the axial force and each end moment exist.
    carries: tuple


def mean(given):
    return given["mean"] if isinstance(given, dict) else given


class DirectFrame:
    def __init__(self, job, parts=48):
        self._parts = parts
        self.job, self.elements, self._lumps = job, [], []
        self.nodes = {name: np.array(point, dtype=float) for name, point in job["nodes"].items()}
        for name, member in job["members"].items():
            self._add_member(name, member)
        self.size = 3 * len(self.nodes)
        self.springs = np.zeros(self.size)
        for node, support in job["supports"].items():
            if isinstance(support, str):
                support = {("x", "y", "rotation")[axis]: "fixed" for axis in HELD[support]}
            for axis, key in enumerate(("x", "y", "rotation")):
                given = support.get(key, 0)
                self.springs[self._first(node) + axis] = np.inf if given == "fixed" else given
        self.equilibrium = np.zeros((self.size, 3 * len(self.elements)))
        for number, each in enumerate(self.elements):
            self.equilibrium[each.freedoms, 3 * number : 3 * number + 3] = each.strains.T * each.carries

    def _first(self, node):
        return 3 * list(self.nodes).index(node)

    def _add_member(self, name, member):
        section, start, end = self.job["sections"][member["section"]], member["from"], member["to"]
        bar = member.get("type", {"truss": "bar"}.get(self.job.get("structure"))) == "bar"
        spread = [load for load in self.job["loads"] if load.get("member") == name]
        parts, chord = self._parts if spread and not bar else 1, self.nodes[end] - self.nodes[start]
        inner = {f"{name}/{part}": self.nodes[start] + chord * part / parts for part in range(1, parts)}
        self.nodes |= inner
        length = np.hypot(*chord) / parts
        c, s = chord / np.hypot(*chord)
        turn = np.array([-s, c, 0, s, -c, 0]) / length
        strains = np.array([[-c, -s, 0, c, s, 0], turn + np.eye(6)[2], turn + np.eye(6)[5]])
        for part, (near, far) in enumerate(itertools.pairwise([start, *inner, end])):
            ends = ((near == start, "from"), (far == end, "to"))
            held = [not bar and not (at and member.get("release") in (key, "both")) for at, key in ends]
            bending = [[4, 2], [2, 4]] if all(held) else 3 * np.diag(held)
            stiffness = np.diag([section["area"], 0.0, 0.0])
            stiffness[1:, 1:] = section.get("inertia", 0) * np.array(bending)
            freedoms = [self._first(node) + axis for node in (near, far) for axis in range(3)]
            self.elements.append(
                Element(name, freedoms, strains, section["modulus"] / length * stiffness, (True, *held))
            )
            for load, (key, way) in itertools.product(
                spread, {"qx": (1, 0), "qy": (0, 1), "qn": (-s, c)}.items()
            ):
                both = load.get(key, 0) if isinstance(load.get(key), list) else [load.get(key, 0)] * 2
                for node, third in ((near, 1), (far, 2)):
                    at = (part + third / 3) / parts
                    text = f"{1 - at}*({both[0]}) + {at}*({both[1]})"
                    self._lumps.append((node, np.multiply(way, length / 2), text))

    def loads(self, values=None):
        values = values or {name: mean(law) for name, law in self.job.get("variables", {}).items()}
        loads = np.zeros(self.size)
        for load, (axis, key) in itertools.product(self.job["loads"], enumerate(("fx", "fy", "mz"))):
            if key in load:
                loads[self._first(load["node"]) + axis] += eval(str(load[key]), dict(values))
        for node, share, text in self._lumps:
            loads[self._first(node) : self._first(node) + 2] += share * eval(text, dict(values))
        return loads

    def elastic_forces(self, loads, without=()):
        """A row of N, M₁ and M₂ for each element; None if the frame is a mechanism under these loads."""
        matrix, free = np.diag(np.nan_to_num(self.springs, posinf=0)), self.springs < np.inf
        for each in self.elements:
            if each.member not in without:
                matrix[np.ix_(each.freedoms, each.freedoms)] += each.strains.T @ each.stiffness @ each.strains
        movements, matrix = np.zeros(self.size), matrix[np.ix_(free, free)]
        movements[free] = np.linalg.lstsq(matrix, loads[free], rcond=1e-13)[0]
        if np.abs(matrix @ movements[free] - loads[free]).max() > 1e-4 * np.abs(loads).max():
            return None
        return np.array(
            [
                (e.member not in without) * e.stiffness @ e.strains @ movements[e.freedoms]
                for e in self.elements
            ]
        )

    def yield_conditions(self):
        """Rows on the elements' forces that may not exceed 1 at the mean strengths, and each one's member."""
        rows, members = [], []
        for number, each in enumerate(self.elements):
            section = self.job["sections"][self.job["members"][each.member]["section"]]
            sides = []
            if "plastic_moment" not in section:
                squash = mean(section["axial_strength"])
                sides = [[1 / squash, 0, 0], [-1 / mean(section.get("compressive_strength", squash)), 0, 0]]
            for end, sign in itertools.product((1, 2), (1, -1)) if not sides else ():
                pulls = [0]
                if self.job.get("hinges", "bending") != "bending":
                    stresses = (
                        section["yield_stress"],
                        -section.get("buckling_stress", section["yield_stress"]),
                    )
                    pulls = [1 / (section["area"] * stress) for stress in stresses]
                sides += [
                    np.eye(3)[end] * sign / mean(section["plastic_moment"]) + [pull, 0, 0] for pull in pulls
                ]
            rows += [np.pad(side, (3 * number, 3 * (len(self.elements) - number - 1))) for side in sides]
            members += [each.member] * len(sides)
        return sparse.csr_matrix(np.array(rows)), members

    def first_hinge_factor(self):
        return 1 / (self.yield_conditions()[0] @ self.elastic_forces(self.loads()).ravel()).max()

    def collapse_factor(self, loads=None, conditions=None, strengths=1.0):
        """The static theorem. `strengths` are those of the conditions, as shares of their means."""
        loads = self.loads() if loads is None else loads
        conditions = self.yield_conditions()[0] if conditions is None else conditions
        free, count = self.springs == 0, conditions.shape[0]
        solution = optimize.linprog(
            np.append(np.zeros(conditions.shape[1]), -1),
            A_ub=sparse.hstack([conditions, np.zeros((count, 1))]),
            b_ub=np.ones(count) * strengths,
            A_eq=sparse.csr_matrix(np.column_stack([self.equilibrium[free], -loads[free]])),
            b_eq=np.zeros(free.sum()),
            bounds=(None, None),
        )
        return -solution.fun if solution.status == 0 else np.inf

    def breaks_down(self, loads, conditions, members, strengths):
        """For brittle members: take out the most overloaded one, until the frame rests or falls."""
        broken = set()
        while (forces := self.elastic_forces(loads, broken)) is not None:
            usage = conditions @ forces.ravel() / strengths
            if usage.max() <= 1:
                return False
            broken.add(members[usage.argmax()])
        return True
