"""The estimators that a job can name."""

import math

import numpy as np
import pytest
from scipy import integrate, special, stats

from hullsure_scheduler import JobFailedError
from problems import PUBLIC, hard
from support import STANDARD, example, normal, reliability, report_of, solve

UNCHECKED = {
    "design points": {"name": "importance_sampling", "adaptive": False, "check": False},
    "adaptive": {"name": "importance_sampling"},
    "subset": {"name": "subset", "check": False, "samples_per_level": 500, "target_cov": 0.05},
    "lines": {"name": "line_sampling", "check": False},
    "conditional": {"name": "conditional_expectation", "check": False},
    "conditional, unpaired": {"name": "conditional_expectation", "antithetic": False, "check": False},
}
each_method = pytest.mark.parametrize("method", UNCHECKED.values(), ids=UNCHECKED)


@each_method
@pytest.mark.slow
def test_hull_margin_matches_quadrature(method):
    result = solve(example("hull-margin", method=method | {"target_cov": 0.01}))
    assert result.cov <= 0.01
    assert result.pf == pytest.approx(5.0765e-4, rel=0.04)


@each_method
@pytest.mark.slow
def test_intervals_cover_the_truth_95_times_in_100(method):
    problem, seeds = PUBLIC["RP22"], 60 if method["name"] == "subset" else 150
    cases = solve(problem.job(method=method, sweep={"seed": list(range(seeds))})).cases
    covered = sum(case.result.interval[0] < problem.pf < case.result.interval[1] for case in cases)
    assert covered >= stats.binom.ppf(0.002, seeds, 0.95)
    # Nor may they cover by being wide.
    errors = [(case.result.pf / problem.pf - 1) / case.result.cov for case in cases]
    assert 0.7 < np.std(errors) < 1.3


@each_method
def test_correlated_lognormals_in_a_parallel_system(method):
    lognormal = {"dist": "lognormal", "log_mean": 0, "log_std": 0.5}
    rho = math.log(1 + 0.6 * math.expm1(0.25)) / 0.25
    exact = integrate.quad(
        lambda u: stats.norm.pdf(u) * stats.norm.sf((2 - rho * u) / math.sqrt(1 - rho**2)), 2.5, 12
    )[0]
    extra = {"correlations": [["a", "b", 0.6]], "system": "parallel"}
    result = solve(
        reliability({"a": "exp(1.25) - a", "b": "exp(1) - b"}, method, extra=extra, a=lognormal, b=lognormal)
    )
    assert result.pf == pytest.approx(exact, rel=4 * result.cov)


@each_method
def test_an_origin_that_has_failed(method):
    result = solve(reliability("x + 0.1*y^2 - 1.5", method, x=STANDARD, y=STANDARD))
    assert result.pf == pytest.approx(hard()["an origin that has failed"].pf, rel=4 * result.cov)
    assert result.interval[1] <= 1


@each_method
@pytest.mark.slow
def test_a_gumbel_load_at_an_index_of_12(method):
    problem = hard()["a Gumbel load at a β of 12"]
    result = solve(problem.job(method=method | {"target_cov": 0.3}))
    assert result.beta == pytest.approx(12, abs=max(4 * result.cov / 12, 1e-6))


def test_the_mixture_is_over_every_design_point():
    result = solve(PUBLIC["RP111"].job(method=UNCHECKED["design points"]))
    assert result.pf == pytest.approx(PUBLIC["RP111"].pf, rel=0.08)


def test_the_variance_of_antithetic_variates_is_that_of_the_pairs():
    # Given y, Pf is Φ(y − 1). Mirror images nearly cancel, which a variance over single samples would miss.
    def scatter(score):
        first, second = (
            integrate.quad(lambda y, k=k: score(y) ** k * stats.norm.pdf(y), -9, 9)[0] for k in (1, 2)
        )
        return math.sqrt(second / first**2 - 1)

    def cov(antithetic):
        method = {
            "name": "conditional_expectation",
            "variable": "x",
            "antithetic": antithetic,
            "samples": 40_000,
        }
        return solve(reliability("1 - x - y", method, x=STANDARD, y=STANDARD)).cov * 200

    assert cov(True) == pytest.approx(scatter(lambda y: special.ndtr(y - 1) + special.ndtr(-y - 1)), rel=0.03)
    assert cov(False) == pytest.approx(scatter(lambda y: special.ndtr(y - 1)), rel=0.03)


