"""The plan of a `long_term` job: count the upcrossings, find the extremes, and trace where they come from."""

from collections.abc import Iterable, Iterator, Sequence
from typing import cast

import numpy as np

from hullsure.jobs._common.sea.life_building import Life
from hullsure.jobs._common.sea.seaway import remark_on_size
from hullsure.jobs.long_term.answer import Extremes, LongTermAnswer, SeaStateEntry
from hullsure.jobs.long_term.plans.life import LongTermAnalysis, start_long_term
from hullsure.jobs.long_term.plans.rule_moments import rule_moments_of
from hullsure.jobs.long_term.prepare import PreparedLongTerm
from hullsure.jobs.long_term.schema import LongTermJob, Voyages
from hullsure.jobs.long_term.tasks import (
    PlainVoyages,
    WaveLoads,
    add_still_water,
    count_upcrossings,
    describe_waves,
    trace_level,
)
from hullsure.notes import Notes
from hullsure.planning.steps import Answer, Plan, Round, Task, call
from hullsure.sea.extremes import SENSES
from hullsure.sea.lifetime import ExtremeStatistics
from hullsure.sea.operational_profile import UpcrossingSums
from hullsure.sea.upcrossings import Counts, PlainCounts, total

_NOTABLE_GUMBEL_ERROR = 0.03
# The non-linear transform is checked in this many of the sea states that give most of the extreme.
_LEADING_SEA_STATES = 5


def long_term_plan(prepared: PreparedLongTerm) -> Plan[Answer[LongTermAnswer]]:
    """Find the greatest wave load in the life, and the seas that it comes from."""
    job, life = prepared.job, prepared.life
    long_term = yield from start_long_term(job, life)
    seconds, model = long_term.seconds_a_part, long_term.model
    counted = yield from long_term.by_loading(
        [call(count_upcrossings, seconds, model, **part) for part in long_term.parts], (0.3, 0.6)
    )
    parts = [part for loading in counted for part in loading]
    cycles = sum(part["cycles"] for part in parts)
    waves, extremes = yield from _find_extremes(job, long_term, counted, cycles)
    most_probable = extremes["extreme"]["most_probable"]
    traced = yield from long_term.by_loading(
        [call(trace_level, seconds, model, **part, level=most_probable) for part in long_term.parts],
        (0.65, 1),
    )

    notes = long_term.notes.add(Notes(warnings=list(prepared.idle_warnings)))
    unlimited = long_term.without_steepness_limit(
        what="the most probable extreme", held=most_probable, unlimited=waves["unlimited"], unit=life.unit
    )
    contributions = long_term.contributions(traced, "the extreme")
    rule_moments = rule_moments_of(job.ship, notes) if job.ship else []
    fits = long_term.fits()
    notes.assume("Peaks are independent, though they come in storms, which errs on the high side.")
    _remark_on_gumbel_fits(extremes, notes)
    _remark_on_nonlinearity(life, contributions["sea_states"], notes)
    _remark_on_still_water(life, most_probable, notes)
    result: LongTermAnswer = {
        "most_probable_extreme": most_probable,
        "extreme_without_steepness_limit": unlimited,
        "unit": life.unit,
        "years_at_sea": long_term.years_at_sea,
        "cycles": cycles,
        "condition_count": sum(part["conditions"] for part in parts),
        **extremes,
        "exceedance": waves["exceedance"],
        "contributions": contributions,
        "rule_moments": rule_moments,
        "sailing": long_term.sailing,
        "fits": fits,
        "assumptions": notes.assumptions,
    }
    return Answer(result, notes.warnings)


