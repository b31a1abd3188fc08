"""A meshed section as plain data, and its ultimate moment for many sets of scantlings."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple, Self, TypedDict

import numpy as np
from numpy.typing import ArrayLike

from hullsure.arrays import Floats, Indices
from hullsure.sections import layout as at
from hullsure.sections._cutting import Element
from hullsure.sections.framing import upright
from hullsure.sections.meshing import Meshed
from hullsure.sections.plating import Path
from hullsure.sections.records import NoEquilibrium, Peak

# The direction of each moment, in degrees. The last two name the side that is in tension.
SENSES = {"hog": 0.0, "sag": 180.0, "port": 90.0, "starboard": 270.0}
UPRIGHT = ("hog", "sag")
# The inputs that stretch the whole section.
STRETCHES = ("breadth_factor", "depth_factor")
_BLOCK_VALUES = 50_000


def components_of(moment_knm: float, angle_deg: float) -> tuple[float, float]:
    """The vertical and the horizontal part of a moment in this direction."""
    angle = math.radians(angle_deg)
    # Rounding makes a part exactly 0 at a right angle.
    return moment_knm * round(math.cos(angle), 15), moment_knm * round(math.sin(angle), 15)


class OwnCurve(NamedTuple):
    """How an element departs from the rule's load-shortening curve."""

    # None keeps the rule's curve in compression.
    points: Sequence[tuple[float, float]] | None = None
    rupture_strain: float | None = None
    only_yields: bool = False


class Collapses(NamedTuple):
    """The ultimate moment in kN·m, its curvature and the moments at given curvatures, for each sample.

    A sample that has no answer is NaN, and `reason` says why for the first of those.
    """

    moments: Floats
    curvatures: Floats
    curves: Floats
    reason: str | None


class PlainGirder(TypedDict):
    """A `Girder` as plain data. Each array of its mesh and its curves is one flat list."""

    free: bool
    names: list[str]
    keys: list[str]
    mesh: list[list[float]]
    curves: list[list[float]]
    changes: list[list[int]]


@dataclass(frozen=True, kw_only=True)
class Girder:
    """The elements of a section, as the arrays that the compiled kernels take."""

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
    def plain(self) -> PlainGirder:
        """The girder as it is sent to a worker."""
        return PlainGirder(
            free=self.free,
            names=self.names,
            keys=self.keys,
            mesh=[np.ravel(array).tolist() for array in self.mesh],
            curves=[np.ravel(array).tolist() for array in self.curves],
            changes=self.changes.tolist(),
        )

    @classmethod
    def from_plain(cls, data: PlainGirder) -> Self:
        """The girder that was sent."""
        return cls(
            mesh=_mesh(*data["mesh"]),
            curves=_curves(*data["curves"]),
            free=data["free"],
            names=data["names"],
            keys=data["keys"],
            changes=_whole(data["changes"], 4),
        )

    @property
    def size(self) -> int:
        """The number of elements."""
        return int(self.mesh.ends[-1])

    @property
    def seconds(self) -> float:
        """A guess at the time of one ultimate moment."""
        seconds = 2e-5 + 5e-7 * self.size
        if with_own_curves := len(self.curves.spans) + len(self.curves.brittle):
            seconds += 5e-6 * self.size + 1e-5 * with_own_curves
        return seconds

    def _rows(self, inputs: Mapping[str, Floats]) -> Floats:
        """A row for each sample, with its inputs and then its stretches."""
        count = len(next(iter(inputs.values()))) if inputs else 1
        columns = [inputs[key] for key in self.keys] if inputs else []
        return np.column_stack([*columns, *(inputs.get(key, np.ones(count)) for key in STRETCHES)])

    def constants(self) -> Floats:
        """The constants of the load-shortening curves, with a column for each element as it is given."""
        from hullsure.sections._elements import ROWS, derive

        constants = np.zeros((1, ROWS, self.size))
        derive(constants, self.mesh, self.changes[:0], self._rows({}))
        return np.asarray(constants[0])

    def peak(self, angle_deg: float) -> Peak | NoEquilibrium:
        """The ultimate moment in one direction, of the section as it is given."""
        collapse = self.collapse(angle_deg, {})
        if collapse.reason:
            return NoEquilibrium(reason=collapse.reason)
        return Peak(moment_knm=float(collapse.moments[0]))

    def collapse(
        self, angle_deg: float, inputs: Mapping[str, Floats], curvatures: Sequence[float] = ()
    ) -> Collapses:
        """The collapse in one direction of each sample of the inputs, or with none, of the section itself."""
        from hullsure.sections._elements import ROWS, derive
        from hullsure.sections._ultimate import collapse_all

        rows, changes = self._rows(inputs), self.changes if inputs else self.changes[:0]
        has_size = rows[:, -2:].min(axis=1) > 0
        outcomes, faults = np.full((len(rows), 2 + len(curvatures)), np.nan), np.full(len(rows), -1)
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
            in_use = constants[: len(rows[block])]
            faults[block] = derive(in_use, self.mesh, changes, rows[block])
            outcomes[block] = collapse_all(in_use, *settings)
        outcomes[~has_size] = np.nan
        reason = None
        if (failed := np.isnan(outcomes[:, 0])).any():
            sample = int(failed.argmax())
            reason = f"no equilibrium was found at a curvature of {outcomes[sample, 1]:.4g} per metre"
            if faults[sample] >= 0 or not has_size[sample]:
                part = self.names[faults[sample]] if has_size[sample] else "the section"
                reason = f"{part} has an impossible size or strength"
        return Collapses(1e3 * outcomes[:, 0], outcomes[:, 1], 1e3 * outcomes[:, 2:], reason)


