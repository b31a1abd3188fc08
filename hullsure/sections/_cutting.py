"""Share the plating of a section out between stiffener elements, plate elements and hard corners."""

import itertools
import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from hullsure.sections import layout as at
from hullsure.sections._folds import Fold, find_folds
from hullsure.sections.framing import Framing
from hullsure.sections.panels import Panel
from hullsure.sections.plating import Stretch, Support, between

# In thicknesses: how far a hard corner reaches into unstiffened plating, and at most into stiffened plating.
_CORNER, _WIDEST_CORNER = 20, 50
# A joint's buckling load over its load at yield: it has no hard corner below the first, and the rule's whole
# one above the second, where buckling would take 1% of its strength at yield strain.
_SOFT, _HARD = 15, 25
# The breadth of a panel whose edges nothing holds, in metres.
UNBOUNDED = 1e6


class Element(NamedTuple):
    """Plating that has one strain, with the number of its stiffener as `strip`, or −1."""

    kind: int
    strip: int
    pieces: list[Stretch]
    # The breadth of a plate element's panel.
    panel_m: float = 0.0
    # If its joint can buckle as a column: its share of the Euler load over its squash load, and the member
    # that holds the joint.
    column: float = 0.0
    web: int = -1


class Cutter:
    """Shares each panel out between its supports and its own plate elements."""

    def __init__(self, framing: Framing, longest_m: float, arc_step: float) -> None:
        self._framing, self._paths = framing, framing.network.paths
        self._longest_m, self._arc_step = longest_m, arc_step
        self._spacings = {
            number: max((panel.breadth for panel in panels if panel.is_long), default=0.0)
            for number, panels in framing.beside.items()
        }
        bilges = [framing.bilge_of.get(run.edges[0]) for run in framing.runs]
        folds = find_folds(framing.network, framing.runs, framing.panels, [bool(bilge) for bilge in bilges])
        self._folds = {
            joint: fold
            for run, along in zip(framing.runs, folds, strict=True)
            for joint, fold in zip(run.joints, (along[0], along[-1]), strict=True)
        }
        # A bilge that is held anywhere is the rule's hard corner from end to end. A ring of plating has no
        # joint, and is taken as held where it starts.
        held = {
            bilge.edges[0]
            for bilge, along in zip(bilges, folds, strict=True)
            if bilge and (bilge.anchored or max(fold.reserve for fold in along) >= _HARD)
        }
        self._bilge_folds: list[Fold | None] = []
        for run, bilge, along in zip(framing.runs, bilges, folds, strict=True):
            is_held = bilge.edges[0] in held if bilge else run.is_ring
            if is_held:
                along = [Fold(math.inf, -1)]
                self._folds |= dict.fromkeys(run.joints, along[0])
            self._bilge_folds.append(min(along) if bilge else None)

    def cut(self, stretches: Iterable[Stretch]) -> Iterator[Stretch]:
        """Cut stretches into even pieces that are short and straight enough for an element."""
        for stretch in stretches:
            turn = abs(stretch.turn(self._paths))
            count = math.ceil(max(stretch.length / self._longest_m, turn / self._arc_step) - 1e-9) or 1
            marks = [stretch.start + (stretch.end - stretch.start) * n / count for n in range(count + 1)]
            yield from (Stretch(stretch.path, *ends) for ends in itertools.pairwise(marks))

    def elements(self) -> list[Element]:
        """The plate elements and hard corners, and then the stiffener elements."""
        elements: list[Element] = []
        strips: defaultdict[int, list[Stretch]] = defaultdict(list)
        framing = self._framing
        for run, panels, bilge_fold in zip(framing.runs, framing.panels, self._bilge_folds, strict=True):
            for panel in panels:
                near, far = (self._reach(panel, side, in_bilge=bool(bilge_fold)) for side in (0, 1))
                for support, ends in zip(
                    panel.supports, ((0, near), (panel.breadth - far, panel.breadth)), strict=True
                ):
                    pieces = list(self.cut(between(panel.stretches, *ends)))
                    if support.kind == "stiffener":
                        strips[support.number] += pieces
                    else:
                        elements += [Element(at.CORNER, -1, [piece]) for piece in pieces]
                if bilge_fold:
                    hard_share = framing.bilge_of[run.edges[0]].hard_share
                    elements += self._of_a_bilge(panel, near, panel.breadth - far, bilge_fold, hard_share)
                else:
                    elements += self._plates(panel, near, panel.breadth - far)
        for strip, pieces in sorted(strips.items()):
            whole = sum(piece.length for piece in pieces) <= self._longest_m * (1 + 1e-9)
            groups = [pieces] if whole and pieces else [[piece] for piece in pieces]
            elements += [Element(at.STIFFENER, strip, group) for group in groups]
        return elements

    def _of_a_bilge(
        self, panel: Panel, start: float, end: float, fold: Fold, hard_share: float
    ) -> Iterator[Element]:
        for piece in self.cut(between(panel.stretches, start, end)):
            hard_m = hard_share * piece.length
            for part in between([piece], 0, hard_m):
                if fold.reserve >= _HARD:
                    yield Element(at.CORNER, -1, [part])
                else:
                    # Too stocky to buckle as a plate, it still bows as part of a column.
                    yield Element(at.PLATE, -1, [part], panel.thickness, *fold)
            column = (0.0, -1) if fold.reserve >= _HARD else fold
            for part in between([piece], hard_m, piece.length):
                yield Element(at.PLATE, -1, [part], panel.buckling_breadth, *column)

    def _plates(self, panel: Panel, start: float, end: float) -> Iterator[Element]:
        """The plate elements between two distances across a panel."""
        held = [support for support in panel.supports if support.kind != "free"]
        breadth, folds = panel.buckling_breadth, [self._soft_fold(support) for support in held]
        if held and not panel.is_long:
            # Plating between frames gains from an edge only as far as that edge stays straight.
            firmness = sum(min(self._reserve(support), 1) for support in held) / len(held)
            breadth, folds = min(breadth / firmness, UNBOUNDED), []
        halves = [(start, end, folds[0] if folds else None)]
        if len(folds) == 2 and any(folds):
            middle = min(max(panel.breadth / 2, start), end)
            halves = [(start, middle, folds[0]), (middle, end, folds[1])]
        for near, far, fold in halves:
            column = (fold.reserve * panel.effective_share, fold.web) if fold else (0.0, -1)
            for piece in self.cut(between(panel.stretches, near, far)):
                yield Element(at.PLATE, -1, [piece], breadth, *column)

    def _soft_fold(self, support: Support) -> Fold | None:
        is_soft = support.kind == "joint" and self._folds[support.number].reserve < _HARD
        return self._folds[support.number] if is_soft else None

    def _reserve(self, support: Support) -> float:
        """The buckling load of a support over its load at yield."""
        if support.kind == "joint":
            return self._folds[support.number].reserve
        column = self._framing.columns[support.number]
        return column.euler / column.load_at_yield

    def _is_sniped(self, support: Support) -> bool:
        return support.kind == "stiffener" and bool(self._framing.bar(support.number)[at.SNIPED])

    def _reach(self, panel: Panel, side: int, *, in_bilge: bool) -> float:
        """The breadth of a panel that goes with one of its supports."""
        support, other = panel.supports[side], panel.supports[1 - side]
        plate = self._framing.members[self._paths[panel.stretches[-side].path].member]
        thickness = float(plate[at.THICKNESS] - plate[at.LOSS]) / 1e3
        if support.kind == "free" or (in_bilge and support.kind == "joint"):
            return 0.0
        if self._is_sniped(support) and (in_bilge or not self._spacings[support.number]):
            return 0.0
        if in_bilge:
            return min(panel.breadth / 2, _CORNER * thickness)
        if other.kind == "free":
            reach = min(panel.breadth, _CORNER / 2 * thickness)
        elif support.kind == "joint":
            stiffened = panel.is_long and other.kind == "stiffener" and not self._is_sniped(other)
            reach = min(panel.breadth / 2, thickness * (_WIDEST_CORNER if stiffened else _CORNER))
        else:
            widest = max(self._spacings[support.number] / 2, _CORNER * thickness)
            reach = min(panel.breadth / 2, math.inf if panel.is_long else widest)
        if support.kind == "joint":
            reach *= min(max((self._reserve(support) - _SOFT) / (_HARD - _SOFT), 0), 1)
        return reach
