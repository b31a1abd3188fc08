"""Inputs that would give a plausible wrong response, and the warning or the error that each gets."""

import re

import numpy as np
import pandas as pd
import pytest

from hullsure import InvalidJobError
from hullsure.sea import PiersonMoskowitz, Rao, short_term_response

FREQUENCIES, HEADINGS = np.array([0.4, 0.6, 0.8]), np.array([0.0, 90, 180])
TABLE = pd.DataFrame(np.arange(1.0, 10).reshape(3, 3), index=HEADINGS, columns=FREQUENCIES)
LENGTH_M, DRAUGHT_M = 238, 16
TANKER = Rao.jensen(length_m=LENGTH_M, breadth_m=45, draught_m=DRAUGHT_M, block_coefficient=1)
SEA = PiersonMoskowitz(hs_m=2, tz_s=6)


def rao_with(amplitudes, headings=HEADINGS):
    return Rao(frequencies_rad_s=FREQUENCIES, headings_deg=headings, amplitudes=amplitudes, unit="MPa")


@pytest.mark.parametrize("table", [TABLE, TABLE.astype("Float64"), TABLE.rename(columns=str, index=str)])
def test_labelled_amplitudes_are_read_with_no_warning(table):
    rao = rao_with(table)
    assert (rao.arrays()[2][:3].tolist(), rao.warnings) == (TABLE.to_numpy().tolist(), [])


def test_square_amplitudes_may_be_transposed():
    [warning] = rao_with(TABLE.to_numpy()).warnings
    assert "transposed" in warning
    assert rao_with(TABLE.to_numpy()[:2], HEADINGS[:2]).warnings == []
    with pytest.raises(InvalidJobError, match="labels are transposed"):
        rao_with(TABLE.T)


@pytest.mark.parametrize(
    ("amplitudes", "headings", "name"),
    [
        (TABLE[::-1], HEADINGS, "headings_deg"),
        (TABLE.iloc[:, ::-1], HEADINGS, "frequencies_rad_s"),
        (TABLE.loc[180].sort_values(ascending=False), 180, "frequencies_rad_s"),
    ],
)
def test_labels_in_another_order_give_a_warning(amplitudes, headings, name):
    [warning] = rao_with(amplitudes, headings).warnings
    assert f"{name} in another order" in warning


@pytest.mark.parametrize(
    ("amplitudes", "problem"),
    [(TABLE * 1j, r"abs\(\)"), (TABLE.where(TABLE > 1).astype("Float64"), "real numbers")],
)
def test_complex_and_missing_amplitudes_are_refused(amplitudes, problem):
    with pytest.raises(InvalidJobError, match=problem):
        rao_with(amplitudes)


def jensens_statistics(headings, shares, speed_m_s):
    """The standard deviation and the rate of upcrossings of a box, by a plain sum over the closed form."""
    frequencies = np.linspace(0.2, 5, 1500)
    k, cosines = frequencies**2 / 9.81, np.cos(np.radians(headings))[:, None]
    x = k * abs(cosines) * LENGTH_M
    moments = np.exp(-k * abs(cosines) * DRAUGHT_M) * (1 - k * DRAUGHT_M) * np.cbrt(abs(cosines))
    moments *= (1 - np.cos(x / 2) - x / 4 * np.sin(x / 2)) / x**2
    moments *= 1.025 * 9.81 * 45 * LENGTH_M**2 * (1 + 3 * speed_m_s**2 / (9.81 * LENGTH_M))
    spectra = moments**2 * SEA.density(frequencies_rad_s=frequencies)
    m0 = np.trapezoid(shares @ spectra, frequencies)
    m2 = np.trapezoid(shares @ (spectra * (frequencies - k * speed_m_s * cosines) ** 2), frequencies)
    return np.sqrt(m0), np.sqrt(m2 / m0) / (2 * np.pi)


def figures_in(warnings, words):
    [warning] = [text for text in warnings if words in text]
    return [float(figure) for figure in re.findall(r"([\d.]+) times", warning)]


@pytest.mark.parametrize(("heading", "spreading"), [(92.5, "none"), (-97.5, "none"), (135, "cos2")])
def test_the_warning_of_jensens_ridge_has_the_formulas_own_figures(heading, spreading):
    offsets = np.arange(-89.9, 90, 0.2) if spreading == "cos2" else np.zeros(1)
    shares = np.cos(np.radians(offsets)) ** 2
    std, rate = jensens_statistics(heading + offsets, shares / shares.sum(), 10 * 1852 / 3600)
    stress = TANKER.stress(section_modulus_m3=40)
    response = short_term_response(stress, SEA, heading_deg=heading, speed_knots=10, spreading=spreading)
    expected = [std / 40_000 / response.std, rate / response.upcrossings_per_s]
    assert figures_in(response.warnings, "every 5°") == pytest.approx(expected, abs=0.01)


@pytest.mark.parametrize("spreading", ["none", "cos2", {"n": 200}])
def test_jensens_formula_has_no_warning_in_deep_head_seas(spreading):
    assert short_term_response(TANKER, SEA, heading_deg=180, spreading=spreading, depth_m=900).warnings == []


@pytest.mark.parametrize("heading", [90, 270, -90, 95])
def test_jensens_formula_has_a_warning_in_long_crested_beam_seas(heading):
    [warning] = short_term_response(TANKER, SEA, heading_deg=heading).warnings
    assert "zero on the beam" in warning


def test_shallow_water_lowers_jensens_moment_with_a_warning_and_a_ship_aground_is_refused():
    swell = PiersonMoskowitz(hs_m=5, tz_s=9)
    deep, shallow = (
        short_term_response(TANKER, swell, heading_deg=180, depth_m=depth) for depth in (None, 20)
    )
    assert figures_in(shallow.warnings, "deep water") == pytest.approx([deep.std / shallow.std], abs=0.01)
    with pytest.raises(InvalidJobError, match="depth_m: must be greater than the draught of 16 m"):
        short_term_response(TANKER, swell, heading_deg=180, depth_m=10)


@pytest.mark.parametrize(("heading", "has_effect"), [(122, True), (120, False)])
def test_interpolation_has_an_effect_between_the_headings_of_jensens_table(heading, has_effect):
    plain, square = (
        short_term_response(TANKER, SEA, heading_deg=heading, interpolation=choice)
        for choice in ("amplitude", "square")
    )
    assert (square.std == pytest.approx(plain.std, rel=1e-9)) != has_effect
    assert any("`interpolation` has no effect" in text for text in square.warnings) != has_effect
