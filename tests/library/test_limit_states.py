"""`hullsure.form` and `hullsure.failure_probability` on Python functions. R − S has β = 3."""

import contextlib
import functools
import math
import time
import traceback
import warnings

import numpy as np
import pytest
from scipy import special

from hullsure import InvalidJobError, NoAnswerError, failure_probability, form
from hullsure.probability import Normal
from hullsure.reliability import beta_from_pf, pf_from_beta, series_system_bounds

VARIABLES = {"R": Normal(mean=25, std=3), "S": Normal(mean=10, std=4)}


def scaled(R, S, factor):
    return factor * (R - S)


def positional(S, R, /):
    return R - S


def mutating(R, S):
    R -= S
    S *= 0
    return R


@pytest.mark.parametrize(
    "function",
    [
        lambda S, R: R - S,
        lambda *, R, S=0, factor=2: factor * (R - S),
        lambda **values: values["R"] - values["S"],
        functools.partial(scaled, factor=1e-9),
        positional,
        mutating,
        lambda R, S: math.exp(R / 20) - math.exp(S / 20) if R > -100 else -1,
        lambda R, S: R - np.max([S, -50]),
        lambda R, S: np.array([R - S]),
    ],
)
def test_a_function_gets_its_variables_by_name(function):
    assert form(function, VARIABLES).beta == pytest.approx(3, abs=1e-5)


def test_variables_may_differ_in_scale_by_twenty_orders():
    variables = {"E": Normal(mean=25e10, std=3e10), "strain": Normal(mean=10e-10, std=4e-10), "margin": 1e20}
    assert form(lambda E, strain, margin: E - margin * strain, variables).beta == pytest.approx(3)


def test_correlations_change_the_variance_of_the_margin():
    result = form(lambda R, S: R - S, VARIABLES, correlations=[("R", "S", 0.5)])
    assert result.beta == pytest.approx(15 / math.sqrt(9 + 16 - 12))


@pytest.mark.parametrize("vectorised", [False, True])
@pytest.mark.parametrize(
    "method",
    ["auto", "importance_sampling", "line_sampling", "conditional_expectation", "subset", "monte_carlo"],
)
def test_every_sampling_method_takes_a_function(method, vectorised):
    result = failure_probability(mutating, VARIABLES, method=method, target_cov=0.1, vectorised=vectorised)
    assert result.pf == pytest.approx(special.ndtr(-3), rel=0.35)


@pytest.mark.parametrize(
    "function",
    [
        lambda R, S: np.min([R - S, 99 + R]),
        lambda R, S: R - np.max([S, -S]),
        lambda R, S: R - np.mean(S),
        lambda R, S: (R - S)[:1],
    ],
)
def test_a_function_that_mixes_points_is_not_taken_as_vectorised(function):
    with pytest.raises(NoAnswerError, match=r"is not vectorised|of shape"):
        failure_probability(function, VARIABLES, vectorised=True)


@pytest.mark.parametrize("function", [lambda R, S: R - S if R > 0 else -1, lambda R, S: min(R - S, R)])
def test_a_function_that_branches_on_an_array_is_not_taken_as_vectorised(function):
    with pytest.raises(NoAnswerError, match="raises an exception for an array"):
        failure_probability(function, VARIABLES, vectorised=True)


def test_a_vectorised_function_may_refuse_a_batch_for_one_bad_point():
    def guarded(R, S):
        if np.any(R < 6):
            raise ValueError("outside the table")
        return R - S

    result = failure_probability(guarded, VARIABLES, target_cov=0.05, vectorised=True)
    assert result.pf == pytest.approx(special.ndtr(-3), rel=0.15)
    assert "outside the table" in result.warnings[0]


def test_a_slow_function_that_says_so_keeps_near_its_budget():
    calls = []

    def slow(R, S):
        calls.append(R)
        time.sleep(0.02)
        return R - S

    # A busy machine may have no estimate by then.
    with warnings.catch_warnings(action="ignore"), contextlib.suppress(NoAnswerError):
        failure_probability(slow, VARIABLES, budget_seconds=0.5, seconds_per_point=0.02)
    # There is time for 25 calls, and a batch has at most 17.
    assert 0 < len(calls) < 60


def test_a_quick_function_that_says_so_gets_a_lower_limit_where_nothing_fails():
    result = failure_probability(lambda R: 1 + R**2, VARIABLES, seconds_per_point=2e-5)
    assert result.pf_is_upper_limit
    # Clopper and Pearson's limit for no failure in a second's 50,000 samples.
    assert result.pf == pytest.approx(-math.log(0.025) / 50_000, rel=0.01)


