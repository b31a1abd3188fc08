"""Which sea states, headings, speeds and zones give a lifetime's extreme or its fatigue damage.

The amount that is traced may be anything that adds up over cycles: upcrossings of a level, or damage.
"""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Literal, NamedTuple, TypeAlias, TypedDict

import numpy as np

from hullsure.arrays import Floats
from hullsure.sea.moments import ratio
from hullsure.sea.operational_profile import OperationalProfile

# More sea states than a table has are ranked in classes of 1 m and 1 s.
_TABLE_CELLS = 1000
# The headings that compass courses give are counted in classes of this many degrees.
_HEADING_CLASS_DEG = 15


class WeightedSums(TypedDict):
    """The amount traced, with each condition weighted by a reason to distrust it."""

    # The weights of these three are the `Moments` of the same names, as shares of m0.
    spiked: float
    beyond: float
    cut: float
    # By the share of the wave energy that lies outside the transfer function's frequencies.
    waves_outside: float
    # The whole amount that there would be with no limit on steepness.
    unlimited: float
    # The amount from seas higher than any observed.
    extrapolated: float
    # The amount from the highest seas of a climate that has no tail.
    at_the_end: float


WeightName: TypeAlias = Literal["spiked", "beyond", "cut", "waves_outside", "extrapolated", "at_the_end"]


class ContributionSums(TypedDict):
    """The amount traced in one part of a life. The sums of all parts add up to the life's."""

    # By class: the amount, and that times the wave height, the zero-upcrossing period and the peak period.
    sea_states: dict[str, list[float]]
    # By whole degrees and by speed in m/s, both written as text.
    headings: dict[str, float]
    speeds: dict[str, float]
    # In the order of the profile's climates.
    zones: list[float]
    doubts: WeightedSums


def sum_contributions(
    profile: OperationalProfile, loading: int, part: int, parts: int, per_cycle: Callable[[Floats], Floats]
) -> ContributionSums:
    """Trace an amount in one part of a life. `per_cycle` gives that of a cycle at each standard deviation."""
    by_cell, by_member = np.zeros(len(profile.heights_m)), np.zeros(len(profile.zone_of_member))
    by_heading, by_speed = np.zeros(360), dict[str, float]()
    spiked = beyond = cut = waves_outside = unlimited = 0.0
    for block in profile.blocks(loading, part, parts):
        moments, of_a_cycle = block.moments, per_cycle(np.sqrt(block.moments.m0))
        amounts = block.cycles * of_a_cycle
        by_row = amounts.sum(axis=1)
        by_cell[block.cells] += by_row
        by_member[block.members] += by_row[block.rows_of_members] * block.shares_of_members
        by_heading += _by_heading(amounts, block.headings, _HEADING_CLASS_DEG if profile.by_course else 1)
        speed = repr(block.speed_m_s)
        by_speed[speed] = by_speed.get(speed, 0) + float(by_row.sum())

        wave_variance = profile.heights_m[block.cells, None] ** 2 / 16
        spiked += float((amounts * ratio(moments.spiked, moments.m0)).sum())
        beyond += float((amounts * ratio(moments.beyond, moments.m0)).sum())
        cut += float((amounts * ratio(moments.cut, moments.m0)).sum())
        waves_outside += float((amounts * ratio(moments.waves_outside, wave_variance)).sum())
        unlimited += float((block.unlimited_cycles * of_a_cycle).sum())
    return {
        "sea_states": _by_class(profile, by_cell),
        "headings": {str(heading): by_heading[heading].item() for heading in np.flatnonzero(by_heading)},
        "speeds": by_speed,
        "zones": np.bincount(profile.zone_of_member, by_member, profile.zone_count).tolist(),
        "doubts": {
            "spiked": spiked,
            "beyond": beyond,
            "cut": cut,
            "waves_outside": waves_outside,
            "unlimited": unlimited,
            "extrapolated": float(by_member @ profile.is_extrapolated),
            "at_the_end": float(by_member @ profile.is_at_the_end),
        },
    }


