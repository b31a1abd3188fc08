"""The plan of a `fatigue` job: find the stress ranges of a life, and assess the detail under them."""

from hullsure.errors import AnalysisError
from hullsure.fatigue.ranges import RANGE_SCALE, RAYLEIGH_SHAPE, RangeMixture, Weibull
from hullsure.fatigue.remarks import NARROW_BANDED
from hullsure.jobs._common.sea.life_building import Life
from hullsure.jobs._common.sea.zones import times_of
from hullsure.jobs.fatigue.answer import DetailFigures, FatigueAnswer, RangesEntry, SeaFigures
from hullsure.jobs.fatigue.plans.assessment import AssessedDetail, assessment_plan
from hullsure.jobs.fatigue.prepare import PreparedFatigue
from hullsure.jobs.fatigue.tasks import count_cycles, trace_damage
from hullsure.jobs.long_term.plans.life import LongTermAnalysis, start_long_term
from hullsure.notes import Notes
from hullsure.planning.steps import Answer, Plan, call
from hullsure.sea.upcrossings import Counts, total


def fatigue_plan(prepared: PreparedFatigue) -> Plan[Answer[FatigueAnswer]]:
    """The probability that a detail cracks, under the job's ranges or those of its life at sea."""
    if isinstance(prepared.stresses, Life):
        return (yield from _spectral_plan(prepared, prepared.stresses))
    return (yield from _weibull_plan(prepared, prepared.stresses))


def _weibull_plan(prepared: PreparedFatigue, ranges: Weibull) -> Plan[Answer[FatigueAnswer]]:
    job, notes = prepared.job, Notes()
    assert job.ranges
    mixture: RangeMixture = {
        "shape": ranges.shape,
        "scales_mpa": [prepared.stress_factor * ranges.scale_mpa],
        "cycles": [job.ranges.cycles],
    }
    figures, _ = yield from assessment_plan(prepared, mixture, job.life_years or job.years_at_sea or 0, notes)
    largest_mpa = ranges.largest_mpa(job.ranges.cycles)
    if (allowable := figures["allowable"]) and allowable["stress_factor"]:
        allowable["largest_mpa"] = allowable["stress_factor"] * largest_mpa
    entry: RangesEntry = {"shape": ranges.shape, "scale_mpa": ranges.scale_mpa, "largest_mpa": largest_mpa}
    return _answer(figures, entry, {}, notes)


def _spectral_plan(prepared: PreparedFatigue, life: Life) -> Plan[Answer[FatigueAnswer]]:
    job = prepared.job
    long_term = yield from start_long_term(job, life)
    notes = long_term.notes.add(Notes(warnings=list(prepared.idle_warnings)))
    mixture = yield from _count_ranges(long_term, prepared.stress_factor)
    notes.assume(NARROW_BANDED)
    life_years = times_of(job, job.route).life_years if job.route else job.life_years
    if not life_years:
        notes.assume("The years of the result are years at sea, since the job has no life_years.")
    assessed = yield from assessment_plan(prepared, mixture, life_years or long_term.years_at_sea, notes)
    seas = yield from _trace_damage(prepared, long_term, assessed)
    return _answer({**assessed.figures, "per_shape": None}, None, seas, notes)


def _answer(
    figures: DetailFigures, ranges: RangesEntry | None, seas: SeaFigures, notes: Notes
) -> Answer[FatigueAnswer]:
    return Answer({**figures, "ranges": ranges, **seas, "assumptions": notes.assumptions}, notes.warnings)


def _count_ranges(long_term: LongTermAnalysis, stress_factor: float) -> Plan[RangeMixture]:
    """The stress ranges of a life at sea, as a Rayleigh distribution for each standard deviation."""
    seconds, model = long_term.seconds_a_part, long_term.model
    tasks = [call(count_cycles, seconds, model, **part) for part in long_term.parts]
    counted = yield from long_term.by_loading(tasks, (0.3, 0.6))
    cycles = total((Counts.from_plain(part) for loading in counted for part in loading if part), levels=False)
    if cycles is None:
        raise AnalysisError("the stress is zero in every sea state, heading and speed")
    occurs = cycles.counts > 0
    return {
        "shape": RAYLEIGH_SHAPE,
        "scales_mpa": (stress_factor * RANGE_SCALE * cycles.stds[occurs]).tolist(),
        "cycles": cycles.counts[occurs].tolist(),
    }


def _trace_damage(
    prepared: PreparedFatigue, long_term: LongTermAnalysis, assessed: AssessedDetail
) -> Plan[SeaFigures]:
    """Find which seas do the damage, and what it would be with no limit on their steepness."""
    tasks = [
        call(
            trace_damage,
            long_term.seconds_a_part,
            long_term.model,
            **part,
            curve=prepared.curve,
            factor=prepared.stress_factor,
            log_whole=assessed.log_untreated_damage,
        )
        for part in long_term.parts
    ]
    traced = yield from long_term.by_loading(tasks, (0.7, 1))
    seas: SeaFigures = {"sailing": long_term.sailing, "fits": long_term.fits()}
    parts = [part for loading in traced for part in loading]
    if any(part["sea_states"] for part in parts):
        seas["contributions"] = long_term.contributions(traced, "the damage")
        growth = sum(part["doubts"]["unlimited"] for part in parts) / sum(
            sum(part["zones"]) for part in parts
        )
        damage = assessed.figures["damage"]
        seas["damage_without_steepness_limit"] = long_term.without_steepness_limit(
            what="the damage", held=damage, unlimited=growth * damage
        )
    return seas
