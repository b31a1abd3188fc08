"""The lines of a section's plates, and the panels between their supports. Lengths are in metres."""

import cmath
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np

from hullsure.arrays import Floats

# Plating that turns by no more than this goes on as one panel.
KNUCKLE = math.radians(30) + 1e-9


class MemberError(ValueError):
    """A fault in one member's row."""

    def __init__(self, problem: str, member: int, key: str | None = None) -> None:
        super().__init__(problem)
        self.problem, self.member, self.key = problem, member, key


def _chord_over_arc(turn: float) -> float:
    return math.sin(turn / 2) / (turn / 2) if turn else 1.0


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
        return abs(self.end - self.start) / _chord_over_arc(self.turn)

    def tangent(self, distance: float) -> complex:
        """The unit vector along it, at a distance from its start."""
        chord = (self.end - self.start) / abs(self.end - self.start)
        return chord * cmath.exp(1j * self.turn * (distance / self.length - 0.5)) if self.turn else chord

    def point(self, distance: float) -> complex:
        """The point at a distance along it."""
        shrinking = _chord_over_arc(self.turn * distance / self.length)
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
        """Its image in the centreline."""
        return Path(self.member, -self.start.conjugate(), -self.end.conjugate(), -self.turn, self.thickness)

    def part(self, start: float, end: float) -> "Path":
        """The part between two distances along it."""
        turn = self.turn * (end - start) / self.length
        return Path(self.member, self.point(start), self.point(end), turn, self.thickness)

    def outline(self) -> Floats:
        """Enough points to draw it, as rows of y and z."""
        count = 1 + int(abs(self.turn) / 0.03)
        points = [self.point(self.length * step / count) for step in range(count + 1)]
        return np.array([[point.real, point.imag] for point in points])


def size_of(paths: Sequence[Path]) -> tuple[float, float]:
    """The breadth and the depth of a section."""
    breadth, depth = np.ptp(np.concatenate([path.outline() for path in paths]), axis=0)
    return float(breadth), float(depth)


def slack_of(paths: Sequence[Path]) -> float:
    """How far apart the rounded coordinates of one point may be."""
    return 5e-4 * max(size_of(paths))


class Stiffener(NamedTuple):
    """One stiffener, at a distance along a path, with the direction of its web."""

    member: int
    path: int
    distance: float
    direction: complex


class Stretch(NamedTuple):
    """From one distance along a path to another, which may be less."""

    path: int
    start: float
    end: float

    @property
    def length(self) -> float:
        return abs(self.end - self.start)

    def reversed(self) -> "Stretch":
        return Stretch(self.path, self.end, self.start)

    def heading(self, paths: Sequence[Path], share: float) -> complex:
        """The direction of travel, at this share of the way."""
        tangent = paths[self.path].tangent(self.start + share * (self.end - self.start))
        return tangent if self.end > self.start else -tangent

    def turn(self, paths: Sequence[Path]) -> float:
        """The angle that it turns through, to the left."""
        return paths[self.path].turn * (self.end - self.start) / paths[self.path].length


def between(stretches: Sequence[Stretch], near: float, far: float) -> Iterator[Stretch]:
    """The part of consecutive stretches that lies between two distances from their start."""
    passed = 0.0
    for path, start, end in stretches:
        low, high = max(near - passed, 0), min(far - passed, abs(end - start))
        if high - low > 1e-9:
            sign = math.copysign(1, end - start)
            yield Stretch(path, start + sign * low, start + sign * high)
        passed += abs(end - start)


class Support(NamedTuple):
    """What holds one edge of a panel. Its number is that of a joint, or of a stiffener."""

    kind: Literal["joint", "free", "stiffener"]
    number: int
