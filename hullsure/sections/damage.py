"""Where a collision, a grounding or other damage makes holes in a section. Lengths are in metres."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from hullsure.errors import FieldError, below
from hullsure.notes import Notes
from hullsure.sections.hull import Hull
from hullsure.sections.wreck import Hole, wreck_of

_EVERYWHERE = -math.inf, math.inf
# What lies on the centreline belongs to neither side.
_SIDES = {"port": (1e-6, math.inf), "starboard": (-math.inf, -1e-6), None: _EVERYWHERE}


class SideDamage(NamedTuple):
    """A hole into one side, and down from `top_m` or else from the top of the section."""

    side: Literal["port", "starboard"]
    penetration_m: float
    height_m: float
    top_m: float | None


class BottomDamage(NamedTuple):
    """A hole up from the keel, and centred on `y_m`."""

    breadth_m: float
    height_m: float
    y_m: float


@dataclass(frozen=True, kw_only=True)
class DamageExtent:
    """All the steel that a section has lost, other than to corrosion."""

    boxes: Sequence[Hole] = ()
    collision: SideDamage | None = None
    grounding: BottomDamage | None = None
    # Groups that are lost with the stiffeners on them, on one `side` or on both.
    remove: Sequence[str] = ()
    side: Literal["port", "starboard"] | None = None

    def holes(self, hull: Hull, notes: Notes) -> list[Hole]:
        """The holes in this hull. Raises FieldError for a rectangle that misses all of its steel."""
        holes = []
        for key, hole in self._rectangles(hull):
            if _takes_nothing(hole, hull):
                raise FieldError("holds the middle of no element, nor any other steel; check its place", key)
            holes.append(hole)
        for number, label in enumerate(self.remove):
            with below("remove", number):
                members = set(hull.group(label))
            holes.append(Hole(_SIDES[self.side], _EVERYWHERE, members | hull.standing_on(members)))
            if _takes_nothing(holes[-1], hull):
                notes.warn(
                    f"The damage removes nothing of {label}, which has no steel on the {self.side} side."
                )
        return holes

    def _rectangles(self, hull: Hull) -> Iterator[tuple[str, Hole]]:
        """The holes that have a size, each with the key that gives it."""
        outline = np.concatenate([path.outline() for path in hull.paths])
        (starboard, keel), (port, top) = outline.min(axis=0).tolist(), outline.max(axis=0).tolist()
        for box in self.boxes:
            yield "boxes", box
        if (collision := self.collision) and collision.penetration_m and collision.height_m:
            if collision.side == "port":
                across = port - collision.penetration_m, port
            else:
                across = starboard, starboard + collision.penetration_m
            upper = top if collision.top_m is None else collision.top_m
            yield "collision", Hole(across, (upper - collision.height_m, upper))
        if (grounding := self.grounding) and grounding.breadth_m and grounding.height_m:
            across = grounding.y_m - grounding.breadth_m / 2, grounding.y_m + grounding.breadth_m / 2
            yield "grounding", Hole(across, (keel, keel + grounding.height_m))


def _takes_nothing(hole: Hole, hull: Hull) -> bool:
    return wreck_of(hull.paths, hull.stiffeners, hull.members, [hole]) == (hull.paths, hull.stiffeners)
