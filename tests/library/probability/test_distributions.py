"""Each law against its textbook distribution function, evaluated by mpmath to 80 digits."""

import math

import mpmath as mp
import numpy as np
import pytest
from scipy import special, stats

from hullsure.probability._kernels import HALF_STEP, exponentiate, uniform_to_gumbel, uniform_to_normal
from hullsure.probability.nataf import moments, normal_correlation
from hullsure.probability.parameters import build_law
from hullsure.probability.sampler import CompiledSampler, Sampler
from support import reliability, samples, solve

mp.mp.dps = 80


def cut(cdf, lower=None, upper=None):
    low, high = 0 if lower is None else cdf(mp.mpf(lower)), 1 if upper is None else cdf(mp.mpf(upper))
    return lambda x: (cdf(x) - low) / (high - low)


def gumbel(x):
    return mp.exp(-mp.exp(-(x - 10) / 2))


def weibull(x):
    return 1 - mp.exp(-((x / 3) ** 1.5))


def gamma(x):
    return mp.gammainc(2.5, 0, x / 4, regularized=True)


BOTH, UPPER, LOWER = (-12, -6, -1, 0.3, 2, 6, 12), (-4, -1, 0.3, 6, 12), (-12, -6, -1, 0.3, 4)
# Next to an end of the support that is not 0, a float cannot tell the far tail from the end itself.
LAWS = {
    "normal": ({"mean": 5, "std": 2}, lambda x: mp.ncdf(x, 5, 2), BOTH),
    "lognormal": ({"log_mean": 1, "log_std": 0.5}, lambda x: mp.ncdf(mp.log(x), 1, 0.5), BOTH),
    "lognormal shifted": (
        {"log_mean": 1, "log_std": 0.5, "location": 2},
        lambda x: mp.ncdf(mp.log(x - 2), 1, 0.5),
        BOTH,
    ),
    "gumbel": ({"location": 10, "scale": 2}, gumbel, BOTH),
    "weibull": ({"shape": 1.5, "scale": 3}, weibull, BOTH),
    "weibull shifted": ({"shape": 1.5, "scale": 3, "location": 7}, lambda x: weibull(x - 7), UPPER),
    "frechet": ({"shape": 4.5, "scale": 3}, lambda x: mp.exp(-((x / 3) ** -4.5)), BOTH),
    "rayleigh": ({"scale": 2}, lambda x: 1 - mp.exp(-x * x / 8), BOTH),
    "exponential": ({"rate": 0.25}, lambda x: 1 - mp.exp(-x / 4), BOTH),
    "uniform above 0": ({"lower": 0, "upper": 3}, lambda x: x / 3, LOWER),
    "uniform below 0": ({"lower": -3, "upper": 0}, lambda x: 1 + x / 3, UPPER),
    "gamma": ({"shape": 2.5, "scale": 4}, gamma, BOTH),
    "rayleigh_extreme": ({"scale": 2, "peaks": 1000}, lambda x: mp.exp(-1000 * mp.exp(-x * x / 8)), BOTH),
    "normal cut at 0": ({"mean": 1, "std": 2, "lower": 0}, cut(lambda x: mp.ncdf(x, 1, 2), 0), BOTH),
    "normal cut above": ({"mean": 1, "std": 2, "upper": 0}, cut(lambda x: mp.ncdf(x, 1, 2), None, 0), BOTH),
    "normal far tail": ({"mean": -8, "std": 1, "lower": 0}, cut(lambda x: mp.ncdf(x, -8, 1), 0), BOTH),
    "gumbel cut twice": ({"location": 10, "scale": 2, "lower": 0, "upper": 14}, cut(gumbel, 0, 14), LOWER),
    "weibull cut": ({"shape": 1.5, "scale": 3, "lower": -1, "upper": 4}, cut(weibull, None, 4), LOWER),
    "gamma cut": ({"shape": 2.5, "scale": 4, "lower": 5}, cut(gamma, 5), UPPER),
    "lognormal cut": (
        {"log_mean": 0, "log_std": 1, "upper": 2},
        cut(lambda x: mp.ncdf(mp.log(x)), None, 2),
        LOWER,
    ),
    "rayleigh_extreme cut": (
        {"scale": 2, "peaks": 1000, "lower": 7},
        cut(lambda x: mp.exp(-1000 * mp.exp(-x * x / 8)), 7),
        UPPER,
    ),
}
each_law = pytest.mark.parametrize("name", LAWS)


def law_of(name):
    return build_law(name.split()[0], {key: float(value) for key, value in LAWS[name][0].items()})


@each_law
def test_tail_probabilities_keep_their_relative_accuracy(name):
    _, cdf, levels = LAWS[name]
    for u, x in zip(levels, law_of(name).from_normal(np.array(levels, float)), strict=True):
        tail = cdf(mp.mpf(x)) if u < 0 else 1 - cdf(mp.mpf(x))
        assert float(tail / mp.ncdf(-abs(u))) == pytest.approx(1, abs=1e-8), u


@each_law
def test_slope_is_the_ratio_of_densities(name):
    _, cdf, levels = LAWS[name]
    law, u = law_of(name), np.array(levels, float)
    x = law.from_normal(u)
    densities = [mp.diff(cdf, mp.mpf(value), h=abs(mp.mpf(value)) / 10**20) for value in x]
    expected = [float(mp.npdf(level) / density) for level, density in zip(levels, densities, strict=True)]
    np.testing.assert_allclose(law.slope(u, x), expected, rtol=1e-7)


