"""What a `sea_state` job leaves out, and how much that is. Most figures come from a variant of its study."""

from dataclasses import replace

from hullsure.jobs._common.results import amount_text
from hullsure.jobs._common.sea.seaway import remark_on_size
from hullsure.jobs._common.sea.steepness import remark_on_steepness
from hullsure.jobs.sea_state.plans.surveys import Survey, Surveys, survey_plan
from hullsure.jobs.sea_state.prepare import PreparedSeaState
from hullsure.jobs.sea_state.response import Response
from hullsure.jobs.sea_state.schema import SeaStateJob, responses_of
from hullsure.notes import Notes
from hullsure.planning.steps import Model, Plan
from hullsure.sea.short_term_model import ShortTermModel, condition_count
from hullsure.sea.sources import Source
from hullsure.sea.steepness import DEFAULT_LIMIT

# Waves of 2.5 rad/s are 10 m long. Shorter ones do not lift a section of a hull clear of the water.
_SHORTEST_SLAMMING_RAD_S = 2.5
# Omissions are warned of if they raise a slam rate, or an acceleration, by more than these factors.
_NOTABLE_SLAMS, _NOTABLE_ACCELERATION = 1.1, 1.02
# Fewer slams an hour than this are one in several years of the same storm.
_NEGLIGIBLE_SLAMS = 1e-5


def remark_on_omissions(prepared: PreparedSeaState, surveys: Surveys, notes: Notes) -> Plan[None]:
    """Add to `notes` what each simplification of the job does to its extremes."""
    job = prepared.job
    yield from _remark_on_steepness_limit(prepared, surveys, notes)
    for name, response in responses_of(job).items():
        survey, unit = surveys[name], prepared.study.sources[name].unit
        if name in prepared.with_gravity:
            yield from _remark_on_gravity(prepared, name, survey, notes)
        if response.slamming and response.relative_motion:
            yield from _remark_on_short_waves(prepared, name, survey, notes)
        _remark_on_added_loads(response, survey.design, unit, notes)
        if response.whipping and job.combine and name in job.combine.loads:
            whipped = max(survey.greatest["whipping_hog"].value, survey.greatest["whipping_sag"].value)
            notes.warn(
                f"The combination leaves out the whipping of {name}, which adds "
                f"{amount_text(whipped - survey.design, unit)} to that load alone."
            )


def _survey_variant(job: SeaStateJob, model: ShortTermModel, name: str | None) -> Plan[Survey]:
    size = condition_count(model)
    surveys = yield from survey_plan(job, Model.of(model), size, [name], keep=1, span=(0.9, 1))
    return surveys[name]


def _survey_with_source(prepared: PreparedSeaState, name: str, source: Source) -> Plan[Survey]:
    """Survey one response as it would be with another source."""
    model = prepared.study.model.copy()
    model["responses"] = {name: {**model["responses"][name], "source": source.plain()}}
    return (yield from _survey_variant(prepared.job, model, name))


def _remark_on_steepness_limit(prepared: PreparedSeaState, surveys: Surveys, notes: Notes) -> Plan[None]:
    job, study = prepared.job, prepared.study
    if not study.unlimited:
        return
    first = job.combine.loads[0] if job.combine else next(iter(study.sources))
    leading = None if job.combine else first
    unlimited = yield from _survey_variant(job, study.unlimited, leading)
    remark_on_steepness(
        job.steepness_limit or DEFAULT_LIMIT,
        notes,
        what="the worst design extreme",
        held=surveys[leading].design,
        unlimited=unlimited.design,
        unit=study.sources[first].unit,
    )


def _remark_on_gravity(prepared: PreparedSeaState, name: str, survey: Survey, notes: Notes) -> Plan[None]:
    text = f"{name}: the lateral acceleration leaves out the part of gravity that roll brings in."
    if isinstance(source := prepared.with_gravity[name], str):
        notes.warn(f"{text} That is often its greater part on board; `gravity: true` {source}.")
        return
    design, on_board = survey.design, (yield from _survey_with_source(prepared, name, source)).design
    remark = notes.warn if on_board > _NOTABLE_ACCELERATION * design else notes.assume
    remark(
        f"{text} With `gravity: true`, the worst design extreme is {on_board:.3g} m/s² and not {design:.3g}."
    )


def _remark_on_short_waves(prepared: PreparedSeaState, name: str, survey: Survey, notes: Notes) -> Plan[None]:
    """Warn if waves too short to move the ship add slams. They have little height, but much velocity."""
    source = prepared.study.sources[name]
    last_rad_s = min(function.frequencies[-1] for function in source.functions)
    if last_rad_s >= _SHORTEST_SLAMMING_RAD_S:
        return
    extended_source = replace(source, still_to_rad_s=_SHORTEST_SLAMMING_RAD_S)
    extended = yield from _survey_with_source(prepared, name, extended_source)
    rate = survey.greatest["slams_per_hour"].value
    with_short_waves = extended.greatest["slams_per_hour"].value
    if with_short_waves > max(_NOTABLE_SLAMS * rate, _NEGLIGIBLE_SLAMS):
        notes.warn(
            f"{name}: the motions end at {last_rad_s:.3g} rad/s, and shorter waves count for nothing. With "
            f"those up to {_SHORTEST_SLAMMING_RAD_S:g} rad/s passing a ship that lies still, there would be "
            f"up to {with_short_waves:.3g} slams an hour and not {rate:.3g}. Give motions that reach as far."
        )


def _remark_on_added_loads(response: Response, design: float, unit: str, notes: Notes) -> None:
    remark_on_size("still_water", abs(response.still_water or 0), design, unit, notes)
    if whipping := response.whipping:
        remark_on_size("whipping", whipping.initial or whipping.extreme or 0, design, unit, notes)
