"""For `long_term` and spectral `fatigue`: cutting a life into parts, and tracing its result."""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from hullsure.jobs._common.sea.life import LifeKeys
from hullsure.jobs._common.sea.life_building import (
    Life,
    Stay,
)
from hullsure.jobs._common.sea.steepness import remark_on_steepness, remark_on_unused_limit
from hullsure.jobs._common.sea.zones import own_climates
from hullsure.jobs.route.plans.sailing import fits_of, sail
from hullsure.notes import Notes
from hullsure.planning.steps import Model, Plan, Round, Task
from hullsure.planning.task import TaskFunction
from hullsure.sea.climates import Climate, Observed
from hullsure.sea.moments import COARSE
from hullsure.sea.safeguards import spike_text
from hullsure.sea.waves import KNOT

_CONDITIONS_A_TASK = 400_000
_SEA_STATES_LISTED = 20


@dataclass(frozen=True)
class Lived:
    life: Life
    climates: dict[str, Climate]
    depth_m: float
    years_at_sea: float
    sailing: dict[str, Any] | None
    by_zone: bool
    model: Model
    parts: int
    notes: Notes

    def each_part(
        self, function: TaskFunction, span: tuple[float, float], **arguments: Any
    ) -> Plan[list[list[Any]]]:
        """The results, by loading condition."""
        seconds = 0.02 + 4e-7 * self.life.size(list(self.climates.values())) / self.parts
        tasks = [
            Task(
                function,
                {"loading": loading, "part": part, "parts": self.parts, **arguments},
                seconds,
                self.model,
            )
            for loading in range(len(self.life.conditions))
            for part in range(self.parts)
        ]
        results = yield Round(tasks, span)
        return [results[start : start + self.parts] for start in range(0, len(results), self.parts)]

    def fits(self) -> dict[str, Any]:
        fitted = (
            (name, each)
            for name, each in self.climates.items()
            if isinstance(each, Observed) and each.fitted_tail
        )
        return fits_of(fitted, self.notes)

    def without_steepness_limit(
        self, *, what: str, held: float, unlimited: float, unit: str = ""
    ) -> float | None:
        """Remark on what the limit does to an answer. That without it is None if no sea is modelled."""
        if not any(climate.modelled for climate in self.climates.values()):
            return None
        remark_on_steepness(
            self.life.steepness_limit, self.notes, what=what, held=held, unlimited=unlimited, unit=unit
        )
        return unlimited

    def contributions(self, traced: list[list[Any]], what: str) -> dict[str, Any]:
        """`what` is the thing that they are shares of."""
        parts = [part for loading in traced for part in loading]
        zones = np.sum([part["zones"] for part in parts], axis=0)
        whole = float(zones.sum()) or math.inf
        headings, speeds, doubts = (
            {key: amount / whole for key, amount in _added(part[name] for part in parts).items()}
            for name in ("headings", "speeds", "doubts")
        )
        classes = _added({key: np.array(sums) for key, sums in part["sea_states"].items()} for part in parts)
        for text in self._warnings(doubts, what):
            self.notes.warn(text)
        return {
            "sea_states": [
                {
                    "wave_height_m": round(height / amount, 6),
                    "tz_s": round(period / amount, 6),
                    "tp_s": round(peak_period / amount, 6),
                    "share": amount / whole,
                }
                for amount, height, period, peak_period in sorted(
                    (sums.tolist() for sums in classes.values()), reverse=True
                )[:_SEA_STATES_LISTED]
            ],
            "headings": [
                {"heading_deg": int(key), "share": headings[key]} for key in sorted(headings, key=int)
            ],
            "speeds": [
                {"speed_knots": round(float(key) / KNOT, 9), "share": speeds[key]}
                for key in sorted(speeds, key=float)
            ],
            "zones": dict(zip(self.climates, (zones / whole).tolist(), strict=True)) if self.by_zone else {},
            "conditions": {
                name: sum(sum(part["zones"]) for part in loading) / whole
                for name, loading in zip(self.life.conditions, traced, strict=True)
                if name
            },
            "extrapolated": doubts["extrapolated"],
            "energy_outside": doubts["waves_outside"],
            "spike_share": doubts["spiked"],
            "interpolation_loss": doubts["cut"],
        }

    def _warnings(self, doubts: dict[str, float], what: str) -> Iterator[str]:
        for condition in self.life.conditions.values():
            if spike := spike_text(condition.source, self.depth_m):
                yield f"{spike} Spikes give {doubts['spiked']:.2%} of the variance in the seas behind {what}."
        if doubts["waves_outside"] > 0.1 or doubts["beyond"] > 0.02:
            yield (
                f"In the seas behind {what}, {doubts['waves_outside']:.1%} of the wave energy lies outside "
                "the transfer function's frequencies, and counts for nothing. At its end values, the "
                f"variance would be {doubts['beyond']:.1%} higher."
            )
        if doubts["cut"] > COARSE:
            yield (
                "The transfer function's grid is coarse: with `interpolation: square`, the variance in the "
                f"seas behind {what} is {doubts['cut']:.0%} higher."
            )
        if doubts["extrapolated"] > 0.25:
            yield (
                f"Much of {what} comes from seas higher than any observed, where the climate is extrapolated."
            )
        if doubts["at_the_end"] > 0.25:
            yield (
                f"{doubts['at_the_end']:.0%} of {what} comes from the highest seas of the climate, which "
                "has none beyond them. "
                "The result is probably too low; `tail: weibull` in the climate extends it."
            )


def _added(parts: Iterator[dict[str, Any]]) -> dict[str, Any]:
    sums: Counter[str] = Counter()
    for part in parts:
        for key, amount in part.items():
            sums[key] += amount
    return dict(sums)


def live(job: LifeKeys, life: Life) -> Plan[Lived]:
    notes, sailing, waters = Notes().add(life.notes), None, life.waters
    if job.route:
        routes, ways = {"the route": job.route}, {"the route": waters.ways}
        [sailed] = (yield from sail(job, waters.zones, routes, ways, job.speed_knots, notes)).values()
        sailing, named = sailed.record, own_climates(job)
        stays = {
            zone: Stay(waters.zones.climate_in(zone), life.sea_in(job, named.get(zone), notes), years)
            for zone, years in sailed.years_by_speed.items()
        }
    else:
        assert waters.climate
        assert job.years_at_sea
        sea = life.sea_in(job, job.climate, notes)
        stays = {"the climate": Stay(waters.climate.statistics, sea, {None: job.years_at_sea})}
    climates = {zone: stay.climate for zone, stay in stays.items()}
    if not any(climate.modelled for climate in climates.values()):
        remark_on_unused_limit(job.steepness_limit, notes)
    return Lived(
        life=life,
        climates=climates,
        depth_m=next(iter(stays.values())).sea.depth_m,
        years_at_sea=math.fsum(years for stay in stays.values() for years in stay.years_by_speed.values()),
        sailing=sailing,
        by_zone=bool(job.route),
        model=Model.of(life.model(list(stays.values()))),
        parts=math.ceil(life.size(list(climates.values())) / _CONDITIONS_A_TASK),
        notes=notes,
    )
