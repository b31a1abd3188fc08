"""Everything that an expression may do, each with its derivatives."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from scipy import special

from hullsure.strength.formula import FORMULAS as STRENGTHS
from hullsure.strength.formula import Formula


class Operation(NamedTuple):
    apply: Callable[..., Any]
    # One for each argument: a function of the result and the arguments.
    partials: tuple[Callable[..., Any], ...]
    smooth: bool = True
    # In place of `partials`, for an operation on any number of arguments: all of them at once.
    all_partials: Callable[..., Any] | None = None


def _comparison(compare: np.ufunc) -> Operation:
    # NaN must reach the result, or an undefined sample would pass for a safe one.
    def apply(a: Any, b: Any) -> Any:
        return np.where(np.isnan(a) | np.isnan(b), np.nan, compare(a, b))

    return Operation(apply, (lambda y, a, b: 0.0, lambda y, a, b: 0.0), smooth=False)


def _extreme(pick: np.ufunc) -> Operation:
    return Operation(pick, (lambda y, a, b: y == a, lambda y, a, b: y != a), smooth=False)


def _where(condition: Any, chosen: Any, otherwise: Any) -> Any:
    return np.where(np.isnan(condition), np.nan, np.where(condition, chosen, otherwise))


def _power(base: Any, exponent: Any) -> Any:
    if np.ndim(exponent) == 0 and exponent != 0 and np.isfinite(exponent):
        return np.asarray(base) ** exponent
    # In IEEE arithmetic NaN⁰ and 1 to the power NaN are 1.
    return np.where(np.isnan(base) | np.isnan(exponent), np.nan, np.power(base, exponent))


def _gamma(x: Any) -> Any:
    # It has no sign at a pole, where +∞ would pass for a safe margin.
    return np.where((x <= 0) & (x == np.floor(x)), np.nan, special.gamma(x))


def _bundle_loads(strengths: Any) -> Any:
    """What a bundle of brittle bars carries just before its first, second, ... bar breaks."""
    return (np.sort(strengths, axis=0).T * np.arange(len(strengths), 0, -1)).T


def _bundle_strength(*strengths: Any) -> Any:
    return _bundle_loads(np.array(np.broadcast_arrays(*strengths))).max(axis=0)


def _bundle_partials(strength: Any, *strengths: Any) -> Any:
    bars = np.array(np.broadcast_arrays(*strengths))
    broken = _bundle_loads(bars).argmax(axis=0)
    return (bars.argsort(axis=0).argsort(axis=0) == broken) * (len(bars) - broken)


def _by_differences(formula: Formula) -> Operation:
    def partials(_: Any, *arguments: Any) -> Any:
        values = np.array(np.broadcast_arrays(*arguments), float)
        steps = 2e-6 * np.where(values == 0, 1e-3, np.abs(values))
        shifts = np.einsum("ij,i...->ij...", np.eye(len(values)), steps)
        above, below = (formula._evaluate(*(values[:, None] + side * shifts)) for side in (1, -1))
        return (above - below) / (2 * steps)

    return Operation(formula._evaluate, (), smooth=formula._smooth, all_partials=partials)


COMPARISONS = {
    "<": _comparison(np.less),
    "<=": _comparison(np.less_equal),
    ">": _comparison(np.greater),
    ">=": _comparison(np.greater_equal),
    "==": _comparison(np.equal),
    "!=": _comparison(np.not_equal),
}
FUNCTIONS = {
    "min": _extreme(np.minimum),
    "max": _extreme(np.maximum),
    "abs": Operation(np.abs, (lambda y, a: np.where(a < 0, -1.0, 1.0),), smooth=False),
    "sqrt": Operation(np.sqrt, (lambda y, a: 0.5 / y,)),
    "exp": Operation(np.exp, (lambda y, a: y,)),
    "log": Operation(np.log, (lambda y, a: 1 / a,)),
    "sin": Operation(np.sin, (lambda y, a: np.cos(a),)),
    "cos": Operation(np.cos, (lambda y, a: -np.sin(a),)),
    "tan": Operation(np.tan, (lambda y, a: 1 + y * y,)),
    "where": Operation(
        _where,
        (lambda y, c, a, b: 0.0, lambda y, c, a, b: c != 0, lambda y, c, a, b: c == 0),
        smooth=False,
    ),
}
# Functions whose names a job may also give to its variables.
FORMULAS = {
    "daniels": Operation(_bundle_strength, (), smooth=False, all_partials=_bundle_partials),
    **{name: _by_differences(formula) for name, formula in STRENGTHS.items()},
    "gamma": Operation(_gamma, (lambda y, a: y * special.digamma(a),)),
}
OPERATIONS = {
    "+": Operation(np.add, (lambda y, a, b: 1.0, lambda y, a, b: 1.0)),
    "-": Operation(np.subtract, (lambda y, a, b: 1.0, lambda y, a, b: -1.0)),
    "*": Operation(np.multiply, (lambda y, a, b: b, lambda y, a, b: a)),
    "/": Operation(np.divide, (lambda y, a, b: 1 / b, lambda y, a, b: -y / b)),
    "**": Operation(
        _power,
        (lambda y, a, b: b * _power(a, b - 1), lambda y, a, b: np.where(y == 0, 0.0, y * np.log(a))),
    ),
    "negate": Operation(np.negative, (lambda y, a: -1.0,)),
    **COMPARISONS,
    **FUNCTIONS,
    **FORMULAS,
}
