"""The worked examples of SSC-398's chapters 2 and 3, and of Pu's chapter 3."""

import math

import numpy as np
import pytest
from scipy import special

from hullsure.probability.multinormal import any_fails_equicorrelated
from hullsure.sea import rule_moments as rules
from hullsure.sea.waves import developed_period_s
from sources import PU, SSC_398
from support import solve
from waves import write_rao

FOOT, FOOT_TON = 0.3048, 3.037


def statistics(std, per_s, seconds=10800, **keys):
    job = {"kind": "sea_state", "std": std, "upcrossings_per_s": per_s, "duration_hours": seconds / 3600}
    return solve(job | keys).responses["response"].worst


def test_the_bulk_carrier_of_section_2_1_2():
    row = statistics(2.4, 0.083, 10000, risk=0.5, nonlinear={"flare": 0.1}, wave_height_m=15)
    assert (row.design_sag, row.design_hog) == SSC_398.prints(
        "Section 2.1.2: sagging and hogging extremes", (10.25, 8.57), rel=2e-3
    )


@pytest.mark.parametrize(
    ("skewness", "kurtosis", "std", "per_s", "linear", "sag", "hog", "at_5_percent"),
    [
        (0.318, 3.194, 5.02, 0.1244, 19.05, 23.63, 16.56, (28.08, 19.68)),
        (0.144, 3.054, 5.0, 0.124, 18.97, 20.9, 17.62, (24.85, 20.95)),
        (0.08, 3.0224, 1.227, 0.1707, 4.758, 5.024, 4.553, None),
        (0.28, 3.256, 1.758, 0.1423, 6.734, 8.31, 6.115, None),
        (0.335, 3.213, 1.461, 0.1242, 5.545, 6.953, 4.796, None),
        (0.365, 3.225, 1.45, 0.1426, 5.555, 7.105, 4.728, None),
    ],
)
def test_the_chart_examples_of_section_2_1_3(skewness, kurtosis, std, per_s, linear, sag, hog, at_5_percent):
    row = statistics(
        std,
        per_s,
        nonlinear={"skewness": skewness, "kurtosis": kurtosis},
        risk=0.05,
        factor_at="most_probable",
    )
    assert (row.most_probable, row.most_probable_sag, row.most_probable_hog) == SSC_398.prints(
        "Section 2.1.3: linear, sagging and hogging extremes", (linear, sag, hog), rel=1e-3
    )
    assert at_5_percent is None or (row.design_sag, row.design_hog) == SSC_398.prints(
        "Section 2.1.3: extremes at a risk of 5%", at_5_percent, rel=1e-3
    )


def test_the_six_ships_of_table_2_1_1_lie_within_the_formulas_known_error():
    ships = [
        (-0.017, 3.076, 0.922, 3.7, 3.66),
        (0.147, 3.099, 0.053, 0.246, 0.198),
        (0.226, 3.172, 2.374, 10.9, 8.19),
        (0.14, 3.061, 0.722, 3.04, 2.18),
        (0.326, 3.394, 0.059, 0.325, 0.218),
        (0.489, 3.393, 0.901, 4.9, 2.8),
    ]
    for skewness, kurtosis, std, sag, hog in ships:
        row = statistics(std, 1 / 12, 10000, risk=0.5, nonlinear={"skewness": skewness, "kurtosis": kurtosis})
        assert 0.87 < row.design_sag / sag < 1
        assert row.design_hog == pytest.approx(hog, rel=0.17)


