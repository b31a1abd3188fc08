"""How a linearised system changes with each correlation, after Zanic's SENCOR.

Each mode's tangent plane is held fixed among the variables' own normal variables. That is exact for every
β. For the other measures it is exact if the limit states are linear and the variables normal.
"""

import itertools
from collections.abc import Iterator, Sequence
from typing import NamedTuple, TypedDict

import numpy as np
from scipy import special

from hullsure.arrays import Floats, Indices
from hullsure.probability.multinormal import both_fail_precisely, safety_index
from hullsure.probability.nataf import normal_correlation
from hullsure.reliability.bounds import parallel_bounds, series_bounds
from hullsure.reliability.problem import CompiledProblem
from hullsure.reliability.structure import Structure

_STEP = 1e-6


class Measure(NamedTuple):
    """A figure of one mode, of a pair of modes, or with no `modes` of the whole system."""

    name: str
    modes: tuple[int, ...]
    value: float


def correlation_derivatives(
    problem: CompiledProblem, betas: Floats, alphas: Floats, correlations: Sequence[tuple[str, str, float]]
) -> tuple[list[Measure], Floats]:
    """The measures, and a row for each with its derivative on each Pearson correlation."""
    gradients = problem.own_gradient(alphas.T)
    # The order of the modes stays as it is, since Ditlevsen's bounds jump when it changes.
    order = np.argsort(betas, kind="stable")
    gammas = alphas @ alphas.T

    def measures(change: Floats) -> list[Measure]:
        covariances = gammas + change
        deviations = np.sqrt(covariances.diagonal())
        moved = (covariances / np.outer(deviations, deviations)).clip(-1, 1)
        return list(_measures(problem.structure, betas / deviations, moved, order))

    columns = []
    for first, second, correlation in correlations:
        change = np.outer(gradients[problem.rows[first]], gradients[problem.rows[second]])
        step = _STEP / max(np.abs(change).max(), 1)
        above, below = ([m.value for m in measures(sign * step * (change + change.T))] for sign in (1, -1))
        laws = problem.laws[first], problem.laws[second]
        high, low = (normal_correlation(*laws, correlation + sign * _STEP) for sign in (1, -1))
        columns.append(np.subtract(above, below) / (2 * step) * (high - low) / (2 * _STEP))
    return measures(np.zeros_like(gammas)), np.array(columns).T


def _measures(structure: Structure, betas: Floats, gammas: Floats, order: Indices) -> Iterator[Measure]:
    for mode, (beta, probability) in enumerate(
        zip(betas.tolist(), special.ndtr(-betas).tolist(), strict=True)
    ):
        yield Measure("beta", (mode,), beta)
        yield Measure("pf", (mode,), probability)
    if len(betas) == 1:
        return
    first, second = np.triu_indices(len(betas), 1)
    joint = both_fail_precisely(betas[first], betas[second], gammas[first, second])
    for pair, probability in zip(itertools.combinations(range(len(betas)), 2), joint.tolist(), strict=True):
        yield Measure("correlation", pair, float(gammas[pair]))
        yield Measure("joint_pf", pair, probability)
    if structure.is_series or structure.is_parallel:
        bound = series_bounds if structure.is_series else parallel_bounds
        narrow, simple = bound(betas[order], gammas[np.ix_(order, order)])
        names = ("lower_bound", "upper_bound", "simple_lower_bound", "simple_upper_bound")
        yield from (Measure(name, (), value) for name, value in zip(names, (*narrow, *simple), strict=True))
        yield Measure("beta_of_upper_bound", (), safety_index(narrow[1]))


class Norms(TypedDict):
    """The size of a measure's sensitivities, with the pair and the variable that matter most."""

    total: float
    max_norm: float
    leading_pair: tuple[str, str]
    row_norm: float
    leading_variable: str
    l1_norm: float
    l2_norm: float


def norms(entries: Floats, pairs: Sequence[tuple[str, str]]) -> Norms:
    """Zanic's norms of a symmetric matrix with these entries, each pair counted once in the sums."""
    rows: dict[str, float] = {}
    for pair, size in zip(pairs, np.abs(entries).tolist(), strict=True):
        rows |= {name: rows.get(name, 0.0) + size for name in pair}
    return {
        "total": float(entries.sum()),
        "max_norm": float(np.abs(entries).max()),
        "leading_pair": pairs[int(np.abs(entries).argmax())],
        "row_norm": max(rows.values()),
        "leading_variable": max(rows, key=rows.__getitem__),
        "l1_norm": float(np.abs(entries).sum()),
        "l2_norm": float(np.linalg.norm(entries)),
    }
