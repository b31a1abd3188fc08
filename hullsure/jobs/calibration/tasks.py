"""A formula against a table of tests."""

import math
from typing import Any

import numpy as np
from scipy import special

from hullsure.planning.task import task
from hullsure.probability.parser import parse_expression
from hullsure.strength import calibrate


@task("calibration.compare", version=1)
def compare(
    *, columns: dict[str, list[float]], rows: list[int], observed: str, predicted: str
) -> dict[str, Any]:
    arrays = {name: np.array(cells, float) for name, cells in columns.items()}
    formula = parse_expression(predicted)
    with np.errstate(all="ignore"):
        tests, predictions = (
            each(arrays) + np.zeros(len(rows)) for each in (parse_expression(observed), formula)
        )
        doubts = formula.doubts(arrays)
    found, ratios = calibrate(observed=tests, predicted=predictions), tests / predictions
    against = {"predicted": predictions} | {name: arrays[name] for name in formula.names}
    trends = {
        name: float(np.corrcoef(ratios, values)[0, 1])
        for name, values in against.items()
        if np.ptp(values) > 1e-9 * np.abs(values).max() and found.cov > 1e-9
    }
    # Student's test, at 1% for all the trends together.
    critical = special.stdtrit(len(rows) - 2, 1 - 0.005 / max(len(trends), 1))
    strongest = critical / math.sqrt(len(rows) - 2 + critical**2)
    table = zip(rows, tests.tolist(), predictions.tolist(), ratios.tolist(), strict=True)
    result = found._asdict() | {
        "distribution": {"dist": "lognormal", "mean": found.bias, "cov": found.cov},
        "trends": trends,
        "tests": [dict(zip(("row", "observed", "predicted", "ratio"), each, strict=True)) for each in table],
    }
    return {
        "result": result,
        "doubts": doubts,
        "drifts": [key for key, rho in trends.items() if abs(rho) > strongest],
    }