# Only the first two are published. The others were computed independently.
@pytest.mark.parametrize(
    ("method", "combined", "factor"),
    [
        ("published", 170.5, 0.667),
        (None, 139.4, 0.5),
        ("cumulants", 153.4, 0.3431),
        ("design_point", 158.79, 0.4454),
    ],
)
def test_vertical_with_horizontal_bending(method, combined, factor):
    vertical = {
        "std": 30,
        "upcrossings_per_s": 0.083,
        "nonlinear": method and {"skewness": 0.24, "kurtosis": 3.225},
    }
    job = {
        "kind": "sea_state",
        "responses": {"v": vertical, "h": {"std": 14, "upcrossings_per_s": 0.083}},
        "combine": {"loads": ["v", "h"], "correlations": [["v", "h", 0.32]], "method": method or "published"},
        "duration_hours": 10000 / 3600,
        "risk": 0.5,
    }
    row = solve(job).combination.worst
    assert (row.design_sag or row.design, row.load_factors["h"]) == pytest.approx(
        (combined, factor), rel=0.01
    )


def test_periods_of_table_2_1_2():
    assert developed_period_s(np.array([4, 6, 8, 10, 12])) == SSC_398.prints(
        "Table 2.1.2: wave periods, s", [7.1, 8.7, 10, 11.2, 12.3], abs=0.05
    )


def test_empirical_moments():
    hog, sag = rules.abs_of_ssc_398(length_m=270, breadth_m=32.2, block=0.598)
    assert sag / hog == pytest.approx(1.26, abs=5e-3)
    assert (hog, sag) == SSC_398.prints(
        "The SL-7's rule moments, kN·m", (929_920 * FOOT_TON, 1_168_700 * FOOT_TON), rel=1e-4
    )
    hog, sag = rules.sikora(length_m=529 * FOOT, breadth_m=55 * FOOT, whipping=False)
    assert sag / hog == pytest.approx(1.36, abs=5e-3)
    # Table 5.2.5 has 278,100 ft LT for this cruiser.
    assert sag == SSC_398.prints(
        "Table 5.2.5: a cruiser's sagging moment by Sikora's formula, kN·m", 278_100 * FOOT_TON, rel=0.01
    )


@pytest.mark.parametrize(
    ("meganewton_metres", "modulus", "still_water", "total"),
    [
        (842, 4.48, 43.18, 144.58),
        (902, 4.8, 33.55, 154.29),
        (2506, 15.91, 41.33, 116.19),
        (841, 5.05, -43.18, 209.8),
    ],
)
def test_moments_become_the_stresses_of_tables_3_5(meganewton_metres, modulus, still_water, total):
    std = 1000 * meganewton_metres / statistics(1, 0.1).design
    row = statistics(std, 0.1, unit="kNm", section_modulus_m3=modulus, still_water=still_water)
    assert row.total_sag == SSC_398.prints("Tables 3.5: total stresses, MPa", total, abs=0.3)


def histogram_route(**keys):
    # Table 3.4.6. The route is made up, and its results were computed independently.
    counts = {
        "A": [5030, 26650, 26030, 17570, 10140, 5890, 3460, 2090, 1200, 790, 540, 290, 160, 74, 45, 41],
        "B": [36920, 33030, 14800, 7230, 3550, 1810, 1100, 660, 360, 247, 138, 74, 40, 19, 12, 10],
        "C": [22540, 38490, 23050, 9450, 3033, 1735, 675, 390, 312, 177, 58, 31, 31, 10, 1, 0],
    }
    heights = (np.arange(16) + 0.5).tolist()
    zones = {
        name: {"climate": {"wave_heights_m": heights, "occurrences": row}} for name, row in counts.items()
    }
    job = {"kind": "route", "zones": zones, "routes": {"r": {"zones": {"A": 4, "B": 6, "C": 7}}}}
    return solve(job | {"sea_states_per_year": 1000, "correlation": 0.6, "formula": "return_period"} | keys)


def test_from_histograms_to_the_design_storm():
    result = histogram_route(wave_heights_m=[16, 20, 24], target_probability=0.059)
    fits = [
        (each.location_m, each.scale_m, each.shape, each.standard_error, each.points)
        for each in result.fits.values()
    ]
    expected = [
        (0.79358, 2.5307, 1.1856, 0.037112, 15),
        (0.45252, 1.2892, 0.8947, 0.027445, 15),
        (0.67839, 1.3022, 0.97983, 0.072199, 14),
    ]
    assert np.array(fits) == pytest.approx(np.array(expected), rel=2e-3)
    route = result.routes["r"]
    rows = [(0.64645, 0.71373, 0.82181), (0.066096, 0.10757, 0.12852), (0.0086006, 0.011762, 0.012796)]
    assert np.array([(e.lower, e.probability, e.upper) for e in route.encounter]) == pytest.approx(
        np.array(rows), rel=2e-3
    )
    assert route.design_wave_height_m == pytest.approx(21.095, rel=2e-3)
    assert route.observed_to_m == 16


