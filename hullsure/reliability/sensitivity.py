"""How FORM's β changes with each variable's mean and standard deviation (SSC-398, Table 6.1.1)."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from typing import Literal, NotRequired, TypedDict

import numpy as np

from hullsure.arrays import Floats
from hullsure.errors import FieldError
from hullsure.probability.laws import Law
from hullsure.probability.nataf import normal_correlation
from hullsure.probability.parameters import stated_moments, with_moments
from hullsure.reliability.problem import CompiledProblem

# In standard deviations.
_STEP = 1e-4

MOMENT_RATES: tuple[Literal["delta", "eta"], ...] = ("delta", "eta")


class VariableSensitivity(TypedDict):
    """One variable's part in β. Loading conditions together have no design point, and so only δ and η."""

    u: NotRequired[float]
    alpha: NotRequired[float]
    gamma: NotRequired[float]
    # σ·∂β/∂μ and σ·∂β/∂σ, or None if the distribution cannot be changed by its moments.
    delta: float | None
    eta: float | None


def variable_sensitivities(
    problem: CompiledProblem,
    beta: float,
    alpha: Floats,
    *,
    dists: Mapping[str, str],
    correlations: Sequence[tuple[str, str, float]],
) -> dict[str, VariableSensitivity]:
    """The sensitivities of a design point's β to each random variable.

    No limit state is evaluated: at the design point, ∂β/∂θ = (∂G/∂θ)/|∇G|.
    """
    gradient = problem.own_gradient(alpha)
    normals = problem.correlate(beta * alpha)

    def partners(name: str) -> Iterator[tuple[str, float]]:
        for first, second, correlation in correlations:
            if name in (first, second):
                yield first if name == second else second, correlation

    def rate(name: str, above: Law, below: Law) -> float:
        row, law = problem.rows[name], problem.laws[name]
        at = normals[row : row + 1]
        shift = (above.from_normal(at) - below.from_normal(at)) / law.slope(at, law.from_normal(at))
        change = -gradient[row] * shift[0] if gradient[row] else 0.0
        # A law of another shape needs another correlation in normal space for the same Pearson's.
        for other, correlation in partners(name):
            ends = [normal_correlation(moved, problem.laws[other], correlation) for moved in (above, below)]
            change -= beta * gradient[row] * gradient[problem.rows[other]] * (ends[0] - ends[1])
        return float(change / (2 * _STEP))

    measures: dict[str, VariableSensitivity] = {}
    for row, (name, law) in enumerate(problem.laws.items()):
        measures[name] = {
            "u": float(beta * alpha[row]),
            "alpha": float(alpha[row]),
            "gamma": float(gradient[row] / np.linalg.norm(gradient)),
            "delta": None,
            "eta": None,
        }
        mean, std = stated_moments(law)
        # A law may have no variance, or lie at the edge of those that its moments can describe.
        with suppress(FieldError):
            for key, (by_mean, by_std) in zip(
                MOMENT_RATES, [(_STEP * std, 0), (0, _STEP * std)], strict=True
            ):
                moved = [
                    with_moments(dists[name], law, mean + s * by_mean, std + s * by_std) for s in (1, -1)
                ]
                measures[name][key] = rate(name, *moved)
    return measures
