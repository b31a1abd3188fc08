"""A ship's life as stationary conditions: zone × sea state × heading × speed × loading condition."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple, TypedDict

import numpy as np

from hullsure.arrays import Floats, Indices
from hullsure.sea.climates import Observed, PlainClimate, climate_from_plain
from hullsure.sea.extremes import SENSES, Nonlinearity
from hullsure.sea.moments import Moments, Response, Sea, ratio
from hullsure.sea.sources import PlainSource, Source
from hullsure.sea.steepness import SteepnessLimit
from hullsure.sea.upcrossings import Counts, PlainCounts, cycles_by_std, total, upcrossings
from hullsure.sea.waves import YEAR, heading_of

# Sea states this alike in height share one non-linear transform.
_GROUP_M = 0.25


class SpeedReduction(NamedTuple):
    """In seas higher than `above_m`, the ship spends this share of the time at this speed."""

    above_m: float
    speed_m_s: float
    share: float


class PlainLoading(TypedDict):
    """A loading condition as plain data."""

    # Of the time at sea.
    share: float
    source: PlainSource
    # Each speed in m/s, with its share of the time in each zone.
    speeds: list[tuple[float, list[float]]]
    nonlinearity: Nonlinearity | None


class PlainProfile(TypedDict):
    """An operational profile as plain data, in which a named tuple may have become a list."""

    seas: list[Sea]
    # For each zone: its climate, the years in it, and the number of its kind of sea in `seas`.
    climates: list[tuple[PlainClimate, float, int]]
    steepness_limit: SteepnessLimit
    # Each bearing in degrees, with its share of the time.
    headings: list[tuple[float, float]]
    # Whether the bearings are compass courses, and not headings to the waves.
    by_course: bool
    # From the lowest sea up.
    reductions: list[SpeedReduction]
    loadings: list[PlainLoading]


class UpcrossingSums(TypedDict):
    """The upcrossings in one part of a life. The sums of all parts add up to the life's."""

    # By `linear`, `hog`, `sag`, and `unlimited`, which is linear with no limit on steepness.
    # A curve is None if nothing responds.
    curves: dict[str, PlainCounts | None]
    cycles: float
    # The number of stationary conditions.
    conditions: int


class Block(NamedTuple):
    """The conditions at one speed in one kind of sea: a row for each sea state, a column for each heading."""

    speed_m_s: float
    cells: Indices
    headings: Floats
    moments: Moments
    cycles: Floats
    # The cycles that there would be with no limit on steepness.
    unlimited_cycles: Floats
    # The zones' own sea states: the number of each, its row in this block, and its share of that row's time.
    members: Indices
    rows_of_members: Indices
    shares_of_members: Floats


