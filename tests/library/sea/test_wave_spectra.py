"""The library's spectra, climates and rule moments, against closed forms and quadrature."""

import math

import numpy as np
import pytest
from scipy import integrate

from hullsure import InvalidJobError
from hullsure.sea import Jonswap, PiersonMoskowitz, rule_wave_moments, wave_climate
from waves import peak_period


def test_pierson_and_moskowitz_is_the_formula_of_iacs_recommendation_34():
    frequencies, rate = np.array([[0.3, 0.5], [0.8, 2.5]]), (2 * np.pi / 9) ** 4
    expected = 7**2 / (4 * np.pi) * rate * frequencies**-5 * np.exp(-rate / np.pi * frequencies**-4)
    density = PiersonMoskowitz(hs_m=7, tz_s=9).density(frequencies_rad_s=frequencies)
    assert density == pytest.approx(expected, rel=1e-12)


def test_there_is_no_energy_at_zero_frequency():
    assert Jonswap(hs_m=7, tz_s=9).density(frequencies_rad_s=0) == 0


@pytest.mark.parametrize("order", [-1, 0, 1, 2, 3])
def test_a_moment_is_the_integral_of_the_density(order):
    sea = Jonswap(hs_m=12, tp_s=14, gamma=5)

    def integrand(frequency):
        return frequency**order * sea.density(frequencies_rad_s=frequency)

    peak = 2 * math.pi / 14
    integral = integrate.quad(integrand, 0.05, peak)[0] + integrate.quad(integrand, peak, np.inf)[0]
    assert sea.moment(order) == pytest.approx(integral, rel=1e-6)


@pytest.mark.parametrize(("name", "order"), [("tz_s", 2), ("t01_s", 1), ("t0m1_s", -1)])
def test_any_period_gives_the_peak_period_of_quadrature(name, order):
    sea = Jonswap(hs_m=4, gamma=3.3, **{name: 9})
    assert sea.tp_s == pytest.approx(peak_period(9, order, 3.3), rel=1e-6)
    assert getattr(sea, name) == pytest.approx(9, rel=1e-14)


def test_what_is_filled_in_is_said():
    sea = Jonswap(hs_m=9.81)
    assert (sea.gamma, sea.tz_s) == pytest.approx((3.3, 11.12))
    assert len(sea.assumptions) == 2
    assert PiersonMoskowitz(hs_m=4, tp_s=9).assumptions == []


def test_height_and_period_that_are_swapped_give_a_warning():
    assert "steeper than waves can be" in PiersonMoskowitz(hs_m=11, tz_s=5).warnings[0]
    assert PiersonMoskowitz(hs_m=5, tz_s=11).warnings == []


@pytest.mark.parametrize(
    ("arguments", "field"),
    [
        ({"hs_m": -1}, "hs_m"),
        ({"hs_m": math.nan}, "hs_m"),
        ({"hs_m": "12"}, "hs_m"),
        ({"hs_m": True}, "hs_m"),
        ({"hs_m": [1, 2]}, "hs_m"),
        ({"tp_s": math.inf}, "tp_s"),
        ({"tz_s": 9}, "tz_s"),
        ({"gamma": 0}, "gamma"),
    ],
)
def test_a_bad_argument_is_named(arguments, field):
    with pytest.raises(InvalidJobError) as raised:
        Jonswap(**{"hs_m": 5, "tp_s": 10} | arguments)
    assert raised.value.field == field


def test_the_infinite_fourth_moment_is_refused():
    with pytest.raises(InvalidJobError, match="order"):
        Jonswap(hs_m=5).moment(4)


def test_the_rule_moments_are_those_of_ur_s11():
    wave = 10.75 - 1.0**1.5
    moments = rule_wave_moments(length_m=200, breadth_m=32, block_coefficient=0.8)
    assert moments.hog_knm == pytest.approx(190 * wave * 200**2 * 32 * 0.8 * 1e-3)
    assert moments.sag_knm == pytest.approx(110 * wave * 200**2 * 32 * 1.5 * 1e-3)


@pytest.mark.parametrize(("length_m", "breadth_m"), [(80, 14), (780, 100), (100, 200)])
def test_a_ship_that_the_rule_does_not_cover_is_refused(length_m, breadth_m):
    with pytest.raises(InvalidJobError, match="length_m"):
        rule_wave_moments(length_m=length_m, breadth_m=breadth_m, block_coefficient=0.8)


def test_the_north_atlantic_has_its_published_commonest_sea():
    # IACS Recommendation 34, revision 1: 7738 in 100,000 at Hs 1.5 m and Tz 7.5 s.
    climate = wave_climate("iacs-rec34-rev1")
    commonest = climate.sea_states[np.argmax(climate.shares)]
    assert (commonest.hs_m, commonest.tz_s, commonest.gamma) == pytest.approx((1.5, 7.5, 1))
    assert (max(climate.shares), sum(climate.shares)) == pytest.approx((0.07738, 1), rel=1e-4)
    assert climate.spreading == "cos2"


def test_the_second_revision_is_by_energy_period():
    periods_s = np.array([sea.t0m1_s for sea in wave_climate("iacs-rec34-rev2").sea_states])
    assert periods_s % 1 == pytest.approx(0.5)