def test_both_encounter_formulas_on_zone_20():
    zones = {"z": {"climate": {"weibull": {"scale_m": 2.41584, "shape": 1.1273}}}}
    job = {
        "kind": "route",
        "zones": zones,
        "routes": {"r": {"zones": {"z": 7}}},
        "wave_heights_m": [16, 18, 20],
    }
    job |= {"sea_states_per_year": 1000, "correlation": 0}
    for formula, expected in (
        ("return_period", [0.8232, 0.3813, 0.13]),
        ("sea_states", [0.78461, 0.3713, 0.12883]),
    ):
        found = solve(job | {"formula": formula}).routes["r"].encounter
        assert [row.probability for row in found] == pytest.approx(expected, abs=1e-4)


def test_the_integral_over_correlated_zones_up_to_full_correlation():
    betas = -special.ndtri([0.2007, 0.06818, 0.00875])
    found = [any_fails_equicorrelated(betas, rho) for rho in (0.8, 0.95, 0.99)]
    assert found == pytest.approx([0.21076428, 0.20116497, 0.20070001], abs=1e-6)


# Pu's Tables 3.5 and 3.7: m0, and the probable, design and ten-encounter extremes.
@pytest.mark.parametrize(
    ("m0", "probable", "design", "in_ten"),
    [
        (1.55e11, 1.61e6, 2.01e6, 2.18e6),
        (4.61e9, 2.73e5, 3.42e5, 3.72e5),
        (2.09e12, 5.91e6, 7.36e6, 7.98e6),
        (1.7e12, 5.38e6, 6.68e6, 7.24e6),
        (1.6e10, 5.2e5, 6.47e5, 7.01e5),
        (0.264, 2.075, 2.595, 2.82),
        (0.782, 3.571, 4.466, 4.853),
        (0.671, 3.323, 4.15, 4.507),
    ],
)
def test_ochis_extremes_of_the_swath(m0, probable, design, in_ten):
    per_s = math.exp(probable**2 / (2 * m0)) / 10800
    found = [statistics(math.sqrt(m0), per_s, encounters=count).design for count in (1, 10)]
    assert found == PU.prints("Tables 3.5 and 3.7: Ochi's extremes of the SWATH", [design, in_ten], rel=5e-3)


def test_the_swaths_motions_in_beam_seas():
    for m0, mean, significant in ((0.0201, 0.1775, 0.284), (0.44, 0.82875, 1.326), (0.0063, 0.09875, 0.158)):
        row = statistics(math.sqrt(m0), 0.1)
        assert (row.mean_amplitude, row.significant_amplitude) == PU.prints(
            "The SWATH's mean and significant motions", (mean, significant), rel=0.012
        )


def test_the_swaths_equivalent_wave(tmp_path):
    rao = write_rao(
        tmp_path / "side", lambda w, a: 1620 * np.exp(-(((w - 1.2) / 0.3) ** 2)), headings=[90], unit="kN"
    )
    job = {"kind": "sea_state", "rao": rao, "wave_height_m": 2, "heading_deg": 90}
    wave = (
        solve(job | {"equivalent_wave": {"load": 2030, "spread_over_m": 30}})
        .responses["response"]
        .equivalent_wave
    )
    assert (wave.period_s, wave.amplitude_m) == PU.prints(
        "The equivalent wave's period and amplitude", (5.236, 1.25), rel=5e-3
    )
    assert 2 / math.pi * wave.sinusoidal_peak_per_m * 30 == pytest.approx(2030)