def _whole(values: ArrayLike, width: int | None = None) -> Indices:
    return np.array(values, np.intp).reshape((-1, width) if width else -1)


def _real(values: ArrayLike, width: int | None = None) -> Floats:
    return np.array(values, float).reshape((-1, width) if width else -1)


def _mesh(*parts: ArrayLike) -> at.Mesh:
    """A mesh from its fields in order, each with the type and the shape that the kernels are compiled for."""
    untyped = at.Mesh._make(parts)
    return at.Mesh(
        members=_real(untyped.members, at.COLUMNS),
        pieces=_real(untyped.pieces, 4),
        piece_owners=_whole(untyped.piece_owners, 3),
        strip_members=_whole(untyped.strip_members),
        roots=_real(untyped.roots, 2),
        web_directions=_real(untyped.web_directions, 2),
        strip_factors=_real(untyped.strip_factors, 2),
        drawn_parts=_whole(untyped.drawn_parts, 3),
        drawn_lengths=_real(untyped.drawn_lengths),
        element_owners=_whole(untyped.element_owners, 2),
        panel_ratios=_real(untyped.panel_ratios),
        column_webs=_whole(untyped.column_webs),
        column_factors=_real(untyped.column_factors),
        ends=_whole(untyped.ends),
        poisson=_real(untyped.poisson).item(),
    )


def _curves(
    spans: ArrayLike, strains: ArrayLike, stresses: ArrayLike, brittle: ArrayLike, ruptures: ArrayLike
) -> at.Curves:
    return at.Curves(_whole(spans, 2), _real(strains), _real(stresses), _whole(brittle), _real(ruptures))


def _height_of(element: Element, paths: Sequence[Path]) -> float:
    """The z of the middle of an element's plating."""
    heights = (
        paths[piece.path].point((piece.start + piece.end) / 2).imag * piece.length for piece in element.pieces
    )
    return sum(heights) / sum(piece.length for piece in element.pieces)


def _column_factor(element: Element, meshed: Meshed) -> float:
    """An element's Euler load, in the form that lets the kernels scale it with a random web and span."""
    if element.web < 0:
        return 0.0
    plate, web = meshed.members[[meshed.paths[element.pieces[0].path].member, element.web]]
    euler = element.column * plate[at.YIELD] * (plate[at.THICKNESS] - plate[at.LOSS]) / 1e3
    return float(euler * web[at.SPAN] ** 2 / (web[at.MODULUS] * (web[at.THICKNESS] - web[at.LOSS])))


def assemble(meshed: Meshed, curves: Sequence[OwnCurve], poisson: float) -> tuple[at.Mesh, at.Curves]:
    """The arrays that the kernels take, from the elements and the curve of each."""
    paths, stiffeners = meshed.paths, meshed.stiffeners

    def kind(element: Element, curve: OwnCurve) -> int:
        if curve.points:
            return at.OWN_CURVE
        return at.CORNER if curve.only_yields else element.kind

    kept = list(zip(meshed.elements, curves, strict=True))
    kept.sort(key=lambda pair: (kind(*pair), round(_height_of(pair[0], paths), 6)))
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
        np.searchsorted([kind(*pair) for pair in kept], range(len(at.KINDS)), side="right"),
        poisson,
    )
    return mesh, _tabulated([curve for _, curve in kept])


def _tabulated(curves: Sequence[OwnCurve]) -> at.Curves:
    """The users' curves of the elements, with the points of each distinct curve held once."""
    spans: dict[tuple[tuple[float, float], ...], tuple[int, int]] = {}
    points: list[tuple[float, float]] = []
    for distinct in dict.fromkeys(tuple(curve.points) for curve in curves if curve.points):
        spans[distinct] = len(points), len(points) + 1 + len(distinct)
        points += [(0.0, 0.0), *distinct]
    brittle = {number: curve.rupture_strain for number, curve in enumerate(curves) if curve.rupture_strain}
    return _curves(
        [spans[tuple(curve.points)] for curve in curves if curve.points],
        [strain for strain, _ in points],
        [stress for _, stress in points],
        list(brittle),
        list(brittle.values()),
    )
