"""The critical force of each member, from the elastic buckling modes of the whole frame.

A mode is reached when a weighted sum of the members' axial forces reaches 1. Each line of members is given
the force that it has when that happens under the likeliest loads, which is the usual buckling length. That
rule alone would leave no strength to a member that is hardly loaded or hardly moves, so none is given less
than the force that would do half as much work in the mode as the leading line does.
"""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from hullsure.arrays import Flags, Floats
from hullsure.frames._member_forces import bowing, elastic_moments, over_lines, unit_compression
from hullsure.frames._severe_loads import likeliest_loads, loads_along_axes
from hullsure.frames._stability import STATIONS, Modes, Stability, tension_shapes
from hullsure.frames.data import MemberData, MemberTraits, damaged
from hullsure.frames.frame import Frame

# A line of members leads a mode if it does this share of the work of the line that does most.
_LEADING = 0.5
# A frame that buckles under this share of its loads is as good as a mechanism.
UNSTABLE = 1e-4
# Loads are taken this far out in standard normal space, and three times as far in the search for reversals.
_RADIUS = 4.0
_ALIKE, _MOST_PATTERNS = 0.97, 6
# A beam feels the whole of a sway mode if that bends it this much, beside the beam that it bends most.
_RESISTING = 0.1
# A mode is braced if the members that do not drive it hold this share of its energy by stretching.
_BRACED = 0.3
# A given length that raises the critical force by more than this says that something else stops the sway.
_HELD = 1.25


class Mode(NamedTuple):
    """One elastic buckling mode of a frame, and what it means for each member."""

    # By member and term of the axial force: the share of the buckling load that a unit of compression uses.
    work: Floats
    # By member: its critical force, and how fully the mode amplifies its moments, from 0 to 1.
    critical: Floats
    restraint: Floats
    # By member: the share of its moment that bows in the mode; 1 where sway matters more.
    bowing: Floats
    # By member: whether it resists the mode by its axial force.
    braces: Flags
    # The share of the buckling load that the loads use, when they are severe.
    usage: float
    # The same, for a unit of each load in each case.
    effects: dict[int, Floats]


