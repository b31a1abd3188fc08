"""Whether a problem's strength formulas are used within their ranges."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from hullsure.jobs.reliability.problem import Problem
from hullsure.probability.parser import parse_expression


def validity_warnings(problem: Problem, result: dict[str, Any]) -> Iterator[str]:
    """At the medians, and at the design point if there is one."""
    for mode, text in problem.modes.items():
        if not (expression := parse_expression(text)).formulas:
            continue
        linearised = result.get("form") or result
        point = (linearised.get("modes") or {}).get(mode, linearised).get("design_point")
        unknown = dict.fromkeys(problem.models, np.nan)
        with np.errstate(all="ignore"):
            found = [f"At the medians, {each}." for each in expression.doubts(problem.medians | unknown)]
            if point and not found:
                found = [f"At the design point, {each}." for each in expression.doubts(point | unknown)]
        yield from found
