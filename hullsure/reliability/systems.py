"""Any system of linear margins αᵢ·U > βᵢ: its probability, bounds and equivalent margin."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import special

from hullsure.arrays import Floats
from hullsure.errors import AnalysisError, with_advice
from hullsure.probability.multinormal import FARTHEST_BETA, Integral, any_fails, safety_index
from hullsure.probability.polytope import all_fail
from hullsure.reliability.bounds import SystemBounds, parallel_bounds, series_bounds, union_bounds
from hullsure.reliability.structure import Cut, Structure, disjoint_outcomes

# A longer series is sampled as a whole, and more cut sets get no bounds from their pairs.
_LONGEST_SERIES, _MOST_PAIRED_CUTS = 40, 30


@dataclass(frozen=True)
class Margin:
    """The one plane with the probability of an event, and with its sensitivity to every variable."""

    beta: float
    alpha: Floats
    # The relative standard error of the probability, or of its complement if β is negative.
    error: float

    @property
    def probability(self) -> float:
        return float(special.ndtr(-self.beta))

    def held_within(self, bounds: tuple[float, float]) -> tuple[float, float]:
        """The probability and β, moved into bounds that are exact and so can only improve on the integral."""
        within = float(np.clip(self.probability, *bounds))
        has_new_index = within != self.probability and 1e-300 < within < 0.5
        return within, safety_index(within) if has_new_index else self.beta


@dataclass(frozen=True)
class LinearSystem:
    """Planes with a row of `alphas` each. `tolerance` is the relative error allowed in each integral."""

    structure: Structure
    betas: Floats
    alphas: Floats
    tolerance: float = 1e-4
    most_outcomes: int = 2000

    def equivalent_margin(self) -> Margin:
        """The one plane that stands for the whole system.

        >>> round(LinearSystem(Structure(2), np.zeros(2), np.eye(2)).equivalent_margin().probability, 9)
        0.75
        """
        if self.structure.is_series and len(self.betas) > _LONGEST_SERIES:
            order = np.argsort(self.betas, kind="stable")
            if self.betas.min() > FARTHEST_BETA - 1:
                return Margin(float(self.betas.min()), self.alphas[order[0]], 0.0)
            failure = any_fails(self.betas[order], self.alphas[order])
            safe: list[Cut] = [[(mode, False) for mode in range(len(self.betas))]]
        else:
            failing, safe = self._outcomes()
            failure = self._union(failing)
        # The complement of a likely event has the digits that its β needs.
        if failure.log_probability > math.log(0.5):
            survival = _margin(self._union(safe))
            return Margin(-survival.beta, -survival.alpha, survival.error)
        return _margin(failure)

    def cut_margins(self) -> list[Margin]:
        """The equivalent margin of each cut set that was listed."""
        return [_margin(self._all_hold(cut)) for cut in self.structure.cuts]

    def bounds(self) -> SystemBounds | None:
        """Bounds on the system's probability, or None if it has too many cut sets to list."""
        if self.structure.is_series:
            order = np.argsort(self.betas, kind="stable")
            return series_bounds(self.betas[order], self.alphas[order] @ self.alphas[order].T)
        if self.structure.is_parallel:
            return parallel_bounds(self.betas, self.alphas @ self.alphas.T)
        if self.structure.cut_count() > _MOST_PAIRED_CUTS:
            return None
        cuts = self.structure.cut_sets()
        logs = np.array([self._all_hold(cut).log_probability for cut in cuts])
        order = np.argsort(-logs, kind="stable")
        pairs = np.zeros((len(cuts), len(cuts)))
        for earlier, later in itertools.combinations(range(len(cuts)), 2):
            both = sorted({*cuts[order[earlier]], *cuts[order[later]]})
            pairs[later, earlier] = math.exp(self._all_hold(both, logs.max()).log_probability)
        return union_bounds(np.exp(logs[order]), pairs, positively_related=False)

    def _outcomes(self) -> tuple[list[Cut], list[Cut]]:
        """The disjoint ways to fail, likeliest first, and those to survive."""

        def rarity(state: tuple[int, bool]) -> float:
            return float(self.betas[state[0]] if state[1] else -self.betas[state[0]])

        outcomes = []
        if self.structure.cut_count() <= self.most_outcomes:
            cuts = [sorted(cut, key=rarity) for cut in self.structure.cut_sets()]
            cuts.sort(key=lambda cut: [rarity(state) for state in reversed(cut)])
            outcomes = list(itertools.islice(disjoint_outcomes(cuts), self.most_outcomes + 1))
        if not 0 < len(outcomes) <= self.most_outcomes:
            cause = (
                f"this system has over {self.most_outcomes:,} ways to fail or survive, too many to "
                "integrate one by one"
            )
            raise AnalysisError(with_advice(cause, "; method: auto samples it as a whole"))
        return [cut for cut, failed in outcomes if failed], [cut for cut, failed in outcomes if not failed]

    def _union(self, disjoint: Sequence[Cut]) -> Integral:
        parts: list[Integral] = []
        total = -math.inf
        for cut in disjoint:
            part = self._all_hold(cut, total - math.log(len(disjoint)) / 2)
            if part.log_probability > -math.inf:
                parts.append(part)
                total = float(np.logaddexp(total, part.log_probability))
        if not parts:
            return Integral(total, 0.0, np.zeros(self.alphas.shape[1]))
        shares = np.exp(np.array([part.log_probability for part in parts]) - total)
        error = float(np.linalg.norm(shares * [part.error for part in parts]))
        return Integral(total, error, shares @ np.array([part.mean for part in parts]))

    def _all_hold(self, cut: Cut, log_beside: float = -math.inf) -> Integral:
        modes, signs = [mode for mode, _ in cut], np.array([1.0 if failed else -1.0 for _, failed in cut])
        return all_fail(
            signs * self.betas[modes],
            signs[:, None] * self.alphas[modes],
            tolerance=self.tolerance,
            log_beside=log_beside,
        )


def index_of_all(betas: Floats, alphas: Floats) -> float:
    """The β of one limit state from all its design points, each of which bounds a region beyond it."""
    sign = -1.0 if betas[0] < 0 else 1.0
    return (
        sign * LinearSystem(Structure(len(betas)), sign * betas, sign * alphas, 1e-3).equivalent_margin().beta
    )


def _margin(event: Integral) -> Margin:
    length = float(np.linalg.norm(event.mean))
    # A symmetric event has its mean at the origin, and no direction.
    alpha = event.mean / length if length > max(10 * event.error, 1e-9) else np.zeros_like(event.mean)
    return Margin(-float(special.ndtri_exp(min(event.log_probability, 0))), alpha, event.error)
