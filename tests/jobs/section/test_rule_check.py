"""The conditions of the CSR check. Each demand is worked by hand from the rules' partial factors."""

import pytest

from hulls import box
from support import refusal, report_of, warned

RULE = {"still_water_knm": {"hog": 100, "sag": 90}, "wave_knm": 200, "double_bottom_factor": 1.1}


def job(**keys):
    return {"kind": "section", "section": box(), "csr": RULE | keys}


def test_each_condition_has_its_own_demand_and_the_worst_governs():
    result = report_of(
        job(full_load_sag_knm=80, harbour_still_water_knm=150, flooded_still_water_knm={"hog": 260, "sag": 0})
    ).result
    assert {(row.condition, row.sense): row.demand_knm for row in result.csr_conditions} == pytest.approx(
        {
            ("scenario A at sea", "hog"): 100 + 252,
            ("scenario A at sea", "sag"): 90 + 252,
            ("scenario A in harbour", "hog"): 150 + 96,
            ("scenario A in harbour", "sag"): 150 + 96,
            ("scenario A flooded", "hog"): 260 + 192,
            ("scenario A flooded", "sag"): 192,
            ("scenario B", "sag"): 80 + 273,
        }
    )
    assert (result.csr["hog"].passes, result.csr["sag"].condition) == (False, "scenario B")
    assert result.missed_checks() == ["CSR hogging, scenario A flooded"]
    assert not result.csr_unchecked


def test_a_tanker_that_passes_scenario_a_can_fail_scenario_b():
    # The box holds 526/1.1 = 478 kN·m in sagging. A asks for 90 + 378, and B for 90 + 409.5.
    waves = {"wave_knm": {"hog": 200, "sag": 300}}
    unchecked = report_of(job(**waves))
    assert not unchecked.result.missed_checks()
    assert warned(unchecked, "scenario B was not checked")
    assert report_of(job(**waves, full_load_sag_knm=90)).result.missed_checks() == ["CSR sagging, scenario B"]
    assert not report_of(job(**waves, ship_type="bulk_carrier")).warnings


@pytest.mark.parametrize(
    ("ship_type", "left"),
    [
        (None, ["scenario B", "harbour", "flooded"]),
        ("tanker", ["scenario B", "harbour"]),
        ("bulk_carrier", ["harbour", "flooded"]),
    ],
)
def test_what_was_not_checked_is_named(ship_type, left):
    result = report_of(job(ship_type=ship_type)).result
    assert all(word in text for word, text in zip(left, result.csr_unchecked, strict=True))
    assert all(word in dict(result.summary())["CSR, not checked"] for word in left)


def test_a_bulk_carrier_has_no_scenario_b():
    assert "only tankers have" in refusal(job(ship_type="bulk_carrier", full_load_sag_knm=80))
