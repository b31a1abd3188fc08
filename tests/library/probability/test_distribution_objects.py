"""The public distributions, the beta law and the gamma function, against closed forms and mpmath."""

import math
import pickle

import mpmath
import numpy as np
import pytest
from scipy import integrate, special

from hullsure import InvalidJobError, probability
from hullsure.jobs import ReliabilityJob
from hullsure.probability import (
    Beta,
    Exponential,
    Frechet,
    Gamma,
    Gumbel,
    Lognormal,
    Normal,
    Rayleigh,
    RayleighExtreme,
    Uniform,
    Weibull,
    laws,
)
from hullsure.probability.nataf import normal_correlation
from hullsure.probability.parser import parse_expression
from hullsure.probability.sampler import CompiledSampler
from support import normal, reliability, solve

# Each with its probability of exceeding 3.
AT_THREE = [
    (Normal(mean=2, cov=0.25), math.erfc(math.sqrt(2)) / 2),
    (Lognormal(log_mean=math.log(2), log_std=0.3, location=1), 0.5),
    (Gumbel(location=2, scale=0.5), 1 - math.exp(-math.exp(-2))),
    (Weibull(shape=1.5, scale=2, location=0.5), math.exp(-(1.25**1.5))),
    (Frechet(shape=8, scale=2), 1 - math.exp(-(1.5**-8))),
    (Gamma(shape=2, scale=1.5), 3 * math.exp(-2)),
    (Rayleigh(scale=2), math.exp(-9 / 8)),
    (Exponential(scale=2, location=1), math.exp(-1)),
    (RayleighExtreme(scale=1, peaks=100), 1 - math.exp(-100 * math.exp(-4.5))),
    (Uniform(lower=1, upper=6), 0.6),
    (Beta(shape_a=2, shape_b=1, lower=1, upper=5), 0.75),
    (Beta(shape_a=2, shape_b=1, lower=1, upper=5).truncated(upper=4), 5 / 9),
    (Exponential.from_moments(mean=1, cov=1).truncated(lower=2), math.exp(-1)),
]


@pytest.mark.parametrize(("distribution", "exceedance"), AT_THREE, ids=lambda value: repr(value)[:30])
def test_a_distribution_follows_its_formula(distribution, exceedance):
    assert (distribution.sf(3), distribution.cdf(3)) == pytest.approx((exceedance, 1 - exceedance))
    assert (distribution.isf(exceedance), distribution.ppf(1 - exceedance)) == pytest.approx((3, 3))
    x = np.linspace(distribution.ppf(1e-12), distribution.isf(1e-12), 20_001)
    density, mean = distribution.pdf(x), distribution.mean
    integrals = [integrate.simpson(density * term, x=x) for term in (1, x, (x - mean) ** 2)]
    assert integrals == pytest.approx([1, mean, distribution.std**2], rel=1e-4)
    samples = distribution.sample((200, 100), rng=1)
    assert (samples.shape, np.mean(samples > 3)) == ((200, 100), pytest.approx(exceedance, abs=0.012))
    assert distribution.cdf([[-np.inf, np.inf]]).tolist() == [[0, 1]]
    names = {name: getattr(probability, name) for name in probability.__all__}
    assert eval(repr(distribution), names) == distribution == pickle.loads(pickle.dumps(distribution))


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: Normal(mean=1, std=-1), "std: must be greater than 0"),
        (lambda: Normal(mean=1, std=1, cov=1), "not both"),
        (lambda: Normal(mean=[1, 2], std=1), "mean: must be one finite number"),
        (lambda: Lognormal.from_moments(mean=1), "std: is missing"),
        (lambda: Lognormal.from_moments(mean=-1, cov=0.1), "mean: must be above 0"),
        (lambda: Beta.from_moments(mean=0.5, std=0.5, lower=0, upper=1), "must be below 0.5"),
        (lambda: Beta.from_moments(mean=2, std=0.1, lower=0, upper=1), "between the bounds"),
        (lambda: Uniform(lower=0, upper=1).truncated(upper=2), "narrower bounds"),
        (lambda: Normal(mean=0, std=1).ppf(95), "at least 0 and at most 1"),
    ],
)
def test_a_bad_parameter_is_refused(make, words):
    with pytest.raises(InvalidJobError, match=words):
        make()


def test_an_object_gives_the_bits_of_the_same_variable_in_a_file():
    written = reliability("R - S", R={"dist": "lognormal", "mean": 9, "cov": 0.1, "lower": 5}, S=normal(5, 1))
    strength = Lognormal.from_moments(mean=9, cov=0.1).truncated(lower=5)
    objects = reliability("R - S", R=strength, S=Normal(mean=5, std=1))
    assert solve(written) == solve(objects) == solve(ReliabilityJob(**objects))


