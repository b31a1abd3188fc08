"""Where the plates of a section meet, whatever their number, order and direction."""

import cmath
import itertools
from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from hullsure.sections.plating import KNUCKLE, MemberError, Path, Stretch, slack_of

# Two points of a plate are never taken as one unless they are within this share of its length.
_SHARE_OF_LENGTH = 0.4
# An edge, and 0 for its start or 1 for its end.
End = tuple[int, int]
# A path, and a distance along it.
_Place = tuple[int, float]


class Run(NamedTuple):
    """Edges that follow one another, from one joint to another or round a ring."""

    edges: list[int]
    stretches: list[Stretch]
    joints: tuple[int, int]
    is_ring: bool

    @property
    def length(self) -> float:
        return sum(stretch.length for stretch in self.stretches)


@dataclass(frozen=True)
class Network:
    """The plates of a section, as edges between joints.

    An edge is the part of a plate between two joints. A free tip is a joint with one edge.
    """

    paths: Sequence[Path]
    edges: dict[int, Stretch]
    joint_of: dict[End, int]
    ends_at: dict[int, list[End]]

    def leaving(self, end: End) -> Stretch:
        """The edge, as it runs away from this end."""
        return self.edges[end[0]].reversed() if end[1] else self.edges[end[0]]

    def place_of(self, joint: int) -> complex:
        """Where a joint is, as y + iz."""
        path, distance, _ = self.leaving(self.ends_at[joint][0])
        return self.paths[path].point(distance)

    def knuckle(self, first: End, second: End) -> float:
        """The angle by which plating turns to the left, on arriving by one end and leaving by the other."""
        arriving = -self.leaving(first).heading(self.paths, 0)
        return cmath.phase(self.leaving(second).heading(self.paths, 0) / arriving)

    def is_free(self, joint: int) -> bool:
        """Whether a joint is a tip that meets no other plate."""
        return len(self.ends_at[joint]) == 1

    def is_seam(self, ends: Sequence[End]) -> bool:
        """Whether these are two ends whose plating goes on as one panel."""
        return len(ends) == 2 and abs(self.knuckle(*ends)) <= KNUCKLE

    def without(self, edges: Collection[int]) -> "Network":
        """The network less some edges, with the others numbered as they were."""
        kept = {number: edge for number, edge in self.edges.items() if number not in edges}
        ends_at = {joint: [end for end in ends if end[0] in kept] for joint, ends in self.ends_at.items()}
        return Network(self.paths, kept, self.joint_of, {j: ends for j, ends in ends_at.items() if ends})

    def runs(self, through: Callable[[list[End]], Sequence[End]]) -> Iterator[Run]:
        """Chain the edges into runs. `through` picks the two ends by which a run passes a joint, or none."""
        onward: dict[End, End] = {}
        for ends in self.ends_at.values():
            if pair := through(ends):
                onward[pair[0]], onward[pair[1]] = pair[1], pair[0]
        left = set(self.edges)
        # Open runs are walked first, from their tips. What is left then is rings.
        for first in sorted(itertools.product(self.edges, (0, 1)), key=lambda end: end in onward):
            walked: list[End] = []
            end: End | None = first
            while end is not None and end[0] in left:
                left.remove(end[0])
                walked.append(end)
                end = onward.get((end[0], 1 - end[1]))
            if walked:
                joints = self.joint_of[first], self.joint_of[walked[-1][0], 1 - walked[-1][1]]
                edges = [edge for edge, _ in walked]
                yield Run(edges, [self.leaving(end) for end in walked], joints, first in onward)


