"""Jobs warn where Jensen's formula cannot be trusted, and only if that decides their answer."""

import re

import pytest

from ships import coaster
from support import report_of, warned
from waves import SHIP

BY_FORMULA = {"rao": "jensen", "ship": SHIP, "speed_knots": 10}
CLIMATE = {"wave_heights_m": [5], "periods_s": [9], "period": "tz", "occurrences": [1]}
STORM = BY_FORMULA | {"kind": "sea_state", "wave_height_m": 5, "tz_s": 9, "heading_deg": 180}
LIFE = BY_FORMULA | {"kind": "long_term", "climate": CLIMATE, "years_at_sea": 20, "spreading": "none"}
WELD = LIFE | {"kind": "fatigue", "curve": "D", "section_modulus_m3": 30}


@pytest.mark.parametrize(
    ("job", "is_warned"),
    [
        (STORM | {"heading_deg": 90}, True),
        (STORM | {"heading_deg": [-90, 95]}, True),
        (STORM | {"heading_deg": [90, 180]}, False),
        (STORM | {"heading_deg": 90, "spreading": "cos2"}, False),
        (LIFE | {"headings": [90, 265]}, True),
        (LIFE | {"headings": [90, 180, 270]}, False),
        (LIFE | {"headings": 90, "spreading": "cos2"}, False),
        (WELD | {"headings": 95}, True),
        (WELD | {"headings": {"90": 0.99, "180": 0.01}}, True),
        (WELD, False),
    ],
)
def test_long_crested_beam_seas_are_warned_of_if_they_govern(job, is_warned):
    assert warned(report_of(job), "zero on the beam") == is_warned


def deep_water_ratio(report):
    [ratio] = re.findall(r"In deep water it gives ([\d.]+) times", " ".join(report.warnings))
    return float(ratio)


def test_the_warning_of_shallow_water_compares_the_greatest_of_several_conditions():
    job = STORM | {"tz_s": [7, 8, 9], "heading_deg": [150, 180]}
    deep, shallow = report_of(job), report_of(job | {"depth_m": 20})
    deep_std, std = (
        max(row.std for response in report.result.responses.values() for row in response.conditions)
        for report in (deep, shallow)
    )
    assert deep_water_ratio(shallow) == pytest.approx(deep_std / std, abs=0.006)


@pytest.mark.parametrize("job", [LIFE, WELD])
def test_a_life_in_one_sea_state_has_that_seas_figure_for_shallow_water(job):
    deep, shallow = (report_of(STORM | keys).result for keys in ({}, {"depth_m": 20}))
    [deep_std], [std] = ([entry.worst.std for entry in storm.responses.values()] for storm in (deep, shallow))
    report = report_of(job | {"headings": 180, "depth_m": 20})
    assert deep_water_ratio(report) == pytest.approx(deep_std / std, abs=0.006)
    assert not warned(report, "aground")


@pytest.mark.parametrize("job", [STORM, LIFE, WELD])
def test_a_ship_aground_is_warned_of_and_one_in_deep_water_is_not(job):
    assert warned(report_of(job | {"depth_m": 10}), "must be greater than the draught of 16 m, not 10")
    assert not warned(report_of(job | {"depth_m": 900}), "Jensen")


def test_a_ship_has_the_warnings_of_its_loads_and_its_storm_may_use_the_interpolation():
    keys = {"depth_m": 4, "interpolation": "square", "storm": {"heading_deg": 97}}
    report = report_of(coaster(ages_years=[], fatigue=None, **keys))
    for text in ("zero on the beam", "draught of 4.5 m, not 4"):
        assert warned(report, text)
    assert not warned(report, "`interpolation` has no effect")


@pytest.mark.parametrize(
    ("job", "has_effect"),
    [
        (STORM | {"heading_deg": 122}, True),
        (STORM | {"heading_deg": 120}, False),
        (STORM | {"heading_deg": 122, "spreading": "cos2"}, False),
        (STORM | {"heading_deg": 120, "spreading": {"n": 200}}, False),
        (LIFE | {"headings": 122}, True),
        (LIFE | {"headings": 120}, False),
    ],
)
def test_interpolation_is_said_to_have_no_effect_only_if_it_has_none(job, has_effect):
    plain, square = report_of(job), report_of(job | {"interpolation": "square"})
    is_same = square.result.most_probable_extreme == pytest.approx(plain.result.most_probable_extreme, 1e-9)
    assert is_same != has_effect
    assert warned(square, "`interpolation` has no effect") != has_effect