@pytest.mark.parametrize(("a", "b"), [(2, 5), (0.3, 0.7), (40, 3), (0.2, 300), (3.5, 2.5)])
def test_the_beta_law_keeps_the_digits_of_its_tails(a, b):
    u = np.array([-12, -8, -3, -0.2, 0.2, 1])
    # Each tail is tested at a bound of 0, where floats can resolve it.
    for law, sign in ((laws.Beta(a, b, 0.0, 1.0), 1), (laws.Beta(b, a, -1.0, 0.0), -1)):
        x = law.from_normal(sign * u)
        tails = [float(mpmath.betainc(a, b, 0, sign * value, regularized=True)) for value in x]
        assert tails == pytest.approx(special.ndtr(u), rel=1e-9, abs=0)
        assert law.to_normal(x) == pytest.approx(sign * u)
        differences = (law.from_normal(sign * u + 1e-6) - law.from_normal(sign * u - 1e-6)) / 2e-6
        assert law.slope(sign * u, x) == pytest.approx(differences, rel=1e-5, abs=0)
        assert np.all(np.diff(law.from_normal(np.linspace(-40, 40, 801))) >= 0)


# Shapes 2 and 3 on [0, 10], so that F(x) = 6z² − 8z³ + 3z⁴ with z = x/10.
BETA = {"dist": "beta", "mean": 4, "std": 2, "lower": 0, "upper": 10}


@pytest.mark.parametrize(
    "method",
    [
        *("form", "sorm", "auto", "monte_carlo", "importance_sampling", "subset", "line_sampling"),
        "conditional_expectation",
    ],
)
def test_every_method_takes_a_beta_variable(method):
    result = solve(reliability("R - S", method, R=BETA, S=normal(0.5, 1e-4)))
    tolerance = 1e-5 if method in ("form", "sorm") else 0.08
    assert result.pf == pytest.approx(6 * 0.05**2 - 8 * 0.05**3 + 3 * 0.05**4, rel=tolerance)


def test_the_compiled_sampler_draws_a_truncated_beta():
    law = Beta.from_moments(mean=4, std=2, lower=0, upper=10).truncated(upper=5)._law
    law.draw(CompiledSampler(1), x := np.empty(100_000))
    assert x.max() <= 5
    assert np.mean(x < 2) == pytest.approx(0.1808 / 0.6875, abs=0.005)


def test_sensitivities_of_a_correlated_beta_are_the_changes_of_the_index():
    def result(**changes):
        extra = {"correlations": [["R", "S", 0.4]], "sensitivities": True}
        return solve(reliability("R - S", R=BETA | changes, S=normal(0, 0.5), extra=extra))

    rates = result().sensitivities["R"]
    assert rates.delta == pytest.approx((result(mean=4.01).beta - result(mean=3.99).beta) / 0.01, rel=1e-3)
    assert rates.eta == pytest.approx((result(std=2.01).beta - result(std=1.99).beta) / 0.01, rel=1e-3)


def test_a_beta_of_shapes_one_correlates_as_a_uniform():
    flat = laws.Beta(1.0, 1.0, 2.0, 7.0)
    assert normal_correlation(flat, flat, 0.5) == pytest.approx(2 * math.sin(math.pi / 12))


def test_the_gamma_function_and_its_derivative():
    value, gradient = parse_expression("gamma(x)").with_gradient({"x": np.array([0.5, 1.0, 5.0, 0.0, -2.0])})
    assert value[:3] == pytest.approx([math.sqrt(math.pi), 1, 24])
    assert gradient["x"][1:3] == pytest.approx([-np.euler_gamma, 24 * (25 / 12 - np.euler_gamma)])
    assert np.isnan(value[3:]).all()


def test_a_variable_may_be_called_gamma_beside_the_function():
    # Γ(x) passes Γ(5) = 24 at x = 5, which is 2.5 standard deviations out.
    job = reliability("gamma(5) - gamma(gamma)", gamma=normal(4, 0.4))
    assert solve(job).beta == pytest.approx(2.5)


@pytest.mark.parametrize(
    "distribution",
    [
        Rayleigh(scale=2),
        Gumbel(location=3, scale=1).truncated(upper=4),
        RayleighExtreme(scale=1, peaks=2),
        Weibull(shape=2, scale=1),
        Gamma(shape=3, scale=1),
    ],
)
def test_infinity_has_no_density_and_nan_has_no_probability(distribution):
    assert distribution.pdf([-np.inf, np.inf]).tolist() == [0, 0]
    assert np.isnan([distribution.cdf(np.nan), distribution.sf(np.nan), distribution.pdf(np.nan)]).all()


def test_an_exponential_takes_its_rate_or_its_scale():
    assert Exponential(rate=4).sf(2) == pytest.approx(np.exp(-8))
    with pytest.raises(InvalidJobError):
        Exponential(rate=4, scale=1)
