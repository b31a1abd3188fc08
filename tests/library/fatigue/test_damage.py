"""The library's S-N curves and Miner sums: against closed forms, quadrature and the `fatigue` job."""

import math

import numpy as np
import pytest
from scipy import integrate, stats

import waves
from hullsure import InvalidJobError
from hullsure.fatigue import SnCurve, rayleigh_damage, weibull_damage
from hullsure.sea import PiersonMoskowitz, Rao, short_term_response
from support import report_of

PLAIN = SnCurve(slope=3, median_constant=4e12, cov=0.5)
TESTS = [(100, 2.2e6), (100, 1.5e6), (200, 3e5), (300, 6e4)]


def test_a_straight_curve_has_the_closed_forms():
    weibull = weibull_damage(PLAIN, shape=0.9, scale_mpa=12, cycles=1e8)
    assert weibull.damage == pytest.approx(1e8 * 12**3 * math.gamma(1 + 3 / 0.9) / 4e12)
    assert weibull.design_damage == pytest.approx(weibull.damage * math.exp(2 * math.sqrt(math.log(1.25))))
    assert weibull.equivalent_range_mpa == pytest.approx(12 * math.gamma(1 + 3 / 0.9) ** (1 / 3))
    rayleigh = rayleigh_damage(PLAIN, std_mpa=[10, 20, 0], cycles=[1e6, 1e5, 1e7], stress_concentration=2)
    per_cubed_std = (2 * 2 * math.sqrt(2)) ** 3 * math.gamma(2.5) / 4e12
    assert rayleigh.damage == pytest.approx((1e6 * 10**3 + 1e5 * 20**3) * per_cubed_std)


@pytest.mark.parametrize("below_knee", [{"second_slope": 5}, {"endurance_limit": True}])
def test_a_bent_curves_damage_is_the_integral_over_its_lives(below_knee):
    curve, ranges = SnCurve("D", **below_knee), stats.weibull_min(1.1, scale=15)
    damage = weibull_damage(curve, shape=1.1, scale_mpa=15, cycles=1e8)

    def miner_sum(life, knee_mpa):
        per_mpa = lambda mpa: 1e8 * ranges.pdf(mpa) / life(range_mpa=mpa)  # noqa: E731
        return integrate.quad(per_mpa, 0, 600, points=[knee_mpa])[0]

    assert damage.damage == pytest.approx(miner_sum(curve.median_cycles, curve.knee_mpa))
    assert damage.design_damage == pytest.approx(miner_sum(curve.design_cycles, curve.design_knee_mpa))


def test_curve_d_is_the_published_design_curve():
    # The UK Department of Energy's D: log N = 12.182 − 3 log S, and 15.637 − 5 log S beyond 1e7 cycles.
    lives = SnCurve("D", second_slope=5).design_cycles(range_mpa=[100, 30, 0])
    # SSC-398's constant has three digits, or 0.002 in its logarithm. The second slope has 5/3 of that error.
    assert np.log10(lives[0]) == pytest.approx(12.182 - 3 * 2, abs=0.002)
    assert np.log10(lives[1]) == pytest.approx(15.637 - 5 * math.log10(30), abs=0.002 * 5 / 3)
    assert lives[2] == np.inf


@pytest.mark.parametrize(
    ("curve", "ranges", "detail"),
    [
        ({"name": "F"}, {"largest_mpa": 200}, {}),
        (
            {"name": "D", "second_slope": 5},
            {"scale_mpa": 9},
            {"stress_concentration": 1.3, "thickness_mm": 40},
        ),
        ({"name": "D", "endurance_limit": True}, {"scale_mpa": 9}, {"thickness_mm": 12}),
        ({"slope": 3, "design_constant": 1e12, "cov": 0.4}, {"scale_mpa": 9000}, {}),
        ({"tests": TESTS}, {"scale_mpa": 0.01}, {"thickness_mm": 30, "thickness_exponent": 0.1}),
    ],
)
def test_weibull_ranges_give_the_jobs_bits_assumptions_and_warnings(curve, ranges, detail):
    ranges = ranges | {"shape": 1.05, "cycles": 7e7}
    damage = weibull_damage(SnCurve(**curve), **ranges, **detail)
    report = report_of({"kind": "fatigue", "curve": curve, "ranges": ranges, "life_years": 25} | detail)
    for key in ("damage", "design_damage", "equivalent_range_mpa"):
        assert getattr(damage, key) == getattr(report.result, key)
    assert f"{report.result.design_damage:.4g}" in damage._repr_html_()
    # The job's other remarks are on its random variables and its β.
    in_the_job = [text for text in report.result.assumptions if "lognormal" not in text and "β" not in text]
    assert sorted(damage.assumptions) == sorted(in_the_job)
    assert damage.warnings == [text for text in report.warnings if "β" not in text]


