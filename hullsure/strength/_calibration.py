"""How well predictions agree with tests."""

import math
import warnings
from typing import Any, NamedTuple

import numpy as np

from hullsure.arguments import require_same_labels
from hullsure.errors import InvalidJobError


class Calibration(NamedTuple):
    """Statistics of the ratio of test to prediction. None has a unit.

    Attributes:
        tests: The number of tests.
        bias: The mean ratio.
        cov: The ratios' coefficient of variation.
        bias_interval: The 95% interval of the bias, for normal ratios.
        cov_interval: The 95% interval of the coefficient of variation, for normal ratios.
    """

    tests: int
    bias: float
    cov: float
    bias_interval: tuple[float, float]
    cov_interval: tuple[float, float]


def calibrate(*, observed: Any, predicted: Any) -> Calibration:
    """The bias and scatter of a formula against at least three tests.

    Args:
        observed: The strength in each test, above 0, as a list or an array of any shape.
        predicted: The formula's strength for each test, in the same unit and shape. The two are paired by
            position, with a `UserWarning` if both are from pandas and their labels differ.

    >>> found = calibrate(observed=[9, 10, 11], predicted=[10, 10, 10])
    >>> round(found.bias, 9), round(found.cov, 9)
    (1.0, 0.1)
    """
    from scipy import special

    try:
        require_same_labels(observed=observed, predicted=predicted)
    except InvalidJobError as mismatch:
        # A refusal would break programs that mean to pair them by position.
        warnings.warn(f"The tests are paired by position, but predicted {mismatch.problem}.", stacklevel=2)
    observed, predicted = np.asarray(observed, float), np.asarray(predicted, float)
    if observed.shape != predicted.shape or observed.size < 3:
        raise ValueError("needs at least three tests, and a prediction for each")
    if not (np.isfinite([observed, predicted]).all() and np.min([observed, predicted]) > 0):
        raise ValueError("every test and prediction must be above 0")
    ratios = (observed / predicted).ravel()
    count, bias, std = len(ratios), float(ratios.mean()), float(ratios.std(ddof=1))
    error = float(special.stdtrit(count - 1, 0.975)) * std / math.sqrt(count)
    low, high = (std / bias * math.sqrt((count - 1) / special.chdtri(count - 1, p)) for p in (0.025, 0.975))
    return Calibration(count, bias, std / bias, (bias - error, bias + error), (low, high))
