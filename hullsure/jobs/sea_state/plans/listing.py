"""Describe the conditions that the result of a `sea_state` job lists. None names the combination."""

import itertools
import math
from collections.abc import Iterator
from typing import NamedTuple

from hullsure.jobs.sea_state.answer import (
    CombinedRow,
    ExtremesEntry,
    HeadingEntry,
    ResponseEntry,
    Row,
    StatisticsRow,
)
from hullsure.jobs.sea_state.plans.surveys import Survey, Surveys
from hullsure.jobs.sea_state.prepare import PreparedSeaState
from hullsure.jobs.sea_state.response import Response
from hullsure.jobs.sea_state.schema import responses_of
from hullsure.jobs.sea_state.tasks import describe, equivalent_wave
from hullsure.planning.steps import Model, Plan, Round, call
from hullsure.sea.equivalent_wave import spread_along_hull
from hullsure.sea.short_term import correlation_column, factor_column
from hullsure.sea.short_term_model import ShortTermModel

_CONDITIONS_A_TASK = 20_000


class Listing(NamedTuple):
    """The parts of the result that describe conditions."""

    responses: dict[str, ResponseEntry]
    combination: ExtremesEntry[CombinedRow] | None


class _Selection(NamedTuple):
    """The conditions of one response that the result has, by their numbers."""

    worst: int
    listed: list[int]
    # Where each total, and the slam rate, is greatest.
    greatest: dict[str, int]

    @property
    def numbers(self) -> list[int]:
        return [*self.listed, *self.greatest.values()]

    def entry(self, unit: str, rows: list[Row], headings: list[HeadingEntry]) -> ExtremesEntry[Row]:
        """The response's part of the result, from a row for each of `numbers`."""
        count = len(self.listed)
        return {
            "unit": unit,
            "worst": rows[self.listed.index(self.worst)],
            "conditions": rows[:count],
            "greatest": dict(zip(self.greatest, rows[count:], strict=True)),
            "headings": headings,
        }


def listing_plan(
    prepared: PreparedSeaState, model: Model, surveys: Surveys, span: tuple[float, float]
) -> Plan[Listing]:
    """Describe the conditions that stand out in each survey, and find each response's equivalent wave."""
    job, study = prepared.job, prepared.study
    selections = {name: _select(survey, job.listed, study.size) for name, survey in surveys.items()}
    rows, waves = yield from _describe(model, selections, span)
    headings = {name: _by_heading(study.model, survey, rows[name][0]) for name, survey in surveys.items()}
    responses: dict[str, ResponseEntry] = {}
    for name, response in responses_of(job).items():
        extremes = selections[name].entry(study.sources[name].unit, rows[name], headings[name])
        responses[name] = {**extremes, "equivalent_wave": _with_spread_load(waves[name], response)}
    if not job.combine:
        return Listing(responses, None)
    loads = job.combine.loads
    combined = [_combined(row, loads) for row in rows[None]]
    return Listing(responses, selections[None].entry(study.sources[loads[0]].unit, combined, headings[None]))


def _select(survey: Survey, most_listed: int, size: int) -> _Selection:
    """All conditions in their own order, or else only the worst, in order of severity."""
    worst = survey.worst(most_listed)
    listed = sorted(worst) if size <= most_listed else worst
    return _Selection(worst[0], listed, {key: greatest.number for key, greatest in survey.greatest.items()})


def _describe(
    model: Model, selections: dict[str | None, _Selection], span: tuple[float, float]
) -> Plan[tuple[dict[str | None, list[StatisticsRow]], dict[str, dict[str, float] | None]]]:
    """The rows of each selection, and the equivalent wave of each response in its worst condition."""
    names = [name for name in selections if name is not None]
    batches = [
        (name, numbers) for name, selection in selections.items() for numbers in _batches(selection.numbers)
    ]
    wave_tasks = [
        call(equivalent_wave, 0.005, model, name=name, number=selections[name].worst) for name in names
    ]
    row_tasks = [
        call(describe, 0.005 + 1e-5 * len(numbers), model, name=name, numbers=numbers)
        for name, numbers in batches
    ]
    results = yield Round([*wave_tasks, *row_tasks], span)
    waves: list[dict[str, float] | None] = results[: len(names)]
    tables: list[dict[str, list[float]]] = results[len(names) :]
    rows: dict[str | None, list[StatisticsRow]] = {name: [] for name in selections}
    for (name, _), columns in zip(batches, tables, strict=True):
        rows[name] += (dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True))
    return rows, dict(zip(names, waves, strict=True))


def _batches(numbers: list[int]) -> Iterator[list[int]]:
    for start in range(0, len(numbers), _CONDITIONS_A_TASK):
        yield numbers[start : start + _CONDITIONS_A_TASK]


def _combined(row: StatisticsRow, loads: list[str]) -> CombinedRow:
    """A row of the combination, with its correlations and factors by the names of the loads."""
    pairs = itertools.combinations(enumerate(loads), 2)
    correlations = [(first, second, row.pop(correlation_column(i, j))) for (i, first), (j, second) in pairs]
    factors = {name: row.pop(factor_column(place)) for place, name in enumerate(loads)}
    return {**row, "correlations": correlations, "load_factors": factors}


def _by_heading(model: ShortTermModel, survey: Survey, row: StatisticsRow) -> list[HeadingEntry]:
    """The design extreme at each heading, as in Pu's Table 3.6.

    There is none if the rows have no heading, or if each sea state has its own direction.
    """
    if "heading_deg" not in row or model["waves_from"]:
        return []
    designs = survey.design_by_heading
    greatest = max(designs) or math.inf
    return [
        {"heading_deg": heading, "design": design, "share": design / greatest}
        for heading, design in zip(model["headings"], designs, strict=True)
    ]


def _with_spread_load(wave: dict[str, float] | None, response: Response) -> dict[str, float] | None:
    if wave and response.equivalent_wave and (length_m := response.equivalent_wave.spread_over_m):
        return wave | spread_along_hull(wave["load"], length_m)
    return wave
