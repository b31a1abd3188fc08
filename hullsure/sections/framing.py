"""What holds the plating of a section: its joints, its bilges and its stiffeners."""

import itertools
import statistics
from collections import Counter, defaultdict
from collections.abc import Sequence

import numpy as np

from hullsure.arrays import Floats
from hullsure.sections import layout as at
from hullsure.sections._bilges import find_bilges
from hullsure.sections.drawn import DrawnStiffener
from hullsure.sections.network import End, Network
from hullsure.sections.panels import Panel, column_of, panels_of
from hullsure.sections.plating import Path, Stiffener, Stretch

# A drawn bar that is weaker than bare plating is a tab if it has less than this share of that plating's area,
# and if it is lower, or on broader panels, than a stiffener would be. Those two are in thicknesses.
_TAB_AREA, _LOWEST_BAR, _BROADEST_SPACING = 0.05, 7, 100


def upright(stiffener: Stiffener, paths: Sequence[Path]) -> float:
    """The sine of the angle between a stiffener's web and its plating."""
    return abs((stiffener.direction / paths[stiffener.path].tangent(stiffener.distance)).imag)


def stiffeners_by_edge(network: Network, stiffeners: Sequence[Stiffener]) -> dict[int, list[int]]:
    """The numbers of the stiffeners on each edge that has any."""
    edges_of: defaultdict[int, list[tuple[int, Stretch]]] = defaultdict(list)
    for edge, stretch in network.edges.items():
        edges_of[stretch.path].append((edge, stretch))
    numbers: defaultdict[int, list[int]] = defaultdict(list)
    for number, (_, path, distance, _) in enumerate(stiffeners):
        gaps = ((max(start - distance, distance - end), edge) for edge, (_, start, end) in edges_of[path])
        numbers[min(gaps)[1]].append(number)
    return dict(numbers)


class Framing:
    """The runs of plating from joint to joint, their panels, and each stiffener as a column."""

    def __init__(
        self, network: Network, typed: Sequence[Stiffener], members: Floats, drawn: Sequence[DrawnStiffener]
    ) -> None:
        self.network = network
        self.members = np.vstack([members, *(bar.as_member(network, members) for bar in drawn)])
        self.stiffeners = [*typed]
        for member, bar in enumerate(drawn, len(members)):
            self.stiffeners.append(Stiffener(member, bar.path, bar.distance, bar.direction))
        numbers_on = stiffeners_by_edge(network, self.stiffeners)
        distances = {edge: [self.stiffeners[n].distance for n in on] for edge, on in numbers_on.items()}
        self.bilges = find_bilges(network, members, distances)
        self.bilge_of = {edge: bilge for bilge in self.bilges for edge in bilge.edges}
        self.runs = list(network.runs(self._through))
        self.panels = [
            list(panels_of(run, network, members, self.stiffeners, numbers_on)) for run in self.runs
        ]
        self.beside: defaultdict[int, list[Panel]] = defaultdict(list)
        for panel in itertools.chain(*self.panels):
            for kind, number in panel.supports:
                if kind == "stiffener":
                    self.beside[number].append(panel)
        self.columns = {
            number: column_of(self.bar(number), panels, upright(self.stiffeners[number], network.paths))
            for number, panels in self.beside.items()
        }
        self._roots = Counter(map(self._root, range(len(self.stiffeners))))

    def _root(self, number: int) -> tuple[float, float]:
        _, path, distance, _ = self.stiffeners[number]
        root = self.network.paths[path].point(distance)
        return round(root.real, 6), round(root.imag, 6)

    def bar(self, number: int) -> Floats:
        """A stiffener's row among the members."""
        return self.members[self.stiffeners[number].member]

    def is_tab(self, number: int) -> bool:
        """Whether a drawn bar is a stub or a fitting, which supports nothing, and no stiffener."""
        column, bar = self.columns.get(number), self.bar(number)
        if not column or not column.is_weaker_than_bare or column.bar_area >= _TAB_AREA * column.plating_area:
            return False
        spacing = statistics.fmean(panel.breadth / panel.thickness for panel in self.beside[number])
        return bool(bar[at.WEB] < _LOWEST_BAR * bar[at.THICKNESS] or spacing > _BROADEST_SPACING)

    def _through(self, ends: list[End]) -> Sequence[End]:
        """The two ends by which one panel or one bilge passes a joint, or none."""
        if len(ends) != 2:
            return ()
        first, second = (self.bilge_of.get(edge) for edge, _ in ends)
        return ends if first is second and (first or self.network.is_seam(ends)) else ()

    def spacing_ratio(self, number: int) -> float:
        """The breadth at which a stiffener's plating buckles, over the breadth that it has.

        The rule's mean spacing would let a close pair of stiffeners halve the panels beside them.
        """
        panels = sorted(self.beside[number], key=lambda panel: panel.breadth)
        if not panels or not panels[-1].is_long or "free" in _kinds(panels[-1]):
            return 1.0
        if len(panels) == 1:
            # It stands at a joint, or back to back with another.
            return 2.0 if self._roots[self._root(number)] > 1 else 1.0
        narrow, broad = panels[0].breadth, panels[1].breadth
        return max(2 * (broad - narrow) / (broad + narrow), 1) if _kinds(panels[0]) == {"stiffener"} else 1.0


def _kinds(panel: Panel) -> set[str]:
    return {support.kind for support in panel.supports}
