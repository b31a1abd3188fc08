"""A result that does not fit its kind's model is never stored."""

import math

import pytest

from hullsure.jobs._registry import KINDS
from hullsure_scheduler import JobFailedError
from support import margin, report_of


def spoil_results(monkeypatch, changes_of):
    """Make the real plan of `reliability` jobs return a result with these changes."""
    kind = KINDS["reliability"]
    plan = kind.plan

    def spoilt(prepared):
        answer = yield from plan(prepared)
        return answer._replace(result=answer.result | changes_of(prepared.job))

    monkeypatch.setitem(vars(kind), "plan", spoilt)


@pytest.mark.parametrize(
    ("changes", "key"),
    [
        ({"unheard_of": 1}, "unheard_of"),
        ({"design_point": {"R": "high"}}, "design_point.R"),
        # It is a number in memory, but would be stored as null.
        ({"pf": math.nan}, "pf"),
    ],
)
def test_a_misfit_fails_the_job_and_names_its_key(monkeypatch, changes, key):
    spoil_results(monkeypatch, lambda _: changes)
    with pytest.raises(JobFailedError, match=f"internal error.*`{key}` of the reliability result"):
        report_of(margin(3))


def test_an_infinite_index_fits_as_the_null_that_is_stored(monkeypatch):
    spoil_results(monkeypatch, lambda _: {"beta": math.inf})
    assert report_of(margin(3)).result.beta is None


def test_a_misfit_fails_only_its_own_case(monkeypatch):
    spoil_results(monkeypatch, lambda job: {"pf": math.inf} if job.seed == 2 else {})
    first, second, third = report_of(margin(3) | {"sweep": {"seed": [1, 2, 3]}}).result.cases
    assert [first.result.beta, third.result.beta] == pytest.approx([3, 3])
    assert second.status == "failed"
    assert second.error.startswith("internal error")
    assert "`pf`" in second.error
