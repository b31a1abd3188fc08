"""The objectives and constraints of an `optimise` job: expressions in its design and in measures of it."""

import math
import re
from collections.abc import Collection, Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np

from hullsure.errors import AnalysisError, FieldError, unknown
from hullsure.jobs._common.preparing import PreparedJob
from hullsure.jobs._common.variables import checked_expression
from hullsure.jobs.frame.prepare import PreparedFrame
from hullsure.jobs.section.prepare import PreparedSection
from hullsure.jobs.ship.prepare import PreparedShip
from hullsure.probability.expression import Expression

# A number, or one for each of several named parts.
Measures = dict[str, float | dict[str, float]]
_COMPARISON = re.compile(r"(>=|<=|≥|≤|>|<)")


class Offered(NamedTuple):
    """The measures of a job: those that are quick, and those that need its whole analysis."""

    quick: list[str]
    analysed: list[str]


def measures_of(prepared: PreparedJob, *, priced: bool) -> Offered:
    """The measures that objectives and constraints may name for this job."""
    weighed = ["weight", "cost"] if priced else ["weight"]
    moments, indices = ["ultimate_hog", "ultimate_sag"], ["beta", "pf", "component_beta"]
    if isinstance(prepared, PreparedFrame):
        offered = Offered(weighed, ["collapse_load_factor"])
        if prepared.layout.random:
            offered.quick.append("component_beta")
            offered.analysed.extend(["beta", "pf"])
        if damage := prepared.job.redundancy and prepared.job.redundancy.damage:
            offered.analysed.append("residual_index")
            if prepared.layout.random and getattr(damage, "probabilities", True):
                offered.analysed.append("residual_beta")
    elif isinstance(prepared, PreparedSection):
        offered = Offered(weighed, [*moments, "first_yield", "modulus_deck", "modulus_keel"])
        if prepared.job.csr:
            offered.analysed.append("utilisation")
        if prepared.job.section.damage or prepared.job.section.corrosion:
            offered.analysed.append("residual_index")
    elif isinstance(prepared, PreparedShip):
        offered = Offered(weighed if prepared.section else [], [*indices, "target_margin", *moments])
        if prepared.frame:
            offered.quick.append("frame_weight")
    else:
        offered = Offered([], indices)
    return offered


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


def least(measure: float | dict[str, float]) -> float:
    return min(measure.values()) if isinstance(measure, dict) else measure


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
    try:
        return checked_expression(text, names)
    except FieldError as error:
        if match := re.match(r"unknown variable '(\w+)'", error.problem):
            raise FieldError(
                unknown("measure or numeric design variable", match[1], names) + _HINTS.get(match[1], "")
            ) from None
        raise


_HINTS = {
    "cost": ". It needs `prices`, or a line in `define`",
    "weight": ". For this job, give it a line in `define`",
    "signal_to_noise": ". It needs `robustness`",
    "residual_beta": ". It needs a frame with redundancy.damage",
    "residual_index": ". It needs a job with damage",
}
