"""Combine probabilities of failure over modes, over loading conditions and over independent parts."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np
from scipy import special

from hullsure.probability.multinormal import safety_index
from hullsure.reliability.conditions import mixed_index
from hullsure.ship.limit_states import HullLimitState

# A smaller probability has lost its digits.
_LEAST_PF = 1e-300


class FailureEstimate(NamedTuple):
    """A probability of failure with its safety index, and its lower and upper bounds."""

    pf: float
    beta: float
    lower: float
    upper: float


class SolvedLimitState(NamedTuple):
    """A limit state with its reliability.

    Attributes:
        alphas: By variable, the direction of the design point in standard normal space.
        importance: By variable, its share of the margin's variance there.
    """

    limit_state: HullLimitState
    pf: float
    beta: float
    alphas: Mapping[str, float]
    importance: Mapping[str, float]


class BendingReliability(NamedTuple):
    """The reliability of one mode in one sense, over all the loading conditions."""

    pf: float
    beta: float
    importance: dict[str, float]


def system_alphas(modes: Sequence[SolvedLimitState]) -> list[list[float]]:
    """The directions of the modes of one loading condition: a row for each, over the variables of all."""
    directions = [
        {mode.limit_state.name_in_system(name): alpha for name, alpha in mode.alphas.items()}
        for mode in modes
    ]
    variables = list(dict.fromkeys(name for direction in directions for name in direction))
    return [[direction.get(name, 0.0) for name in variables] for direction in directions]


def series_estimate(pf: float, lower: float, upper: float, *, mode_betas: Iterable[float]) -> FailureEstimate:
    """The estimate for a series system with this probability and these bounds.

    Its β is never above its weakest mode's, and is that mode's if the probability has lost its digits.
    """
    weakest = min(mode_betas)
    beta = min(safety_index(pf), weakest) if _LEAST_PF < pf < 1 else weakest
    return FailureEstimate(pf, beta, lower, upper)


def over_conditions(estimates: Sequence[FailureEstimate], shares: Sequence[float] | None) -> FailureEstimate:
    """The mean of the loading conditions' estimates by their shares of the time; with no shares, the worst.

    The mean is SSC-398's rule for a lifetime. It errs low for a ship that sails in every condition.
    """
    if shares is None or len(estimates) == 1:
        return min(estimates, key=lambda estimate: estimate.beta)
    weights, columns = np.array(shares), np.array(estimates)
    pf, _, lower, upper = np.minimum(weights @ columns, 1).tolist()
    return FailureEstimate(pf, mixed_index(columns[:, 1], weights), lower, upper)


def bending_over_conditions(
    conditions: Sequence[SolvedLimitState], shares: Sequence[float] | None
) -> BendingReliability:
    """One mode and sense by the rule of `over_conditions`. A condition's importance counts by its Pf."""
    # A single limit state has no bounds.
    estimate = over_conditions(
        [FailureEstimate(solved.pf, solved.beta, 0, 0) for solved in conditions], shares
    )
    betas = np.array([solved.beta for solved in conditions])
    only_the_worst = np.eye(len(betas))[betas.argmin()]
    with np.errstate(divide="ignore"):
        log_shares = np.log(only_the_worst if shares is None else np.array(shares))
    shares_of_pf = special.softmax(special.log_ndtr(-betas) + log_shares)
    importance = weighted_importance([solved.importance for solved in conditions], shares_of_pf.tolist())
    return BendingReliability(estimate.pf, estimate.beta, importance)


def with_independent(estimate: FailureEstimate, others: Sequence[FailureEstimate]) -> FailureEstimate:
    """The failure of any of several parts, as if independent. The bounds hold whatever their dependence."""
    if not others:
        return estimate
    parts = [estimate, *others]
    with np.errstate(divide="ignore"):
        pf = -float(np.expm1(np.log1p(-np.array([part.pf for part in parts])).sum()))
    lower, upper = max(part.lower for part in parts), min(math.fsum(part.upper for part in parts), 1.0)
    return series_estimate(pf, lower, upper, mode_betas=(part.beta for part in parts))


def weighted_importance(
    importances: Sequence[Mapping[str, float]], weights: Sequence[float]
) -> dict[str, float]:
    """The weighted sum of several sets of importance factors, by variable and with the greatest first."""
    sums: dict[str, float] = {}
    for importance, weight in zip(importances, weights, strict=True):
        for name, share in importance.items():
            sums[name] = sums.get(name, 0.0) + weight * share
    return dict(sorted(sums.items(), key=lambda pair: -pair[1]))
