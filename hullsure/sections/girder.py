"""A meshed section as plain data, and its ultimate moment for many sets of scantlings."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple, Self

import numpy as np

from hullsure.arrays import Floats, Indices
from hullsure.sections import layout as at
from hullsure.sections._cutting import Element
from hullsure.sections.framing import upright
from hullsure.sections.meshing import Meshed
from hullsure.sections.plating import Path

# The direction of each moment, in degrees. The last two name the side that is in tension.
SENSES = {"hog": 0.0, "sag": 180.0, "port": 90.0, "starboard": 270.0}
STRETCHES = ("breadth_factor", "depth_factor")
_BLOCK_VALUES = 50_000


class OwnCurve(NamedTuple):
    # None keeps the rule's curve in compression.
    points: Sequence[tuple[float, float]] | None = None
    rupture_strain: float | None = None
    only_yields: bool = False


class Collapses(NamedTuple):
    """A row for each sample, in kN·m.

    One that has no answer is NaN, and the first of those has a `reason`.
    """

    moments: Floats
    curvatures: Floats
    curves: Floats
    reason: str | None


@dataclass(frozen=True, kw_only=True)
class Girder:
    mesh: at.Mesh
    curves: at.Curves
    # Whether the neutral axis may tilt.
    free: bool
    # Of each member, for messages.
    names: list[str]
    # The inputs, and what each does: rows of its number, how, the member and the column.
    keys: list[str] = field(default_factory=list)
    changes: Indices = field(default_factory=lambda: np.zeros((0, 4), np.intp))

    @cached_property
    def plain(self) -> dict[str, Any]:
        def listed(parts: Sequence[Any]) -> list[Any]:
            return [np.ravel(each).tolist() for each in parts]

        own = {key: getattr(self, key) for key in ("free", "names", "keys")}
        return own | {
            "mesh": listed(self.mesh),
            "curves": listed(self.curves),
            "changes": self.changes.tolist(),
        }

    @classmethod
    def from_plain(cls, data: dict[str, Any]) -> Self:
        arrays: dict[str, Any] = {"mesh": _mesh(*data["mesh"]), "curves": _curves(*data["curves"])}
        arrays["changes"] = _whole(data["changes"], 4)
        return cls(**data | arrays)

    @property
    def size(self) -> int:
        return int(self.mesh.ends[-1])

    @property
    def seconds(self) -> float:
        """A guess at the time of one ultimate moment."""
        own = len(self.curves.spans) + len(self.curves.brittle)
        return 2e-5 + 5e-7 * self.size + (5e-6 * self.size + 1e-5 * own) * bool(own)

    def _rows(self, inputs: Mapping[str, Floats]) -> Floats:
        count = len(next(iter(inputs.values()))) if inputs else 1
        columns = [inputs[key] for key in self.keys] if inputs else []
        return np.column_stack([*columns, *(inputs.get(key, np.ones(count)) for key in STRETCHES)])

    def constants(self) -> Floats:
        """Those of the elements as they are given."""
        from hullsure.sections._elements import ROWS, derive

        found = np.zeros((1, ROWS, self.size))
        derive(found, self.mesh, self.changes[:0], self._rows({}))
        return np.asarray(found[0])

    def collapse(
        self, angle_deg: float, inputs: Mapping[str, Floats], curvatures: Sequence[float] = ()
    ) -> Collapses:
        """With no inputs, that of the section as it is given."""
        from hullsure.sections._elements import ROWS, derive
        from hullsure.sections._ultimate import collapse_all

        rows, changes = self._rows(inputs), self.changes if inputs else self.changes[:0]
        real = rows[:, -2:].min(axis=1) > 0
        found, faults = np.full((len(rows), 2 + len(curvatures)), np.nan), np.full(len(rows), -1)
        constants = np.zeros((min(max(_BLOCK_VALUES // (ROWS * self.size), 1), len(rows)), ROWS, self.size))
        settings = (
            self.mesh.ends,
            self.curves,
            math.radians(angle_deg),
            self.free,
            np.array(curvatures, float),
        )
        for start in range(0, len(rows), max(len(constants), 1)):
            block = slice(start, start + len(constants))
            some = constants[: len(rows[block])]
            faults[block] = derive(some, self.mesh, changes, rows[block])
            found[block] = collapse_all(some, *settings)
        found[~real] = np.nan
        reason = None
        if (failed := np.isnan(found[:, 0])).any():
            sample = int(failed.argmax())
            reason = f"no equilibrium was found at a curvature of {found[sample, 1]:.4g} per metre"
            if faults[sample] >= 0 or not real[sample]:
                part = self.names[faults[sample]] if real[sample] else "the section"
                reason = f"{part} has an impossible size or strength"
        return Collapses(1e3 * found[:, 0], found[:, 1], 1e3 * found[:, 2:], reason)


def _whole(values: Any, width: int | None = None) -> Indices:
    return np.array(values, np.intp).reshape((-1, width) if width else -1)


def _real(values: Any, width: int | None = None) -> Floats:
    return np.array(values, float).reshape((-1, width) if width else -1)


def _mesh(*parts: Any) -> at.Mesh:
    given = at.Mesh(*parts)
    return at.Mesh(
        members=_real(given.members, at.COLUMNS),
        pieces=_real(given.pieces, 4),
        piece_owners=_whole(given.piece_owners, 3),
        strip_members=_whole(given.strip_members),
        roots=_real(given.roots, 2),
        web_directions=_real(given.web_directions, 2),
        strip_factors=_real(given.strip_factors, 2),
        drawn_parts=_whole(given.drawn_parts, 3),
        drawn_lengths=_real(given.drawn_lengths),
        element_owners=_whole(given.element_owners, 2),
        panel_ratios=_real(given.panel_ratios),
        column_webs=_whole(given.column_webs),
        column_factors=_real(given.column_factors),
        ends=_whole(given.ends),
        poisson=_real(given.poisson).item(),
    )


def _curves(spans: Any, strains: Any, stresses: Any, brittle: Any, ruptures: Any) -> at.Curves:
    return at.Curves(_whole(spans, 2), _real(strains), _real(stresses), _whole(brittle), _real(ruptures))


def _height_of(element: Element, paths: Sequence[Path]) -> float:
    """That of the middle of its plating."""
    heights = (
        paths[piece.path].point((piece.start + piece.end) / 2).imag * piece.length for piece in element.pieces
    )
    return sum(heights) / sum(piece.length for piece in element.pieces)


def _column_factor(element: Element, meshed: Meshed) -> float:
    """In the form that lets the kernels scale the Euler load with a random web and span."""
    if element.web < 0:
        return 0.0
    plate, web = meshed.members[[meshed.paths[element.pieces[0].path].member, element.web]]
    euler = element.column * plate[at.YIELD] * (plate[at.THICKNESS] - plate[at.LOSS]) / 1e3
    return float(euler * web[at.SPAN] ** 2 / (web[at.MODULUS] * (web[at.THICKNESS] - web[at.LOSS])))


def assemble(meshed: Meshed, curves: Sequence[OwnCurve], poisson: float) -> tuple[at.Mesh, at.Curves]:
    """The arrays that the kernels take, from the elements and the curve of each."""
    paths, stiffeners = meshed.paths, meshed.stiffeners

    def kind(element: Element, curve: OwnCurve) -> int:
        return at.OWN_CURVE if curve.points else at.CORNER if curve.only_yields else element.kind

    kept = list(zip(meshed.elements, curves, strict=True))
    kept.sort(key=lambda each: (kind(*each), round(_height_of(each[0], paths), 6)))
    elements = [element for element, _ in kept]
    pieces, piece_owners = [], []
    for number, element in enumerate(elements):
        for path, start, end in element.pieces:
            place = (paths[path].point(start) + paths[path].point(end)) / 2
            extent = paths[path].tangent((start + end) / 2) * (end - start)
            pieces.append([place.real, place.imag, extent.real, extent.imag])
            piece_owners.append([paths[path].member, number, element.strip])
    drawn = [(member, *part) for member, bar in meshed.drawn.items() for part in bar.parts()]
    mesh = _mesh(
        meshed.members,
        pieces,
        piece_owners,
        [bar.member for bar in stiffeners],
        [[root.real, root.imag] for root in (paths[bar.path].point(bar.distance) for bar in stiffeners)],
        [[bar.direction.real, bar.direction.imag] for bar in stiffeners],
        [[upright(bar, paths), ratio] for bar, ratio in zip(stiffeners, meshed.spacing_ratios, strict=True)],
        [[member, paths[stretch.path].member, in_flange] for member, stretch, in_flange in drawn],
        [stretch.length for _, stretch, _ in drawn],
        [[element.strip, paths[element.pieces[0].path].member] for element in elements],
        [element.panel_m / element.pieces[0].length or 1 for element in elements],
        [element.web for element in elements],
        [_column_factor(element, meshed) for element in elements],
        np.searchsorted([kind(*each) for each in kept], range(len(at.KINDS)), side="right"),
        poisson,
    )
    spans: dict[tuple[Any, ...], tuple[int, int]] = {}
    points: list[tuple[float, float]] = []
    for own in dict.fromkeys(tuple(curve.points) for _, curve in kept if curve.points):
        spans[own] = len(points), len(points) + 1 + len(own)
        points += [(0.0, 0.0), *own]
    brittle = {number: curve.rupture_strain for number, (_, curve) in enumerate(kept) if curve.rupture_strain}
    return mesh, _curves(
        [spans[tuple(curve.points)] for _, curve in kept if curve.points],
        [strain for strain, _ in points],
        [stress for _, stress in points],
        list(brittle),
        list(brittle.values()),
    )
