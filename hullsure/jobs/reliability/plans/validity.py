"""Whether a problem's strength formulas are used within their ranges."""

from collections.abc import Iterator

import numpy as np

from hullsure.jobs.reliability.problem import Problem
from hullsure.jobs.reliability.solution import Solution
from hullsure.probability.parser import parse_expression


def validity_warnings(problem: Problem, result: Solution) -> Iterator[str]:
    """Warn of formulas that are out of their range at the medians, or else at the design point."""
    for mode, text in problem.modes.items():
        if not (expression := parse_expression(text)).formulas:
            continue
        linearised = result.get("form") or result
        point = (linearised.get("modes") or {}).get(mode, linearised).get("design_point")
        unknown = dict.fromkeys(problem.models, np.nan)
        with np.errstate(all="ignore"):
            warnings = [
                f"At the medians, {misuse}." for misuse in expression.doubts(problem.medians | unknown)
            ]
            if point and not warnings:
                warnings = [
                    f"At the design point, {misuse}." for misuse in expression.doubts(point | unknown)
                ]
        yield from warnings
