"""The objectives and constraints of an `optimise` job: expressions in its design and in measures of it."""

import math
import re
from collections.abc import Collection, Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np

from hullsure.errors import AnalysisError, FieldError, unknown
from hullsure.jobs._common.measures import least
from hullsure.jobs.optimise.design_space import optimisable_kinds
from hullsure.probability.expression import Expression
from hullsure.probability.parser import parse_expression

_COMPARISON = re.compile(r"(>=|<=|≥|≤|>|<)")


class Objective(NamedTuple):
    text: str
    # 1 to minimise, and −1 to maximise.
    sign: int
    expression: Expression


class Standing(NamedTuple):
    """`margin` is negative if the constraint is broken, and is a share of the limit."""

    constraint: str
    part: str | None
    value: float
    limit: float
    margin: float

    @property
    def met(self) -> bool:
        """Despite rounding in a constraint that holds exactly."""
        return self.margin >= -1e-12


class Constraint(NamedTuple):
    text: str
    value: Expression
    limit: Expression
    # 1 if the value must be at least the limit.
    sign: int

    @property
    def names(self) -> set[str]:
        return {*self.value.names, *self.limit.names}

    def standings(self, known: Mapping[str, Any]) -> Iterator[Standing]:
        """One for each part, if it names a measure that has several."""
        several = next((known[name] for name in sorted(self.names) if isinstance(known[name], dict)), None)
        for part in several or [None]:
            own = {
                name: known[name].get(part) if known[name] is several else known[name] for name in self.names
            }
            value, limit = (evaluated(side, own, self.text) for side in (self.value, self.limit))
            scale = ((abs(value) + abs(limit)) / 2 if self.limit.names else abs(limit)) or 1
            yield Standing(self.text, part, value, limit, self.sign * (value - limit) / scale)


def evaluated(expression: Expression, known: Mapping[str, Any], text: str) -> float:
    """A measure of several parts counts by its least."""
    with np.errstate(all="ignore"):
        value = float(expression({name: np.array(float(least(known[name]))) for name in expression.names}))
    if not math.isfinite(value):
        raise AnalysisError(f"{text} is {'undefined' if math.isnan(value) else 'infinite'}")
    return value


def parse_constraint(text: str, names: Collection[str]) -> Constraint:
    pieces = _COMPARISON.split(text)
    if len(pieces) != 3:
        raise FieldError("must be one comparison with >= or <=, as beta >= 3.5")
    left, right = (expression_in(side, names) for side in pieces[::2])
    sign = 1 if pieces[1][0] in ">≥" else -1
    if not (left.names or right.names):
        raise FieldError("names no design variable and no measure")
    return Constraint(text, left, right, sign) if left.names else Constraint(text, right, left, -sign)


def expression_in(text: str, names: Collection[str]) -> Expression:
    """Parse an expression that may use only these names."""
    expression = parse_expression(text)
    for name in expression.names:
        if name not in names:
            problem = unknown("measure or numeric design variable", name, names)
            hint = _hints().get(name)
            raise FieldError(f"{problem}. {hint}" if hint else f"{problem}")
    return expression


def _hints() -> dict[str, str]:
    """What a job needs in order to have each of the measures that only some jobs have."""
    hints = {
        "cost": "It needs `prices`, or a line in `define`",
        "weight": "For this job, give it a line in `define`",
        "signal_to_noise": "It needs `robustness`",
    }
    for kind in optimisable_kinds().values():
        hints.update(kind.measures.hints)
    return hints