class Buckling:
    """The buckling modes of a frame, under the patterns of load that compress it in different ways.

    `cases` are the load cases that the frame can stand under. `yielded` braces lend it no stiffness.
    """

    def __init__(
        self, frame: Frame, traits: Sequence[MemberTraits], cases: Sequence[int], yielded: Sequence[int] = ()
    ) -> None:
        self.frame, self.traits, self.members = frame, traits, frame.data["members"]
        self._stability = Stability(damaged(frame.data, yielded, 0.0), frame.statics)
        self.lines = self._stability.lines
        self.remaining = np.array([member["remaining"] for member in self.members])
        self._stated = np.array([member["stated"] for member in traits])
        self.squash = np.array([member["squash"] or math.inf for member in traits])
        self._bars = np.array([member["bar"] for member in self.members])
        self.plastic_moments = np.array([member["plastic_moment"] or math.inf for member in traits])
        rigidity = np.array([member["rigidity"] or math.inf for member in traits])
        line_lengths = np.bincount(self.lines, frame.statics.lengths)[self.lines]
        self.pin_ended = math.pi**2 * rigidity * np.where(self.remaining, self.remaining, 1) / line_lengths**2
        self._stretching = (
            np.array([m["axial"] * m["remaining"] for m in self.members]) / frame.statics.lengths
        )
        self._stretching[list(yielded)] = 0
        self.compression = {case: unit_compression(frame, case) for case in cases}
        nominal = frame.nominal[: frame.loading, None]
        # Columns of loads: the nominal ones, and each high and low.
        self.near = np.hstack([nominal, loads_along_axes(frame, _RADIUS)])

        self.modes: list[Mode] = []
        # By member: the elastic critical force that the frame's stiffness gives it.
        self.critical = np.full(frame.members, math.inf)
        # The least multiple of the nominal loads at which the frame buckles elastically, by load case.
        self.load_factors = dict.fromkeys(cases, math.inf)
        patterns = [(case, loads) for case in cases for loads in self._patterns(case)]
        reversals = [loads for _, loads in patterns if not (loads == self.near.T).all(axis=1).any()]
        self.near = np.column_stack([self.near, *reversals])
        self._moments = {case: self._greatest_moments(case) for case in cases}
        for case, loads in patterns:
            self._add_modes(case, loads)
        self.critical = np.where(np.isinf(self.critical) & ~self._bars, self.pin_ended, self.critical)

    def _greatest_moments(self, case: int) -> Floats:
        """By member and station: the elastic moments under the loads that bend its line most."""
        moments = elastic_moments(self.frame, case, self.near)
        peaks = np.array([over_lines(self.lines, np.abs(by_member).max(axis=1)) for by_member in moments])
        worst = (peaks / np.maximum(peaks.max(axis=0), 1e-300)).round(9).argmax(axis=0)
        return np.asarray(moments[worst, np.arange(self.frame.members)])

    def peaks(self, compression: Floats) -> Floats:
        """The greatest compression in each member's line."""
        return over_lines(self.lines, (compression @ tension_shapes(STATIONS)).max(axis=1).clip(0))

    def _patterns(self, case: int) -> Iterator[Floats]:
        """The nominal loads, and others that compress the frame in a different way."""
        candidates = np.hstack([self.near, loads_along_axes(self.frame, 3 * _RADIUS)])
        axial = np.array([member["axial"] for member in self.members])
        peaks = np.array([self.peaks(self.compression[case] @ loads) for loads in candidates.T])
        peaks /= np.minimum(self.pin_ended, 1e-2 * axial)
        far = np.arange(len(peaks)) >= self.near.shape[1]
        order = np.lexsort((-peaks.max(axis=1).round(9), far, np.arange(len(peaks)) > 0))
        taken = np.zeros((0, self.frame.members))
        for row in order[peaks[order].any(axis=1)]:
            pattern = peaks[row] / np.linalg.norm(peaks[row])
            reverses = ((pattern > 0.05) & ~taken.any(axis=0)).any()
            differs = not far[row] and len(taken) < _MOST_PATTERNS and (taken @ pattern < _ALIKE).all()
            if reverses or differs:
                taken = np.vstack([taken, pattern])
                yield candidates[:, row]

    def _add_modes(self, case: int, loads: Floats) -> None:
        """Find the modes under one pattern of loads, and lower the members' critical forces to suit them."""
        compression = self.compression[case] @ loads
        modes, later_factor = self._stability.modes(compression)
        if not (factors := modes.load_factors).size:
            return
        if (loads == self.near[:, 0]).all():
            self.load_factors[case] = factors[0]
        # Damage can leave a hanger that is a mechanism only if its load reverses. It keeps a token strength.
        modes = modes._replace(work=modes.work * np.minimum(factors / UNSTABLE, 1)[:, None, None])
        # Modes of one load factor come in any blend, so only their mean says anything of a member.
        starts = np.flatnonzero(np.diff(np.log(factors), prepend=-math.inf) > 1e-6)
        for twins in np.split(np.arange(factors.size), starts[1:]):
            mode = self._mode(case, loads, Modes(*(part[twins] for part in modes)))
            self.modes.append(mode)
            self.critical = np.minimum(self.critical, mode.critical)
        if later_factor < math.inf:
            # The modes that were not computed come at this factor or later.
            peaks = self.peaks(compression)
            # In them a lightly loaded beam counts as pin-ended, or as slender as the most loaded must be.
            beams = ~self._bars & (peaks >= _LEADING * self._greatest_peaks(case))
            least = min(later_factor * (peaks / self.pin_ended)[beams].max(initial=0), 1) or 1.0
            later = np.maximum(later_factor * peaks, least * self.pin_ended)
            self.critical = np.minimum(self.critical, np.where(beams, later, math.inf))

    def _greatest_peaks(self, case: int) -> Floats:
        """The greatest compression in each member's line, under any of the loads in `near`."""
        return np.asarray(
            np.max([self.peaks(self.compression[case] @ loads) for loads in self.near.T], axis=0)
        )

    def _mode(self, case: int, found_under: Floats, twins: Modes) -> Mode:
        """The mode that stands for `twins`, which share one load factor under the loads `found_under`."""
        shape = Modes(*(part.mean(axis=0) for part in twins))
        effects = {
            other: np.einsum("mt,mtv->v", shape.work, unit) for other, unit in self.compression.items()
        }
        loads = likeliest_loads(self.frame, effects[case][None], _RADIUS)[:, 0]
        if effects[case] @ loads < 0.3 * effects[case] @ found_under:
            loads = found_under
        usage = float(effects[case] @ loads)
        at_buckling = self.compression[case] @ loads / usage
        line_work = np.bincount(self.lines, (shape.work * at_buckling).sum(axis=1))
        unit_work = np.bincount(self.lines, shape.work[:, 0])
        least = _LEADING * line_work.max() / np.maximum(unit_work, 1e-30 * unit_work.max())
        peaks = self.peaks(at_buckling)
        critical = np.where(line_work >= _LEADING * line_work.max(), 0.0, least)[self.lines]

        # A mode is one of sway if most of its work comes from the turning of chords.
        driving = line_work.clip(0)
        by_chords = driving @ (shape.chord_work / np.maximum(unit_work, 1e-300)) / driving.sum()
        moments = np.abs(twins.moments).max(axis=2).mean(axis=0)
        strained = over_lines(self.lines, moments / self.plastic_moments / np.maximum(self.remaining, 1e-9))
        swaying = np.minimum(strained / max(_RESISTING * strained.max(), 1e-300), 1)
        leads = (line_work >= _LEADING * line_work.max())[self.lines]
        braces = self._braces(twins.extensions * ~leads)
        swaying = np.maximum(swaying, braces) * np.clip((by_chords - 0.2) / 0.4, 0, 1)
        # A beam that leads a mode also bows between its ends, whether or not they move.
        leading = leads & ~self._bars
        lengths, critical = self.frame.statics.lengths, np.maximum(peaks, critical)
        bows = leading * np.mean(
            [bowing(self.lines, lengths, moments=self._moments[case], mode_moments=m) for m in twins.moments],
            axis=0,
        )
        share = 1.0
        if leading.any() and self._stated[leading].all():
            stated = np.array([traits["stated_critical"] or math.inf for traits in self.traits])[leading]
            share = min((critical[leading] / (stated * np.maximum(self.remaining[leading], 1e-9))).min(), 1)
            if not share * _HELD > 1:
                swaying *= 0
        restraint = np.maximum(swaying, share * bows)
        bows = np.where(restraint > swaying, bows, 1)
        return Mode(shape.work, critical, restraint, bows, braces, usage, effects)

    def _braces(self, extensions: Floats) -> Flags:
        """The members that hold a mode by stretching, from their extensions in it and in its twins."""
        energy = np.bincount(self.lines, self._stretching * (extensions**2).mean(axis=0))
        return np.asarray((energy > _RESISTING * energy.max())[self.lines] & (energy.sum() > _BRACED))

    def nearness(self, collapse_factor: float) -> float:
        """The greatest share of an elastic buckling load that is reached at this multiple of severe loads."""
        return max((mode.usage * collapse_factor for mode in self.modes), default=0.0)

    def lengths(self) -> list[float | None]:
        """The buckling length that the frame gives each beam; None for a bar, or one never in compression."""
        compressed = np.max([self._greatest_peaks(case) for case in self.compression], axis=0) > 0
        return [
            _buckling_length(member, critical) if pressed and not member["bar"] else None
            for member, critical, pressed in zip(
                self.members, self.critical.tolist(), compressed, strict=True
            )
        ]


def _buckling_length(member: MemberData, critical: float) -> float:
    return math.pi * math.sqrt(member["bending"] * member["remaining"] / critical)
