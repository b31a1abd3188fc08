"""A meshed section as plain data, and its ultimate moment for many sets of scantlings."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple, Self

import numpy as np

from hullsure._arrays import Floats, Indices
from hullsure.sections import _layout as at
from hullsure.sections._meshing import Element, Stiffener
from hullsure.sections._plating import Path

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
    members, pieces, piece_owners, bars, roots, directions, owners, ratios, ends, poisson = parts
    return at.Mesh(
        _real(members, at.SHAPE + 1),
        _real(pieces, 4),
        _whole(piece_owners, 3),
        _whole(bars),
        _real(roots, 2),
        _real(directions, 2),
        _whole(owners, 2),
        _real(ratios),
        _whole(ends),
        _real(poisson).item(),
    )


def _curves(spans: Any, strains: Any, stresses: Any, brittle: Any, ruptures: Any) -> at.Curves:
    return at.Curves(_whole(spans, 2), _real(strains), _real(stresses), _whole(brittle), _real(ruptures))


def centre_of(element: Element, paths: Sequence[Path]) -> complex:
    """Of its plating."""
    middles = [paths[path].point((start + end) / 2) for path, start, end in element.pieces]
    return complex(np.average(middles, weights=[abs(end - start) for _, start, end in element.pieces]))


def assemble(
    members: Floats,
    paths: Sequence[Path],
    stiffeners: Sequence[Stiffener],
    elements: Sequence[tuple[Element, OwnCurve | None]],
    poisson: float,
) -> tuple[at.Mesh, at.Curves]:
    """An element with a curve of None is lost. Its plating still counts in the spacing of its strip."""

    def kind(element: Element, curve: OwnCurve) -> int:
        return at.OWN_CURVE if curve.points else at.CORNER if curve.only_yields else element.kind

    kept = [(element, curve) for element, curve in elements if curve is not None]
    kept.sort(key=lambda each: (kind(*each), round(centre_of(each[0], paths).imag, 6)))
    lost = [(-1, element) for element, curve in elements if curve is None]
    pieces, piece_owners = [], []
    for number, element in [*enumerate(each for each, _ in kept), *lost]:
        for path, start, end in element.pieces:
            place = (paths[path].point(start) + paths[path].point(end)) / 2
            extent = paths[path].tangent((start + end) / 2) * (end - start)
            pieces.append([place.real, place.imag, extent.real, extent.imag])
            piece_owners.append([paths[path].member, number, element.strip])
    kinds = [kind(*each) for each in kept]
    mesh = _mesh(
        members,
        pieces,
        piece_owners,
        [each.member for each in stiffeners],
        [[root.real, root.imag] for root in (paths[each.path].point(each.distance) for each in stiffeners)],
        [[each.direction.real, each.direction.imag] for each in stiffeners],
        [[each.strip, paths[each.pieces[0].path].member] for each, _ in kept],
        [each.panel_m / abs(each.pieces[0].end - each.pieces[0].start) or 1 for each, _ in kept],
        np.searchsorted(kinds, range(len(at.KINDS)), side="right"),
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
