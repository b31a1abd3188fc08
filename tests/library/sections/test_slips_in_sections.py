"""Arguments of a section that would be ignored or misread, and the warning that each gets."""

import math

import pandas as pd
import pytest

import hullsure
from hulls import plate

PLATES = [
    plate("bottom", (0, 0), (5, 0), 20),
    plate("side", (5, 0), (5, 6), 20),
    plate("deck", (5, 6), (0, 6), 20),
]


def pontoon(plates=PLATES):
    return hullsure.read_section(plates, mirror=True, yield_mpa=315, span_m=2.4)


def test_a_rate_that_later_groups_override_gives_a_warning():
    [warning] = pontoon().corroded(age_years=25, rate_mm_per_year={"deck": 0.14, "all": 0.08}).warnings
    assert "0.14 for 'deck' has no effect" in warning
    assert pontoon().corroded(age_years=25, rate_mm_per_year={"all": 0.08, "deck": 0.14}).warnings == []


def test_an_angle_in_radians_gives_a_warning():
    assert any("radians, give 180" in text for text in pontoon().ultimate_moment(angle_deg=math.pi).warnings)
    assert not any("radians" in text for text in pontoon().ultimate_moment(angle_deg=180).warnings)


@pytest.mark.parametrize("own", [{"yield_mpa": 355}, {"span_m": 3}])
def test_an_option_that_no_plate_takes_gives_a_warning(own):
    section = pontoon([row | own for row in PLATES]).corroded(age_years=5, rate_mm_per_year=0.1)
    assert section.warnings == [f"`{next(iter(own))}` has no effect, since every plate gives its own."]
    assert pontoon([PLATES[0] | own, *PLATES[1:]]).warnings == []


def test_a_nan_in_a_row_is_an_empty_cell():
    rows = pd.DataFrame([PLATES[0], PLATES[1] | {"yield_mpa": 235}, PLATES[2]]).to_dict("records")
    # Flanges of 0.2 m² lie 3 m from the axis, and the sides' 0.24 m² lie 1.5 m from it on average.
    expected_knm = 1000 * (2 * 0.2 * 3 * 315 + 0.24 * 1.5 * 235)
    assert pontoon(rows).plastic_moment_knm == pytest.approx(expected_knm, rel=1e-3)
    with pytest.raises(hullsure.InvalidJobError, match="t_mm: is missing"):
        pontoon([PLATES[0] | {"t_mm": math.nan}, *PLATES[1:]])
