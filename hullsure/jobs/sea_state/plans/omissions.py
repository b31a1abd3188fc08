"""What a `sea_state` job leaves out, and how much that is. Most figures come from a variant of its study."""

from dataclasses import replace
from typing import Any

from hullsure.jobs._common.results import amount_text
from hullsure.jobs._common.sea.seaway import remark_on_size
from hullsure.jobs._common.sea.steepness import remark_on_steepness
from hullsure.jobs.sea_state.plans.surveys import Surveys, greatest_conditions, greatest_design, surveys_of
from hullsure.jobs.sea_state.prepare import PreparedSeaState
from hullsure.jobs.sea_state.response import Response
from hullsure.jobs.sea_state.schema import SeaStateJob, responses_of
from hullsure.jobs.sea_state.study import size_of
from hullsure.notes import Notes
from hullsure.planning.steps import Model, Plan
from hullsure.sea.sources import Source
from hullsure.sea.steepness import DEFAULT_LIMIT

# Waves of 2.5 rad/s are 10 m long. Shorter ones do not lift a section of a hull clear of the water.
_SHORTEST_SLAMMING_RAD_S = 2.5
# Omissions are warned of if they raise a slam rate, or an acceleration, by more than these factors.
_NOTABLE_SLAMS, _NOTABLE_ACCELERATION = 1.1, 1.02
# Fewer slams an hour than this are one in several years of the same storm.
_NEGLIGIBLE_SLAMS = 1e-5


def remark_on_omissions(
    prepared: PreparedSeaState, surveys: dict[str | None, Surveys], notes: Notes
) -> Plan[None]:
    job, study = prepared.job, prepared.study
    if study.unlimited:
        first = job.combine.loads[0] if job.combine else next(iter(study.sources))
        leading = None if job.combine else first
        remark_on_steepness(
            job.steepness_limit or DEFAULT_LIMIT,
            notes,
            what="the worst design extreme",
            held=greatest_design(surveys[leading]),
            unlimited=greatest_design((yield from _variant(job, study.unlimited, leading))),
            unit=study.sources[first].unit,
        )
    for name, response in responses_of(job).items():
        if name in prepared.with_gravity:
            yield from _remark_on_gravity(prepared, name, surveys[name], notes)
        if response.slamming and response.relative_motion:
            yield from _remark_on_short_waves(prepared, name, surveys[name], notes)
        _remark_on_added_loads(response, greatest_design(surveys[name]), study.sources[name].unit, notes)
        if response.whipping and job.combine and name in job.combine.loads:
            greatest = greatest_conditions(surveys[name])
            added = max(greatest["whipping_hog"][1], greatest["whipping_sag"][1]) - greatest_design(
                surveys[name]
            )
            notes.warn(
                f"The combination leaves out the whipping of {name}, which adds "
                f"{amount_text(added, study.sources[name].unit)} to that load alone."
            )


def _variant(job: SeaStateJob, model: dict[str, Any], name: str | None) -> Plan[Surveys]:
    surveys = yield from surveys_of(job, Model.of(model), size_of(model), [name], keep=1, span=(0.9, 1))
    return surveys[name]


def _with_source(prepared: PreparedSeaState, name: str, source: Source) -> Plan[Surveys]:
    model = prepared.study.model
    response = model["responses"][name] | {"source": source.plain()}
    return (yield from _variant(prepared.job, model | {"responses": {name: response}}, name))


def _remark_on_gravity(prepared: PreparedSeaState, name: str, surveys: Surveys, notes: Notes) -> Plan[None]:
    text = f"{name}: the lateral acceleration leaves out the part of gravity that roll brings in."
    if isinstance(source := prepared.with_gravity[name], str):
        notes.warn(f"{text} That is often its greater part on board; `gravity: true` {source}.")
        return
    design, felt = (
        greatest_design(surveys),
        greatest_design((yield from _with_source(prepared, name, source))),
    )
    (notes.warn if felt > _NOTABLE_ACCELERATION * design else notes.assume)(
        f"{text} With `gravity: true`, the worst design extreme is {felt:.3g} m/s² and not {design:.3g}."
    )


def _remark_on_short_waves(
    prepared: PreparedSeaState, name: str, surveys: Surveys, notes: Notes
) -> Plan[None]:
    """Waves too short to move the ship have little height, but much of the velocity that makes a slam."""
    source = prepared.study.sources[name]
    if (
        last_rad_s := min(function.frequencies[-1] for function in source.functions)
    ) >= _SHORTEST_SLAMMING_RAD_S:
        return
    extended = yield from _with_source(
        prepared, name, replace(source, still_to_rad_s=_SHORTEST_SLAMMING_RAD_S)
    )
    rate, with_short_waves = (
        greatest_conditions(slices)["slams_per_hour"][1] for slices in (surveys, extended)
    )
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