def test_a_year_in_one_sea_gives_the_damage_of_the_spectral_job():
    stress_rao = Rao.jensen(**waves.SHIP).stress(section_modulus_m3=40)
    sea = PiersonMoskowitz(hs_m=4, tz_s=9)
    stress = short_term_response(stress_rao, sea, heading_deg=180, speed_knots=10, spreading="cos2")
    damage = rayleigh_damage(SnCurve("F"), std_mpa=stress.std, cycles=stress.upcrossings(duration_hours=8766))
    job = {
        "kind": "fatigue",
        "curve": "F",
        "rao": "jensen",
        "ship": waves.SHIP,
        "section_modulus_m3": 40,
        "climate": {"wave_heights_m": [4], "periods_s": [9], "period": "tz"},
        "headings": [180],
        "speed_knots": 10,
        "years_at_sea": 1,
    }
    # The job counts its cycles in narrow classes of stress.
    assert damage.damage == pytest.approx(report_of(job).result.damage, rel=1e-4)


@pytest.mark.parametrize(
    "curve",
    [
        {},
        {"name": "Z"},
        {"name": "D", "slope": 3},
        {"name": "D", "cov": 0.5},
        {"name": "D", "knee_cycles": 1e7},
        {"name": "D", "second_slope": 5, "endurance_limit": True},
        {"name": "D", "second_slope": 5, "knee_mpa": 50, "knee_cycles": 1e7},
        {"slope": -3, "design_constant": 1e12, "cov": 0.5},
        {"slope": 3, "design_constant": 12.18, "cov": 0.5},
        {"slope": 3, "design_constant": 1e12},
        {"tests": TESTS[:2]},
        {"tests": [test[::-1] for test in TESTS]},
    ],
)
def test_a_curve_that_a_job_refuses_is_refused_for_the_same_key(curve):
    ranges = {"shape": 1, "scale_mpa": 9, "cycles": 1e8}
    with pytest.raises(InvalidJobError) as in_the_job:
        report_of({"kind": "fatigue", "curve": curve, "ranges": ranges, "life_years": 25})
    with pytest.raises(InvalidJobError) as in_the_library:
        SnCurve(**curve)
    assert (in_the_library.value.field or "") == in_the_job.value.field.removeprefix("curve").lstrip(".")


@pytest.mark.parametrize(
    ("arguments", "field"),
    [
        ({"scale_mpa": 9e6}, "scale_mpa"),
        ({"largest_mpa": 200}, "largest_mpa"),
        ({"shape": math.nan}, "shape"),
        ({"cycles": -1}, "cycles"),
        ({"thickness_mm": 0.04}, "thickness_mm"),
        ({"thickness_exponent": 0.2}, "thickness_exponent"),
        ({"curve": "F"}, "curve"),
    ],
)
def test_a_bad_argument_is_named(arguments, field):
    with pytest.raises(InvalidJobError) as raised:
        weibull_damage(**{"curve": PLAIN, "shape": 1, "scale_mpa": 9, "cycles": 1e8} | arguments)
    assert raised.value.field == field


def test_cycles_are_never_spread_over_sea_states_by_guess():
    with pytest.raises(InvalidJobError, match="shape of std_mpa"):
        rayleigh_damage(PLAIN, std_mpa=[10, 20], cycles=1e6)
