"""Cut a section into stiffener elements, plate elements and hard corners, as the IACS method prescribes."""

import itertools
import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from hullsure._arrays import Floats
from hullsure.sections import _layout as at
from hullsure.sections._plating import KNUCKLE, Panel, Path, Stretch, Support, find_joints, find_panels

# In thicknesses: how far a hard corner reaches into unstiffened plating, and at most into stiffened plating.
_CORNER, _WIDEST_CORNER = 20, 50
# A plate with a free edge buckles as one three times as broad between supports: √(4/0.43).
_OUTSTAND = 3.05
# The share of the classical buckling stress, E·t/R, that a real bilge reaches.
_SHELL = 0.3
_PIECES_IN_THE_DEPTH, _ARC_STEP = 12, math.radians(15)


class Stiffener(NamedTuple):
    member: int
    path: int
    distance: float
    direction: complex
    sniped: bool


class Element(NamedTuple):
    kind: int
    strip: int
    pieces: list[Stretch]
    # The breadth of a plate element's panel.
    panel_m: float = 0.0


class Meshed(NamedTuple):
    elements: list[Element]
    # The members with an edge that meets nothing, and where.
    free_edges: list[tuple[int, complex]]


def size_of(paths: Sequence[Path]) -> tuple[float, float]:
    """The breadth and the depth."""
    breadth, depth = np.ptp(np.concatenate([path.outline() for path in paths]), axis=0)
    return float(breadth), float(depth)


def slack_of(paths: Sequence[Path]) -> float:
    """How far apart the rounded coordinates of one point may be."""
    return 5e-4 * max(size_of(paths))


def mesh(paths: Sequence[Path], stiffeners: Sequence[Stiffener], members: Floats, refinement: int) -> Meshed:
    stiffened = {each.path for each in stiffeners}
    rigid = {
        number for number, path in enumerate(paths) if number not in stiffened and _is_rigid(path, members)
    }
    joints = find_joints(paths, slack_of(paths), rigid)
    supports = [
        (each.path, each.distance, Support("sniped" if each.sniped else "stiffener", number))
        for number, each in enumerate(stiffeners)
    ]
    panels = list(find_panels(paths, joints, supports))
    longest = max(min(size_of(paths)), max(size_of(paths)) / 20) / _PIECES_IN_THE_DEPTH / refinement

    def is_long(panel: Panel) -> bool:
        return bool(
            panel.breadth <= max(members[paths[path].member, at.SPAN] for path, _, _ in panel.stretches)
        )

    def cut(stretches: Iterator[Stretch]) -> Iterator[Stretch]:
        for path, start, end in stretches:
            turn = abs(paths[path].turn * (end - start)) / paths[path].length
            count = math.ceil(max(abs(end - start) / longest, turn * refinement / _ARC_STEP) - 1e-9)
            yield from (
                Stretch(path, *ends) for ends in itertools.pairwise(np.linspace(start, end, count + 1))
            )

    spacings: defaultdict[int, float] = defaultdict(float)
    for panel in filter(is_long, panels):
        for support in panel.supports:
            spacings[support.strip] = max(spacings[support.strip], panel.breadth)
    elements: list[Element] = []
    strips: defaultdict[int, list[Stretch]] = defaultdict(list)
    for panel in panels:
        breadth = panel.breadth
        if panel.stretches[0].path in rigid:
            near, far = breadth, 0.0
        else:
            near, far = (_reach(panel, side, paths, spacings, long=is_long(panel)) for side in (0, 1))
        for support, ends in zip(panel.supports, ((0, near), (breadth - far, breadth)), strict=True):
            pieces = list(cut(panel.between(*ends)))
            if support.kind == "stiffener":
                strips[support.strip] += pieces
            else:
                elements += [Element(at.CORNER, -1, [piece]) for piece in pieces]
        free = sum(support.kind == "free" for support in panel.supports)
        # With two free edges, it is a wide column.
        between = breadth * (1, _OUTSTAND, 1e3)[free]
        elements += [
            Element(at.PLATE, -1, [piece], between) for piece in cut(panel.between(near, breadth - far))
        ]
    for strip, pieces in sorted(strips.items()):
        whole = sum(abs(end - start) for _, start, end in pieces) <= longest
        elements += [
            Element(at.STIFFENER, strip, some) for some in ([pieces] if whole else [[p] for p in pieces])
        ]
    edges = [
        (paths[path].member, paths[path].point(end * paths[path].length)) for path, end in sorted(joints.free)
    ]
    return Meshed(elements, edges)


def _is_rigid(path: Path, members: Floats) -> bool:
    """Whether it is a bilge or a rounded sheer strake, which yields before it buckles."""
    member = members[path.member]
    buckling = _SHELL * member[at.MODULUS] * path.thickness * abs(path.turn) / path.length
    return bool(abs(path.turn) > KNUCKLE and buckling >= member[at.YIELD])


def _reach(
    panel: Panel, side: int, paths: Sequence[Path], spacings: dict[int, float], *, long: bool
) -> float:
    """The breadth of a panel that goes with one of its supports."""
    own, other = panel.supports[side], panel.supports[1 - side]
    thickness = paths[panel.stretches[-side].path].thickness
    if own.kind in ("free", "sniped"):
        return 0.0
    if other.kind == "free":
        return float(min(panel.breadth, _CORNER / 2 * thickness))
    if own.kind == "corner":
        return float(
            min(
                panel.breadth / 2,
                thickness * (_WIDEST_CORNER if long and other.kind == "stiffener" else _CORNER),
            )
        )
    return float(
        min(panel.breadth / 2, math.inf if long else max(spacings[own.strip] / 2, _CORNER * thickness))
    )
