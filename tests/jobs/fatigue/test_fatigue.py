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
    report = report_of(job | {"format": "lognormal"})
    assert report.result.beta > solve(job).beta + 0.1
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


WELD = {"kind": "fatigue", "life_years": 25, "ranges": {"shape": 1.0, "largest_mpa": 200, "cycles": 1e8}}
WELD_SCALE_MPA = 200 / math.log(1e8)


@pytest.mark.parametrize(
    "curve",
    [
        {"name": "D"},
        {"name": "D", "knee_cycles": 1e7},
        {"slope": 3, "design_constant": 1.516e12, "cov": 0.51},
        {"slope": 3, "median_constant": 3.966e12, "cov": 0.51},
    ],
)
def test_design_curve_d_bends_at_ten_million_cycles_however_it_is_typed(curve):
    # The standard's curve is N = 1.52e12/S³ down to 53.4 MPa, and of slope 5 from there.
    def damage(s):
        return s**3 * min(s / 53.4, 1) ** 2 / 1.52e12 * stats.expon.pdf(s, scale=WELD_SCALE_MPA)

    result = solve(WELD | {"curve": curve | {"second_slope": 5}})
    assert result.design_damage == pytest.approx(
        1e8 * integrate.quad(damage, 0, 900, points=[53.4])[0], rel=6e-3
    )
    assert result.beta == pytest.approx(
        solve(WELD | {"curve": {"name": "D", "second_slope": 5, "knee_mpa": 53.4}}).beta, abs=5e-3
    )


def test_a_detail_that_just_uses_up_its_design_curve_is_two_deviations_safe():
    certain = WELD | {"stress_error": {"cov": 0}, "miner_sum": {"cov": 0}}
    job = certain | {"curve": {"name": "F", "second_slope": 5}}
    used_up = solve(job | {"years": 25 / solve(job).design_damage})
    assert used_up.by_years[0].beta == pytest.approx(2, abs=1e-4)


def test_the_design_curve_has_its_own_endurance_limit():
    report = report_of(WELD | {"curve": {"name": "D", "endurance_limit": True}})
    above = stats.gamma.sf(53.4, 4, scale=WELD_SCALE_MPA)
    assert report.result.design_damage == pytest.approx(
        1e8 * 6 * WELD_SCALE_MPA**3 * above / 1.52e12, rel=0.01
    )
    at_design_limit = solve(WELD | {"curve": {"name": "D", "endurance_limit": True, "knee_mpa": 53.33}})
    assert warned(report, f"it is {at_design_limit.beta:.2f} and not {report.result.beta:.2f}")


@pytest.mark.parametrize(("curve_cov", "miner_cov"), [(0.5, 0.3), (0.02, 0)])
def test_far_below_an_endurance_limit_the_default_is_the_integral_over_the_stress_error(curve_cov, miner_cov):
    curve = CURVE | {"cov": curve_cov, "endurance_limit": True, "knee_mpa": 70}
    ranges = {"shape": 1, "scale_mpa": 4, "cycles": 1e8}
    result = solve(WELD | {"curve": curve, "ranges": ranges, "miner_sum": {"cov": miner_cov}})
    errors = np.linspace(0, 12, 200_001)
    scales = 4 * np.exp(math.sqrt(math.log1p(0.155**2)) * errors)
    damages = 1e8 * 6 * scales**3 * stats.gamma.sf(70, 4, scale=scales) / 4e12
    strength_std = math.sqrt(math.log1p(curve_cov**2) + math.log1p(miner_cov**2))
    exact = np.trapezoid(stats.norm.pdf(errors) * stats.norm.cdf(np.log(damages) / strength_std), errors)
    assert (result.format, result.pf) == ("integrated", pytest.approx(exact, rel=1e-3, abs=0))
    assert result.formats["lognormal"].pf < 1e-10 * exact


@pytest.mark.parametrize(
    ("keys", "factor"),
    [
        ({"thickness_mm": 40}, (40 / 22) ** 0.25),
        ({"thickness_mm": 40, "thickness_exponent": 0.1}, (40 / 22) ** 0.1),
        ({"thickness_mm": 40, "thickness_exponent": 0}, 1),
        ({"thickness_mm": 40, "reference_thickness_mm": 25}, (40 / 25) ** 0.25),
        ({"thickness_mm": 12}, 1),
    ],
)
def test_a_thick_plate_raises_the_stress(keys, factor):
    thin, thick = solve(WELD | {"curve": "D"}), solve(WELD | {"curve": "D"} | keys)
    assert thick.damage == pytest.approx(thin.damage * factor**3)
    assert thick.beta == pytest.approx(thin.beta - 3 * math.log(factor) / thin.log_life_std)


def test_a_missed_target_is_named():
    beta = solve(DETAIL).beta
    assert solve(DETAIL).missed_checks() == solve(DETAIL | {"target_beta": beta - 0.01}).missed_checks() == []
    missed = solve(DETAIL | {"target_beta": math.ceil(beta)})
    assert missed.missed_checks() == [f"fatigue target of β {math.ceil(beta)}"]
    assert missed.model_copy(update={"target_beta": None}).missed_checks() == ["fatigue target"]


def test_the_choice_of_knee_is_no_warning_for_a_detail_that_is_safe_with_either():
    job = WELD | {"curve": {"name": "D", "endurance_limit": True}}
    report = report_of(job | {"ranges": WELD["ranges"] | {"largest_mpa": 50}})
    assert not report.warnings
    assert any("With the design curve's" in text for text in report.result.assumptions)