def find_network(paths: Sequence[Path]) -> Network:
    """Find where the plates meet.

    Two do if their middle lines come within the thicker's thickness, and some slack, of each other.
    """
    slack = slack_of(paths)
    parents: dict[_Place, _Place] = {}

    def root(place: _Place) -> _Place:
        while (parent := parents.setdefault(place, place)) != place:
            parents[place] = parents[parent]
            place = parent
        return place

    cuts: list[set[float]] = [{0.0, path.length} for path in paths]
    for first, second in _meetings(paths, slack):
        parents[root(first)] = root(second)
        for number, distance in (first, second):
            cuts[number].add(distance)
    edges: list[Stretch] = []
    for number, path in enumerate(paths):
        kept = [0.0]
        for distance in sorted(cuts[number])[1:-1]:
            if len(kept) > 1 and distance - kept[-1] <= path.thickness + slack:
                parents[root((number, distance))] = root((number, kept[-1]))
            else:
                kept.append(distance)
        edges += [Stretch(number, *ends) for ends in itertools.pairwise([*kept, path.length])]
    numbers: dict[_Place, int] = {}
    joint_of: dict[End, int] = {}
    ends_at: defaultdict[int, list[End]] = defaultdict(list)
    for edge, stretch in enumerate(edges):
        for side, distance in enumerate((stretch.start, stretch.end)):
            joint_of[edge, side] = numbers.setdefault(root((stretch.path, distance)), len(numbers))
            ends_at[joint_of[edge, side]].append((edge, side))
    return Network(paths, dict(enumerate(edges)), joint_of, dict(ends_at))


class _Contact(NamedTuple):
    """Where another plate passes the tip of one."""

    gap: float
    place: _Place
    at_its_tip: bool
    # The greatest gap that the other plate's length allows.
    allowed: float


def _meetings(paths: Sequence[Path], slack: float) -> Iterator[tuple[_Place, _Place]]:
    """Pairs of places that are the same joint."""
    import shapely

    lines = np.array([shapely.LineString(path.outline()) for path in paths])
    tree, thickest = shapely.STRtree(lines), max(path.thickness for path in paths)

    def reach_on(path: Path, other: Path) -> float:
        return min(max(path.thickness, other.thickness) + slack, _SHARE_OF_LENGTH * path.length)

    contacts: defaultdict[_Place, list[_Contact]] = defaultdict(list)
    for first, second in sorted(tree.query(lines, "dwithin", thickest + slack).T.tolist()):
        if first == second:
            continue
        path, other = paths[first], paths[second]
        _require_apart(path, other, max(path.thickness, other.thickness) + slack)
        for tip, point in ((0.0, path.start), (path.length, path.end)):
            distance, gap = other.nearest(point)
            if gap <= reach_on(path, other):
                at_its_tip = min(distance, other.length - distance) <= reach_on(other, path)
                distance = other.length * (distance > other.length / 2) if at_its_tip else distance
                allowed = _SHARE_OF_LENGTH * other.length
                contacts[first, tip].append(_Contact(gap, (second, distance), at_its_tip, allowed))
    for place, near in contacts.items():
        # A tip that meets a very short plate must not also meet the plate beyond that.
        nearest = min(near)
        limit = min((c.allowed for c in near if c.at_its_tip and c.gap <= c.allowed), default=np.inf)
        yield from ((place, c.place) for c in near if c is nearest or c.gap <= min(limit, c.allowed))
    for first, second in sorted(tree.query(lines, "crosses").T.tolist()):
        path, other = paths[first], paths[second]
        crossings = shapely.intersection(lines[first], lines[second]) if first < second else None
        for y, z in shapely.get_coordinates(crossings).tolist():
            along, across = path.nearest(complex(y, z))[0], other.nearest(complex(y, z))[0]
            inside = min(along, path.length - along) > reach_on(path, other)
            if inside and min(across, other.length - across) > reach_on(other, path):
                yield (first, along), (second, across)


def _require_apart(path: Path, other: Path, reach: float) -> None:
    """Raise MemberError if one plate lies along another."""
    inside = min(2 * reach, path.length / 2)
    for distance in (inside, path.length / 2, path.length - inside):
        place = path.point(distance)
        along, gap = other.nearest(place)
        if (
            gap < min(path.thickness, other.thickness) / 2
            and reach < along < other.length - reach
            and abs((path.tangent(distance) / other.tangent(along)).imag) < 0.02
        ):
            problem = (
                f"lies on another plate at y = {place.real:.4g} m, z = {place.imag:.4g} m, which would "
                "count twice"
            )
            raise MemberError(problem, max(path.member, other.member))
