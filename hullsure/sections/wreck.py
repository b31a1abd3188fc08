"""Cut damage out of a section's steel, so that what is left can be meshed as a section of its own."""

import itertools
import math
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

from hullsure.arrays import Floats
from hullsure.sections import layout as at
from hullsure.sections.network import Network
from hullsure.sections.plating import Path, Stiffener
from hullsure.sections.profiles import levers, profile

_EDGE = 1e-9


class Hole(NamedTuple):
    """A rectangle of the section, edges included, in which all steel is lost, or that of some members."""

    y_m: tuple[float, float]
    z_m: tuple[float, float]
    members: Collection[int] | None = None

    def takes(self, member: int, point: complex) -> bool:
        return (
            (self.members is None or member in self.members)
            and min(self.y_m) - _EDGE <= point.real <= max(self.y_m) + _EDGE
            and min(self.z_m) - _EDGE <= point.imag <= max(self.z_m) + _EDGE
        )

    def is_near(self, path: Path) -> bool:
        """A quick test, which is true of every plate that the hole takes any of."""
        y, z, reach = path.start.real, path.start.imag, path.length + _EDGE
        return (
            min(self.y_m) - reach <= y <= max(self.y_m) + reach
            and min(self.z_m) - reach <= z <= max(self.z_m) + reach
        )


def wreck_of(
    paths: Sequence[Path], stiffeners: Sequence[Stiffener], members: Floats, holes: Sequence[Hole]
) -> tuple[list[Path], list[Stiffener]]:
    """The plates that are left, with the stubs of webs that are cut; and the stiffeners that are whole."""
    left: list[Path] = []
    parts_of: defaultdict[int, list[tuple[float, float, int]]] = defaultdict(list)
    for number, path in enumerate(paths):
        for start, end in _spared(path, holes):
            parts_of[number].append((start, end, len(left)))
            left.append(path if end - start == path.length else path.part(start, end))
    whole = []
    for bar in stiffeners:
        host, row = paths[bar.path], members[bar.member]
        web = _web_of(bar, host, row)
        parts = [(start, part) for start, end, part in parts_of[bar.path] if start <= bar.distance <= end]
        if not parts or any(hole.takes(bar.member, web.start) for hole in holes):
            continue
        # A hole that is for some members alone takes a stiffener whole, or not at all.
        spared = list(_spared(web, [hole for hole in holes if hole.members is None]))
        if spared == [(0, web.length)]:
            start, part = parts[0]
            whole.append(bar._replace(path=part, distance=bar.distance - start))
        elif spared and spared[0][0] == 0 and not row[at.SNIPED]:
            # Drawn from the plating's middle line, the stub must not have more steel than the web had.
            stub = web.part(0, min(spared[0][1], float(row[at.WEB]) / 1e3))
            # One that is typed in line with a girder leaves that girder's stub alone.
            if all(path.nearest(stub.point(stub.length / 2))[1] >= path.thickness / 2 for path in paths):
                left.append(stub)
    return left, whole


def without_loose_bars(network: Network, bar_members: Collection[int]) -> Network:
    """Leave out the pieces of drawn stiffeners and hats that no longer stand on any plating."""
    loose = {
        edge for edge, (path, _, _) in network.edges.items() if network.paths[path].member in bar_members
    }
    held = [edge for edge in network.edges if edge not in loose]
    while held and loose:
        edge = held.pop()
        joined = {other for side in (0, 1) for other, _ in network.ends_at[network.joint_of[edge, side]]}
        held += joined & loose
        loose -= joined
    return network.without(loose)


def _web_of(bar: Stiffener, host: Path, row: Floats) -> Path:
    """The line from a stiffener's root to the middle of its flange, or to its tip."""
    height, _, _, flange = profile(row)
    root, reach = host.point(bar.distance), float(levers(row, height, flange, host.thickness)[1])
    return Path(bar.member, root, root + reach * bar.direction, 0.0, float(row[at.THICKNESS]) / 1e3)


def _spared(path: Path, holes: Sequence[Hole]) -> Iterator[tuple[float, float]]:
    """The distances between which a plate is whole, leaving out slivers shorter than they are thick."""
    holes = [hole for hole in holes if hole.is_near(path)]
    if not holes:
        yield 0.0, path.length
        return
    cuts = {0.0, path.length}
    for hole in holes:
        for normal, offset in [*((1, y) for y in hole.y_m), *((1j, z) for z in hole.z_m)]:
            cuts.update(_crossings(path, normal, offset) if math.isfinite(offset) else ())

    def is_lost(ends: tuple[float, float]) -> bool:
        return any(hole.takes(path.member, path.point(sum(ends) / 2)) for hole in holes)

    for lost, group in itertools.groupby(itertools.pairwise(sorted(cuts)), is_lost):
        pieces = list(group)
        start, end = pieces[0][0], pieces[-1][1]
        if not lost and end - start >= min(path.thickness, path.length):
            yield start, end


def _crossings(path: Path, normal: complex, offset: float) -> Iterator[float]:
    """The distances along a plate at which it crosses the line of this normal and offset from the origin."""
    start, heading = path.start / normal, path.tangent(0) / normal
    if not path.turn:
        distances = [(offset - start.real) / heading.real] if abs(heading.real) > 1e-12 else []
    else:
        radius = path.length / path.turn
        centre = start + 1j * heading * radius
        half_chord = math.sqrt(max(radius**2 - (offset - centre.real) ** 2, 0))
        points = [complex(offset, centre.imag + side * half_chord) * normal for side in (-1, 1) if half_chord]
        distances = [path.nearest(point)[0] for point in points]
    return (distance for distance in distances if _EDGE < distance < path.length - _EDGE)
