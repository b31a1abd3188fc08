"""The library's short-term response: against the textbook's integrals, and against the `sea_state` job."""

import math

import numpy as np
import pytest

import waves
from hullsure import InvalidJobError, read_rao
from hullsure.sea import Jonswap, PiersonMoskowitz, Rao, short_term_response
from support import report_of

STORM = Jonswap(hs_m=12, tp_s=14, gamma=3.3)
STORM_KEYS = {"wave_height_m": 12, "tp_s": 14, "spectrum": {"name": "jonswap", "gamma": 3.3}}


def made_up(frequencies=waves.FREQUENCIES, headings=waves.HEADINGS, **options):
    amplitudes = np.abs(waves.bending(frequencies, headings[:, None]))
    options = {"unit": "kN·m"} | options
    return Rao(frequencies_rad_s=frequencies, headings_deg=headings, amplitudes=amplitudes, **options)


def job_of(rao, **keys):
    return {"kind": "sea_state", "rao": rao, "duration_hours": 3, "risk": 0.01} | STORM_KEYS | keys


@pytest.fixture(scope="module")
def bending():
    return short_term_response(made_up(speed_knots=6), STORM, heading_deg=180)


@pytest.mark.parametrize(
    ("options", "oracle"),
    [
        ({}, {}),
        ({"spreading": "cos2"}, {"n": 2}),
        ({"spreading": {"n": 3.5}, "depth_m": 30}, {"n": 3.5, "depth": 30}),
        ({"spreading": {"s": 10}}, {"s": 10}),
    ],
)
def test_the_statistics_are_the_textbooks_integrals(options, oracle):
    response = short_term_response(made_up(speed_knots=15), STORM, heading_deg=130, **options)
    expected = waves.moments(12, 14, 130, knots=15, gamma=3.3, **oracle)
    # The transfer function is interpolated on a grid of 5° and 0.01 rad/s.
    assert response.std == pytest.approx(math.sqrt(expected.m0), rel=2e-3)
    assert response.period_s == pytest.approx(1 / expected.rate, rel=1e-3)
    assert response.warnings == []


def test_the_extremes_are_ochis(bending):
    cycles = 7200 / bending.period_s
    assert bending.upcrossings(duration_hours=2) == pytest.approx(cycles)
    likeliest = bending.most_probable_extreme(duration_hours=2)
    assert likeliest == pytest.approx(bending.std * math.sqrt(2 * math.log(cycles)))
    design = bending.design_extreme(duration_hours=2, risk=0.02)
    assert bending.exceedance([likeliest, design], duration_hours=2) == pytest.approx([1 - 1 / math.e, 0.02])
    assert bending.design_extreme(encounters=4) == pytest.approx(bending.design_extreme(duration_hours=12))


def test_too_few_cycles_are_refused(bending):
    for extreme in (bending.most_probable_extreme, bending.design_extreme, bending.extreme_distribution):
        with pytest.raises(InvalidJobError, match="under ten cycles"):
            extreme(duration_hours=0.01)


def test_jensens_moment_is_zero_in_beam_seas():
    response = short_term_response(Rao.jensen(**waves.SHIP), STORM, heading_deg=90)
    assert (response.std, response.design_extreme(), response.exceedance(1)) == (0, 0, 0)
    with pytest.raises(InvalidJobError, match="zero"):
        response.extreme_distribution()


def spiked(frequency, heading):
    """At 20 knots in following seas, the ship keeps pace with waves of 0.95 rad/s."""
    return waves.bending(frequency, heading) * np.where(
        (abs(frequency - 0.95) < 0.011) & (heading == 0), 50, 1
    )


@pytest.mark.parametrize(
    ("file", "keys", "warned"),
    [
        ({}, {"heading_deg": 135, "spreading": "cos2", "depth_m": 40}, None),
        ({"headings": np.arange(0, 181, 15)}, {"heading_deg": -45, "interpolation": "square"}, None),
        ({"speed_knots": 5}, {"heading_deg": 180, "speed_knots": 12}, "only the encounter frequency"),
        ({"frequencies": np.arange(50, 90) / 100}, {"heading_deg": 180}, "outside the transfer"),
        ({"frequencies": np.array([0.1, 0.3, 0.65, 1.3, 2.4])}, {"heading_deg": 180}, "so coarse"),
        ({"headings": np.arange(0, 360, 90)}, {"heading_deg": 150}, "90° apart"),
        ({"function": spiked, "speed_knots": 20}, {"heading_deg": 0}, "has a spike"),
        ({"unit": "kNm/ft"}, {"heading_deg": 180}, "metre of wave"),
    ],
)
def test_a_file_gives_the_jobs_bits_assumptions_and_warnings(tmp_path, file, keys, warned):
    rao = waves.write_rao(tmp_path / "bending.csv", **{"headings": np.arange(0, 360, 15)} | file)
    response, report = short_term_response(read_rao(**rao), STORM, **keys), report_of(job_of(rao, **keys))
    assert_as_the_job(response, report)
    assert any(warned in text for text in response.warnings) if warned else response.warnings == []


