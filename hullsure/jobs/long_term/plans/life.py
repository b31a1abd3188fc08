"""For `long_term` and spectral `fatigue`: cutting a life into parts, and tracing its result."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import TypedDict, TypeVar

from hullsure.jobs._common.sea.life import LifeKeys
from hullsure.jobs._common.sea.life_building import Life, TimeInZone
from hullsure.jobs._common.sea.steepness import remark_on_steepness, remark_on_unused_limit
from hullsure.jobs._common.sea.zones import own_climates
from hullsure.jobs.long_term.answer import ContributionsEntry
from hullsure.jobs.long_term.plans.jensen import remark_on_jensens_limits
from hullsure.jobs.route.answer import Fits, SailingEntry
from hullsure.jobs.route.plans.fits import fits_of
from hullsure.jobs.route.plans.sailing import sail
from hullsure.notes import Notes
from hullsure.planning.steps import Model, Plan, Task, replies
from hullsure.sea.climates import ClimateStatistics, Observed
from hullsure.sea.contributions import ContributionSums, Shares
from hullsure.sea.moments import COARSE, Sea
from hullsure.sea.safeguards import spike_text
from hullsure.sea.waves import KNOT

_CONDITIONS_A_TASK = 400_000
_SEA_STATES_LISTED = 20

Reply = TypeVar("Reply")


class PartOfLife(TypedDict):
    """The arguments that give a task its part of an `OperationalProfile`."""

    loading: int
    part: int
    parts: int


@dataclass(frozen=True, kw_only=True)
class LongTermAnalysis:
    """A life whose route has been sailed, cut into parts that are each worth a task."""

    life: Life
    # By zone, or under the one name "the climate".
    climates: dict[str, ClimateStatistics]
    has_route: bool
    sailing: SailingEntry | None
    # That of the first zone. All have the same depth, and are long-crested if any is.
    sea: Sea
    years_at_sea: float
    # The operational profile, which the tasks share.
    model: Model
    parts_a_loading: int
    seconds_a_part: float
    # The methods below add their remarks to these.
    notes: Notes

    @property
    def parts(self) -> list[PartOfLife]:
        """All the parts, one loading condition after another."""
        return [
            {"loading": loading, "part": part, "parts": self.parts_a_loading}
            for loading in range(len(self.life.conditions))
            for part in range(self.parts_a_loading)
        ]

    def by_loading(self, tasks: list[Task[Reply]], span: tuple[float, float]) -> Plan[list[list[Reply]]]:
        """Run a task for each of the `parts`, and group the replies by loading condition."""
        results, size = (yield from replies(tasks, span)), self.parts_a_loading
        return [results[start : start + size] for start in range(0, len(results), size)]

    def fits(self) -> Fits:
        """The distributions that give observed climates their tails, with a warning of each poor fit."""
        with_tails = {
            name: climate
            for name, climate in self.climates.items()
            if isinstance(climate, Observed) and climate.fitted_tail
        }
        return fits_of(with_tails, self.notes)

    def without_steepness_limit(
        self, *, what: str, held: float, unlimited: float, unit: str = ""
    ) -> float | None:
        """Remark on an answer that is `held` with the limit on steepness, and `unlimited` without it.

        Returns `unlimited`, or None if no sea is modelled and so the limit does not apply.
        """
        if not _any_is_modelled(self.climates):
            return None
        remark_on_steepness(
            self.life.steepness_limit, self.notes, what=what, held=held, unlimited=unlimited, unit=unit
        )
        return unlimited

    def contributions(self, traced: Sequence[Sequence[ContributionSums]], what: str) -> ContributionsEntry:
        """Add up what was traced in each loading condition, and warn if it comes from doubtful seas.

        `what` names the thing that was traced, such as "the extreme".
        """
        shares = Shares([part for loading in traced for part in loading])
        for text in self._warnings(shares, what):
            self.notes.warn(text)
        remark_on_jensens_limits(self.life, self.sea, list(map(Shares, traced)), what, self.notes)
        return {
            "sea_states": [
                {
                    "wave_height_m": round(sea.wave_height_m, 6),
                    "tz_s": round(sea.tz_s, 6),
                    "tp_s": round(sea.tp_s, 6),
                    "share": sea.share,
                }
                for sea in shares.by_sea_state()[:_SEA_STATES_LISTED]
            ],
            "headings": [
                {"heading_deg": heading, "share": share} for heading, share in shares.by_heading_deg().items()
            ],
            "speeds": [
                {"speed_knots": round(speed_m_s / KNOT, 9), "share": share}
                for speed_m_s, share in shares.by_speed_m_s().items()
            ],
            "zones": dict(zip(self.climates, shares.by_zone(), strict=True)) if self.has_route else {},
            "conditions": {
                name: shares.of_parts(parts)
                for name, parts in zip(self.life.conditions, traced, strict=True)
                if name
            },
            "extrapolated": shares.weighted("extrapolated"),
            "energy_outside": shares.weighted("waves_outside"),
            "spike_share": shares.weighted("spiked"),
            "interpolation_loss": shares.weighted("cut"),
        }

    def _warnings(self, shares: Shares, what: str) -> Iterator[str]:
        for condition in self.life.conditions.values():
            if spike := spike_text(condition.source, self.sea.depth_m):
                spiked = shares.weighted("spiked")
                yield f"{spike} Spikes give {spiked:.2%} of the variance in the seas behind {what}."
        waves_outside, beyond = shares.weighted("waves_outside"), shares.weighted("beyond")
        if waves_outside > 0.1 or beyond > 0.02:
            yield (
                f"In the seas behind {what}, {waves_outside:.1%} of the wave energy lies outside "
                "the transfer function's frequencies, and counts for nothing. At its end values, the "
                f"variance would be {beyond:.1%} higher."
            )
        if (cut := shares.weighted("cut")) > COARSE:
            yield (
                "The transfer function's grid is coarse: with `interpolation: square`, the variance in the "
                f"seas behind {what} is {cut:.0%} higher."
            )
        if shares.weighted("extrapolated") > 0.25:
            yield (
                f"Much of {what} comes from seas higher than any observed, where the climate is extrapolated."
            )
        if (at_the_end := shares.weighted("at_the_end")) > 0.25:
            yield (
                f"{at_the_end:.0%} of {what} comes from the highest seas of the climate, which has none "
                "beyond them. The result is probably too low; `tail: weibull` in the climate extends it."
            )


def start_long_term(job: LifeKeys, life: Life) -> Plan[LongTermAnalysis]:
    """Sail the job's route, if it has one, and build the operational profile of its life."""
    notes, sailing, waters = Notes().add(life.notes), None, life.waters
    if job.route:
        routes, ways = {"the route": job.route}, {"the route": waters.ways}
        [sailed] = (yield from sail(job, waters.zones, routes, ways, job.speed_knots, notes)).values()
        sailing, climate_keys = sailed.sailing, own_climates(job)
        zones = {
            name: TimeInZone(
                waters.zones.climate_in(name), life.sea_in(job, climate_keys.get(name), notes), years_by_speed
            )
            for name, years_by_speed in sailed.years_by_speed.items()
        }
    else:
        assert waters.climate
        assert job.years_at_sea
        sea = life.sea_in(job, job.climate, notes)
        zones = {"the climate": TimeInZone(waters.climate.statistics, sea, {None: job.years_at_sea})}

    climates = {name: zone.climate for name, zone in zones.items()}
    if not _any_is_modelled(climates):
        remark_on_unused_limit(job.steepness_limit, notes)
    condition_count = life.conditions_a_loading(list(climates.values()))
    parts_a_loading = math.ceil(condition_count / _CONDITIONS_A_TASK)
    return LongTermAnalysis(
        life=life,
        climates=climates,
        has_route=bool(job.route),
        sailing=sailing,
        sea=next(iter(zones.values())).sea,
        years_at_sea=math.fsum(years for zone in zones.values() for years in zone.years_by_speed.values()),
        model=Model.of(life.plain_profile(list(zones.values()))),
        parts_a_loading=parts_a_loading,
        seconds_a_part=0.02 + 4e-7 * condition_count / parts_a_loading,
        notes=notes,
    )


def _any_is_modelled(climates: Mapping[str, ClimateStatistics]) -> bool:
    return any(climate.modelled for climate in climates.values())
