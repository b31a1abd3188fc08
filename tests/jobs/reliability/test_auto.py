"""`method: auto`, on problems whose probabilities are known."""

import math

import pytest
from scipy import special, stats

from hullsure_scheduler import JobFailedError
from problems import PUBLIC, hard
from support import STANDARD, example, normal, reliability, report_of, solve

UNIFORMS = {
    "R": {"dist": "uniform", "lower": 2, "upper": 3},
    "S": {"dist": "uniform", "lower": 0, "upper": 1},
}


@pytest.mark.slow
def test_the_public_problems_land_within_a_tenth_and_their_intervals_cover():
    covered, seeds = 0, 15
    for name, problem in PUBLIC.items():
        for case in solve(problem.job(sweep={"seed": list(range(seeds))})).cases:
            assert case.result.pf == pytest.approx(problem.pf, rel=0.1), name
            assert case.result.cov <= 0.02
            covered += case.result.interval[0] <= problem.pf <= case.result.interval[1]
    assert covered >= 0.93 * seeds * len(PUBLIC)


@pytest.mark.parametrize("name", hard())
@pytest.mark.slow
def test_each_kind_of_difficulty(name):
    problem = hard()[name]
    target = 0.05 if name == "three modes of twenty" else 0.02
    result = solve(problem.job(method={"name": "auto", "target_cov": target}))
    assert result.pf == pytest.approx(problem.pf, rel=4 * target, abs=0)
    assert result.beta == pytest.approx(-special.ndtri(problem.pf), abs=4 * target)
    assert result.cov <= target


def test_it_says_what_it_did_and_that_form_disagrees():
    report = report_of(PUBLIC["RP54"].job())
    result = report.result
    assert (result.method, result.estimator, result.form.method) == ("auto", "importance_sampling", "form")
    assert f"Importance sampling then drew {result.samples:,} samples" in result.explanation[-2]
    assert f"{result.form.pf / result.pf:.3g} times too high" in result.explanation[-1]
    assert report.warnings[0].startswith(result.explanation[-1])
    assert ("", result.explanation[-1]) in result.summary()


def test_agreement_with_form_is_said_and_is_no_warning():
    report = report_of(PUBLIC["RP107"].job())
    assert "agrees" in report.result.explanation[-1]
    assert report.result.importance == pytest.approx(dict.fromkeys(PUBLIC["RP107"].variables, 0.1))
    assert report.warnings == []


def test_it_goes_on_where_form_fails():
    result = solve(PUBLIC["RP25"].job())
    assert (result.form, result.design_point) == (None, None)
    assert "FORM found no design point" in result.explanation[-1]


def test_a_likely_failure_is_simply_counted():
    result = solve(PUBLIC["R-S"].job())
    assert (result.estimator, result.pf) == ("monte_carlo", result.failures / result.samples)


def test_impossible_failure_gives_an_upper_limit():
    report = report_of(reliability("R - S", "auto", **UNIFORMS))
    result = report.result
    assert result.pf_is_upper_limit
    assert result.interval == pytest.approx((0, 1 - 0.025 ** (1 / result.samples)))
    assert 0 < result.pf < 1e-6
    assert "may be impossible" in report.warnings[0]


def test_certain_failure_has_a_lower_limit():
    report = report_of(reliability("S - R", "auto", **UNIFORMS))
    assert (report.result.pf, report.result.beta, report.result.interval[1]) == (1, None, 1)
    assert 1 - 1e-6 < report.result.interval[0] < 1
    assert "may be certain" in report.warnings[0]


@pytest.mark.parametrize("text", ["R - S", "S - R"])
@pytest.mark.parametrize(
    "method",
    [
        "form",
        "sorm",
        "subset",
        "line_sampling",
        "conditional_expectation",
        {"name": "importance_sampling", "adaptive": False},
    ],
)
def test_no_other_method_makes_up_a_number_for_them(text, method):
    if (text, method) == ("S - R", "subset"):
        assert solve(reliability(text, method, **UNIFORMS)).pf == 1
        return
    with pytest.raises(JobFailedError, match=r"impossible|no design point"):
        solve(reliability(text, method, **UNIFORMS))