@each_law
def test_form_finds_the_index_of_a_quantile_in_either_tail(name):
    parameters, _, levels = LAWS[name]
    low, high = law_of(name).from_normal(np.array([levels[0], levels[-1]], float)).tolist()
    x = {"dist": name.split()[0], **parameters}
    assert solve(reliability(f"x - {low!r}", x=x)).beta == pytest.approx(-levels[0], abs=1e-6)
    assert solve(reliability(f"{high!r} - x", x=x)).beta == pytest.approx(levels[-1], abs=1e-6)


@each_law
@pytest.mark.parametrize("sampler", [Sampler, CompiledSampler])
def test_samples_follow_the_law(name, sampler):
    drawn = np.empty(400_000)
    law_of(name).draw(sampler(seed=3), drawn)
    for x in np.quantile(drawn, [0.0005, 0.02, 0.3, 0.6, 0.95, 0.9995]):
        p = float(LAWS[name][1](mp.mpf(x)))
        assert abs((drawn <= x).mean() - p) < 4.5 * math.sqrt(p * (1 - p) / drawn.size)


def test_compiled_inverses_match_scipy_out_to_the_last_uniform_number():
    edges = 2.0 ** -np.arange(1, 54)
    uniform = np.concatenate([np.random.default_rng(0).random(100_000), edges, 1 - edges, [0.0]])
    normal, largest = uniform.copy(), uniform.copy()
    uniform_to_normal(normal, 0.0, 1.0)
    uniform_to_gumbel(largest, 0.0, 1.0)
    expected = np.where(
        uniform < 0.5, special.ndtri(uniform + HALF_STEP), stats.norm.isf(1 - uniform - HALF_STEP)
    )
    np.testing.assert_allclose(normal, expected, rtol=0, atol=1e-13)
    np.testing.assert_allclose(
        largest, stats.gumbel_r.ppf(np.maximum(uniform, HALF_STEP)), rtol=0, atol=1e-13
    )


@pytest.mark.parametrize("extremes", [[], [-800, -720, 705, 800, np.nan]])
def test_the_compiled_exponential(extremes):
    powers = np.concatenate([np.linspace(-699, 699, 100_001), np.linspace(-1, 1, 1001), extremes])
    found = powers.copy()
    exponentiate(found)
    with np.errstate(all="ignore"):
        np.testing.assert_allclose(found, np.exp(powers), rtol=5e-16)


@pytest.mark.parametrize(
    "dist", ["normal", "lognormal", "gumbel", "weibull", "rayleigh", "exponential", "uniform", "gamma"]
)
@pytest.mark.parametrize("cov", [0.01, 0.2, 1.5])
def test_a_law_given_by_its_moments_has_them(dist, cov):
    assert moments(build_law(dist, {"mean": 40.0, "cov": cov})) == pytest.approx((40, 40 * cov), rel=1e-9)


@pytest.mark.parametrize(
    ("dist", "parameters", "std"),
    [
        ("lognormal", {"std": 5.0}, 5),
        ("weibull", {"std": 5.0}, 5),
        ("gamma", {"cov": 0.125}, 5),
        ("exponential", {}, 10),
        ("rayleigh", {}, 10 * math.sqrt(4 / math.pi - 1)),
    ],
)
def test_a_shifted_law_starts_at_its_location(dist, parameters, std):
    law = build_law(dist, {"mean": 40.0, "location": 30.0, **parameters})
    assert moments(law) == pytest.approx((40, std), rel=1e-9)
    assert law.from_normal(np.array([-37.0]))[0] == pytest.approx(30, abs=1e-6)


def test_truncation_reports_the_moments_of_the_half_normal():
    result = solve(reliability("3 - x", x={"dist": "normal", "mean": 0, "std": 1, "lower": 0}))
    mean, std = math.sqrt(2 / math.pi), math.sqrt(1 - 2 / math.pi)
    assert f"the mean is {mean:.6g} and the standard deviation {std:.6g}" in result.assumptions[-1]


@pytest.mark.parametrize(("lower", "upper", "level"), [(5, 6, 5.9), (None, -20, -20.05), (65, None, 65.01)])
def test_a_normal_law_cut_far_out_in_its_tail(lower, upper, level):
    variable = {"dist": "normal", "mean": 20, "std": 1, "lower": lower, "upper": upper}
    expected = stats.truncnorm((lower or -np.inf) - 20, (upper or np.inf) - 20, loc=20).cdf(level)
    assert solve(reliability(f"x - {level}", x=variable)).pf == pytest.approx(expected, rel=1e-5)
    low, high = solve(reliability(f"x - {level}", samples(20_000), x=variable)).interval
    assert low < expected < high


@pytest.mark.parametrize("rho", [-0.4, 0.3, 0.9])
def test_nataf_correlation_matches_the_closed_forms(rho):
    def lognormal(cov):
        return build_law("lognormal", {"mean": 1.0, "cov": cov})

    uniform, normal = (
        build_law("uniform", {"lower": 0, "upper": 1}),
        build_law("normal", {"mean": 0, "std": 1}),
    )
    both = math.log1p(rho * 0.5 * 1.0) / math.sqrt(math.log(1.25) * math.log(2))
    assert normal_correlation(lognormal(0.5), lognormal(1.0), rho) == pytest.approx(both, abs=1e-10)
    assert normal_correlation(normal, lognormal(0.5), rho) == pytest.approx(rho * 0.5 / math.log(1.25) ** 0.5)
    assert normal_correlation(uniform, uniform, rho) == pytest.approx(
        2 * math.sin(math.pi * rho / 6), abs=1e-10
    )
