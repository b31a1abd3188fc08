"""How FORM's β changes with each variable's mean and standard deviation (SSC-398, Table 6.1.1)."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress

import numpy as np

from hullsure.arrays import Floats
from hullsure.errors import FieldError
from hullsure.probability.laws import Law
from hullsure.probability.nataf import normal_correlation
from hullsure.probability.parameters import stated_moments, with_moments
from hullsure.reliability.problem import CompiledProblem

# In standard deviations.
_STEP = 1e-4


def variable_sensitivities(
    problem: CompiledProblem,
    beta: float,
    alpha: Floats,
    *,
    dists: Mapping[str, str],
    correlations: Sequence[tuple[str, str, float]],
) -> dict[str, dict[str, float | None]]:
    """u, α, γ, δ and η. No limit state is evaluated: at the design point, ∂β/∂θ = (∂G/∂θ)/|∇G|."""
    own = problem.own_gradient(alpha)
    normals = problem.correlate(beta * alpha)

    def partners(name: str) -> Iterator[tuple[str, float]]:
        for first, second, correlation in correlations:
            if name in (first, second):
                yield first if name == second else second, correlation

    def rate(name: str, above: Law, below: Law) -> float:
        row, law = problem.rows[name], problem.laws[name]
        at = normals[row : row + 1]
        shift = (above.from_normal(at) - below.from_normal(at)) / law.slope(at, law.from_normal(at))
        change = -own[row] * shift[0] if own[row] else 0.0
        # A law of another shape needs another correlation in normal space for the same Pearson's.
        for other, correlation in partners(name):
            ends = [normal_correlation(each, problem.laws[other], correlation) for each in (above, below)]
            change -= beta * own[row] * own[problem.rows[other]] * (ends[0] - ends[1])
        return float(change / (2 * _STEP))

    measures: dict[str, dict[str, float | None]] = {}
    for row, (name, law) in enumerate(problem.laws.items()):
        measures[name] = {
            "u": float(beta * alpha[row]),
            "alpha": float(alpha[row]),
            "gamma": float(own[row] / np.linalg.norm(own)),
            "delta": None,
            "eta": None,
        }
        mean, std = stated_moments(law)
        # A law may have no variance, or lie at the edge of those that its moments can describe.
        with suppress(FieldError):
            for key, (by_mean, by_std) in {"delta": (_STEP * std, 0), "eta": (0, _STEP * std)}.items():
                moved = [
                    with_moments(dists[name], law, mean + s * by_mean, std + s * by_std) for s in (1, -1)
                ]
                measures[name][key] = rate(name, *moved)
    return measures
