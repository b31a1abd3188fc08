"""The conditions of yield of a frame, as linear inequalities on its basic forces.

A station is a place on a member: a bar as a whole, or a point of a beam. A facet is one straight side of a
station's yield curve, a·N + b·M ≤ R. Facets are scaled so that R is 1 at the nominal strength. A site is an
end of a beam, its span, or a bar; a group is the facets of one site with the same signs of N and M.
"""

import itertools
from collections.abc import Iterator
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from hullsure._arrays import Floats, Indices
from hullsure.frames._data import CHORDS, FrameData, Interaction, MemberData, loaded_spans
from hullsure.frames._statics import Geometry

START, SPAN, END = range(3)
# The numbers in a table that is kept whole.
MOST_KEPT = 3_000_000


class _Group(NamedTuple):
    member: int
    place: int
    positions: Floats
    # A row (a, b) for each side.
    sides: Floats
    variable: int
    scale: float


@cache
def _sides(interaction: Interaction) -> Floats:
    """Rows (a, b) of a·N/Np + b·M/Mp ≤ 1, where both are positive."""
    if interaction == "linear":
        return np.ones((1, 2))
    n = np.linspace(0, 1, CHORDS + 1)
    corners = np.column_stack([n, 1 - n**2 if interaction == "parabolic" else np.cos(np.pi * n / 2)])
    chords = np.stack([corners[:-1], corners[1:]], axis=1)
    return np.linalg.solve(chords, np.ones((CHORDS, 2, 1)))[..., 0].astype(np.float64)


def _groups(number: int, member: MemberData, span: Floats) -> Iterator[_Group]:
    """In bending alone and in bars, the two signs follow one another."""
    if member["bar"]:
        for sign, capacity in zip((1.0, -1.0), member["capacities"], strict=True):
            yield _Group(number, SPAN, np.array([0.5]), np.array([[sign, 0.0]]), *capacity)
        return
    places = zip(
        (np.zeros(1), span, np.ones(1)), (member["pinned"][0], False, member["pinned"][1]), strict=True
    )
    for place, (positions, pinned) in enumerate(places):
        if not member["levers"]:
            quadrants = [] if pinned else [np.array([[0.0, sign]]) for sign in (1, -1)]
        else:
            pulls = member["levers"][0], -member["levers"][1]
            sides = _sides(member["interaction"])
            quadrants = (
                [np.array([[pull, 0.0]]) for pull in pulls]
                if pinned
                else [sides * signs for signs in itertools.product(pulls, (1, -1))]
            )
        for quadrant in quadrants if positions.size else ():
            yield _Group(number, place, positions, quadrant, *member["capacities"][place])


