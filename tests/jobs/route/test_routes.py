import math

import mpmath as mp
import numpy as np
import pytest
from scipy import special

from hullsure.probability.multinormal import any_fails_equicorrelated
from hullsure.sea.atlas import nautical_zones
from hullsure.sea.encounter import Exposure
from support import example, report_of, solve

# SSC-398's eq. 2.3.8, 2.3.21 and 2.3.22 on the same zone table, computed independently.
AT_16_M = {
    "atlantic-north": (0.09214, 0.14082, 0.17636, 16.869),
    "atlantic-south": (0.03422, 0.03495, 0.03593, 15.521),
    "pacific-north": (0.10216, 0.10445, 0.11031, 16.576),
}


def route(zones, heights, **changes):
    return solve(
        example("ocean-routes", routes={"r": {"zones": zones}}, wave_heights_m=heights, **changes)
    ).routes["r"]


def test_three_routes_of_ssc_398():
    report = report_of(example("ocean-routes"))
    for name, (*probabilities, height_m) in AT_16_M.items():
        found = report.result.routes[name]
        row = found.encounter[1]
        assert (row.wave_height_m, row.lower, row.probability, row.upper) == pytest.approx(
            (16, *probabilities), abs=5e-6
        )
        assert found.design_wave_height_m == pytest.approx(height_m, abs=5e-4)
    assert "extrapolated" in report.warnings[0]


def test_the_correlation_columns_of_table_2_3_3():
    # The zones' own probabilities are not printed; these were fitted to the row at 16 m.
    betas = -special.ndtri([0.2007, 0.068179, 0.00875])
    found = [any_fails_equicorrelated(betas, rho) for rho in (0, 0.2, 0.4, 0.6, 0.8)]
    assert found == pytest.approx([0.26171, 0.25156, 0.23947, 0.22573, 0.21076], abs=1e-5)


def test_return_periods_give_the_lower_bounds_of_table_2_3_4():
    # A Weibull law fitted to the five printed values, which follow eq. 2.3.13.
    zone = Exposure(
        years=np.array([7.0]), scale_m=np.array([2.41584]), shape=np.array([1.1273]), sea_states_per_year=1000
    )
    periods = np.concatenate([zone.return_periods_years(height_m) for height_m in (16, 17, 18, 19, 20)])
    assert 1 - (1 - 1 / periods) ** 7 == pytest.approx([0.8232, 0.5941, 0.3813, 0.2276, 0.13], abs=1e-4)


@pytest.mark.parametrize("height_m", [0.001, 3, 12, 45])
def test_one_zone_from_everyday_seas_to_impossible_ones(height_m):
    found = route({9: 0.002}, height_m)
    with mp.workdps(80):
        exceedance = mp.exp(-((mp.mpf(height_m) / 3.56) ** 1.61))
        exact = float(1 - (1 - exceedance) ** 2)
    row = found.encounter[0]
    assert [row.lower, row.probability, row.upper] == pytest.approx([exact] * 3, rel=1e-11, abs=0)
    assert found.zones[0].return_period_years == pytest.approx(float(1 / (1000 * exceedance)))
    assert found.design_wave_height_m == pytest.approx(3.56 * (-math.log(1 - 0.941**0.5)) ** (1 / 1.61))


def test_correlation_moves_the_probability_from_the_upper_bound_to_the_lower():
    found = route({8: 5, 9: 5, 16: 5, 38: 0}, 16, correlation=[0, 1e-6, 0.3, 0.5, 0.7, 1 - 1e-12, 1])
    values = [row.probability for row in found.encounter]
    assert values == sorted(values, reverse=True)
    assert values[:2] == pytest.approx([found.encounter[0].upper] * 2, rel=1e-5)
    assert values[-2:] == pytest.approx([found.encounter[0].lower] * 2, rel=1e-9)
    assert found.design_wave_height_m == found.design[0].upper_m


def test_the_design_height_is_met_with_the_target_probability():
    zones = dict.fromkeys(nautical_zones(), 0.2)
    assert list(zones) == [str(number) for number in range(1, 105)]
    height_m = route(zones, 10, target_probability=1e-7).design_wave_height_m
    assert route(zones, height_m).encounter[0].probability == pytest.approx(1e-7, rel=1e-6)


def test_certain_and_impossible_storms():
    certain, impossible = route({9: 20, 58: 1}, [0.5, 100], target_probability=None).encounter
    assert (certain.lower, certain.probability, certain.upper) == (1, 1, 1)
    assert 0 < impossible.probability < 1e-80
    assert route({58: 1}, 100).zones[0].return_period_years is None
