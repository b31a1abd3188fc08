"""Keys of a detail that would give a safe-looking damage, and the warning that each gets."""

import pytest

from ships import coaster
from support import report_of, warned

WELD = {"kind": "fatigue", "life_years": 20, "ranges": {"shape": 1, "largest_mpa": 200, "cycles": 1e8}}


@pytest.mark.parametrize(("constant", "is_warned"), [(1.52e30, True), (1.52e12, False)])
def test_a_constant_for_pascals_is_warned_of(constant, is_warned):
    report = report_of(WELD | {"curve": {"slope": 3, "design_constant": constant, "cov": 0.5}})
    assert warned(report, "Check that it is for ranges in MPa") == is_warned


@pytest.mark.parametrize(("factors", "is_warned"), [(0.2, True), ([0.5, 1.5], True), ([0.9, 1.5], False)])
def test_stress_concentrations_whose_product_is_below_one_are_warned_of(factors, is_warned):
    assert warned(report_of(WELD | {"curve": "D", "stress_concentration": factors}), "below 1") == is_warned


def test_a_ship_has_the_warnings_of_its_details_and_its_section():
    curve = {"slope": 3, "design_constant": 1.52e18, "cov": 0.5}
    job = coaster(ages_years=[], fatigue={"butt": {"z_m": 7.2, "curve": curve, "stress_concentration": 0.2}})
    job["section"]["corrosion"]["rate_mm_per_year"] = {"deck": 0.14, "all": 0.08}
    job["section"]["plates"] = [row | {"yield_mpa": 355} for row in job["section"]["plates"]]
    report = report_of(job)
    for text in ("for ranges in MPa", "0.2 is below 1", "'deck' has no effect", "`yield_mpa` has no effect"):
        assert sum(text in warning for warning in report.warnings) == 1, text
