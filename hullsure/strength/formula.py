"""A closed-form strength, with what is known of its worth."""

import inspect
import warnings
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property, reduce
from typing import Any, NamedTuple

import numpy as np

from hullsure.arrays import Floats
from hullsure.strength._arguments import docstring


class OutOfRangeWarning(UserWarning):
    """A formula was used outside its range of validity."""


class Span(NamedTuple):
    what: str
    value: Any
    low: float = -np.inf
    high: float = np.inf


@dataclass(frozen=True)
class Formula:
    """A closed-form strength, to call by keyword with numbers or arrays in any consistent units.

    Each formula's own docstring says what its arguments mean.

    Attributes:
        name: What Python and limit states call it.
        source: The publication and the equation.
        bias: The mean of test over prediction, or None if none is published. It is not applied.
        cov: The coefficient of variation of test over prediction, or None.
    """

    name: str
    source: str
    bias: float | None
    cov: float | None
    _function: Callable[..., Any]
    _ranges: Callable[..., Iterable[Span]]
    # Others must be above zero, or not below it if that is their default.
    _signed: tuple[str, ...]
    # False if it is the least of several modes.
    _smooth: bool

    def __post_init__(self) -> None:
        # So that `help` tells of this formula, and not of the class.
        text = docstring(self.name, self.description, self.source, self.parameters)
        object.__setattr__(self, "__doc__", text)

    @cached_property
    def parameters(self) -> dict[str, float | None]:
        """The name of each argument with its default, which is None if it is required."""
        return {
            name: None if parameter.default is parameter.empty else float(parameter.default)
            for name, parameter in inspect.signature(self._function).parameters.items()
        }

    @property
    def description(self) -> str:
        """What the formula gives, in words."""
        return inspect.getdoc(self._function) or ""

    def __repr__(self) -> str:
        return f"<Formula {self.name}({', '.join(self.parameters)})>"

    def __call__(self, **arguments: Any) -> Floats:
        """The formula's value, in the shape to which the `arguments` broadcast.

        Raises ValueError for an impossible argument, and warns outside the range of validity.
        """
        inspect.signature(self._function).bind(**arguments)
        values = [np.asarray(arguments.get(key, default), float) for key, default in self.parameters.items()]
        for key, value, possible in zip(self.parameters, values, self._possible(values), strict=True):
            if not possible.all():
                raise ValueError(f"{self.name}: {key} cannot be {value[~possible].flat[0]:g}")
        for text in self._doubts(*values):
            warnings.warn(text, OutOfRangeWarning, stacklevel=2)
        return np.asarray(self._evaluate(*values))[()]

    def _possible(self, values: Iterable[Floats]) -> Iterator[Any]:
        for (key, default), value in zip(self.parameters.items(), values, strict=True):
            yield np.isfinite(value) & (key in self._signed or (value >= 0 if default == 0 else value > 0))

    def _evaluate(self, *arguments: Any) -> Any:
        """NaN for impossible arguments."""
        values = np.broadcast_arrays(*(np.asarray(each, float) for each in arguments))
        with np.errstate(all="ignore"):
            found = self._function(**dict(zip(self.parameters, values, strict=True)))
        return np.where(reduce(np.logical_and, self._possible(values)), found, np.nan)

    def _outside(self, *arguments: Any) -> Iterator[tuple[Span, Any]]:
        values = np.broadcast_arrays(*(np.asarray(each, float) for each in arguments))
        with np.errstate(all="ignore"):
            spans = list(self._ranges(**dict(zip(self.parameters, values, strict=True))))
        return ((span, np.asarray((span.value < span.low) | (span.value > span.high))) for span in spans)

    def _doubts(self, *arguments: Any) -> Iterator[str]:
        for (what, value, low, high), outside in self._outside(*arguments):
            if outside.any():
                limits = f"from {low:g}" * (low > -np.inf) + f" up to {high:g}" * (high < np.inf)
                found = np.asarray(value)[outside].flat[0]
                yield f"{self.name} holds for {what} {limits.strip()}, and that is {found:.3g}"


FORMULAS: dict[str, Formula] = {}


def formula(
    source: str,
    ranges: Callable[..., Iterable[Span]] = lambda **_: (),
    *,
    tests: tuple[float, float] | tuple[None, None] = (None, None),
    signed: tuple[str, ...] = (),
    smooth: bool = True,
) -> Callable[[Callable[..., Any]], Formula]:
    def register(function: Callable[..., Any]) -> Formula:
        FORMULAS[function.__name__] = Formula(
            function.__name__, source, tests[0], tests[1], function, ranges, signed, smooth
        )
        return FORMULAS[function.__name__]

    return register


def rising_root(function: Callable[[Floats], Floats], low: Floats, high: Floats) -> Floats:
    """Bisection on arrays, to the last digit so that differences of the root are smooth."""
    for _ in range(64):
        middle = (low + high) / 2
        above = function(middle) > 0
        low, high = np.where(above, low, middle), np.where(above, middle, high)
    return (low + high) / 2
