"""Loading conditions that are mixed by their shares of the time. Expected values are closed forms."""

import numpy as np
import pytest
from scipy import stats

from hullsure.reliability.conditions import mixed_index, mixed_interval, mixed_sensitivities

SHARES = np.array([0.25, 0.75])


@pytest.mark.parametrize("betas", [(2.0, 4.0), (-3.0, -1.0)])
def test_the_index_is_that_of_the_weighted_mean_probability(betas):
    expected = stats.norm.isf(SHARES @ stats.norm.sf(betas))
    assert mixed_index(np.array(betas), SHARES) == pytest.approx(expected, abs=1e-12)


def test_sampling_errors_add_in_squares_and_a_limit_may_be_anywhere_below():
    pfs, intervals = np.array([0.4, 0.2]), np.array([[0.28, 0.52], [0.2 - 0.04 / 0.75, 0.2 + 0.04 / 0.75]])
    # The weighted half-widths are 0.03 and 0.04.
    assert mixed_interval(pfs, intervals, np.array([False, False]), SHARES) == pytest.approx((0.2, 0.3))
    intervals[1] = 0.0, 0.2
    assert mixed_interval(pfs, intervals, np.array([False, True]), SHARES) == pytest.approx((0.07, 0.28))


def test_a_sensitivity_is_the_slope_of_the_mixed_index():
    betas, deltas, step = np.array([2.0, 3.0]), np.array([0.5, -0.8]), 1e-6
    above, below = (stats.norm.isf(SHARES @ stats.norm.sf(betas + s * deltas)) for s in (step, -step))
    conditions = [{"R": {"delta": 0.5, "eta": None}}, {"R": {"delta": -0.8, "eta": 0.1}}]
    assert mixed_sensitivities(conditions, betas, SHARES) == {
        "R": {"delta": pytest.approx((above - below) / (2 * step), rel=1e-6), "eta": None}
    }
