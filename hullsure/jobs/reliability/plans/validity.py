"""Whether a problem's strength formulas are used within their ranges."""

import numpy as np

from hullsure.jobs.reliability.problem import Problem
from hullsure.jobs.reliability.solution import Solution
from hullsure.probability.parser import parse_expression


def validity_warnings(problem: Problem, result: Solution) -> list[str]:
    """Warn of formulas that are out of their range at the medians, or else at the design point."""
    warnings: list[str] = []
    for mode, text in problem.modes.items():
        if not (expression := parse_expression(text)).formulas:
            continue
        linearised = result.get("form") or result
        point = (linearised.get("modes") or {}).get(mode, linearised).get("design_point")
        unknown = dict.fromkeys(problem.models, np.nan)
        with np.errstate(all="ignore"):
            place, misuses = "the medians", list(expression.doubts(problem.medians | unknown))
            if point and not misuses:
                place, misuses = "the design point", list(expression.doubts(point | unknown))
        warnings += [f"At {place}, {misuse}." for misuse in misuses]
    return warnings
