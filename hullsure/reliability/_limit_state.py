"""FORM on a limit state given as an expression."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from hullsure._arrays import Floats, Indices
from hullsure.probability._expression import Expression
from hullsure.probability._joint import JointCases
from hullsure.reliability._form import DesignPoints, Ending, column_dot, find_design_points

_ENDINGS = {
    Ending.UNDEFINED: "the limit state or its slope is undefined (NaN or infinite)",
    Ending.FLAT: "the limit state does not change with any random variable",
    Ending.STALLED: "no step brought the search nearer to the limit state's zero; it stopped",
    Ending.OUT_OF_ITERATIONS: "the search used all its iterations and stopped",
    Ending.FAR_SIDE: "the search crossed a nearer part of the limit state and stopped",
}


def describe_point(values: Mapping[str, float]) -> str:
    return ", ".join(f"{name} = {value:.6g}" for name, value in values.items())


@dataclass(frozen=True)
class Linearisation:
    names: Sequence[str]
    points: DesignPoints
    x: Floats
    # Each variable's share of the variance, γ². It is α² when the variables are independent.
    importance: Floats

    def diagnosis(self, case: int) -> str:
        """Why a search did not converge."""
        ending, value = Ending(self.points.ending[case]), self.points.value[case]
        place = describe_point(dict(zip(self.names, self.x[:, case], strict=True)))
        if ending == Ending.UNDEFINED:
            return f"{_ENDINGS[ending]} at {place}"
        return (
            f"{_ENDINGS[ending]} at {place}, where the limit state is {value:.3g}. Failure may be impossible "
            "or certain, or the limit state may have a corner or a jump; method: monte_carlo copes with these"
        )


def linearise(
    expression: Expression,
    names: Sequence[str],
    joints: JointCases,
    *,
    cases: int,
    tolerance: float,
    max_iterations: int,
) -> Linearisation:
    def evaluate(x: Floats) -> tuple[Floats, Floats]:
        value, partials = expression.with_gradient(dict(zip(names, x, strict=True)))
        gradient = np.empty_like(x)
        for row, name in zip(gradient, names, strict=True):
            row[:] = partials.get(name, 0.0)
        return value, gradient

    def margin(u: Floats, chosen: Indices) -> tuple[Floats, Floats]:
        joint = joints.take(chosen)
        x, slopes = joint.from_normal(u)
        value, gradient = evaluate(x)
        # The slope on a constant is of no interest, and may be undefined.
        return value, joint.normal_gradient(np.where(slopes == 0, 0.0, gradient), slopes)

    points = find_design_points(
        margin, variables=len(names), cases=cases, tolerance=tolerance, max_iterations=max_iterations
    )
    with np.errstate(all="ignore"):
        x, slopes = joints.take(np.arange(cases)).from_normal(points.u)
        effects = np.where(slopes == 0, 0.0, evaluate(x)[1] * slopes)
        effects /= np.abs(effects).max(axis=0)
        return Linearisation(names, points, x, effects**2 / column_dot(effects, effects))
