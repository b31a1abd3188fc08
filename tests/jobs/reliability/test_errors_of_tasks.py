"""An error keeps its code and its cause between a task and its plan, and nothing goes by its wording."""

import pytest
from scipy import stats

import hullsure
from hullsure.errors import AnalysisError, cause_of, with_advice
from hullsure.notes import code_of
from hullsure.planning.bundle import Bundle, results_of
from hullsure.planning.encoding import decode
from hullsure.planning.execute import execute
from hullsure.planning.steps import UNFINISHED, Failure, call, is_out_of_time, reply, resume
from hullsure.planning.task import task
from support import normal, reliability, solve


@task("advising.stall", version=1)
def stall():
    raise AnalysisError(with_advice("it stalled at st. 5", ". Try another method", code="stalled"))


def raised_in_a_plan(failure):
    def plan():
        try:
            yield from reply(call(stall, 1.0))
        except AnalysisError as error:
            return error

    waiting = plan()
    resume(waiting, None)
    return resume(waiting, failure)


def test_a_tasks_error_reaches_its_plan_with_its_code_and_cause():
    message = Bundle([call(stall, 1.0)]).message(with_models=True)
    [failure] = results_of(decode(execute(message, lambda family: None))["outcomes"])
    text = str(raised_in_a_plan(failure))
    assert text == "it stalled at st. 5. Try another method"
    assert (code_of(text), cause_of(text)) == ("stalled", "it stalled at st. 5")


def test_an_error_that_was_journalled_as_a_message_alone_replays():
    [failure] = results_of([{"error": "it stalled. Try another method"}])
    assert failure == Failure("it stalled. Try another method")
    assert (code_of(failure.reason), cause_of(failure.reason)) == (None, failure.reason)


def test_running_out_of_time_is_not_known_by_its_wording():
    error = raised_in_a_plan(UNFINISHED)
    assert is_out_of_time(error)
    assert is_out_of_time(Failure(str(error)))
    [same_words] = results_of([{"error": UNFINISHED.reason[:]}])
    assert same_words == UNFINISHED
    assert not is_out_of_time(raised_in_a_plan(same_words))


def test_auto_quotes_the_whole_cause_of_forms_failure_and_none_of_its_advice():
    job = reliability("x", {"name": "auto", "target_cov": 0.2}, x=normal(0, 1))
    del job["limit_state"]
    result = solve(job | {"limit_states": {"fr. 12": "where(x > 1, -1, 1)"}})
    assert result.explanation[-1].startswith(
        "There is nothing to compare it with: FORM found no design point for fr. 12: "
    )
    assert result.explanation[-1].endswith("where the limit state is 1.")


def test_a_target_on_a_scipy_distribution_is_refused_with_a_way_that_works():
    variables = {"R": stats.logistic(10, 1), "k": 1.0}
    job = {"kind": "reliability", "variables": variables, "limit_state": "k*R - 5", "method": "form"}
    with pytest.raises(hullsure.InvalidJobError, match=r"R is a SciPy distribution.*multiply it") as refusal:
        hullsure.solve(job | {"target": {"beta": 3, "vary": "R.mean"}})
    assert refusal.value.field == "target.vary"
    reached = hullsure.solve(job | {"target": {"beta": 3, "vary": "k"}}).target
    assert reached.value == pytest.approx(5 / stats.logistic(10, 1).ppf(stats.norm.sf(3)), rel=1e-5)
