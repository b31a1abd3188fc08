"""A compiled expression: a list of array operations, with its exact gradient."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from hullsure.arrays import Floats
from hullsure.probability._operations import COMPARISONS, OPERATIONS
from hullsure.strength.formula import FORMULAS as STRENGTHS


class Call(NamedTuple):
    operation: str
    # Positions of earlier steps.
    arguments: tuple[int, ...]


# A number, a variable's name or an operation.
Step = float | str | Call
Values = Mapping[str, Floats | float]


class LinearForm(NamedTuple):
    constant: float
    coefficients: dict[str, float]

    def times(self, factor: float) -> "LinearForm":
        return LinearForm(factor * self.constant, {n: factor * c for n, c in self.coefficients.items()})

    def plus(self, other: "LinearForm") -> "LinearForm":
        sums = {name: self.coefficients.get(name, 0.0) + c for name, c in other.coefficients.items()}
        return LinearForm(self.constant + other.constant, self.coefficients | sums)


@dataclass(frozen=True)
class Expression:
    """The value is that of the last step. Callers choose how numpy treats floating-point errors."""

    steps: tuple[Step, ...]

    @cached_property
    def names(self) -> tuple[str, ...]:
        return tuple(step for step in self.steps if isinstance(step, str))

    @cached_property
    def smooth(self) -> bool:
        return all(OPERATIONS[step.operation].smooth for step in self.steps if isinstance(step, Call))

    @cached_property
    def is_comparison(self) -> bool:
        last = self.steps[-1]
        return isinstance(last, Call) and last.operation in COMPARISONS

    @cached_property
    def _last_uses(self) -> dict[int, int]:
        calls = ((index, step) for index, step in enumerate(self.steps) if isinstance(step, Call))
        return {argument: index for index, call in calls for argument in call.arguments}

    def __call__(self, variables: Values) -> Floats:
        return np.asarray(self._values(variables, keep=False)[-1])

    def with_gradient(self, variables: Values) -> tuple[Floats, dict[str, Floats]]:
        """The value and its derivative on each variable, by reverse accumulation."""
        values = self._values(variables, keep=True)
        adjoints: list[Any] = [0.0] * (len(values) - 1) + [1.0]
        for index in reversed(range(len(values))):
            step, adjoint = self.steps[index], adjoints[index]
            if not isinstance(step, Call):
                continue
            arguments = [values[argument] for argument in step.arguments]
            _, partials, _, all_partials = OPERATIONS[step.operation]
            slopes = all_partials(values[index], *arguments) if all_partials else None
            for place, argument in enumerate(step.arguments):
                if isinstance(self.steps[argument], float):
                    continue
                slope = partials[place](values[index], *arguments) if slopes is None else slopes[place]
                term = adjoint * slope
                # A branch that was not taken may be undefined without harm.
                adjoints[argument] += term if self.smooth else np.where(adjoint == 0, 0.0, term)
        gradient = {step: adjoints[i] for i, step in enumerate(self.steps) if isinstance(step, str)}
        return values[-1], gradient

    @cached_property
    def formulas(self) -> list[Call]:
        return [step for step in self.steps if isinstance(step, Call) and step.operation in STRENGTHS]

    def doubts(self, variables: Values) -> list[str]:
        """For each strength formula that is outside its range of validity at these values, a clause."""
        values = self._values(variables, keep=True)
        return [
            text
            for operation, arguments in self.formulas
            for text in STRENGTHS[operation]._doubts(*(values[each] for each in arguments))
        ]

    def linear_form(self, constants: Mapping[str, float]) -> LinearForm | None:
        """The expression as a weighted sum of the variables not in `constants`, if it is one."""
        forms: list[LinearForm] = []
        for step in self.steps:
            if isinstance(step, Call):
                form = _combine(step.operation, [forms[argument] for argument in step.arguments])
                if form is None:
                    return None
            elif isinstance(step, str):
                form = LinearForm(constants[step], {}) if step in constants else LinearForm(0.0, {step: 1.0})
            else:
                form = LinearForm(step, {})
            forms.append(form)
        return forms[-1]

    def _values(self, variables: Values, *, keep: bool) -> list[Any]:
        values: list[Any] = []
        for index, step in enumerate(self.steps):
            if isinstance(step, Call):
                values.append(OPERATIONS[step.operation].apply(*[values[i] for i in step.arguments]))
                # Freed arrays are reused at once, which keeps a block of samples in the cache.
                for argument in () if keep else step.arguments:
                    if self._last_uses[argument] == index:
                        values[argument] = None
            else:
                values.append(variables[step] if isinstance(step, str) else step)
        return values


def _combine(operation: str, forms: list[LinearForm]) -> LinearForm | None:
    first, last = forms[0], forms[-1]
    if not any(form.coefficients for form in forms):
        with np.errstate(all="ignore"):
            return LinearForm(float(OPERATIONS[operation].apply(*[form.constant for form in forms])), {})
    match operation:
        case "+":
            return first.plus(last)
        case "-":
            return first.plus(last.times(-1.0))
        case "negate":
            return first.times(-1.0)
        case "*" if not first.coefficients:
            return last.times(first.constant)
        case "*" if not last.coefficients:
            return first.times(last.constant)
        case "/" if not last.coefficients and last.constant != 0:
            return first.times(1 / last.constant)
    return None