def test_jensens_stress_gives_the_jobs_bits_and_its_warning_of_speed():
    keys = {"heading_deg": 160, "speed_knots": 30, "spreading": {"s": 8}}
    response = short_term_response(Rao.jensen(**waves.SHIP).stress(section_modulus_m3=40), STORM, **keys)
    assert_as_the_job(response, report_of(job_of("jensen", ship=waves.SHIP, section_modulus_m3=40, **keys)))
    assert "Froude number" in response.warnings[0]


def test_a_steep_sea_gives_the_jobs_warning():
    response = short_term_response(
        Rao.jensen(**waves.SHIP), PiersonMoskowitz(hs_m=12, tp_s=7), heading_deg=180
    )
    job = job_of("jensen", ship=waves.SHIP, tp_s=7, spectrum="pierson_moskowitz", heading_deg=180)
    assert_as_the_job(response, report_of(job))
    assert "steeper" in response.warnings[0]


def assert_as_the_job(response, report):
    row = report.result.responses["response"].worst
    assert (response.unit, response.std, response.period_s) == (report.result.unit, row.std, row.period_s)
    assert (response.most_probable_extreme(), response.design_extreme()) == (row.most_probable, row.design)
    assert (response.energy_outside, response.spike_share) == (row.energy_outside, row.spike_share)
    assert sorted(response.assumptions) == sorted(report.result.assumptions)
    warnings = {text.removeprefix("response: ").lower() for text in report.warnings}
    assert set(map(str.lower, response.warnings)) == warnings


def test_of_several_speeds_the_nearest_is_used_and_one_must_be_chosen():
    slow, fast = made_up(speed_knots=0), made_up(speed_knots=12, unit="MN m")
    both, alone = (
        short_term_response(rao, STORM, heading_deg=180, speed_knots=12) for rao in ([slow, fast], fast)
    )
    assert both.std == alone.std
    assert both.std == pytest.approx(1000 * short_term_response(slow, STORM, heading_deg=180).std)
    with pytest.raises(InvalidJobError, match="speed_knots: is needed"):
        short_term_response([slow, fast], STORM, heading_deg=180)
    with pytest.raises(InvalidJobError, match="one speed"):
        short_term_response([slow, slow], STORM, heading_deg=180)


def test_one_side_of_the_ship_is_mirrored():
    rao = made_up(headings=np.arange(0, 181, 30), speed_knots=0)
    _, headings, amplitudes = rao.arrays()
    assert headings.tolist() == list(range(0, 360, 30))
    assert amplitudes[-2] == pytest.approx(np.abs(waves.bending(waves.FREQUENCIES, 60)))
    assert "mirrored" in short_term_response(rao, STORM, heading_deg=300).assumptions[0]
    with pytest.raises(InvalidJobError, match="is for 0 knots"):
        rao.arrays(speed_knots=10)


def test_seas_from_headings_that_are_missing_are_refused():
    with pytest.raises(InvalidJobError, match="rao: has only the headings 180°"):
        short_term_response(made_up(headings=np.array([180])), STORM, heading_deg=180, spreading="cos2")


def test_a_heading_in_radians_and_another_depth_give_warnings():
    response = short_term_response(made_up(depth_m=30), STORM, heading_deg=math.pi, depth_m=200)
    assert ["water 30 m deep" in response.warnings[0], "give 180" in response.warnings[1]] == [True, True]
    assert response.warnings[1] in repr(response)
    assert response.warnings[1] in response._repr_html_()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"amplitudes": np.ones((3, 2))}, "a row for each heading"),
        ({"amplitudes": [[1, 2, 3], [1, 2]]}, "different lengths"),
        ({"amplitudes": -np.ones((2, 3))}, "at least 0"),
        ({"amplitudes": np.full((2, 3), np.nan)}, "not nan"),
        ({"amplitudes": np.ones((2, 3)) * 1j}, "real numbers"),
        ({"frequencies_rad_s": [6, 10, 20]}, "check their unit"),
        ({"headings_deg": [0, 1.57, 3.14], "amplitudes": np.ones((3, 3))}, "radians"),
        ({"unit": None}, "unit"),
    ],
)
def test_bad_arrays_are_refused(arguments, message):
    sound = {
        "frequencies_rad_s": [0.3, 0.6, 1],
        "headings_deg": [0, 180],
        "amplitudes": np.ones((2, 3)),
        "unit": "m",
    }
    with pytest.raises(InvalidJobError, match=message):
        Rao(**sound | arguments)


@pytest.mark.parametrize(
    ("key", "value"),
    [
        ("heading_deg", 361),
        ("heading_deg", math.nan),
        ("speed_knots", -0.1),
        ("speed_knots", 101),
        ("depth_m", 0.4),
        ("spreading", "cos0"),
        ("spreading", "cosine"),
        ("spreading", {"s": 201}),
        ("spreading", {"n": 2, "s": 2}),
        ("interpolation", "cubic"),
    ],
)
def test_what_a_job_refuses_is_refused(key, value):
    keys = {"heading_deg": 180, key: value}
    with pytest.raises(InvalidJobError, match=key):
        report_of(job_of("jensen", ship=waves.SHIP, **keys))
    with pytest.raises(InvalidJobError, match=key):
        short_term_response(Rao.jensen(**waves.SHIP), STORM, **keys)
