"""Find the bilges and rounded sheer strakes that their curvature stiffens, as arcs or as chords."""

import cmath
import itertools
import math
import statistics
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from hullsure.arrays import Floats
from hullsure.sections import layout as at
from hullsure.sections.network import End, Network, Run
from hullsure.sections.plating import KNUCKLE, Path, Stretch

# The share of the classical buckling stress, E·t/R, that a real bilge reaches.
_SHELL = 0.3
# In times the radius at which that is its yield stress: a bilge this large counts as flat plating.
_AS_FLAT = 1.5
# The knuckle between the two chords of a quarter circle, and between three, with a degree for rounding.
_SHARPEST, _GENTLE = math.radians(46), math.radians(31)
# By how much the chords of one curve may differ in length, and their radii from the curve's.
_UNEVEN_LENGTH, _UNEVEN_RADIUS = 3.5, 1.6
# In thicknesses: a point this near to a straight line lies on it.
_ON_THE_LINE = 1 / 8
# In spans: flat plating this broad holds a bilge straight.
_ANCHORING = 1 / 3


class Bilge(NamedTuple):
    """A curved length of plating that its curvature stiffens, by its edges in the network."""

    edges: list[int]
    radius_m: float
    # Whether broad plating goes on from both its ends, as the rule's hard corner has it.
    anchored: bool
    # The broadest of its chords, in thicknesses, or 0 for an arc.
    chord_slenderness: float
    # The share of it that only yields. The rest buckles as flat plating.
    hard_share: float


class _Facet(NamedTuple):
    """An arc, or a straight length of plating, from its first edge of a run up to its last."""

    first: int
    last: int
    length: float
    turn: float
    arriving: complex
    leaving: complex
    thickness: float
    # The greatest radius at which this plating yields before it buckles as a shell.
    stocky_radius: float
    span: float


def find_bilges(network: Network, members: Floats, stiffeners_on: Mapping[int, list[float]]) -> list[Bilge]:
    """The bilges of a section. `stiffeners_on` has, for an edge, its stiffeners' distances along its path."""

    def straightest(ends: list[End]) -> Sequence[End]:
        knuckles = [(abs(network.knuckle(*pair)), pair) for pair in itertools.combinations(ends, 2)]
        return min(knuckles)[1] if knuckles and min(knuckles)[0] <= _SHARPEST else ()

    bilges = []
    for run in network.runs(straightest):
        facets = list(_facets(run, network.paths, members))
        if run.is_ring:
            run, facets = _from_its_flattest(run, facets, network.paths, members)
        for start, stop in _curves(facets):
            curve, before, after = (
                facets[start:stop],
                facets[max(start - 1, 0) : start],
                facets[stop : stop + 1],
            )
            turn, length = _turn_of(curve), sum(facet.length for facet in curve)
            radius, inside = length / abs(turn), slice(curve[0].first, curve[-1].last)
            bare_m = _longest_unstiffened(run.edges[inside], run.stretches[inside], stiffeners_on)
            slack = _AS_FLAT - radius / min(facet.stocky_radius for facet in curve)
            hard_share = min(slack / (_AS_FLAT - 1), 1)
            if hard_share > 0 and bare_m / radius > KNUCKLE and _blends_in(curve, before, after):
                flats = [facet for facet in before + after if facet.length >= _ANCHORING * facet.span]
                slenderness = max(0 if facet.turn else facet.length / facet.thickness for facet in curve)
                bilges.append(Bilge(run.edges[inside], radius, len(flats) == 2, slenderness, hard_share))
    return bilges


def _from_its_flattest(
    ring: Run, facets: list[_Facet], paths: Sequence[Path], members: Floats
) -> tuple[Run, list[_Facet]]:
    """The ring, opened in its longest flat so that no bilge is cut in two, with that flat at both ends."""
    flattest = max(facets, key=lambda facet: (not facet.turn, facet.length))
    first = flattest.first
    edges, stretches = (
        ring.edges[first:] + ring.edges[:first],
        ring.stretches[first:] + ring.stretches[:first],
    )
    ring = ring._replace(edges=edges, stretches=stretches)
    facets = list(_facets(ring, paths, members))
    joins_last = flattest.turn or _radius_between(facets[-1], facets[0])
    return ring, facets if joins_last else [*facets, facets[0]]


