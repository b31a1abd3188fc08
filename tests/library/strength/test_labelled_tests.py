"""Tests and predictions from pandas are paired by position, with a warning if their labels differ."""

import warnings

import pandas as pd
import pytest

from hullsure.strength import calibrate

TESTS = pd.DataFrame({"observed": [9.0, 20, 33], "predicted": [10.0, 20, 30]}, index=["c", "b", "a"])


def test_series_with_the_same_labels_have_no_warning():
    with warnings.catch_warnings(action="error"):
        assert calibrate(observed=TESTS.observed, predicted=TESTS.predicted).cov == pytest.approx(0.1)


def test_series_in_different_orders_have_a_warning():
    with pytest.warns(UserWarning, match="paired by position, but predicted has other labels than observed"):
        calibration = calibrate(observed=TESTS.observed, predicted=TESTS.predicted.sort_index())
    assert calibration.bias == pytest.approx((9 / 30 + 20 / 20 + 33 / 10) / 3)
