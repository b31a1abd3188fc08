"""Damage against direct integration, and reliability against simulation."""

import math

import numpy as np
import pytest
from scipy import integrate, stats

from support import report_of, solve, warned
from waves import YEAR, moments, write_rao

CURVE = {"slope": 3, "median_constant": 4e12, "cov": 0.5}
DETAIL = {
    "kind": "fatigue",
    "curve": CURVE,
    "ranges": {"shape": 0.9, "scale_mpa": 10, "cycles": 1e8},
    "life_years": 25,
    "stress_error": {"median": 0.9, "cov": 0.2},
    "miner_sum": {"median": 1.1, "cov": 0.3},
}
KNEES = {
    "straight": ({}, lambda s: s**3),
    "limit": ({"endurance_limit": True, "knee_mpa": 70}, lambda s: s**3 * (s > 70)),
    "two slopes": ({"second_slope": 5, "knee_mpa": 70}, lambda s: s**3 * min(s / 70, 1) ** 2),
}


def per_cycle(harm, shape, scale):
    def integrand(s):
        return harm(s) * shape / scale * (s / scale) ** (shape - 1) * math.exp(-((s / scale) ** shape))

    return (integrate.quad(integrand, 0, 70)[0] + integrate.quad(integrand, 70, 5000, epsabs=0)[0]) / 4e12


def lognormal(median, cov):
    return stats.lognorm(math.sqrt(math.log1p(cov**2)), scale=median)


@pytest.mark.parametrize("kind", KNEES)
def test_damage_and_probability_with_each_kind_of_curve(kind):
    keys, harm = KNEES[kind]
    result = solve(
        DETAIL | {"curve": CURVE | keys, "format": "integrated", "stress_concentration": [1.1, 1.2]}
    )
    assert result.damage == pytest.approx(1e8 * per_cycle(harm, 0.9, 13.2), rel=1e-6)
    rng, grid = np.random.default_rng(5), np.geomspace(0.25, 3, 150)
    error, strength, limit = (
        lognormal(*law).rvs(1_000_000, rng) for law in ((0.9, 0.2), (1, 0.5), (1.1, 0.3))
    )
    damage = np.exp(np.interp(error, grid, np.log([1e8 * per_cycle(harm, 0.9, 13.2 * x) for x in grid])))
    for row in (result.by_years[4], result.by_years[-1]):
        failed = np.mean(damage * row.years / 25 > strength * limit)
        assert row.pf == pytest.approx(failed, abs=4 * math.sqrt(failed / 1e6))


def test_the_lognormal_format_warns_where_an_endurance_limit_makes_it_too_hopeful():
    job = DETAIL | {"curve": CURVE | KNEES["limit"][0]}
    report = report_of(job)
    assert report.result.beta > solve(job | {"format": "integrated"}).beta + 0.1
    assert warned(report, "`format: integrated` gives it")
    assert not report_of(DETAIL).warnings


def test_munses_life_is_weibulls_with_the_mean_life():
    result = solve(DETAIL | {"format": "munse"})
    shape = math.hypot(0.5, 0.3, 3 * 0.2) ** -1.08
    damage = 1e8 * per_cycle(lambda s: s**3, 0.9, 10 * lognormal(0.9, 0.2).mean())
    mean = lognormal(1.1, 0.3).mean() * lognormal(1, 0.5).mean() / damage
    assert result.pf == pytest.approx(stats.weibull_min.cdf(stats.weibull_min.mean(shape) / mean, shape))


@pytest.mark.parametrize("form", ["lognormal", "munse", "integrated"])
def test_the_allowable_stress_and_age_meet_the_target(form):
    job = DETAIL | {"curve": CURVE | KNEES["two slopes"][0], "format": form}
    allowable = solve(job | {"target_beta": 3}).allowable
    ranges = {"shape": 0.9, "largest_mpa": allowable.largest_mpa, "cycles": 1e8}
    assert solve(job | {"ranges": ranges}).beta == pytest.approx(3)
    assert solve(job | {"years": allowable.years}).by_years[0].beta == pytest.approx(3)


def test_sensitivities_have_closed_forms():
    result = solve(DETAIL)
    stds = {
        name: math.sqrt(math.log1p(cov**2))
        for name, cov in (("curve", 0.5), ("miner_sum", 0.3), ("stress_error", 0.2))
    }
    powers = {"curve": 1, "miner_sum": 1, "stress_error": -3}
    whole = math.hypot(*(powers[name] * std for name, std in stds.items()))
    for name, found in result.sensitivities.items():
        assert (found.per_median, found.alpha) == pytest.approx(
            (powers[name] / whole, -powers[name] * stds[name] / whole)
        )
    ranges = {"largest_mpa": result.ranges.largest_mpa, "cycles": 1e8}
    low, high = (solve(DETAIL | {"ranges": ranges | {"shape": 0.9 * x}}).beta for x in (0.999, 1.001))
    assert result.per_shape == pytest.approx((high - low) / 0.002, rel=1e-4)


def test_a_curve_is_fitted_to_tests():
    scatter = math.sqrt(math.log1p(0.25) / 2)
    tests = [[s, 4e12 / s**3 * math.exp(side * scatter)] for s in (100, 200) for side in (-1, 1)]
    report = report_of(DETAIL | {"curve": {"tests": tests}})
    assert report.result.beta == pytest.approx(solve(DETAIL).beta)
    assert warned(report, "fitted to 4 tests")


@pytest.mark.parametrize("kind", KNEES)
def test_spectral_damage_is_the_sum_over_rayleigh_ranges(tmp_path, kind):
    keys, harm = KNEES[kind]
    seas = {"wave_heights_m": [2, 5, 9], "periods_s": [8, 10, 13], "period": "tp", "occurrences": [80, 18, 2]}
    life = {"climate": seas, "years_at_sea": 20, "headings": [0, 180], "speed_knots": 12, "spreading": "cos2"}
    job = DETAIL | life | {"ranges": None, "rao": write_rao(tmp_path / "rao"), "section_modulus_m3": 0.1}
    result, damages = solve(job | {"curve": CURVE | keys, "stress_concentration": 1.3}), []
    for hs, tp, share in zip(
        *(seas[key] for key in ("wave_heights_m", "periods_s", "occurrences")), strict=True
    ):
        each = [moments(hs, tp, heading, knots=12, n=2) for heading in (0, 180)]
        cycles = [20 * YEAR * share / 200 * m.rate for m in each]
        damages.append(np.dot(cycles, [per_cycle(harm, 2, 1.3 * math.sqrt(8 * m.m0) / 100) for m in each]))
    assert result.damage == pytest.approx(sum(damages), rel=8e-3)
    assert result.contributions.sea_states[0].share == pytest.approx(max(damages) / sum(damages), abs=3e-3)
    assert (result.life_years, result.by_years[-1].beta) == (25, result.beta)