@pytest.mark.parametrize("exception", [KeyError, ValueError])
def test_an_exception_reaches_the_caller_with_its_inputs_and_traceback(exception):
    def faulty(R, S):
        if S > 15:
            raise exception("no such table")
        return R - S

    with pytest.raises(NoAnswerError, match=r"at R = .*, S = .*no such table") as raised:
        failure_probability(faulty, VARIABLES, method="monte_carlo", samples=2000)
    cause = raised.value.__cause__
    assert type(cause) is exception
    assert traceback.extract_tb(cause.__traceback__)[-1].name == "faulty"
    assert cause.__notes__[0].startswith("The inputs were R=")


def test_a_fault_far_from_the_design_point_still_stops_the_job():
    with pytest.raises(NoAnswerError, match="KeyError"):
        failure_probability(lambda R, S: R - S if R < 34 else {}[R], VARIABLES)


def test_a_root_of_a_negative_number_far_out_is_only_a_warning():
    result = failure_probability(lambda R, S: R - S + 0 * math.sqrt(R - 6), VARIABLES, target_cov=0.05)
    assert result.pf == pytest.approx(special.ndtr(-3), rel=0.15)
    assert "ValueError" in result.warnings[0]
    assert "test_limit_states.py, line" in result.warnings[0]


@pytest.mark.parametrize(
    "function",
    [
        lambda R, S: R < S,
        lambda R, S: np.array(R < S),
        lambda R, S: None,
        lambda R, S: math.nan,
        lambda R, S: [R, S],
    ],
)
def test_what_is_not_a_number_is_never_a_margin(function):
    with pytest.raises(NoAnswerError, match="it returned"):
        form(function, VARIABLES)


@pytest.mark.parametrize(
    ("limit_state", "options", "words"),
    [
        (lambda r, S: r - S, {}, "unknown variable 'r'; did you mean 'R'"),
        (lambda *x: x[0], {}, "takes none of the variables"),
        (functools.partial(scaled, S=1, factor=1), {}, "also fixed"),
        (mutating, {"step": -1}, "^step: must be above 0"),
        ("R - S", {"vectorised": True}, "is for a function"),
        ("R - S", {"seconds_per_point": 1}, "^seconds_per_point: is for a function"),
        (mutating, {"seconds_per_point": 0}, "^seconds_per_point: must be above 0"),
        ([mutating, "R - 9"], {}, "for a system, give solve a job"),
        ("R - S", {"method": "form", "target_cov": 0.1}, "unknown key 'target_cov'"),
        ("R - S", {"method": {"name": "auto", "samples": 9}, "samples": 8}, "given twice"),
    ],
)
def test_a_wrong_argument_is_refused(limit_state, options, words):
    with pytest.raises(InvalidJobError, match=words):
        failure_probability(limit_state, VARIABLES, **options)


@pytest.mark.parametrize("method", ["form", "sorm"])
@pytest.mark.parametrize("correlations", [[], [("T", "S", 0.3)]])
def test_an_input_that_the_function_rounds_is_warned_of(method, correlations):
    variables = VARIABLES | {"T": Normal(mean=0.02, std=3)}

    def flat_inputs(function):
        result = failure_probability(function, variables, method=method, correlations=correlations)
        return [warning for warning in result.warnings if "does not change with" in warning]

    [warning] = flat_inputs(lambda R, S, T: R - S - round(T, -1))
    assert "with T at" in warning
    assert not flat_inputs(lambda R, S, T: R - S - T)


def test_a_longer_step_spans_the_rounding_of_an_input():
    variables = VARIABLES | {"T": Normal(mean=0.02, std=3)}
    result = form(lambda R, S, T: R - S - round(T, 1), variables, step=0.3)
    # The rounding moves the margin by at most 0.05, which is 0.01 of its standard deviation.
    assert result.beta == pytest.approx(14.98 / math.sqrt(34), abs=0.01)


def test_a_variable_that_the_function_does_not_take_is_warned_of():
    assert "Declared but not used: S." in form(lambda R, s=10: R - s, VARIABLES).warnings


def test_indices_and_probabilities_are_inverses_far_into_the_tail():
    assert pf_from_beta(10) == pytest.approx(math.erfc(10 / math.sqrt(2)) / 2, rel=1e-12, abs=0)
    assert beta_from_pf(pf_from_beta([-2, 0, 30])) == pytest.approx([-2, 0, 30])
    with pytest.raises(InvalidJobError, match="at least 0 and at most 1"):
        beta_from_pf(3.5)


def test_the_bounds_of_a_series_system_enclose_its_probability():
    betas = np.array([3.0, 1.0, 2.0])
    lower, upper = series_system_bounds(betas, np.eye(3))
    assert lower <= 1 - special.ndtr(betas).prod() <= upper < lower + 1e-4
    assert series_system_bounds(betas, np.ones((3, 3))) == pytest.approx((special.ndtr(-1),) * 2)
    assert series_system_bounds([2], [[1]]) == pytest.approx((special.ndtr(-2),) * 2)
    with pytest.raises(InvalidJobError, match="positive semi-definite"):
        series_system_bounds([1, 2], [[1, 2], [2, 1]])
