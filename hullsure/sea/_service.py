"""A ship's life as stationary conditions: zone × sea state × heading × speed × loading condition."""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np

from hullsure._arrays import Floats, Indices
from hullsure.sea._climates import Observed, SeaStates, climate_from_plain
from hullsure.sea._extremes import SENSES, Nonlinearity
from hullsure.sea._moments import Moments, Response, Sea, ratio
from hullsure.sea._sources import Source
from hullsure.sea._upcrossings import Counts, cycles_by_std, total, upcrossings
from hullsure.sea._waves import YEAR, heading_of

# Sea states this alike in height share one non-linear transform.
_GROUP_M = 0.25
# More sea states than a table has are ranked in classes of 1 m and 1 s.
_TABLE_CELLS = 1000


class Block(NamedTuple):
    """The conditions at one speed, with a row for each sea state and a column for each heading."""

    speed_m_s: float
    cells: Indices
    headings: Floats
    moments: Moments
    cycles: Floats


class Service:
    """Zones that have the same sea states share them, so the work hardly grows with the route."""

    def __init__(self, data: dict[str, Any]) -> None:
        self._sea, self._loadings = Sea.from_plain(data["sea"]), data["loadings"]
        self._bearings, self._shares = np.array(data["headings"]).T
        self._by_course = data["by_course"]
        self._responses: dict[tuple[int, float], Response] = {}
        zones = [self._zone(climate, years) for climate, years in data["climates"]]
        rows = np.concatenate(zones)
        self._zone_of_row = np.repeat(np.arange(len(zones)), [len(zone) for zone in zones])
        cells, self._cell_of_row = (
            np.unique(rows[:, :3], axis=0, return_inverse=True)
            if len(zones) > 1
            else (rows, np.arange(len(rows)))
        )
        self._heights_m, self._peak_periods_s, self._waves_from = cells.T[:3].copy()
        self._row_seconds, self._extrapolated, self._at_the_end = rows.T[3:]
        self._seconds = np.bincount(self._cell_of_row, self._row_seconds).astype(float)

    def _zone(self, data: dict[str, Any], years: float) -> Floats:
        climate = climate_from_plain(data)
        states: SeaStates = climate.sea_states()
        heights = states.heights_m
        ends = isinstance(climate, Observed) and not climate.fitted_tail
        rows = np.column_stack(
            [
                heights,
                states.periods_s * self._sea.spectrum.to_peak(states.period),
                states.waves_from if self._by_course and states.waves_from is not None else 0 * heights,
                states.shares,
                heights > climate.observed_to_m,
                ends & (heights > 0.95 * heights.max()),
            ]
        )
        rows = rows[np.isfinite(rows[:, 2])]
        rows[:, 3] *= years * YEAR / rows[:, 3].sum()
        return np.asarray(rows)

    def blocks(self, loading: int, part: int, parts: int) -> Iterator[Block]:
        given, some = self._loadings[loading], np.arange(part, len(self._seconds), parts)
        for speed_m_s, shares in self._speeds(given, self._heights_m[some]).items():
            if not len(cells := some[shares > 0]):
                continue
            if (loading, speed_m_s) not in self._responses:
                function = Source.from_plain(given["source"]).at(speed_m_s, self._sea.depth_m)
                self._responses[loading, speed_m_s] = Response(function, self._sea, speed_m_s)
            headings = self._bearings[None]
            if self._by_course:
                headings = heading_of(course=headings, waves_from=self._waves_from[cells, None])
            moments = self._responses[loading, speed_m_s].moments(
                self._heights_m[cells, None], self._peak_periods_s[cells, None], headings
            )
            seconds = given["share"] * (self._seconds[cells] * shares[shares > 0])[:, None] * self._shares
            yield Block(speed_m_s, cells, headings, moments, seconds * moments.upcrossings_per_s)

    def _speeds(self, loading: dict[str, Any], heights_m: Floats) -> dict[float, Floats]:
        """The share of the time at each speed. The highest threshold that a sea state passes rules it."""
        steps = loading["reductions"]
        ruling = np.searchsorted([above_m for above_m, _, _ in steps], heights_m) - 1
        shares = {loading["speed_m_s"]: np.ones(len(heights_m))}
        for number, (_, speed_m_s, share) in enumerate(steps):
            moved = share * (ruling == number)
            shares[loading["speed_m_s"]] = shares[loading["speed_m_s"]] - moved
            shares[speed_m_s] = shares.get(speed_m_s, 0) + moved
        return shares

    def cycles(self, loading: int, part: int, parts: int) -> Counts | None:
        """By standard deviation."""
        return _counted(list(self.blocks(loading, part, parts)))

    def upcrossings(self, loading: int, part: int, parts: int) -> dict[str, Any]:
        blocks = list(self.blocks(loading, part, parts))
        cycles = _counted(blocks)
        curves = dict.fromkeys(("linear", *SENSES), cycles and upcrossings(cycles))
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
        by_cell, by_heading, by_speed = np.zeros(len(self._seconds)), np.zeros(360), {}
        doubts = dict.fromkeys(("spiked", "beyond", "cut", "waves_outside"), 0.0)
        for speed_m_s, cells, headings, moments, cycles in self.blocks(loading, part, parts):
            amounts = cycles * per_cycle(np.sqrt(moments.m0))
            by_cell[cells] += amounts.sum(axis=1)
            whole = np.rint(headings / 15) * 15 if self._by_course else np.rint(headings)
            by_heading += np.bincount(
                np.broadcast_to(whole.astype(int) % 360, amounts.shape).ravel(), amounts.ravel(), 360
            )
            by_speed[repr(speed_m_s)] = float(amounts.sum())
            wholes = moments.m0, moments.m0, moments.m0, self._heights_m[cells, None] ** 2 / 16
            for name, of in zip(doubts, wholes, strict=True):
                doubts[name] += float((amounts * ratio(getattr(moments, name), of)).sum())
        by_row = ratio(by_cell, self._seconds)[self._cell_of_row] * self._row_seconds
        doubts |= {
            "extrapolated": float(by_row @ self._extrapolated),
            "at_the_end": float(by_row @ self._at_the_end),
        }
        return {
            "sea_states": self._by_class(by_cell),
            "headings": {str(heading): by_heading[heading].item() for heading in np.flatnonzero(by_heading)},
            "speeds": by_speed,
            "zones": np.bincount(self._zone_of_row, by_row).tolist(),
            "doubts": doubts,
        }

    def _by_class(self, amounts: Floats) -> dict[str, list[float]]:
        """Each class's amount, and that times its height and its peak period."""
        cells = np.flatnonzero(amounts > 1e-9 * amounts.max())
        heights, periods, amounts = self._heights_m[cells], self._peak_periods_s[cells], amounts[cells]
        if len(self._seconds) > _TABLE_CELLS:
            cells = (1000 * np.floor(heights) + np.floor(periods / self._sea.spectrum.to_peak("tz"))).astype(
                int
            )
        classes, members = np.unique(cells, return_inverse=True)
        sums = [np.bincount(members, amounts * each) for each in (1, heights, periods)]
        return dict(zip(map(str, classes), np.transpose(sums).tolist(), strict=True))


def _counted(blocks: list[Block]) -> Counts | None:
    each = (cycles_by_std(np.sqrt(block.moments.m0), block.cycles) for block in blocks)
    return total(each, levels=False)
