"""What a report shows of a result of any kind, gathered from that kind's own `report.py`."""

import itertools
import logging
from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from hullsure.errors import HullsureError
from hullsure.formats.text import decode_text
from hullsure.jobs._common.citations import Method, assumed_methods
from hullsure.jobs._common.drawing.canvas import Picture, styled
from hullsure.jobs._common.drawing.sweeps import of_sweep
from hullsure.jobs._common.preparing import PreparedJob
from hullsure.jobs._common.results import Record, Result, Table
from hullsure.jobs._common.sweep import Sweep
from hullsure.jobs._common.sweep_result import SweepResult, leading_figures
from hullsure.jobs._registry import KINDS, report_of
from hullsure.jobs.inputs import Inputs
from hullsure.jobs.loading import load_stored
from hullsure.jobs.outcome import answer_lines

_ASSUMPTIONS = 100
# Beyond this, finding one case's job takes longer than its pictures are worth.
_FARTHEST_CASE = 2000
_log = logging.getLogger(__name__)


class Findings(NamedTuple):
    """The parts of a report that depend on the kind of its job."""

    answer: Sequence[tuple[str, str]] = ()
    trust: Sequence[str] = ()
    pictures: Sequence[Picture] = ()
    tables: Sequence[Table] = ()
    # The one case of a sweep that is shown in detail.
    case: "ShownCase | None" = None


class ShownCase(NamedTuple):
    title: str
    parameters: dict[str, Any]
    findings: Findings


def findings_of(result: Result, inputs: Inputs | None) -> Findings:
    """What there is to show of a result. Without the job's inputs, pictures that need them are left out."""
    try:
        work = load_stored(inputs).work if inputs else None
    except HullsureError:
        # It ran under other limits.
        work = None
    if isinstance(result, SweepResult):
        return _of_a_sweep(result, work if isinstance(work, Sweep) else None)
    return _of_one_job(result, None if isinstance(work, Sweep) else work)


def _of_one_job(result: Result, prepared: PreparedJob | None) -> Findings:
    report = report_of(result)
    left_out = getattr(report, "TABLES_LEFT_TO_CSV", ())
    return Findings(
        _labelled_lines(result),
        list(report.trust(result)),
        _drawn(report.pictures(result, prepared)),
        [table for table in result.tables() if table.rows and table.name not in left_out],
    )


def _of_a_sweep(result: SweepResult[Any], sweep: Sweep | None) -> Findings:
    doubtful = sum(bool(case.warnings) or case.status != "succeeded" for case in result.cases)
    trust = (
        f"Each case is a job of its own. {doubtful:,} of the {len(result.cases):,} have a warning or an "
        "error."
    )
    pictures, cases = _drawn(of_sweep(result)), next(result.tables())
    return Findings(_labelled_lines(result), [trust], pictures, [cases], _shown_case(result, sweep))


def _labelled_lines(result: Result) -> list[tuple[str, str]]:
    return [(label, text) for label, text in answer_lines(result) if label]


def _shown_case(result: SweepResult[Any], sweep: Sweep | None) -> ShownCase | None:
    if not (shown := _case_to_show(result)):
        return None
    place, why = shown
    case = result.cases[place]
    prepared = next(itertools.islice(sweep, place, None))[1] if sweep and place < _FARTHEST_CASE else None
    assert case.result
    return ShownCase(f"Case {place + 1:,}, {why}", case.parameters, _of_one_job(case.result, prepared))


def _drawn(pictures: Iterator[Picture]) -> list[Picture]:
    drawn = []
    try:
        with styled():
            for each in pictures:
                drawn.append(each)
    except Exception as error:
        # The numbers are worth having without their pictures.
        _log.debug("a picture failed", exc_info=True)
        drawn.append(
            Picture("Some pictures could not be drawn", f"{type(error).__name__}: {error}", "", True)
        )
    return drawn


def _case_to_show(result: SweepResult[Any]) -> tuple[int, str] | None:
    """The place of the case that is shown in detail, and why it was chosen."""
    if result.ranking:
        return result.ranking[0].case - 1, "the first in rank"
    if worst := result._worst_miss():
        return worst - 1, "which misses its checks by most"
    if not (leading := leading_figures(result)):
        return None
    key, values, worst_end = leading[0]
    pick = min if worst_end == "least" else max
    known = {number: value for number, value in enumerate(values) if value is not None}
    return pick(known, key=known.__getitem__), f"with the {worst_end} {'β' if key == 'beta' else key}"


def trust_in_release(versions: Mapping[str, str]) -> Iterator[str]:
    """A stored report keeps the numbers of the release that computed it."""
    if versions.get("hullsure") == "0.1.0":
        yield (
            "Hullsure 0.1.0 computed this, and some of its results were wrong on the unsafe side. The "
            "manual's page on upgrading says which jobs to run again."
        )


def methods_of(result: Result, assumption_codes: Collection[str]) -> list[Method]:
    """The published methods behind a result, each once."""
    parts = _job_results(result)
    methods = [method for part in parts for method in report_of(part).methods(part)]
    assumptions = {text for part in parts for text in _assumptions_within(part)}
    return list(dict.fromkeys([*methods, *assumed_methods(assumption_codes, assumptions)]))


def assumptions_of(result: Result) -> list[str]:
    """The assumptions of a result, or the first of those of all the cases of a sweep."""
    texts = list(
        dict.fromkeys(text for part in _job_results(result) for text in getattr(part, "assumptions", ()))
    )
    if len(texts) <= _ASSUMPTIONS:
        return texts
    return [*texts[:_ASSUMPTIONS], f"{len(texts) - _ASSUMPTIONS:,} more are in the JSON report."]


def _assumptions_within(record: object) -> Iterator[str]:
    """The assumptions of a result, and of the results inside it, as in a ship's."""
    yield from getattr(record, "assumptions", ())
    for part in record.values() if isinstance(record, dict) else vars(record).values():
        if isinstance(part, Record | dict):
            yield from _assumptions_within(part)


def _job_results(result: Result) -> list[Result]:
    if isinstance(result, SweepResult):
        return [case.result for case in result.cases if case.result]
    return [result]


def inner_job_files(inputs: Inputs) -> dict[str, str]:
    """The text of each other job file that the job names, by the file's name."""
    key = KINDS[inputs.kind].inner_job_key
    name = inputs.job.get(key) if key else None
    return {name: decode_text(inputs.files[name], name, called=name)[0]} if isinstance(name, str) else {}
