"""The objectives and constraints of an `optimise` job: expressions in its design and in measures of it."""

import math
import re
from collections.abc import Collection, Iterator, Mapping
from typing import NamedTuple

import numpy as np

from hullsure.errors import AnalysisError, FieldError, unknown
from hullsure.jobs._common.measures import Measure, least
from hullsure.jobs.optimise.design_space import optimisable_kinds
from hullsure.probability.expression import Expression
from hullsure.probability.parser import parse_expression

_COMPARISON = re.compile(r"(>=|<=|≥|≤|>|<)")


class Objective(NamedTuple):
    """An expression to minimise or maximise, and its text as the job writes it."""

    text: str
    # 1 to minimise, and −1 to maximise.
    sign: int
    expression: Expression


class Standing(NamedTuple):
    """How a design stands in one constraint, or in one part of it.

    The `margin` is a share of the limit, and is negative if the constraint is broken.
    """

    constraint: str
    part: str | None
    value: float
    limit: float
    margin: float

    @property
    def met(self) -> bool:
        """Whether the constraint holds. Rounding does not break one that holds exactly."""
        return self.margin >= -1e-12

    @property
    def title(self) -> str:
        return f"{self.constraint} ({self.part})" if self.part else self.constraint


class Constraint(NamedTuple):
    """A comparison of two expressions, and its text as the job writes it."""

    text: str
    value: Expression
    limit: Expression
    # 1 if the value must be at least the limit, and −1 if at most.
    sign: int

    @property
    def names(self) -> set[str]:
        return {*self.value.names, *self.limit.names}

    def standings(self, values: Mapping[str, Measure]) -> Iterator[Standing]:
        """The standing of a design with these values: one for each part, if a measure has several."""
        named = {name: values[name] for name in sorted(self.names)}
        divided = [(name, parts) for name, parts in named.items() if isinstance(parts, dict) and parts]
        if not divided:
            yield self._standing(None, named)
            return
        # Any further measure that has parts counts by its least.
        name, parts = divided[0]
        for part, value in parts.items():
            yield self._standing(part, named | {name: value})

    def _standing(self, part: str | None, values: Mapping[str, Measure]) -> Standing:
        value, limit = evaluated(self.value, values, self.text), evaluated(self.limit, values, self.text)
        scale = (abs(value) + abs(limit)) / 2 if self.limit.names else abs(limit)
        return Standing(self.text, part, value, limit, self.sign * (value - limit) / (scale or 1))


def evaluated(expression: Expression, values: Mapping[str, Measure], text: str) -> float:
    """The value of an expression, in which a measure of several parts counts by its least.

    Raises AnalysisError, which calls the expression by its `text`, if the value is not finite.
    """
    with np.errstate(all="ignore"):
        value = float(expression({name: np.array(float(least(values[name]))) for name in expression.names}))
    if not math.isfinite(value):
        raise AnalysisError(f"{text} is {'undefined' if math.isnan(value) else 'infinite'}")
    return value


def parse_constraint(text: str, names: Collection[str]) -> Constraint:
    """Parse a comparison that may use only these names. A side that is a number is its limit."""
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