class OperationalProfile:
    """The time that a ship spends in each sea state, at each heading and speed, in each loading condition.

    Zones that have the same sea states share them, so the work hardly grows with the route. A member is a
    sea state of one zone. A cell is a distinct sea state, with one member or several.

    The work is done in parts: `loading` is the number of a loading condition, and `part` is one of the
    `parts` sets into which the cells are dealt.
    """

    def __init__(self, plain: PlainProfile) -> None:
        self.seas, self.by_course = list(map(Sea.from_plain, plain["seas"])), plain["by_course"]
        self._loadings, self._steepness_limit = plain["loadings"], plain["steepness_limit"]
        self._bearings, self._bearing_shares = np.array(plain["headings"]).T
        self._reductions = list(map(SpeedReduction._make, plain["reductions"]))
        self._responses: dict[tuple[int, float, int], Response] = {}

        zones = [self._members_of_zone(*climate) for climate in plain["climates"]]
        members = np.concatenate(zones)
        self.zone_count = len(zones)
        self.zone_of_member = np.repeat(np.arange(len(zones)), [len(zone) for zone in zones])
        self._seconds, self._unlimited_seconds = members.T[4:6]
        # 1 for a member that is higher than any sea observed, or among the highest of a climate with no tail.
        self.is_extrapolated, self.is_at_the_end = members.T[6:]

        if len(zones) > 1:
            cells, self._cell_of_member = np.unique(members[:, :4], axis=0, return_inverse=True)
        else:
            cells, self._cell_of_member = members, np.arange(len(members))
        self.heights_m, self.peak_periods_s, self._waves_from = cells.T[:3].copy()
        self.sea_of_cell = cells[:, 3].astype(int)

    def _members_of_zone(self, plain: PlainClimate, years: float, sea: int) -> Floats:
        """A row for each sea state of a zone.

        Its first four columns make the cell: Hs, Tp, the waves' direction and the kind of sea. Then come the
        seconds with and without the limit on steepness, `is_extrapolated` and `is_at_the_end`.
        """
        climate, spectrum = climate_from_plain(plain), self.seas[sea].spectrum
        states, unlimited_shares = climate.held_states(self._steepness_limit, spectrum)
        heights = states.heights_m
        has_no_tail = isinstance(climate, Observed) and not climate.fitted_tail
        members = np.column_stack(
            [
                heights,
                states.periods_s * spectrum.to_peak(states.period),
                states.waves_from if self.by_course and states.waves_from is not None else 0 * heights,
                np.full(len(heights), sea),
                states.shares,
                unlimited_shares,
                heights > climate.observed_to_m,
                has_no_tail & (heights > 0.95 * heights.max()),
            ]
        )
        # A course has no heading in a sea state of unknown direction.
        members = members[np.isfinite(members[:, 2])]
        members[:, 4:6] *= years * YEAR / members[:, 4:6].sum(axis=0)
        return np.asarray(members)

    def blocks(self, loading: int, part: int, parts: int) -> Iterator[Block]:
        """The stationary conditions of one part, by speed and by kind of sea."""
        members = np.flatnonzero(self._cell_of_member % parts == part)
        seas = self.sea_of_cell[self._cell_of_member[members]]
        for speed_m_s, shares in self._shares_by_speed(self._loadings[loading], members).items():
            for sea in range(len(self.seas)):
                if (sailed := (shares > 0) & (seas == sea)).any():
                    yield self._block(loading, speed_m_s, sea, members[sailed], shares[sailed])

    def _block(self, loading: int, speed_m_s: float, sea: int, members: Indices, shares: Floats) -> Block:
        """The block of these members, which spend these shares of their time at this speed."""
        cells, rows = np.unique(self._cell_of_member[members], return_inverse=True)
        headings = self._bearings[None]
        if self.by_course:
            headings = heading_of(course=headings, waves_from=self._waves_from[cells, None])
        moments = self._response(loading, speed_m_s, sea).moments(
            self.heights_m[cells, None], self.peak_periods_s[cells, None], headings
        )
        cycles_per_s = self._loadings[loading]["share"] * self._bearing_shares * moments.upcrossings_per_s
        member_seconds = shares * self._seconds[members]
        seconds = np.bincount(rows, member_seconds).astype(float)
        unlimited_seconds = np.bincount(rows, shares * self._unlimited_seconds[members])
        return Block(
            speed_m_s=speed_m_s,
            cells=cells,
            headings=headings,
            moments=moments,
            cycles=seconds[:, None] * cycles_per_s,
            unlimited_cycles=unlimited_seconds[:, None] * cycles_per_s,
            members=members,
            rows_of_members=rows,
            shares_of_members=ratio(member_seconds, seconds[rows]),
        )

    def _response(self, loading: int, speed_m_s: float, sea: int) -> Response:
        key = loading, speed_m_s, sea
        if key not in self._responses:
            source = Source.from_plain(self._loadings[loading]["source"])
            function = source.at(speed_m_s, self.seas[sea].depth_m)
            self._responses[key] = Response(function, self.seas[sea], speed_m_s)
        return self._responses[key]

    def _shares_by_speed(self, loading: PlainLoading, members: Indices) -> dict[float, Floats]:
        """The share of each member's time at each speed.

        The highest threshold that a sea state passes rules it. A ship that is slower already keeps its speed.
        """
        heights_m = self.heights_m[self._cell_of_member[members]]
        ruling = np.searchsorted([reduction.above_m for reduction in self._reductions], heights_m) - 1
        shares: dict[float, Floats] = {}
        for service_m_s, by_zone in loading["speeds"]:
            planned = np.array(by_zone)[self.zone_of_member[members]]
            kept = planned
            for number, (_, reduced_m_s, share) in enumerate(self._reductions):
                if reduced_m_s < service_m_s:
                    moved = planned * share * (ruling == number)
                    kept = kept - moved
                    shares[reduced_m_s] = shares.get(reduced_m_s, 0) + moved
            shares[service_m_s] = shares.get(service_m_s, 0) + kept
        return shares

    def cycles(self, loading: int, part: int, parts: int) -> Counts | None:
        """The cycles of one part by the standard deviation of the response, or None if nothing responds."""
        return _cycles_in(self.blocks(loading, part, parts))

    def upcrossings(self, loading: int, part: int, parts: int) -> UpcrossingSums:
        """How often each level is upcrossed in one part."""
        blocks = list(self.blocks(loading, part, parts))
        cycles = _cycles_in(blocks)
        linear = upcrossings(cycles) if cycles else None
        curves: dict[str, Counts | None] = dict.fromkeys(("linear", "unlimited", *SENSES), linear)
        if not np.array_equal(self._seconds, self._unlimited_seconds):
            unlimited = _cycles_in(block._replace(cycles=block.unlimited_cycles) for block in blocks)
            curves["unlimited"] = upcrossings(unlimited) if unlimited else None
        if cycles and (nonlinearity := self._loadings[loading]["nonlinearity"]):
            curves |= self._nonlinear_upcrossings(blocks, Nonlinearity(*nonlinearity), cycles)
        return {
            "curves": {name: curve.plain() if curve else None for name, curve in curves.items()},
            "cycles": float(cycles.counts.sum()) if cycles else 0.0,
            "conditions": sum(block.cycles.size for block in blocks),
        }

    def _nonlinear_upcrossings(
        self, blocks: list[Block], nonlinearity: Nonlinearity, cycles: Counts
    ) -> dict[str, Counts | None]:
        """The curves in hogging and in sagging."""
        groups = (
            list(self._cycles_by_height(blocks)) if nonlinearity.at_height_m else [(np.zeros(()), cycles)]
        )
        return {
            sense: total(
                (upcrossings(counts, nonlinearity.transform(height_m, sense)) for height_m, counts in groups),
                levels=True,
            )
            for sense in SENSES
        }

    def _cycles_by_height(self, blocks: list[Block]) -> Iterator[tuple[Floats, Counts]]:
        """The mean wave height and the cycles of each group of like sea states that gives a response."""
        heights_m = np.concatenate([self.heights_m[block.cells] for block in blocks])
        stds = np.sqrt(np.concatenate([block.moments.m0 for block in blocks]))
        cycles = np.concatenate([block.cycles for block in blocks])
        groups = heights_m // _GROUP_M
        for group in np.unique(groups):
            rows = groups == group
            if counts := cycles_by_std(stds[rows], cycles[rows]):
                yield heights_m[rows].mean(), counts


def _cycles_in(blocks: Iterable[Block]) -> Counts | None:
    return total((cycles_by_std(np.sqrt(block.moments.m0), block.cycles) for block in blocks), levels=False)
