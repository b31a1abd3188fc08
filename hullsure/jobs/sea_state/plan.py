"""The plan of a `sea_state` job: survey every condition, and describe those that are listed."""

import heapq
import itertools
import math
from collections import Counter
from collections.abc import Iterator
from typing import Any

from hullsure.jobs.sea_state.plans.omissions import remark_on_omissions
from hullsure.jobs.sea_state.plans.surveys import greatest_conditions, surveys_of
from hullsure.jobs.sea_state.prepare import PreparedSeaState
from hullsure.jobs.sea_state.schema import responses_of
from hullsure.jobs.sea_state.study import Study
from hullsure.jobs.sea_state.tasks import describe, equivalent_wave
from hullsure.notes import Notes
from hullsure.planning.steps import Answer, Model, Plan, Round, Task
from hullsure.sea.safeguards import spike_text
from hullsure.sea.short_term import DOUBTS

_DESCRIBED = 20_000


def sea_state_plan(prepared: PreparedSeaState) -> Plan[Answer]:
    job, study = prepared.job, prepared.study
    notes = Notes().add(study.notes).add(Notes(warnings=list(prepared.idle_warnings)))
    model, size = Model.of(study.model), study.size
    names: list[str | None] = [*study.sources, *[None] * bool(job.combine)]
    surveys = yield from surveys_of(job, model, size, names, keep=job.listed, span=(0, 0.7))
    worst = {
        name: [
            number
            for number, _ in heapq.nsmallest(
                job.listed,
                (pair for each in parts for pair in each["worst"]),
                key=lambda pair: (-pair[1], pair[0]),
            )
        ]
        for name, parts in surveys.items()
    }
    listed = {name: sorted(numbers) if size <= job.listed else numbers for name, numbers in worst.items()}
    greatest = {name: greatest_conditions(parts) for name, parts in surveys.items()}
    # Those in which a total is greatest are described after those that are listed.
    wanted = {name: listed[name] + [number for number, _ in greatest[name].values()] for name in names}
    pieces = [
        (name, numbers[i : i + _DESCRIBED])
        for name, numbers in wanted.items()
        for i in range(0, len(numbers), _DESCRIBED)
    ]
    tasks = [
        Task(equivalent_wave, {"name": name, "number": worst[name][0]}, 0.005, model)
        for name in study.sources
    ]
    tasks += [
        Task(describe, {"name": name, "numbers": some}, 0.005 + 1e-5 * len(some), model)
        for name, some in pieces
    ]
    results = yield Round(tasks, (0.7, 0.9))
    waves, described = results[: len(study.sources)], results[len(study.sources) :]

    def part(name: str | None) -> dict[str, Any]:
        tables = (columns for (owner, _), columns in zip(pieces, described, strict=True) if owner == name)
        rows = [
            dict(zip(columns, row, strict=True))
            for columns in tables
            for row in zip(*columns.values(), strict=True)
        ]
        loads = job.combine.loads if job.combine and name is None else []
        rows = [_combined(row, loads) for row in rows] if loads else rows
        return {
            "unit": study.sources[name or loads[0]].unit,
            "worst": rows[listed[name].index(worst[name][0])],
            "conditions": rows[: len(listed[name])],
            "greatest": dict(zip(greatest[name], rows[len(listed[name]) :], strict=True)),
            "headings": _by_heading(study.model, surveys[name]) if "tz_s" in rows[0] else [],
        }

    responses = {name: part(name) for name in study.sources}
    for (name, response), wave in zip(responses_of(job).items(), waves, strict=True):
        length_m = response.equivalent_wave and response.equivalent_wave.spread_over_m
        responses[name]["equivalent_wave"] = wave and wave | (
            _along_the_hull(wave["load"], length_m) if length_m else {}
        )
        for text in _warnings(study, name, surveys[name]):
            notes.warn(text)
    if size > job.listed:
        notes.assume(
            f"Only the worst {job.listed:,} of the {size:,} conditions are listed; `listed` raises that."
        )
    combination = part(None) if job.combine else None
    leading = combination or next(iter(responses.values()))
    yield from remark_on_omissions(prepared, surveys, notes)
    result = {
        "most_probable_extreme": leading["worst"]["most_probable"],
        "design_extreme": leading["worst"]["design"],
        "unit": leading["unit"],
        "condition_count": size,
        "responses": responses,
        "combination": combination,
        "assumptions": notes.assumptions,
    }
    return Answer(result, notes.warnings)


def _combined(row: dict[str, Any], loads: list[str]) -> dict[str, Any]:
    pairs = itertools.combinations(enumerate(loads), 2)
    correlations = [(a, b, row.pop(f"correlation {i} {j}")) for (i, a), (j, b) in pairs]
    factors = {name: row.pop(f"factor {i}") for i, name in enumerate(loads)}
    return row | {"correlations": correlations, "load_factors": factors}


def _by_heading(model: dict[str, Any], surveys: list[dict[str, Any]]) -> list[dict[str, float]]:
    """Pu's Table 3.6. There is none if each sea state has its own direction."""
    if model["waves_from"]:
        return []
    greatest = list(map(max, itertools.zip_longest(*(each["headings"] for each in surveys), fillvalue=0.0)))
    top = max(greatest) or math.inf
    return [
        {"heading_deg": heading, "design": design, "share": design / top}
        for heading, design in zip(model["headings"], greatest, strict=True)
    ]


def _along_the_hull(force: float, length_m: float) -> dict[str, float]:
    """Sikora and Dinsenbacher's uniform load, with their tenth more for one section; and Pu's half sine."""
    mean = force / length_m
    return {
        "uniform_per_m": mean,
        "single_section_per_m": 1.1 * mean,
        "sinusoidal_peak_per_m": math.pi / 2 * mean,
    }


def _warnings(study: Study, name: str, surveys: list[dict[str, Any]]) -> Iterator[str]:
    counts = Counter[str]()
    for each in surveys:
        counts.update(each["doubts"])
    if counts["spiked"] and (spike := spike_text(study.sources[name], study.model["sea"].depth_m)):
        yield spike
    for cause, text in DOUBTS.items():
        if counts[cause]:
            where = f"in {counts[cause]:,} of the {study.size:,} conditions " * (study.size > 1)
            yield f"{name}: {where}{text}."
