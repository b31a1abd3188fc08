"""Recognise the flat bars, angles and tees that are drawn as plates, so that they buckle as stiffeners."""

import math
from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from hullsure.arrays import Floats
from hullsure.sections import layout as at
from hullsure.sections.network import End, Network, Run
from hullsure.sections.plating import Stretch

# A taller web is a girder or a bulkhead: in its own thicknesses, and as a share of the section's depth.
_TALLEST_FLAT, _TALLEST_WEB, _TALLEST_IN_DEPTH = 60, 150, 1 / 3
# The chord of a straight run is at least this share of its length.
_STRAIGHT = 0.999
_SQUARE = math.cos(math.radians(20))
# The least sine of the angle between a web and its plating.
STANDING_OFF = 0.2


class DrawnStiffener(NamedTuple):
    """A web that stands on the plating at a distance along a path, and the halves of its flange."""

    path: int
    distance: float
    direction: complex
    web: Run
    flanges: list[Run]

    @property
    def edges(self) -> list[int]:
        return [edge for run in (self.web, *self.flanges) for edge in run.edges]

    def parts(self) -> Iterator[tuple[Stretch, bool]]:
        """Its steel, and whether that is in the flange."""
        for run in (self.web, *self.flanges):
            yield from ((stretch, run is not self.web) for stretch in run.stretches)

    def as_member(self, network: Network, members: Floats) -> Floats:
        """Its row among the members, with the mean thicknesses and materials of its plates."""
        stretches, in_flange = zip(*self.parts(), strict=True)
        plates = members[[network.paths[stretch.path].member for stretch in stretches]]
        lengths, flange = 1e3 * np.array([stretch.length for stretch in stretches]), np.array(in_flange)
        areas = lengths * (plates[:, at.THICKNESS] - plates[:, at.LOSS])
        row = np.zeros(at.COLUMNS)
        row[[at.YIELD, at.MODULUS]] = areas @ plates[:, [at.YIELD, at.MODULUS]] / areas.sum()
        row[at.SPAN], row[at.DRAWN], row[at.WEB] = plates[:, at.SPAN].max(), 1, lengths[~flange].sum()
        row[at.THICKNESS] = areas[~flange].sum() / row[at.WEB]
        if self.flanges:
            row[at.FLANGE] = lengths[flange].sum()
            row[at.FLANGE_THICKNESS] = areas[flange].sum() / row[at.FLANGE]
            longer_half = 1e3 * max(run.length for run in self.flanges)
            row[at.SHAPE] = at.TEE if longer_half < 0.7 * row[at.FLANGE] else at.ANGLE
        return row


def find_drawn_stiffeners(
    network: Network, members: Floats, stiffened_edges: Collection[int], depth_m: float
) -> list[DrawnStiffener]:
    """The straight webs that end freely or in a flange, on plating that goes on past their roots."""
    if not any(map(network.is_free, network.ends_at)):
        return []
    # The straight, unstiffened runs, as they leave each of their two joints.
    legs: dict[End, Run] = {}
    for run in network.runs(lambda ends: ends if network.is_seam(ends) else ()):
        if abs(_chord(network, run)) >= _STRAIGHT * run.length and not any(
            edge in stiffened_edges for edge in run.edges
        ):
            backwards = [stretch.reversed() for stretch in reversed(run.stretches)]
            for leg in (run, Run(run.edges[::-1], backwards, run.joints[::-1], is_ring=False)):
                legs[leg.edges[0], int(leg.stretches[0].start > leg.stretches[0].end)] = leg
    outstands = {}
    for end, web in legs.items():
        flanges = _flanges_of(web, network, legs)
        if flanges is not None and web.length <= _TALLEST_IN_DEPTH * depth_m:
            rows = members[[network.paths[stretch.path].member for stretch in web.stretches]]
            thickness_m = (rows[:, at.THICKNESS] - rows[:, at.LOSS]).max() / 1e3
            if web.length <= (_TALLEST_WEB if flanges else _TALLEST_FLAT) * thickness_m * (1 + 1e-9):
                outstands[end] = web, flanges
    stiffeners = []
    for end, (web, flanges) in outstands.items():
        plating = [other for other in network.ends_at[web.joints[0]] if other != end]
        if len(plating) > 2:
            # There may be a stiffener on the other face too.
            plating = [other for other in plating if other not in outstands]
        # Two outstands in a line are the halves of a flange, and no plating to stand on.
        if network.is_seam(plating) and not all(other in outstands for other in plating):
            host, direction = network.leaving(plating[0]), _chord(network, web) / abs(_chord(network, web))
            if abs((direction / host.heading(network.paths, 0)).imag) > STANDING_OFF:
                stiffeners.append(DrawnStiffener(host.path, host.start, direction, web, flanges))
    taken = [edge for stiffener in stiffeners for edge in stiffener.edges]
    return _on_remaining_plating(stiffeners, network, set(taken))


def _chord(network: Network, run: Run) -> complex:
    first, last = run.stretches[0], run.stretches[-1]
    return network.paths[last.path].point(last.end) - network.paths[first.path].point(first.start)


def _flanges_of(web: Run, network: Network, legs: dict[End, Run]) -> list[Run] | None:
    """The halves of a flange at the web's far end: none at a free tip, and None at anything else."""
    beyond = [end for end in network.ends_at[web.joints[1]] if end[0] != web.edges[-1]]
    if len(beyond) > 2 or not all(end in legs and network.is_free(legs[end].joints[1]) for end in beyond):
        return None
    flanges = [legs[end] for end in beyond]
    turns = [_chord(network, flange) / _chord(network, web) for flange in flanges]
    square = all(abs(turn.imag) >= _SQUARE * abs(turn) for turn in turns)
    return flanges if square and sum(flange.length for flange in flanges) <= 2 * web.length else None


def _on_remaining_plating(
    stiffeners: Sequence[DrawnStiffener], network: Network, taken: set[int]
) -> list[DrawnStiffener]:
    """Leave out any that stands on another, as in a piece of wreckage that is shaped like an I."""
    return [
        stiffener
        for stiffener in stiffeners
        if sum(edge not in taken for edge, _ in network.ends_at[stiffener.web.joints[0]]) == 2
    ]