@pytest.mark.parametrize("method", ["auto", "sorm", "subset", "line_sampling", "conditional_expectation"])
def test_unused_variables_change_nothing(method):
    variables = {"R": normal(20, 2), "S": {"dist": "gumbel", "mean": 10, "std": 1}}
    spare = report_of(reliability("R - S", method, before=STANDARD, **variables, after=normal(1, 9)))
    assert spare.result == solve(reliability("R - S", method, **variables))
    assert spare.warnings[-1] == "Declared but not used: before, after."


@pytest.mark.parametrize("rho", [0.995, 0.999999, -0.999])
def test_correlations_near_one(rho):
    gap = 5 * math.sqrt(2 - 2 * rho)
    job = reliability(
        f"{gap} + a - b", "auto", extra={"correlations": [["a", "b", rho]]}, a=STANDARD, b=STANDARD
    )
    result = solve(job)
    assert result.pf == pytest.approx(special.ndtr(-5), rel=0.08)
    assert result.form.beta == pytest.approx(5, abs=1e-6)


def test_a_fractional_power_that_is_undefined_only_far_away():
    report = report_of(reliability("x^0.5 - 2.2", "auto", x=normal(9, 1)))
    assert report.result.pf == pytest.approx(special.ndtr(2.2**2 - 9), rel=0.08)
    assert report.result.form.beta == pytest.approx(9 - 2.2**2)


def test_an_undefined_region_that_would_decide_the_answer_is_found_however_rare():
    with pytest.raises(
        JobFailedError, match=r"undefined \(NaN\) .* probability of (2\.[789]|3)e-07, first at x = -"
    ):
        solve(reliability("x^0.5 + 6 - y", "auto", x=normal(5, 1), y=STANDARD))


def test_a_probability_beyond_floats_keeps_its_index():
    report = report_of(reliability("45 - x", "auto", x=STANDARD))
    assert report.result.beta == pytest.approx(45, abs=0.002)
    assert "shown as 0" in report.warnings[0]


def test_the_modes_of_a_rare_series_are_sampled_too():
    result = solve(reliability({"a": "5 - x", "b": "5.5 - y"}, "auto", x=STANDARD, y=STANDARD))
    for mode, beta in zip(result.modes.values(), (5, 5.5), strict=True):
        assert mode.pf == pytest.approx(special.ndtr(-beta), rel=4 * mode.cov)
        assert mode.cov < 0.2


def test_a_tighter_target_is_reached():
    result = solve(PUBLIC["RP111"].job(method={"name": "auto", "target_cov": 0.002}))
    assert 0.0015 < result.cov <= 0.002
    assert result.pf == pytest.approx(PUBLIC["RP111"].pf, rel=0.008)


@pytest.mark.parametrize("budget", [50, 2000, 45_000, 200_000])
def test_a_sample_budget_is_kept_and_the_interval_is_still_honest(budget):
    report = report_of(
        PUBLIC["RP107"].job(method={"name": "auto", "target_cov": 0.001}, budget={"samples": budget})
    )
    result = report.result
    assert (report.status, report.budget_spent) == ("partial", "samples")
    assert result.evaluations - result.form.evaluations == budget
    assert result.pf_is_upper_limit or result.pf == pytest.approx(PUBLIC["RP107"].pf, rel=4 * result.cov)
    assert result.pf_is_upper_limit == (budget == 50)
    assert any("around FORM's design points" in warning for warning in report.warnings) == (budget == 2000)


def test_a_time_budget_ends_with_the_estimate_so_far(one_second_tasks):
    report = report_of(
        example("hull-margin", method={"name": "auto", "target_cov": 1e-5}, budget={"seconds": 6})
    )
    assert (report.status, report.budget_spent) == ("partial", "seconds")
    # By quadrature.
    assert abs(report.result.pf / 5.0765e-4 - 1) < stats.norm.isf(1e-5) * report.result.cov
