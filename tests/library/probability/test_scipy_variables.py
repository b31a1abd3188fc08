"""SciPy's distributions as variables. Each expected probability is the family's closed form."""

import math

import numpy as np
import pytest
from scipy import special, stats

import hullsure
from hullsure import InvalidJobError, NoAnswerError
from hullsure.probability import Gumbel
from support import reliability


class Logistic(stats.rv_continuous):
    """A user's own family, of which SciPy knows only the distribution function and the density."""

    def _cdf(self, x):
        return special.expit(x)

    def _pdf(self, x):
        return special.expit(x) * special.expit(-x)


class Roundabout(Logistic):
    """Its upper quantiles come from 1 − p."""

    def _ppf(self, p):
        return special.logit(p)


def normal_tail(u):
    return math.erfc(u / math.sqrt(2)) / 2


TAILS = [
    (stats.lognorm(0.2, 5, 100), "x - 25", normal_tail(math.log(5) / 0.2)),
    (stats.weibull_min(c=2, scale=3, loc=1), "19 - x", math.exp(-36)),
    (stats.invweibull(4, 1, 2), "201 - x", -math.expm1(-1e-8)),
    (stats.gumbel_r(10, 2), "70 - x", -math.expm1(-math.exp(-30))),
    (stats.gumbel_l(10, 2), "x + 70", math.exp(-40)),
    (stats.gumbel_l(10, 2), "17 - x", math.exp(-math.exp(3.5))),
    (stats.rayleigh(1, 2), "17 - x", math.exp(-32)),
    (stats.expon(1, 2), "61 - x", math.exp(-30)),
    (stats.gamma(2, 1, 2), "61 - x", 31 * math.exp(-30)),
    (stats.uniform(2, 4), "5 - x", 0.25),
    (stats.beta(2, 1, 1, 4), "x - 1.4", 0.01),
    # The cuts are in standard deviations, and a positive shape of genextreme bounds the upper tail.
    (stats.truncnorm(-1, np.inf, 10, 2), "26 - x", normal_tail(8) / normal_tail(-1)),
    (stats.genextreme(0.1, 5, 2), "23 - x", -math.expm1(-1e-10)),
    (stats.genextreme(-0.1, 5, 2), "185 - x", -math.expm1(-1e-10)),
    (stats.cauchy(), "1000 - x", math.atan(1e-3) / math.pi),
    (stats.f(2, 4), "2e9 - x", (1 + 1e9) ** -2),
    (stats.triang(0.5, 0, 2), "1.999 - x", 5e-7),
    # Jones and Faddy's law is a beta variable's, at (1 + x/√(a + b + x²))/2.
    (stats.jf_skew_t(8, 4), "100 - x", special.betainc(4, 8, (1 - 100 / math.sqrt(10_012)) / 2)),
    (Logistic()(loc=3, scale=2), "x + 117", math.exp(-60)),
    (Roundabout()(loc=3, scale=2), "123 - x", math.exp(-60)),
    (stats.rv_histogram(([1, 0, 3], [0, 1, 2, 3])), "2.9 - x", 0.075),
]


@pytest.mark.parametrize(("distribution", "limit_state", "pf"), TAILS)
def test_a_tail_has_the_probability_of_its_closed_form(distribution, limit_state, pf):
    assert hullsure.form(limit_state, {"x": distribution}).pf == pytest.approx(pf, rel=2e-5, abs=0)


def test_a_tail_has_no_answer_where_its_density_has_lost_its_digits():
    with pytest.raises(NoAnswerError):
        hullsure.form("1e8 - x", {"x": stats.jf_skew_t(8, 4)})


@pytest.mark.skipif(not hasattr(stats, "Binomial"), reason="this SciPy lacks the newer distributions")
def test_the_newer_distributions_serve_too():
    assert hullsure.form("26 - x", {"x": 2 * stats.Normal() + 10}).beta == pytest.approx(8)
    with pytest.raises(InvalidJobError, match="discrete"):
        hullsure.form("x", {"x": stats.Binomial(n=5, p=0.5)})


