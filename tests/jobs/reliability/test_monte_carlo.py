import math

import numpy as np
import pytest
from scipy import special, stats

from hullsure_scheduler import JobFailedError
from support import STANDARD, example, normal, reliability, report_of, samples, solve


def assert_estimates(result, exact, reference_error=0.0):
    error = math.sqrt(exact * (1 - exact) / result.evaluations)
    assert abs(result.pf - exact) < 4 * math.hypot(error, reference_error)


def hull_margin_by_quadrature():
    """Gauss-Hermite over the five load variables, with the lognormal strength in closed form: 5.0765e-4."""
    u, weights = special.roots_hermitenorm(20)

    def gumbel(mean, std):
        scale = std * math.sqrt(6) / math.pi
        return mean - scale * (np.euler_gamma + np.log(-special.log_ndtr(u)))

    msw, kw, mw, kd, md = np.ix_(
        2000 + 400 * u, 1 + 0.05 * u, gumbel(3000, 300), 0.7 + 0.105 * u, gumbel(900, 270)
    )
    pf = stats.lognorm.cdf(msw + kw * (mw + kd * md), math.sqrt(math.log(1.01)), scale=9000 / math.sqrt(1.01))
    for _ in range(5):
        pf = pf @ weights / weights.sum()
    return pf


def test_hull_margin_matches_quadrature():
    result = solve(example("hull-margin"))
    assert result.evaluations == 10**8
    assert_estimates(result, hull_margin_by_quadrature())
    assert result.beta == pytest.approx(-special.ndtri(result.pf))


@pytest.mark.parametrize("count", [1_000_000, 8_000_000], ids=["numpy", "compiled"])
def test_zanic_true_system_lies_below_its_form_bounds(count):
    # An independent simulation of four million samples.
    result = solve(example("correlated-modes", method=samples(count)))
    assert_estimates(result, 0.0546, 1.1e-4)
    for mode, exact in zip(result.modes.values(), [0.0202, 0.0486, 0.0023, 0.0037, 0.0030], strict=True):
        assert_estimates(mode, exact, math.sqrt(exact / 4e6) + 3e-5)


def test_twenty_exponentials_sum_to_a_gamma():
    variables = {f"x{i}": {"dist": "exponential", "mean": 1, "std": 1} for i in range(20)}
    result = solve(reliability(" + ".join(variables) + " - 8.951", samples(1_000_000), **variables))
    assert_estimates(result, stats.gamma.cdf(8.951, 20))


@pytest.mark.parametrize("method", [samples(3001), {"name": "monte_carlo", "target_cov": 0.01}])
def test_intervals_cover_the_truth_95_times_in_100(method):
    job = reliability("1.5 - x", method, extra={"sweep": {"seed": list(range(600))}}, x=STANDARD)
    intervals = [case.result.interval for case in solve(job).cases]
    covered = sum(low < special.ndtr(-1.5) < high for low, high in intervals)
    assert stats.binom.ppf(0.001, 600, 0.95) <= covered <= stats.binom.ppf(0.999, 600, 0.96)


def test_the_interval_is_clopper_and_pearsons():
    result = solve(reliability("2 - x", samples(12_345), x=STANDARD))
    assert result.interval == pytest.approx(tuple(stats.binomtest(result.failures, 12_345).proportion_ci()))


def test_a_target_cov_is_reached_without_much_excess():
    result = solve(reliability("3 - x", {"name": "monte_carlo", "target_cov": 0.01}, x=STANDARD))
    assert result.cov <= 0.01
    assert result.evaluations < 1.2 / (special.ndtr(-3) * 0.01**2)
    assert_estimates(result, special.ndtr(-3))


def test_a_target_that_the_samples_cannot_reach_is_reported():
    report = report_of(reliability("3 - x", samples(200_000) | {"target_cov": 0.001}, x=STANDARD))
    assert report.result.evaluations == 200_000
    assert "was not reached" in report.warnings[0]


def test_no_failures_give_an_upper_limit():
    report = report_of(reliability("9 - x", samples(10_000), x=STANDARD))
    limit = 1 - 0.025 ** (1 / 10_000)
    assert report.result.pf_is_upper_limit
    assert (report.result.pf, *report.result.interval) == pytest.approx((limit, 0, limit))
    assert "upper limit" in report.warnings[0]


def test_certain_failure_has_no_finite_index():
    result = solve(reliability("-9 - x", samples(1000), x=STANDARD))
    assert (result.pf, result.beta) == (1, None)
    assert result.interval == pytest.approx((0.025 ** (1 / 1000), 1))


def test_a_few_undefined_samples_count_as_failures_and_are_shown():
    report = report_of(reliability("sqrt(x) - 1.7", samples(1_000_000), x=normal(4, 1)))
    assert 10 < report.result.undefined < 60
    assert_estimates(report.result, special.ndtr(1.7**2 - 4))
    assert "undefined (NaN)" in report.warnings[0]
    assert "first at x = -" in report.warnings[0]


@pytest.mark.parametrize("limit_state", ["sqrt(x) + 1", {"safe": "9 + x", "undefined": "max(log(x), 1)"}])
def test_undefined_samples_that_would_decide_the_answer_fail_the_job_early(limit_state):
    with pytest.raises(JobFailedError, match=r"undefined \(NaN\) .* first at x = -") as failure:
        solve(reliability(limit_state, samples(10**11), x=normal(3, 1)))
    assert failure.value.report.run.tasks <= 8


def test_a_mode_that_is_undefined_only_where_another_has_failed_is_not_passed_over():
    with pytest.raises(JobFailedError, match="undefined"):
        solve(reliability({"yield": "x", "buckling": "sqrt(x) + 1"}, samples(10_000), x=normal(2, 1)))


def test_a_margin_clipped_at_zero_is_pointed_out():
    report = report_of(reliability("max(1 - x, 0)", samples(10_000), x=STANDARD))
    assert any("exactly 0" in warning for warning in report.warnings)


def test_the_seed_alone_decides_the_samples():
    first, again, other = (solve(example("hull-margin", method=samples(500_000), seed=s)) for s in (1, 1, 2))
    assert first == again
    assert first.failures != other.failures