def _facets(run: Run, paths: Sequence[Path], members: Floats) -> Iterator[_Facet]:
    """The arcs and the straight lengths of a run, however many plates each is made of."""
    stretches = run.stretches
    points = [paths[path].point(start) for path, start, _ in stretches]
    points.append(paths[stretches[-1].path].point(stretches[-1].end))
    arcs = {number for number, stretch in enumerate(stretches) if paths[stretch.path].turn}
    breaks = {0, len(stretches), *arcs, *(number + 1 for number in arcs)}
    tolerance = _ON_THE_LINE * min(paths[stretch.path].thickness for stretch in stretches)
    # Douglas and Peucker's simplification, as rounding tilts a short plate more than a fine chord turns.
    pending = list(itertools.pairwise(sorted(breaks)))
    while pending:
        first, last = pending.pop()
        chord = points[last] - points[first]
        offsets = [(point - points[first]) for point in points[first + 1 : last]]
        gaps = [
            abs((offset / chord).imag * chord) if abs(chord) > 1e-9 else abs(offset) for offset in offsets
        ]
        if gaps and max(gaps) > tolerance:
            farthest = first + 1 + gaps.index(max(gaps))
            breaks.add(farthest)
            pending += [(first, farthest), (farthest, last)]
    for first, last in itertools.pairwise(sorted(breaks)):
        rows = [members[paths[stretch.path].member] for stretch in stretches[first:last]]
        thicknesses = [(row[at.THICKNESS] - row[at.LOSS]) / 1e3 for row in rows]
        radius = min(
            _SHELL * t * row[at.MODULUS] / row[at.YIELD] for t, row in zip(thicknesses, rows, strict=True)
        )
        chord, turn = points[last] - points[first], stretches[first].turn(paths)
        headings = chord * cmath.exp(-0.5j * turn), chord * cmath.exp(0.5j * turn)
        length = sum(stretch.length for stretch in stretches[first:last])
        yield _Facet(first, last, length, turn, *headings, min(thicknesses), radius, rows[0][at.SPAN])


def _knuckle(first: _Facet, second: _Facet) -> float:
    return cmath.phase(second.arriving / first.leaving)


def _radius_between(first: _Facet, second: _Facet) -> float | None:
    """The radius of the curve that two neighbours are parts of, positive to the left, or None."""
    knuckle = _knuckle(first, second)
    if first.turn or second.turn:
        if first.turn * second.turn <= 0 or abs(knuckle) > KNUCKLE:
            return None
        tighter, gentler = sorted(arc.length / abs(arc.turn) / arc.stocky_radius for arc in (first, second))
        # An arc that buckles must not hide in the mean radius of a much tighter one.
        alike = gentler <= 1 or gentler <= min(_AS_FLAT, _UNEVEN_RADIUS * tighter)
        return (first.length + second.length) / (first.turn + second.turn) if alike else None
    shorter, longer = sorted((first.length, second.length))
    largest = _UNEVEN_RADIUS * _AS_FLAT * min(first.stocky_radius, second.stocky_radius)
    if longer <= _UNEVEN_LENGTH * shorter and (shorter + longer) / 2 <= largest * abs(knuckle):
        return (shorter + longer) / 2 / knuckle
    return None


def _curves(facets: Sequence[_Facet]) -> Iterator[tuple[int, int]]:
    """The slices of facets that curve one way: single arcs, and chains of arcs or of chords."""
    radii = [_radius_between(*pair) for pair in itertools.pairwise(facets)]
    chained: set[int] = set()
    for side, group in itertools.groupby(
        enumerate(radii), lambda link: link[1] and math.copysign(1, link[1])
    ):
        links = [(number, abs(radius or 0)) for number, radius in group]
        if not side:
            continue
        if not facets[links[0][0]].turn:
            # A chord meets the flat beyond it at half the angle, and so at twice the radius or more.
            largest = _UNEVEN_RADIUS * statistics.median_low(radius for _, radius in links)
            links = links[int(links[0][1] > largest) : len(links) - int(links[-1][1] > largest)]
        start, stop = links[0][0], links[-1][0] + 2
        chained.update(range(start, stop))
        yield start, stop
    yield from ((n, n + 1) for n, facet in enumerate(facets) if facet.turn and n not in chained)


def _turn_of(curve: Sequence[_Facet]) -> float:
    """The angle that a curve turns through. Chords have one knuckle fewer than their arc has steps."""
    knuckles = sum(itertools.starmap(_knuckle, itertools.pairwise(curve)))
    if curve[0].turn:
        return sum(facet.turn for facet in curve)
    inner_m = sum(facet.length for facet in curve) - (curve[0].length + curve[-1].length) / 2
    return knuckles * sum(facet.length for facet in curve) / inner_m


def _blends_in(curve: Sequence[_Facet], before: Sequence[_Facet], after: Sequence[_Facet]) -> bool:
    """Whether chords meet their neighbours as an arc's do, and not as the faces of a trough or a chine."""
    if curve[0].turn:
        return True
    inner = max(itertools.starmap(_knuckle, itertools.pairwise(curve)), key=abs)
    outer = [_knuckle(facet, curve[0]) for facet in before] + [_knuckle(curve[-1], facet) for facet in after]
    if abs(inner) > _GENTLE:
        return len(outer) == 2 and all(0.25 < knuckle / inner < 0.75 for knuckle in outer)
    return len(curve) > 3 or all(knuckle / inner > -0.25 for knuckle in outer)


def _longest_unstiffened(
    edges: Sequence[int], stretches: Sequence[Stretch], stiffeners_on: Mapping[int, list[float]]
) -> float:
    marks, passed = [0.0], 0.0
    for edge, stretch in zip(edges, stretches, strict=True):
        marks += [passed + abs(distance - stretch.start) for distance in stiffeners_on.get(edge, ())]
        passed += stretch.length
    return max(far - near for near, far in itertools.pairwise(sorted([*marks, passed])))