# A Gumbel law, but not of the family that is taken for one.
LOAD, OURS = stats.genextreme(0, 10, 2), Gumbel(location=10, scale=2)


def correlated(load, method):
    variables = {"R": stats.norm(20, 2), "S": load}
    return hullsure.failure_probability("R - S", variables, method=method, correlations=[("R", "S", 0.4)])


@pytest.mark.parametrize("method", ["form", "sorm", "fosm"])
def test_an_approximation_gives_a_correlated_scipy_family_the_answer_of_its_twin(method):
    assert correlated(LOAD, method).pf == pytest.approx(correlated(OURS, method).pf, rel=1e-5)


@pytest.mark.parametrize(
    "method",
    ["auto", "monte_carlo", "importance_sampling", "subset", "line_sampling", "conditional_expectation"],
)
def test_sampling_a_correlated_scipy_family_gives_the_integral_over_the_load(method):
    u = np.linspace(-8, 8, 1601)
    weights, load = stats.norm.pdf(u) * 0.01, 10 - 2 * np.log(-special.log_ndtr(u))
    # Beside a normal variable, Nataf's correlation is Pearson's over that of the load with its own u.
    rho = 0.4 * (2 * math.pi / math.sqrt(6)) / (weights @ (u * load))
    pf = weights @ special.ndtr((load - 20 - 2 * rho * u) / (2 * math.sqrt(1 - rho**2)))
    result = correlated(LOAD, method)
    assert result.pf == pytest.approx(pf, rel=3 * result.cov)
    assert result.cov <= 0.02


def test_sensitivities_shift_and_stretch_a_scipy_family():
    theirs, ours = (
        hullsure.form("R - S", {"R": stats.norm(20, 2), "S": load}, sensitivities=True).sensitivities["S"]
        for load in (LOAD, OURS)
    )
    assert theirs.model_dump() == pytest.approx(ours.model_dump(), rel=1e-5)


def test_a_sweep_keeps_two_families_apart():
    job = reliability("20 - x", x=1) | {"sweep": {"variables.x": [stats.logistic(), stats.laplace()]}}
    pfs = [case.result.pf for case in hullsure.solve(job).cases]
    assert pfs == pytest.approx([math.exp(-20), math.exp(-20) / 2], rel=1e-5, abs=0)


def test_a_sweep_cannot_set_a_parameter_that_a_scipy_family_would_ignore():
    job = reliability("20 - x", x=stats.logistic()) | {"sweep": {"variables.x.mean": [1, 2]}}
    with pytest.raises(InvalidJobError, match="cannot change a SciPy distribution"):
        hullsure.solve(job)


def test_a_scipy_family_serves_in_the_exact_solution_of_a_bundle():
    # One bar fails if its strength is below the load.
    system = {"daniels": {"bars": 1, "strength": "R", "load": 4, "behaviour": "brittle"}}
    job = {"kind": "reliability", "variables": {"R": stats.logistic(10, 2)}, "system": system}
    assert hullsure.solve(job).pf == pytest.approx(special.expit(-3))


def test_a_family_with_no_variance_has_no_mean_value_index_or_correlation():
    variables = {"x": stats.t(2), "y": stats.norm()}
    with pytest.raises(NoAnswerError, match="needs a variance"):
        hullsure.failure_probability("9 - x - y", variables, method="fosm")
    with pytest.raises(InvalidJobError, match="to be correlated"):
        hullsure.form("9 - x - y", variables, correlations=[("x", "y", 0.1)])


@pytest.mark.parametrize(
    ("distribution", "words"),
    [
        (stats.poisson(3), "discrete"),
        (stats.poisson, "discrete"),
        (stats.norm, "needs its parameters"),
        (stats.multivariate_normal([0, 0]), "of one variable"),
        (stats.norm([0, 1]), "arrays"),
        (stats.logistic(0, -1), "does not allow"),
    ],
)
def test_what_is_not_one_continuous_distribution_is_refused(distribution, words):
    with pytest.raises(InvalidJobError, match=f"variables.x: .*{words}"):
        hullsure.form("3 - x", {"x": distribution})
