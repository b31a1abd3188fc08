"""Cut a section into stiffener elements, plate elements and hard corners, as the IACS method prescribes.

The rule takes every junction as rigid and leaves it to the reader to tell a stiffener from a plate. Here
both follow from the steel that is there, so the same steel gives the same mesh however it is typed.
"""

import itertools
import math
from collections.abc import Sequence
from typing import NamedTuple

from hullsure.arrays import Floats
from hullsure.sections import layout as at
from hullsure.sections._bilges import Bilge
from hullsure.sections._cutting import UNBOUNDED, Cutter, Element
from hullsure.sections.drawn import DrawnStiffener, find_drawn_stiffeners
from hullsure.sections.framing import Framing, stiffeners_by_edge
from hullsure.sections.network import Network
from hullsure.sections.panels import Column
from hullsure.sections.plating import Path, Stiffener, size_of

_PIECES_IN_THE_DEPTH, _ARC_STEP = 12, math.radians(15)


class Meshed(NamedTuple):
    """A section in one state. After the job's own members and stiffeners come those drawn as plates."""

    paths: Sequence[Path]
    members: Floats
    stiffeners: list[Stiffener]
    drawn: dict[int, DrawnStiffener]
    tabs: list[DrawnStiffener]
    bilges: list[tuple[int, Bilge]]
    columns: dict[int, Column]
    # For each stiffener, the breadth at which its plating buckles over the breadth that it has.
    spacing_ratios: list[float]
    elements: list[Element]

    def members_of(self, element: Element) -> set[int]:
        """A stiffener element goes with its stiffener and with the plate that that stands on."""
        if element.strip < 0:
            return {self.paths[element.pieces[0].path].member}
        stiffener = self.stiffeners[element.strip]
        parts = self.drawn[stiffener.member].parts() if stiffener.member in self.drawn else ()
        plates = [stiffener.path, *(stretch.path for stretch, _ in parts)]
        return {stiffener.member, *(self.paths[path].member for path in plates)}

    def given_member(self, member: int) -> int:
        """The job's own member, which for a stiffener drawn as plates is its web."""
        return self.paths[self.drawn[member].web.stretches[0].path].member if member in self.drawn else member


def mesh(network: Network, stiffeners: Sequence[Stiffener], members: Floats, refinement: int) -> Meshed:
    """Cut the steel into elements. `members` have their corrosion, and `network` is what damage has left."""
    breadth_m, depth_m = size_of(network.paths)
    drawn = find_drawn_stiffeners(network, members, stiffeners_by_edge(network, stiffeners), depth_m)
    plating = network.without({edge for bar in drawn for edge in bar.edges})
    framing = Framing(plating, stiffeners, members, drawn)
    is_tab = [framing.is_tab(number) for number in range(len(stiffeners), len(framing.stiffeners))]
    tabs = list(itertools.compress(drawn, is_tab))
    if tabs:
        drawn = [bar for bar, tab in zip(drawn, is_tab, strict=True) if not tab]
        framing = Framing(plating, stiffeners, members, drawn)
    longest = max(min(breadth_m, depth_m), max(breadth_m, depth_m) / 20) / _PIECES_IN_THE_DEPTH
    cutter = Cutter(framing, longest / refinement, _ARC_STEP / refinement)
    elements = cutter.elements()
    # A tab holds nothing, and bows with its plating.
    loose = cutter.cut(stretch for tab in tabs for stretch, _ in tab.parts())
    elements += [Element(at.PLATE, -1, [piece], UNBOUNDED) for piece in loose]
    return Meshed(
        network.paths,
        framing.members,
        framing.stiffeners,
        dict(enumerate(drawn, len(members))),
        tabs,
        [(network.paths[network.edges[bilge.edges[0]].path].member, bilge) for bilge in framing.bilges],
        {n: column for n, column in framing.columns.items() if any(p.is_long for p in framing.beside[n])},
        [framing.spacing_ratio(number) for number in range(len(framing.stiffeners))],
        elements,
    )
