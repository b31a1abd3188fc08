"""Parts of a frame that touch in its drawing but are not joined in its model."""

from collections.abc import Iterator
from typing import Literal, NamedTuple

import numpy as np

from hullsure.frames.data import FrameData

# A gap below this share of a member's length is the rounding of a coordinate.
_TOUCHING = 2e-3


ContactKind = Literal["coincident", "on_member", "crossing", "doubled"]
# A Contact as it arrives from a task.
ContactRow = tuple[ContactKind, int, int]


class Contact(NamedTuple):
    """Two nodes at one point; a node on a member; two members that cross; or two beams on the same nodes."""

    kind: ContactKind
    first: int
    second: int


def contacts(data: FrameData) -> Iterator[Contact]:
    """The places where a frame's parts touch without being joined.

    Bars may cross or lie side by side, since that is how braces and bundles are described.
    """
    nodes, ends = (
        np.array(data["nodes"], dtype=float),
        np.array([member["ends"] for member in data["members"]]),
    )
    bars = np.array([member["bar"] for member in data["members"]])
    linked = {frozenset(pair) for pair in ends.tolist()}
    coincident: set[tuple[int, int]] = set()
    for number, (start, end) in enumerate(ends.tolist()):
        chord = nodes[end] - nodes[start]
        along = (nodes - nodes[start]) @ chord / (chord @ chord)
        across = (nodes - nodes[start]) @ (chord[::-1] * [-1, 1]) / (chord @ chord)
        on_line = np.abs(across) < _TOUCHING
        for node in np.flatnonzero(on_line & (np.abs(along - 0.5) < 0.5 + _TOUCHING)).tolist():
            nearer = start if along[node] < 0.5 else end
            if abs(along[node] - 0.5) < 0.5 - _TOUCHING:
                yield Contact("on_member", node, number)
            elif node != nearer and frozenset((node, nearer)) not in linked:
                coincident.add((min(node, nearer), max(node, nearer)))

        later = np.flatnonzero(~(bars & bars[number]) & (np.arange(len(ends)) > number))
        for other in later[(np.sort(ends[later]) == sorted((start, end))).all(axis=1)].tolist():
            yield Contact("doubled", number, other)
        later = later[(across[ends[later]].prod(axis=1) < 0) & ~on_line[ends[later]].any(axis=1)]
        (x0, x1), (y0, y1) = along[ends[later]].T, across[ends[later]].T
        meets = x0 + (x1 - x0) * y0 / (y0 - y1)
        for other in later[np.abs(meets - 0.5) < 0.5 - _TOUCHING].tolist():
            yield Contact("crossing", number, other)
    yield from (Contact("coincident", *pair) for pair in sorted(coincident))