def _find_extremes(
    job: LongTermJob, long_term: LongTermAnalysis, counted: list[list[UpcrossingSums]], cycles: float
) -> Plan[tuple[WaveLoads, Extremes]]:
    """The extremes of the waves alone and with still water, from the upcrossings by loading condition."""
    parts = [part for loading in counted for part in loading]
    is_nonlinear = any(condition.nonlinearity for condition in long_term.life.conditions.values())
    names = ["linear", *SENSES] if is_nonlinear else ["linear"]
    waves_task = call(
        describe_waves,
        0.005,
        curves={name: _added_curve(parts, name) for name in names},
        unlimited=_added_curve(parts, "unlimited"),
        years=long_term.years_at_sea,
        cycles=cycles,
        periods=job.return_periods_years,
        per_cycle=job.probabilities_per_cycle,
        levels=job.levels,
    )
    still_water_tasks = _still_water_tasks(job.voyages, long_term, counted) if job.voyages else ()
    waves: WaveLoads
    totals: list[ExtremeStatistics]
    waves, *totals = yield Round([waves_task, *still_water_tasks], (0.6, 0.65))

    extremes: Extremes = {"extreme": waves["linear"]}
    if is_nonlinear:
        extremes["hog"], extremes["sag"] = waves["hog"], waves["sag"]
    if totals:
        extremes["total_hog"], extremes["total_sag"] = totals
    return waves, extremes


def _added_curve(parts: Iterable[UpcrossingSums], name: str) -> PlainCounts | None:
    """The sum of the parts' upcrossing curves of this name, or None if nothing responds."""
    curves = (part["curves"][name] for part in parts)
    added = total((Counts.from_plain(curve) for curve in curves if curve), levels=True)
    return added.plain() if added else None


def _still_water_tasks(
    voyages: Voyages, long_term: LongTermAnalysis, counted: list[list[UpcrossingSums]]
) -> Iterator[Task[ExtremeStatistics]]:
    """The tasks that add the still-water load to the waves': first in hogging, and then in sagging."""
    voyage_count = long_term.years_at_sea * 365.25 / voyages.days
    for sense, sign in SENSES.items():
        conditions: list[PlainVoyages] = [
            # The sign is positive in sagging, and a still-water load in hogging.
            (_added_curve(parts, sense), voyage_count * condition.share, -sign * load.mean, load.std)
            for condition, parts in zip(long_term.life.conditions.values(), counted, strict=True)
            if (load := condition.still_water)
        ]
        yield call(add_still_water, 0.01 * len(conditions), conditions=conditions, rule=voyages.rule)


def _remark_on_gumbel_fits(extremes: Extremes, notes: Notes) -> None:
    for name, extreme in cast(dict[str, ExtremeStatistics], extremes).items():
        if extreme["distribution_error"] > _NOTABLE_GUMBEL_ERROR:
            notes.warn(
                f"The Gumbel law of `{name}` is up to {extreme['distribution_error']:.0%} off; `exceedance` "
                "has the exact curve."
            )


def _remark_on_nonlinearity(life: Life, sea_states: Sequence[SeaStateEntry], notes: Notes) -> None:
    """Warn if the non-linear transform is out of its range in the seas that give most of the extreme."""
    heights_m = np.array([sea["wave_height_m"] for sea in sea_states[:_LEADING_SEA_STATES]])
    for condition in life.conditions.values():
        if not (nonlinearity := condition.nonlinearity):
            continue
        if nonlinearity.beyond_the_data(heights_m).any():
            notes.warn(
                "In the seas behind the extreme, skewness or kurtosis is beyond SSC-398's data: 0.49 and 3 "
                "to 3.45."
            )
        if any((nonlinearity.transform(heights_m, sense).turning_point() < 6).any() for sense in SENSES):
            notes.warn(
                "The non-linear transform turns back below six deviations, and is held there; the kurtosis "
                "is too low for the skewness."
            )


def _remark_on_still_water(life: Life, wave_load: float, notes: Notes) -> None:
    """Warn of a still-water load that seems to be in another unit than the wave load."""
    for condition in life.conditions.values():
        if still_water := condition.still_water:
            size = max(abs(still_water.mean), still_water.std)
            remark_on_size("still_water", size, wave_load, life.unit, notes)
