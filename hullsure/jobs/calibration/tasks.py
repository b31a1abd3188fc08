"""Compare a formula with a table of tests."""

import math
from typing import TypedDict

import numpy as np
from scipy import special

from hullsure.arrays import Floats
from hullsure.planning.task import task
from hullsure.probability.parser import parse_expression
from hullsure.strength import calibrate

# The chance that any of a formula's trends is called a drift when there is none.
_SIGNIFICANCE = 0.01


class ComparedTest(TypedDict):
    row: int
    observed: float
    predicted: float
    ratio: float


class Comparison(TypedDict):
    # The keys of a CalibrationResult.
    result: dict[str, object]
    # Where the formula is used outside its range, in words.
    doubts: list[str]
    # The names of what the ratio of test to prediction changes with.
    drifts: list[str]


@task("calibration.compare", version=1)
def compare(*, columns: dict[str, list[float]], rows: list[int], observed: str, predicted: str) -> Comparison:
    """The bias and the scatter of the expression `predicted`, against the expression `observed`."""
    arrays = {name: np.array(cells, float) for name, cells in columns.items()}
    formula = parse_expression(predicted)
    with np.errstate(all="ignore"):
        observations = parse_expression(observed)(arrays) + np.zeros(len(rows))
        predictions = formula(arrays) + np.zeros(len(rows))
        out_of_range = formula.doubts(arrays)
    calibration, ratios = calibrate(observed=observations, predicted=predictions), observations / predictions
    against = {"predicted": predictions} | {name: arrays[name] for name in formula.names}
    trends = _trends(ratios, against) if calibration.cov > 1e-9 else {}
    table = zip(rows, observations.tolist(), predictions.tolist(), ratios.tolist(), strict=True)
    result = calibration._asdict() | {
        "distribution": {"dist": "lognormal", "mean": calibration.bias, "cov": calibration.cov},
        "trends": trends,
        "tests": [
            ComparedTest(row=row, observed=observation, predicted=prediction, ratio=ratio)
            for row, observation, prediction, ratio in table
        ],
    }
    return {"result": result, "doubts": out_of_range, "drifts": _significant(trends, tests=len(rows))}


def _trends(ratios: Floats, against: dict[str, Floats]) -> dict[str, float]:
    """The correlation of the ratios with each quantity that differs between the tests."""
    return {
        name: float(np.corrcoef(ratios, values)[0, 1])
        for name, values in against.items()
        if np.ptp(values) > 1e-9 * np.abs(values).max()
    }


def _significant(trends: dict[str, float], *, tests: int) -> list[str]:
    """The trends that Student's test does not put down to chance."""
    critical = special.stdtrit(tests - 2, 1 - _SIGNIFICANCE / 2 / max(len(trends), 1))
    least_correlation = critical / math.sqrt(tests - 2 + critical**2)
    return [name for name, correlation in trends.items() if abs(correlation) > least_correlation]
