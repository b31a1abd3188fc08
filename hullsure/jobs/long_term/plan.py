"""The plan of a `long_term` job: count the upcrossings, find the extremes, and trace where they come from."""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from hullsure.jobs._common.sea.rao import Ship
from hullsure.jobs._common.sea.seaway import remark_on_size
from hullsure.jobs.long_term.plans.life import Lived, live
from hullsure.jobs.long_term.prepare import PreparedLongTerm
from hullsure.jobs.long_term.schema import LongTermJob
from hullsure.jobs.long_term.tasks import add_still_water, count_upcrossings, describe_waves, trace_level
from hullsure.notes import Note, Notes
from hullsure.planning.steps import Answer, Plan, Round, Task
from hullsure.sea import rule_moments as rules
from hullsure.sea.extremes import SENSES
from hullsure.sea.upcrossings import Counts, total

# The code of what is assumed only for the rules' moments, which are shown for comparison.
OF_RULE_MOMENTS = "rule_moments"


def long_term_plan(prepared: PreparedLongTerm) -> Plan[Answer]:
    job = prepared.job
    lived = yield from live(job, prepared.life)
    counted = yield from lived.each_part(count_upcrossings, (0.3, 0.6))
    parts = [part for loading in counted for part in loading]
    senses = list(SENSES) * any(each.nonlinearity for each in lived.life.conditions.values())
    arguments = {
        "curves": {name: _curve(parts, name) for name in ("linear", *senses)},
        "unlimited": _curve(parts, "unlimited"),
        "years": lived.years_at_sea,
        "cycles": sum(part["cycles"] for part in parts),
        "periods": job.return_periods_years,
        "per_cycle": job.probabilities_per_cycle,
        "levels": job.levels,
    }
    waves, *totals = yield Round(
        [Task(describe_waves, arguments, 0.005), *_pulses(job, lived, counted)], (0.6, 0.65)
    )
    traced = yield from lived.each_part(trace_level, (0.65, 1), level=waves["linear"]["most_probable"])
    extremes = {"extreme": waves["linear"], **{sense: waves[sense] for sense in senses}}
    extremes |= {f"total_{sense}": found for sense, found in zip(SENSES, totals, strict=False)}
    notes = lived.notes.add(Notes(warnings=list(prepared.idle_warnings)))
    result = {
        "most_probable_extreme": waves["linear"]["most_probable"],
        "extreme_without_steepness_limit": lived.without_steepness_limit(
            what="the most probable extreme",
            held=waves["linear"]["most_probable"],
            unlimited=waves["unlimited"],
            unit=lived.life.unit,
        ),
        "unit": lived.life.unit,
        "years_at_sea": lived.years_at_sea,
        "cycles": arguments["cycles"],
        "condition_count": sum(part["conditions"] for part in parts),
        **extremes,
        "exceedance": waves["exceedance"],
        "contributions": lived.contributions(traced, "the extreme"),
        "rule_moments": list(_rule_moments(job.ship, notes)) if job.ship else [],
        "sailing": lived.sailing,
        "fits": lived.fits(),
    }
    notes.assume("Peaks are independent, though they come in storms, which errs on the high side.")
    _remark(lived, extremes, result)
    for condition in lived.life.conditions.values():
        if still_water := condition.still_water:
            size = max(abs(still_water.mean), still_water.std)
            remark_on_size("still_water", size, result["most_probable_extreme"], lived.life.unit, notes)
    return Answer(result | {"assumptions": notes.assumptions}, notes.warnings)


def _curve(parts: Iterable[dict[str, Any]], name: str) -> list[Any] | None:
    curves = (part["curves"][name] for part in parts)
    whole = total((Counts.from_plain(curve) for curve in curves if curve), levels=True)
    return whole and whole.plain()


def _pulses(job: LongTermJob, lived: Lived, counted: list[list[Any]]) -> Iterator[Task]:
    if not job.voyages:
        return
    voyages = lived.years_at_sea * 365.25 / job.voyages.days
    for sense, sign in SENSES.items():
        conditions = [
            (_curve(parts, sense), voyages * each.share, -sign * each.still_water.mean, each.still_water.std)
            for each, parts in zip(lived.life.conditions.values(), counted, strict=True)
            if each.still_water
        ]
        yield Task(
            add_still_water, {"conditions": conditions, "rule": job.voyages.rule}, 0.01 * len(conditions)
        )


def _rule_moments(ship: Ship, notes: Notes) -> Iterator[dict[str, Any]]:
    sizes, block = {"length_m": ship.length_m, "breadth_m": ship.breadth_m}, ship.block_coefficient
    found = {"IACS UR S11": rules.ur_s11(**sizes, block=block)}
    if ship.waterplane_coefficient:
        if ship.bow_flare is None:
            notes.assume(Note("For UR S11A, the bow has no flare.", OF_RULE_MOMENTS))
        found["IACS UR S11A"] = rules.ur_s11a(
            **sizes,
            draught_m=ship.draught_m,
            block=block,
            waterplane=ship.waterplane_coefficient,
            bow_flare=ship.bow_flare or 0,
        )
    found["ABS, as in SSC-398"] = rules.abs_of_ssc_398(**sizes, block=block)
    found["Sikora, fine bow"] = rules.sikora(**sizes, whipping=False)
    found["Sikora, with whipping"] = rules.sikora(**sizes, whipping=True)
    for rule, moments in found.items():
        if moments:
            yield {"rule": rule, "hog_knm": moments[0], "sag_knm": moments[1]}
        else:
            left_out = f"{rule} is left out, since it does not cover a length of {ship.length_m:g} m."
            notes.assume(Note(left_out, OF_RULE_MOMENTS))


def _remark(lived: Lived, extremes: dict[str, Any], result: dict[str, Any]) -> None:
    for name, extreme in extremes.items():
        if extreme["distribution_error"] > 0.03:
            lived.notes.warn(
                f"The Gumbel law of `{name}` is up to {extreme['distribution_error']:.0%} off; `exceedance` "
                "has the exact curve."
            )
    leading = np.array([row["wave_height_m"] for row in result["contributions"]["sea_states"][:5]])
    for law in (each.nonlinearity for each in lived.life.conditions.values() if each.nonlinearity):
        if law.beyond_the_data(leading).any():
            lived.notes.warn(
                "In the seas behind the extreme, skewness or kurtosis is beyond SSC-398's data: 0.49 and 3 "
                "to 3.45."
            )
        if any((law.transform(leading, sense).turning_point() < 6).any() for sense in SENSES):
            lived.notes.warn(
                "The non-linear transform turns back below six deviations, and is held there; the kurtosis "
                "is too low for the skewness."
            )