def _by_heading(amounts: Floats, headings: Floats, class_deg: int) -> Floats:
    """The amount at each whole degree from 0 to 359, with headings rounded to their class."""
    degrees = (np.rint(headings / class_deg) * class_deg).astype(int) % 360
    return np.asarray(np.bincount(np.broadcast_to(degrees, amounts.shape).ravel(), amounts.ravel(), 360))


def _by_class(profile: OperationalProfile, by_cell: Floats) -> dict[str, list[float]]:
    """Each class's amount, and that times its height, its zero-upcrossing period and its peak period."""
    cells = np.flatnonzero(by_cell > 1e-9 * by_cell.max())
    heights_m, tp_s, amounts = profile.heights_m[cells], profile.peak_periods_s[cells], by_cell[cells]
    tz_s = tp_s / np.array([sea.spectrum.to_peak("tz") for sea in profile.seas])[profile.sea_of_cell[cells]]
    labels = cells
    if len(profile.heights_m) > _TABLE_CELLS:
        labels = (1000 * np.floor(heights_m) + np.floor(tz_s)).astype(int)
    classes, class_of_cell = np.unique(labels, return_inverse=True)
    sums = [np.bincount(class_of_cell, amounts * factor) for factor in (1, heights_m, tz_s, tp_s)]
    return dict(zip(map(str, classes), np.transpose(sums).tolist(), strict=True))


class SeaStateShare(NamedTuple):
    """A class of sea states, at the means that its contribution weights, and its share of the amount."""

    wave_height_m: float
    tz_s: float
    tp_s: float
    share: float


class Shares:
    """The sums of all parts of a life, as shares of the whole amount. All are zero if that is."""

    def __init__(self, parts: Sequence[ContributionSums]) -> None:
        self._parts = parts
        self._by_zone = np.sum([part["zones"] for part in parts], axis=0)
        self._whole = float(self._by_zone.sum()) or math.inf

    def of_parts(self, parts: Iterable[ContributionSums]) -> float:
        """The share that some of the parts give, such as those of one loading condition."""
        return sum(sum(part["zones"]) for part in parts) / self._whole

    def by_zone(self) -> list[float]:
        """The share of each zone, in the order of the profile's climates."""
        return list((self._by_zone / self._whole).tolist())

    def by_heading_deg(self) -> dict[int, float]:
        """The share of each heading, from the lowest up."""
        shares = self._added(part["headings"] for part in self._parts)
        return {int(heading): shares[heading] for heading in sorted(shares, key=int)}

    def by_speed_m_s(self) -> dict[float, float]:
        """The share of each speed, from the slowest up."""
        shares = self._added(part["speeds"] for part in self._parts)
        return {float(speed): shares[speed] for speed in sorted(shares, key=float)}

    def by_sea_state(self) -> list[SeaStateShare]:
        """The share of each class of sea states, from the greatest down."""
        classes: dict[str, Floats] = {}
        for part in self._parts:
            for label, sums in part["sea_states"].items():
                classes[label] = classes.get(label, 0) + np.array(sums)
        ranked = sorted((sums.tolist() for sums in classes.values()), reverse=True)
        return [
            SeaStateShare(height / amount, tz / amount, tp / amount, amount / self._whole)
            for amount, height, tz, tp in ranked
        ]

    def weighted(self, name: WeightName) -> float:
        """One of the `WeightedSums`, as a share of the whole amount."""
        amount = 0.0
        # Not `sum`, whose rounding differs between versions of Python.
        for part in self._parts:
            amount += part["doubts"][name]
        return amount / self._whole

    def _added(self, parts: Iterable[Mapping[str, float]]) -> dict[str, float]:
        amounts: dict[str, float] = {}
        for part in parts:
            for key, amount in part.items():
                amounts[key] = amounts.get(key, 0) + amount
        return {key: amount / self._whole for key, amount in amounts.items()}
