"""The collapse analysis against five box girders that were tested to collapse."""

import pytest

from box_girders import GIRDERS, ratios
from hulls import box
from hullsure.sections.accuracy import BY_DEFAULT, WITH_TENSION_ZONE_OF_3
from support import normal, reliability, solve


@pytest.mark.parametrize("name", GIRDERS)
def test_the_recalled_scantlings_have_the_printed_areas(name):
    area_m2 = solve({"kind": "section", "section": GIRDERS[name].section}).area_m2
    assert 1e6 * area_m2 == pytest.approx(GIRDERS[name].printed_area_mm2, rel=1e-4)


@pytest.mark.parametrize(("tension_zone", "stated"), [(None, BY_DEFAULT), (3, WITH_TENSION_ZONE_OF_3)])
def test_the_stated_bias_is_that_against_the_measured_moments(tension_zone, stated):
    by_girder, *mean_and_cov = ratios(tension_zone)
    assert (by_girder > 1).all()
    assert mean_and_cov == pytest.approx(stated, abs=6e-4)


def test_results_state_the_bias():
    section = solve({"kind": "section", "section": box()})
    assert "by 11% on average" in dict(section.summary())["Bias"]
    limit_state = solve(reliability("ultimate_hog - load", extra={"section": box()}, load=normal(400, 50)))
    for result in (section, limit_state):
        assert any("11%" in text and "3.5%" in text for text in result.assumptions)