class Facets:
    """The columns of the matrices are the basic forces, and then the four spread loads of each member.

    After the `count` facets come rows that are no facets: the three basic forces of each member, which are
    held at zero once it has broken; and last a row of zeros, `nothing`, to pad lists with.
    """

    def __init__(self, data: FrameData, geometry: Geometry) -> None:
        spans, span = loaded_spans(data), np.linspace(0, 1, data["divisions"] + 1)[1:-1]
        members = data["members"]
        groups = [
            group
            for number, member in enumerate(members)
            if member["remaining"]
            for group in _groups(number, member, span if number in spans else span[:0])
        ]
        sizes = np.array([len(group.positions) * len(group.sides) for group in groups], dtype=np.intp)
        self.count = int(sizes.sum())
        self.nothing = self.count + 3 * len(members)
        self.group_starts, self.group_sizes = np.cumsum(sizes) - sizes, sizes
        self.group = np.repeat(np.arange(len(groups)), sizes)
        self.member, self.place, variable = (
            np.array([getattr(group, key) for group in groups], dtype=np.intp)[self.group]
            for key in ("member", "place", "variable")
        )
        self.site = 3 * self.member + self.place
        self.position = np.concatenate([[], *(np.repeat(g.positions, len(g.sides)) for g in groups)])
        nominal = np.array(data["nominal"])[variable]
        remaining, self.residual = np.array([(m["remaining"], m["residual"]) for m in members]).T
        capacity = np.array([group.scale for group in groups])[self.group] * nominal * remaining[self.member]
        sides = np.vstack([np.zeros((0, 2)), *(np.tile(g.sides, (len(g.positions), 1)) for g in groups)])
        # The plastic extension and rotation in a unit of flow.
        self.extension, self.rotation = sides.T / capacity
        self.is_bar = np.array([member["bar"] for member in members])[self.member]
        self.in_span = (self.place == SPAN) & ~self.is_bar
        self.interacts = np.array([bool(m["levers"]) for m in members])[self.member]

        padding = (0, self.nothing + 1 - self.count)
        # A row's strength is `variable` times `unit`.
        self.variable, self.unit = np.pad(variable, padding), np.pad(1 / nominal, padding)
        self.tension, self.moment = self._section_forces(geometry)
        cuts = self._cuts(geometry, sides, capacity)

        def rows(extension: Floats) -> Any:
            facets = sparse.diags(extension) @ self.tension + sparse.diags(self.rotation) @ self.moment
            return sparse.vstack([facets, cuts], format="csr")

        self.rows = rows(self.extension)
        # The same hinges, if they only turned.
        self.turning_rows = rows(np.where(self.interacts & (self.rotation != 0), 0.0, self.extension))
        self.on_forces = self.rows[:, : geometry.carried.size]
        self.sizes = np.asarray(abs(self.on_forces).sum(axis=1)).ravel()
        self.locks = self._locks(geometry)

    def _section_forces(self, geometry: Geometry) -> tuple[Any, Any]:
        """N and M at each facet's station. M is anticlockwise on an end, and on the first part of a span."""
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

        def matrix(terms: list[tuple[Indices, Floats]]) -> Any:
            columns, values = (np.concatenate(part) for part in zip(*terms, strict=True))
            shape = self.count, geometry.carried.size + 4 * len(geometry.ends)
            made = sparse.csr_matrix((values, (np.tile(np.arange(self.count), len(terms)), columns)), shape)
            made.eliminate_zeros()
            return made

        return matrix(tension), matrix(moment)

    def _cuts(self, geometry: Geometry, sides: Floats, capacity: Floats) -> Any:
        """They are scaled as the member's own facets are."""
        size = np.zeros(len(geometry.ends))
        np.maximum.at(size, self.member, (np.abs(sides) / [geometry.length, 1]).max(axis=1) / capacity)
        shape = 3 * len(size) + 1, self.moment.shape[1]
        return sparse.diags(np.append(size.repeat(3) * geometry.carried[: 3 * len(size)], 0), shape=shape)

    def _locks(self, geometry: Geometry) -> Indices:
        """For each facet, the rows whose values are fixed once it has been reached."""
        forces = 3 * self.member[:, None] + np.arange(3)
        cuts = np.where(geometry.carried[forces], self.count + forces, self.nothing)
        own = np.full_like(cuts, self.nothing)
        own[:, 0] = np.arange(self.count)
        locks = np.where((self.residual[self.member] == 0)[:, None], cuts, own)
        return locks if (locks[:, 1:] != self.nothing).any() else locks[:, :1]


class Product:
    """Rows of a sparse matrix times a dense one. All are kept if they fit, since picking them is slow."""

    def __init__(self, matrix: Any, columns: Floats) -> None:
        self._matrix, self._columns = matrix[:, : len(columns)], columns
        self._whole = self._matrix @ columns if matrix.shape[0] * columns.shape[1] <= MOST_KEPT else None

    def __getitem__(self, rows: Indices) -> Floats:
        if self._whole is None:
            picked = self._matrix[rows.ravel()] @ self._columns
            return np.asarray(picked).reshape(*rows.shape, self._columns.shape[1])
        return np.asarray(self._whole.take(rows, axis=0))
