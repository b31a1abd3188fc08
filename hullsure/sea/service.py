"""A ship's life as stationary conditions: zone × sea state × heading × speed × loading condition."""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np

from hullsure.arrays import Floats, Indices
from hullsure.sea.climates import Observed, climate_from_plain
from hullsure.sea.extremes import SENSES, Nonlinearity
from hullsure.sea.moments import Moments, Response, Sea, ratio
from hullsure.sea.sources import Source
from hullsure.sea.upcrossings import Counts, cycles_by_std, total, upcrossings
from hullsure.sea.waves import YEAR, heading_of

# Sea states this alike in height share one non-linear transform.
_GROUP_M = 0.25
# More sea states than a table has are ranked in classes of 1 m and 1 s.
_TABLE_CELLS = 1000


class Block(NamedTuple):
    """The conditions at one speed in one kind of sea: a row for each sea state, a column for each heading."""

    speed_m_s: float
    cells: Indices
    headings: Floats
    moments: Moments
    cycles: Floats
    # Those that there would be with no limit on steepness.
    unlimited_cycles: Floats
    # The zones' own sea states: the number of each, its row in this block, and its share of that row's time.
    members: Indices
    rows_of_members: Indices
    shares_of_members: Floats


class Service:
    """Zones that have the same sea states share them, so the work hardly grows with the route.

    A member is a sea state of one zone. A cell is a distinct sea state, with one member or several.
    """

    def __init__(self, data: dict[str, Any]) -> None:
        self._seas, self._loadings = list(map(Sea.from_plain, data["seas"])), data["loadings"]
        self._bearings, self._shares = np.array(data["headings"]).T
        self._by_course, self._limit = data["by_course"], data["steepness_limit"]
        self._reductions = data["reductions"]
        self._responses: dict[tuple[int, float, int], Response] = {}
        zones = [self._zone(*climate) for climate in data["climates"]]
        members = np.concatenate(zones)
        self._zone_count = len(zones)
        self._zone_of_member = np.repeat(np.arange(len(zones)), [len(zone) for zone in zones])
        cells, self._cell_of_member = (
            np.unique(members[:, :4], axis=0, return_inverse=True)
            if len(zones) > 1
            else (members, np.arange(len(members)))
        )
        self._heights_m, self._peak_periods_s, self._waves_from = cells.T[:3].copy()
        self._sea_of_cell = cells[:, 3].astype(int)
        self._seconds, self._unlimited_seconds, self._extrapolated, self._at_the_end = members.T[4:]

    def _zone(self, data: dict[str, Any], years: float, sea: int) -> Floats:
        climate, spectrum = climate_from_plain(data), self._seas[sea].spectrum
        states, unlimited_shares = climate.held_states(self._limit, spectrum)
        heights = states.heights_m
        ends = isinstance(climate, Observed) and not climate.fitted_tail
        members = np.column_stack(
            [
                heights,
                states.periods_s * spectrum.to_peak(states.period),
                states.waves_from if self._by_course and states.waves_from is not None else 0 * heights,
                np.full(len(heights), sea),
                states.shares,
                unlimited_shares,
                heights > climate.observed_to_m,
                ends & (heights > 0.95 * heights.max()),
            ]
        )
        members = members[np.isfinite(members[:, 2])]
        members[:, 4:6] *= years * YEAR / members[:, 4:6].sum(axis=0)
        return np.asarray(members)

    def blocks(self, loading: int, part: int, parts: int) -> Iterator[Block]:
        members = np.flatnonzero(self._cell_of_member % parts == part)
        seas = self._sea_of_cell[self._cell_of_member[members]]
        for speed_m_s, shares in self._speeds(self._loadings[loading], members).items():
            for sea in range(len(self._seas)):
                if (sailed := (shares > 0) & (seas == sea)).any():
                    yield self._block(loading, speed_m_s, sea, members[sailed], shares[sailed])

    def _block(self, loading: int, speed_m_s: float, sea: int, members: Indices, shares: Floats) -> Block:
        """`shares` are those of the members' time that is spent at this speed."""
        given = self._loadings[loading]
        if (loading, speed_m_s, sea) not in self._responses:
            function = Source.from_plain(given["source"]).at(speed_m_s, self._seas[sea].depth_m)
            self._responses[loading, speed_m_s, sea] = Response(function, self._seas[sea], speed_m_s)
        cells, rows = np.unique(self._cell_of_member[members], return_inverse=True)
        headings = self._bearings[None]
        if self._by_course:
            headings = heading_of(course=headings, waves_from=self._waves_from[cells, None])
        moments = self._responses[loading, speed_m_s, sea].moments(
            self._heights_m[cells, None], self._peak_periods_s[cells, None], headings
        )
        per_s = given["share"] * self._shares * moments.upcrossings_per_s
        member_seconds = shares * self._seconds[members]
        seconds = np.bincount(rows, member_seconds).astype(float)
        unlimited_seconds = np.bincount(rows, shares * self._unlimited_seconds[members])
        return Block(
            speed_m_s,
            cells,
            headings,
            moments,
            seconds[:, None] * per_s,
            unlimited_seconds[:, None] * per_s,
            members,
            rows,
            ratio(member_seconds, seconds[rows]),
        )

    def _speeds(self, loading: dict[str, Any], members: Indices) -> dict[float, Floats]:
        """The share of each member's time at each speed.

        The highest threshold that a sea state passes rules it. A ship that is slower already keeps its speed.
        """
        heights_m = self._heights_m[self._cell_of_member[members]]
        ruling = np.searchsorted([above_m for above_m, _, _ in self._reductions], heights_m) - 1
        shares: dict[float, Floats] = {}
        for service_m_s, by_zone in loading["speeds"]:
            planned = np.array(by_zone)[self._zone_of_member[members]]
            kept = planned
            for number, (_, reduced_m_s, share) in enumerate(self._reductions):
                if reduced_m_s < service_m_s:
                    moved = planned * share * (ruling == number)
                    kept, shares[reduced_m_s] = kept - moved, shares.get(reduced_m_s, 0) + moved
            shares[service_m_s] = shares.get(service_m_s, 0) + kept
        return shares

    def cycles(self, loading: int, part: int, parts: int) -> Counts | None:
        """By standard deviation."""
        return _counted(list(self.blocks(loading, part, parts)))

    def upcrossings(self, loading: int, part: int, parts: int) -> dict[str, Any]:
        """The curves are linear, in hogging, in sagging, and linear with no limit on steepness."""
        blocks = list(self.blocks(loading, part, parts))
        cycles = _counted(blocks)
        curves: dict[str, Counts | None] = dict.fromkeys(
            ("linear", "unlimited", *SENSES), cycles and upcrossings(cycles)
        )
        if not np.array_equal(self._seconds, self._unlimited_seconds):
            unlimited = _counted([block._replace(cycles=block.unlimited_cycles) for block in blocks])
            curves["unlimited"] = unlimited and upcrossings(unlimited)
        if cycles and (given := self._loadings[loading]["nonlinearity"]):
            curves |= self._nonlinear(blocks, Nonlinearity(*given), cycles)
        return {
            "curves": {name: curve and curve.plain() for name, curve in curves.items()},
            "cycles": float(cycles.counts.sum()) if cycles else 0.0,
            "conditions": sum(block.cycles.size for block in blocks),
        }

    def _nonlinear(self, blocks: list[Block], law: Nonlinearity, cycles: Counts) -> dict[str, Counts | None]:
        groups = [(np.zeros(()), cycles)]
        if law.at_height_m:
            heights = np.concatenate([self._heights_m[block.cells] for block in blocks])
            stds = np.sqrt(np.concatenate([block.moments.m0 for block in blocks]))
            counts = np.concatenate([block.cycles for block in blocks])
            members = (heights // _GROUP_M == group for group in np.unique(heights // _GROUP_M))
            found = ((heights[own].mean(), cycles_by_std(stds[own], counts[own])) for own in members)
            groups = [(height, each) for height, each in found if each]
        return {
            sense: total(
                (upcrossings(each, law.transform(height, sense)) for height, each in groups), levels=True
            )
            for sense in SENSES
        }

    def contributions(
        self, loading: int, part: int, parts: int, per_cycle: Callable[[Floats], Floats]
    ) -> dict[str, Any]:
        """Sums that add up over the parts. `per_cycle` is what a cycle of each deviation gives."""
        by_cell, by_heading = np.zeros(len(self._heights_m)), np.zeros(360)
        by_member, by_speed = np.zeros(len(self._seconds)), dict[str, float]()
        doubts = dict.fromkeys(("spiked", "beyond", "cut", "waves_outside", "unlimited"), 0.0)
        for block in self.blocks(loading, part, parts):
            moments, of_a_cycle = block.moments, per_cycle(np.sqrt(block.moments.m0))
            amounts = block.cycles * of_a_cycle
            by_row = amounts.sum(axis=1)
            by_cell[block.cells] += by_row
            by_member[block.members] += by_row[block.rows_of_members] * block.shares_of_members
            degrees = np.rint(block.headings / 15) * 15 if self._by_course else np.rint(block.headings)
            by_heading += np.bincount(
                np.broadcast_to(degrees.astype(int) % 360, amounts.shape).ravel(), amounts.ravel(), 360
            )
            by_speed[repr(block.speed_m_s)] = by_speed.get(repr(block.speed_m_s), 0) + float(by_row.sum())
            wholes = dict.fromkeys(("spiked", "beyond", "cut"), moments.m0)
            wholes["waves_outside"] = self._heights_m[block.cells, None] ** 2 / 16
            for name, whole in wholes.items():
                doubts[name] += float((amounts * ratio(getattr(moments, name), whole)).sum())
            doubts["unlimited"] += float((block.unlimited_cycles * of_a_cycle).sum())
        doubts |= {
            "extrapolated": float(by_member @ self._extrapolated),
            "at_the_end": float(by_member @ self._at_the_end),
        }
        return {
            "sea_states": self._by_class(by_cell),
            "headings": {str(heading): by_heading[heading].item() for heading in np.flatnonzero(by_heading)},
            "speeds": by_speed,
            "zones": np.bincount(self._zone_of_member, by_member, self._zone_count).tolist(),
            "doubts": doubts,
        }

    def _by_class(self, amounts: Floats) -> dict[str, list[float]]:
        """Each class's amount, and that times its height, its zero-upcrossing period and its peak period."""
        cells = np.flatnonzero(amounts > 1e-9 * amounts.max())
        heights, peaks, amounts = self._heights_m[cells], self._peak_periods_s[cells], amounts[cells]
        periods = (
            peaks / np.array([sea.spectrum.to_peak("tz") for sea in self._seas])[self._sea_of_cell[cells]]
        )
        if len(self._heights_m) > _TABLE_CELLS:
            cells = (1000 * np.floor(heights) + np.floor(periods)).astype(int)
        classes, members = np.unique(cells, return_inverse=True)
        sums = [np.bincount(members, amounts * each) for each in (1, heights, periods, peaks)]
        return dict(zip(map(str, classes), np.transpose(sums).tolist(), strict=True))


def _counted(blocks: list[Block]) -> Counts | None:
    each = (cycles_by_std(np.sqrt(block.moments.m0), block.cycles) for block in blocks)
    return total(each, levels=False)
