"""The plan of a `sea_state` job: survey every condition, and describe those that are listed."""

from collections.abc import Iterator

from hullsure.jobs.sea_state.answer import SeaStateAnswer
from hullsure.jobs.sea_state.plans.jensen import remark_on_jensens_limits
from hullsure.jobs.sea_state.plans.listing import listing_plan
from hullsure.jobs.sea_state.plans.omissions import remark_on_omissions
from hullsure.jobs.sea_state.plans.surveys import Survey, survey_plan
from hullsure.jobs.sea_state.prepare import PreparedSeaState
from hullsure.jobs.sea_state.study import Study
from hullsure.notes import Notes
from hullsure.planning.steps import Answer, Model, Plan
from hullsure.sea.safeguards import spike_text
from hullsure.sea.short_term_warnings import WARNING_TEXTS


def sea_state_plan(prepared: PreparedSeaState) -> Plan[Answer[SeaStateAnswer]]:
    """The extremes of a job's responses, and of their combination, in its conditions."""
    job, study = prepared.job, prepared.study
    model = Model.of(study.model)
    names: list[str | None] = [*study.sources, None] if job.combine else [*study.sources]
    surveys = yield from survey_plan(job, model, study.size, names, keep=job.listed, span=(0, 0.7))
    listing = yield from listing_plan(prepared, model, surveys, (0.7, 0.9))
    responses, combination = listing

    notes = Notes().add(study.notes).add(Notes(warnings=list(prepared.idle_warnings)))
    for name in responses:
        for text in _warnings(study, name, surveys[name]):
            notes.warn(text)
    remark_on_jensens_limits(prepared, listing, notes)
    if study.size > job.listed:
        notes.assume(
            f"Only the worst {job.listed:,} of the {study.size:,} conditions are listed; "
            "`listed` raises that."
        )
    yield from remark_on_omissions(prepared, surveys, notes)

    leading = combination or next(iter(responses.values()))
    most_probable, design = leading["worst"]["most_probable"], leading["worst"]["design"]
    assert isinstance(most_probable, float)
    assert isinstance(design, float)
    result: SeaStateAnswer = {
        "most_probable_extreme": most_probable,
        "design_extreme": design,
        "unit": leading["unit"],
        "condition_count": study.size,
        "responses": responses,
        "combination": combination,
        "assumptions": notes.assumptions,
    }
    return Answer(result, notes.warnings)


def _warnings(study: Study, name: str, survey: Survey) -> Iterator[str]:
    """The reasons to distrust a response, each with the number of conditions in which it holds."""
    counts = survey.flagged
    if counts["spiked"] and (spike := spike_text(study.sources[name], study.sea.depth_m)):
        yield spike
    for cause, text in WARNING_TEXTS.items():
        if counts[cause]:
            where = f"in {counts[cause]:,} of the {study.size:,} conditions " if study.size > 1 else ""
            yield f"{name}: {where}{text}."
