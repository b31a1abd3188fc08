"""The conditions of yield of a frame, as linear inequalities on its basic forces.

A station is a place on a member: a bar as a whole, or a point of a beam. A facet is one straight side of a
station's yield surface. Facets are scaled so that their strength is 1 at the nominal values. A site is an
end of a beam, its span, or a bar; a group is the facets of one site with the same signs and strength.
"""

import numpy as np
from scipy import sparse

from hullsure.arrays import Floats, Indices
from hullsure.frames._yield_curves import END, SPAN, START, groups_of
from hullsure.frames.data import FrameData, interacts, loaded_spans
from hullsure.frames.statics import Geometry

__all__ = ["END", "MOST_KEPT", "SPAN", "START", "Facets", "Product"]

# The numbers in a table that is kept whole.
MOST_KEPT = 3_000_000


class Facets:
    """Every facet of a frame, as arrays with an entry for each and sparse matrices with a row for each.

    The columns of the matrices are the basic forces, and then the four spread loads of each member. After
    the `count` facets come rows that are no facets: the three basic forces of each member, which are held at
    zero once it has broken; and last a row of zeros, `nothing`, to pad lists with.
    """

    def __init__(self, data: FrameData, geometry: Geometry) -> None:
        spans, span = loaded_spans(data), np.linspace(0, 1, data["divisions"] + 1)[1:-1]
        members, means = data["members"], np.array(data["means"])
        owned = [
            (number, group)
            for number, member in enumerate(members)
            if member["remaining"]
            for group in groups_of(member, span if number in spans else span[:0], means)
        ]
        groups = [group for _, group in owned]
        sizes = np.array([len(group.positions) * len(group.sides) for group in groups], dtype=np.intp)
        self.count = int(sizes.sum())
        self.nothing = self.count + 3 * len(members)
        self.group_starts, self.group_sizes = np.cumsum(sizes) - sizes, sizes
        self.group = np.repeat(np.arange(len(groups)), sizes)
        numbers = [(number, g.place, g.capacity[0], g.buckles) for number, g in owned]
        self.member, self.place, variable, buckles = (
            np.array(numbers, dtype=np.intp).reshape(-1, 4)[self.group].T.copy()
        )
        scale, scatter = np.array([(g.capacity[1], g.scatter) for g in groups]).reshape(-1, 2)[self.group].T
        self.site, self.buckles = 3 * self.member + self.place, buckles > 0
        self.position = np.concatenate([[], *(np.repeat(g.positions, len(g.sides)) for g in groups)])
        fixed = (1 - scatter) * means[variable]
        nominal = scatter * np.array(data["nominal"])[variable] + fixed
        remaining, self.residual = np.array([(m["remaining"], m["residual"]) for m in members]).T
        capacity = scale * nominal * remaining[self.member]
        sides = np.vstack([np.zeros((0, 4)), *(np.tile(g.sides, (len(g.positions), 1)) for g in groups)])
        # The plastic extension, rotation and shear slip in a unit of flow.
        self.extension, self.rotation, self.slip = sides[:, :3].T / capacity
        self.sway = sides[:, 3] * means[variable] / nominal
        self.is_bar = np.array([member["bar"] for member in members])[self.member]
        self.in_span = (self.place == SPAN) & ~self.is_bar
        self.interacts = np.array([interacts(member) for member in members])[self.member]

        padding = (0, self.nothing + 1 - self.count)
        # A row's strength is `variable` times `unit`, plus `fixed`.
        self.variable, self.unit = np.pad(variable, padding), np.pad(scatter / nominal, padding)
        self.fixed = np.pad(fixed / nominal, padding) if fixed.any() else None
        self.tension, self.moment, shear = self._section_forces(geometry)
        cuts = self._cuts(geometry, sides[:, :2], capacity)

        turning = sparse.diags(self.rotation) @ self.moment
        others = sparse.diags(self.extension) @ self.tension
        if self.slip.any():
            others += sparse.diags(self.slip) @ shear
        # The facets without their part in sway, which is `swaying` times `sway_modes`.
        self.local_rows = (others + turning).tocsr()
        self.swaying, self.sway_modes = self._sway_factors(data, geometry)
        rows = self.local_rows + self.swaying @ self.sway_modes if self.sway.any() else self.local_rows
        self.rows = sparse.vstack([rows, cuts], format="csr")
        # The same hinges, if they only turned.
        stretch_alone = sparse.diags(np.where(self.interacts & (self.rotation != 0), 0.0, 1.0))
        self.turning_rows = sparse.vstack([stretch_alone @ others + turning, cuts], format="csr")
        self.on_forces = self.rows[:, : geometry.carried.size]
        self.sizes = np.asarray(abs(self.on_forces).sum(axis=1)).ravel()
        self.locks = self._locks(geometry)

    def _section_forces(
        self, geometry: Geometry
    ) -> tuple[sparse.csr_matrix, sparse.csr_matrix, sparse.csr_matrix | None]:
        """N, M and V at each station. M is anticlockwise on an end, and on the first part of a span."""
        xi, length, forces = self.position, geometry.lengths[self.member], 3 * self.member
        loads, beam = geometry.carried.size + 4 * self.member, ~self.is_bar
        hump = -(length**2) * xi * (1 - xi) / 6
        tension = [
            (forces, np.full(self.count, 1 / geometry.length)),
            (loads, beam * length * (1 / 3 - xi + xi**2 / 2)),
            (loads + 1, beam * length * (1 / 6 - xi**2 / 2)),
        ]
        moment = [
            (forces + 1, np.where(self.place == START, 1, xi - 1) * beam),
            (forces + 2, xi * beam),
            (loads + 2, hump * (2 - xi) * beam),
            (loads + 3, hump * (1 + xi) * beam),
        ]
        shear = [
            (forces + 1, beam / length),
            (forces + 2, beam / length),
            (loads + 2, -length / 6 * (2 - 6 * xi + 3 * xi**2) * beam),
            (loads + 3, -length / 6 * (1 - 3 * xi**2) * beam),
        ]

        def matrix(terms: list[tuple[Indices, Floats]]) -> sparse.csr_matrix:
            columns, values = (np.concatenate(part) for part in zip(*terms, strict=True))
            shape = self.count, geometry.carried.size + 4 * len(geometry.ends)
            made = sparse.csr_matrix((values, (np.tile(np.arange(self.count), len(terms)), columns)), shape)
            made.eliminate_zeros()
            return made

        return matrix(tension), matrix(moment), matrix(shear) if self.slip.any() else None

    def _sway_factors(
        self, data: FrameData, geometry: Geometry
    ) -> tuple[sparse.csr_matrix, sparse.csr_matrix]:
        """How much each facet feels each sway mode, and each mode's share of its buckling load."""
        sways = data.get("sways", ())
        modes = np.zeros((len(sways), self.moment.shape[1]))
        for row, mode in zip(modes, sways, strict=True):
            for member, (mean, *spread) in mode:
                loads = geometry.carried.size + 4 * member
                row[3 * member] = -mean / geometry.length
                row[loads : loads + 2] = -geometry.lengths[member] * np.array(spread)
        resisted = np.array([sway["mode"] if (sway := m.get("sway")) else 0 for m in data["members"]])
        feeling = np.flatnonzero(self.sway)
        entries = self.sway[feeling], (feeling, resisted[self.member[feeling]])
        return sparse.csr_matrix(entries, (self.count, len(sways))), sparse.csr_matrix(modes)

    def _cuts(self, geometry: Geometry, sides: Floats, capacity: Floats) -> sparse.spmatrix:
        """The rows of the members' basic forces, each scaled as its member's facets are."""
        size = np.zeros(len(geometry.ends))
        np.maximum.at(size, self.member, (np.abs(sides) / [geometry.length, 1]).max(axis=1) / capacity)
        np.maximum.at(size, self.member, np.abs(self.slip) / geometry.lengths[self.member])
        shape = 3 * len(size) + 1, self.moment.shape[1]
        return sparse.diags(np.append(size.repeat(3) * geometry.carried[: 3 * len(size)], 0), shape=shape)

    def _locks(self, geometry: Geometry) -> Indices:
        """For each facet, the rows whose values are fixed once it has been reached."""
        forces = 3 * self.member[:, None] + np.arange(3)
        cuts = np.where(geometry.carried[forces], self.count + forces, self.nothing)
        itself = np.full_like(cuts, self.nothing)
        itself[:, 0] = np.arange(self.count)
        locks = np.where((self.residual[self.member] == 0)[:, None], cuts, itself)
        return locks if (locks[:, 1:] != self.nothing).any() else locks[:, :1]


class Product:
    """Rows of a sparse matrix times a dense one. All are kept if they fit, since picking them is slow."""

    def __init__(self, matrix: sparse.csr_matrix, columns: Floats) -> None:
        self._matrix, self._columns = matrix[:, : len(columns)], columns
        self._whole = self._matrix @ columns if matrix.shape[0] * columns.shape[1] <= MOST_KEPT else None

    def __getitem__(self, rows: Indices) -> Floats:
        if self._whole is None:
            picked = self._matrix[rows.ravel()] @ self._columns
            return np.asarray(picked).reshape(*rows.shape, self._columns.shape[1])
        return np.asarray(self._whole.take(rows, axis=0))
