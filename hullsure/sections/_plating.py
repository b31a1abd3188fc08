"""How the plates of a section meet, and the panels between their supports. Lengths are in metres."""

import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal, NamedTuple

import numpy as np

from hullsure._arrays import Floats

KNUCKLE = math.radians(30)


class MemberError(ValueError):
    """A fault in one member's row."""

    def __init__(self, problem: str, member: int, key: str | None = None) -> None:
        super().__init__(problem)
        self.problem, self.member, self.key = problem, member, key


@dataclass(frozen=True)
class Path:
    """A plate's middle line. Points are complex numbers, y + iz, and `turn` is the angle of an arc."""

    member: int
    start: complex
    end: complex
    turn: float
    thickness: float

    @cached_property
    def length(self) -> float:
        return abs(self.end - self.start) / float(np.sinc(self.turn / 2 / math.pi))

    def tangent(self, distance: float) -> complex:
        chord = (self.end - self.start) / abs(self.end - self.start)
        return complex(chord * np.exp(1j * self.turn * (distance / self.length - 0.5)))

    def point(self, distance: float) -> complex:
        shrinking = float(np.sinc(self.turn * distance / self.length / 2 / math.pi))
        return self.start + distance * shrinking * self.tangent(distance / 2)

    def nearest(self, point: complex) -> tuple[float, float]:
        """The distance along it to where it is nearest, and the gap."""
        middle, half = self.point(self.length / 2), self.length / 2
        local = (point - middle) / self.tangent(half)
        bend = self.turn / self.length
        along = math.atan2(bend * local.real, 1 - bend * local.imag) / bend if bend else local.real
        distance = half + min(max(along, -half), half)
        return distance, abs(point - self.point(distance))

    def mirrored(self) -> "Path":
        return Path(self.member, -self.start.conjugate(), -self.end.conjugate(), -self.turn, self.thickness)

    def outline(self) -> Floats:
        distances = np.linspace(0, self.length, 2 + int(abs(self.turn) / 0.03))
        return np.array([[each.real, each.imag] for each in map(self.point, distances)])


class Support(NamedTuple):
    kind: Literal["corner", "free", "stiffener", "sniped"]
    strip: int = -1


class Stretch(NamedTuple):
    """From one distance along a path to another, which may be less."""

    path: int
    start: float
    end: float


class Panel(NamedTuple):
    supports: tuple[Support, Support]
    stretches: list[Stretch]

    @property
    def breadth(self) -> float:
        return sum(abs(end - start) for _, start, end in self.stretches)

    def between(self, near: float, far: float) -> Iterator[Stretch]:
        """By the distances from its first support."""
        passed = 0.0
        for path, start, end in self.stretches:
            low, high = max(near - passed, 0), min(far - passed, abs(end - start))
            if high - low > 1e-9:
                sign = math.copysign(1, end - start)
                yield Stretch(path, start + sign * low, start + sign * high)
            passed += abs(end - start)


End = tuple[int, int]


class Joints(NamedTuple):
    # Where plating goes on into another plate. An end is a path, and 0 or 1.
    seams: dict[End, End]
    free: set[End]
    # For each path, the distances at which others meet it away from its ends.
    junctions: list[list[float]]


def find_joints(paths: Sequence[Path], slack: float, rigid: set[int]) -> Joints:
    """Plates meet if their middle lines come within the thicker's thickness, and `slack`, of each other."""
    import shapely

    lines: Any = np.array([shapely.LineString(path.outline()) for path in paths])
    thickest = max(path.thickness for path in paths)
    pairs = shapely.STRtree(lines).query(lines, "dwithin", thickest + slack).T.tolist()
    touching: dict[End, list[End | None]] = {(path, end): [] for path in range(len(paths)) for end in (0, 1)}
    junctions: list[list[float]] = [[] for _ in paths]
    for first, second in sorted(pair for pair in pairs if pair[0] != pair[1]):
        own, other = paths[first], paths[second]
        reach = max(own.thickness, other.thickness) + slack
        _require_apart(own, other, reach)
        ends = []
        for end, point in enumerate((own.start, own.end)):
            distance, gap = other.nearest(point)
            if gap <= reach:
                ends.append(point)
                at_end = min(distance, other.length - distance) <= reach
                touching[first, end].append((second, int(distance > other.length / 2)) if at_end else None)
                junctions[second] += [] if at_end else [distance]
        for y, z in shapely.get_coordinates(shapely.intersection(lines[first], lines[second])):
            tips = (own.start, own.end, other.start, other.end)
            if min(abs(complex(y, z) - tip) for tip in tips) > reach:
                junctions[second].append(other.nearest(complex(y, z))[0])

    def outwards(end: End) -> complex:
        return paths[end[0]].tangent(end[1] * paths[end[0]].length) * (2 * end[1] - 1)

    seams = {
        end: met
        for end, others in touching.items()
        if len(others) == 1 and (met := others[0]) and touching[met] == [end]
        if abs(np.angle(-outwards(end) / outwards(met))) <= KNUCKLE + 1e-9 and not {end[0], met[0]} & rigid
    }
    return Joints(seams, {end for end, others in touching.items() if not others}, junctions)


def _require_apart(own: Path, other: Path, reach: float) -> None:
    inside = min(2 * reach, own.length / 2)
    for distance in (inside, own.length / 2, own.length - inside):
        along, gap = other.nearest(own.point(distance))
        parallel = abs((own.tangent(distance) / other.tangent(along)).imag) < 0.02
        if (
            gap < min(own.thickness, other.thickness) / 2
            and parallel
            and reach < along < other.length - reach
        ):
            place = own.point(distance)
            problem = (
                f"lies on another plate at y = {place.real:.4g} m, z = {place.imag:.4g} m, which would "
                "count twice"
            )
            raise MemberError(problem, max(own.member, other.member))


def find_panels(
    paths: Sequence[Path], joints: Joints, stiffeners: Sequence[tuple[int, float, Support]]
) -> Iterator[Panel]:
    """Each stiffener is its path, the distance along that, and its support."""
    # A seam has no support.
    marks: list[list[tuple[float, Support | None]]] = []
    for number, line in enumerate(paths):
        inner = [(distance, support) for own, distance, support in stiffeners if own == number]
        inner += [(distance, Support("corner")) for distance in joints.junctions[number]]
        first, last = (
            None if end in joints.seams else Support("free" if end in joints.free else "corner")
            for end in ((number, 0), (number, 1))
        )
        marks.append([(0.0, first), *sorted(inner), (line.length, last)])
    left = {(path, gap) for path, own in enumerate(marks) for gap in range(len(own) - 1)}

    def walk(path: int, mark: int, step: int) -> Iterator[tuple[Stretch, Support | None]]:
        while (gap := (path, min(mark, mark + step))) in left:
            left.remove(gap)
            distance, support = marks[path][mark + step]
            yield Stretch(path, marks[path][mark][0], distance), support
            if support:
                return
            path, end = joints.seams[path, step > 0]
            mark, step = (len(marks[path]) - 1, -1) if end else (0, 1)

    starts = [(path, mark) for path, own in enumerate(marks) for mark in range(len(own))]
    # A closed ring of seams has no support to start from, and is taken as held where it starts.
    for (path, mark), step in itertools.product(
        sorted(starts, key=lambda at: not marks[at[0]][at[1]][1]), (1, -1)
    ):
        if walked := list(walk(path, mark, step)):
            ends = marks[path][mark][1] or Support("corner"), walked[-1][1] or Support("corner")
            yield Panel(ends, [stretch for stretch, _ in walked])