def test_conditional_expectation_integrates_the_most_important_variable_on_both_sides():
    report = report_of(reliability("R - abs(S)", "conditional_expectation", R=normal(8, 0.5), S=normal(0, 2)))
    assert "over S was integrated" in report.result.explanation[0]
    assert report.result.pf == pytest.approx(
        2 * special.ndtr(-8 / math.sqrt(4.25)), rel=4 * report.result.cov
    )


def test_a_plane_is_exact_by_lines_and_its_interval_is_not_empty():
    result = solve(PUBLIC["RP107"].job(method="line_sampling"))
    assert result.interval[0] < special.ndtr(-5) < result.interval[1] < 1.00001 * special.ndtr(-5)


@pytest.mark.parametrize(
    ("problem", "method"),
    [
        (hard()["a cliff behind a gentle slope, in 50 variables"], {"name": "subset", "target_cov": 0.1}),
        (
            hard()["a cliff behind a gentle slope, in 50 variables"],
            {"name": "line_sampling", "samples": 2000},
        ),
        (
            hard()["a cliff behind a gentle slope, in 50 variables"],
            {"name": "importance_sampling", "adaptive": False},
        ),
    ],
)
def test_an_estimator_that_misses_a_region_is_told_on(problem, method):
    report = report_of(problem.job(method=method))
    assert report.result.pf < 0.5 * problem.pf
    assert "which disagrees" in report.warnings[0]
    unchecked = report_of(problem.job(method=method | {"check": False}))
    assert unchecked.result.pf == report.result.pf
    assert "was not checked" in unchecked.warnings[-1]


def test_a_check_that_agrees_is_no_warning():
    report = report_of(PUBLIC["RP8"].job(method="subset"))
    assert "which agrees" in report.result.explanation[0]
    assert report.warnings == []


@pytest.mark.parametrize("text", ["where(x > 5, -1, 1)", "max(1, 3 - x) - 2*(x > 7)"])
def test_subset_chains_on_a_plateau_say_that_they_stalled(text):
    with pytest.raises(
        JobFailedError, match=r"stalled after \d+ levels, with the limit state no lower than 1"
    ):
        solve(reliability(text, "subset", x=STANDARD))


def test_subset_chains_that_cannot_move_are_reported():
    # Failure is a set of stripes far thinner than any step that the chains try.
    text = "max(1e4*(1 + cos(1e7*x)) - 1e-4, 1 - y)"
    with pytest.raises(JobFailedError, match="chains hardly moved"):
        solve(reliability(text, "subset", x=STANDARD, y=STANDARD))
    report = report_of(
        reliability(
            text.replace("1e-4", "0.1"), {"name": "subset", "samples": 500_000}, x=STANDARD, y=STANDARD
        )
    )
    assert "hardly moved" in report.warnings[0]


def test_subset_steps_shrink_to_a_thin_region():
    problem = hard()["a thin slab"]
    result = solve(problem.job(method={"name": "subset", "target_cov": 0.05}))
    assert result.pf == pytest.approx(problem.pf, rel=0.2)


@each_method
def test_an_undefined_region_is_never_safe(method):
    with pytest.raises(JobFailedError, match="undefined"):
        solve(reliability("3 - x + 0*sqrt(y + 2.5)", method, x=STANDARD, y=STANDARD))


@each_method
def test_a_sample_budget_is_kept(method):
    report = report_of(PUBLIC["RP22"].job(method=method | {"target_cov": 1e-4}, budget={"samples": 60_000}))
    assert report.budget_spent == "samples"
    assert report.result.samples <= 60_000
    assert report.result.pf == pytest.approx(PUBLIC["RP22"].pf, rel=4 * report.result.cov)
