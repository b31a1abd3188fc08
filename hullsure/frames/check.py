"""The check of a ductile frame: importance sampling, with limit analysis where known mechanisms fall short.

A sample that a known mechanism fails has collapsed. Of the others, a random few get a limit analysis, and
count for as many as they were chosen from. The choice favours those that the known mechanisms nearly fail,
but gives every sample a chance, so the estimate is unbiased whatever is known.
"""

from collections.abc import Sequence

import numpy as np
from scipy import special

from hullsure.arrays import Floats
from hullsure.frames.exploring import RatedRow, horizon, leaders, rated
from hullsure.frames.frame import Frame
from hullsure.frames.limit_analysis import LimitAnalysis, LimitSolution
from hullsure.frames.mechanisms import Mechanism, margins_of, member_shares, simplest
from hullsure.frames.tally import Batch, Tally, mixture_around
from hullsure.reliability.scores import Scores

_BLOCK = 2**19
_ALIKE, _MOST_CENTRES = 0.9, 600
# Safe samples near the origin have huge weights, and would take every analysis.
_HEAVIEST = 20.0
_MOST_GAPS = 50


class LimitBatch(Batch):
    """What one batch of samples of a ductile frame has shown."""

    # The mechanisms that its limit analyses met and that were not known.
    revealed: Sequence[RatedRow]
    # By how much the known mechanisms overstated the margin, at samples that came near to collapse.
    gaps: list[float]


class LimitAim:
    """The known mechanisms, of which the first `unzipped` are unzipping's, and where to sample for them."""

    def __init__(self, frame: Frame, mechanisms: Sequence[Mechanism], unzipped: int) -> None:
        self.frame, self.unzipped = frame, unzipped
        self.keys = {mechanism.key for mechanism in mechanisms}
        self.margins, self.shares = margins_of(frame, mechanisms), member_shares(frame, mechanisms)
        planes = frame.planes(self.margins)
        order = np.argsort(planes.betas.round(8), kind="stable")
        centres = order[leaders(planes.alphas[order], _ALIKE, _MOST_CENTRES)]
        self.beta = float(planes.betas.min())
        self.mixture = mixture_around(planes.points()[:, centres], special.log_ndtr(-planes.betas[centres]))


class LimitSampling:
    """One batch of samples of a ductile frame, under these load cases.

    `gaps` are the amounts by which the known mechanisms have overstated a margin so far. Scores are in units
    of the probability whose logarithm is `log_unit`.
    """

    def __init__(
        self, aim: LimitAim, cases: Sequence[int], *, gaps: Sequence[float], log_unit: float
    ) -> None:
        self._aim, self._frame, self._gaps, self._log_unit = aim, aim.frame, np.sort(gaps), log_unit
        self._analyses = [LimitAnalysis(aim.frame, case) for case in cases]
        self._tally = Tally.empty(aim.frame.members)
        self._new_gaps: list[float] = []
        self._revealed: dict[tuple[int, ...], tuple[float, Mechanism]] = {}

    def run(self, rng: np.random.Generator, *, count: int, solves: float, revealed: int) -> LimitBatch:
        """Draw `count` samples, analyse about `solves`, and return up to `revealed` new mechanisms."""
        size = max(_BLOCK // max(*self._aim.margins.shape, len(self._aim.mixture.parts)), 256)
        for start in range(0, count, size):
            drawn = min(size, count - start)
            self._block(rng, drawn, solves * drawn / count)
        self._tally.solves = sum(analysis.solves for analysis in self._analyses)
        pairs, _ = rated(
            self._frame,
            [simplest(self._frame, mechanism) for _, mechanism in sorted(self._revealed.values())[:revealed]],
        )
        near = [pair for pair in pairs if pair[0] < horizon(self._aim.beta)]
        return {"tally": self._tally.data(), "revealed": near, "gaps": self._new_gaps[:_MOST_GAPS]}

    def _block(self, rng: np.random.Generator, count: int, solves: float) -> None:
        aim, tally = self._aim, self._tally
        u = aim.mixture.draw(rng, count)
        weights = np.exp(np.minimum(aim.mixture.log_weights(u) - self._log_unit, 300))
        values = self._frame.joint.values(u)
        margins = values.T @ aim.margins.T
        governing = margins.argmin(axis=1)
        least = margins[np.arange(count), governing]
        scores = np.where(least < 0, weights, 0.0)
        by_mechanism = np.bincount(governing, scores, len(aim.margins)).astype(float)
        tally.add_members(by_mechanism, aim.shares)
        tally.explained += float(scores[margins[:, : aim.unzipped].min(axis=1, initial=0) < 0].sum())

        probabilities = self._analysis_probabilities(least, weights, solves)
        missed = np.zeros(count)
        for sample in np.flatnonzero(rng.random(count) < probabilities).tolist():
            limit = self._analyse(values[:, sample], least[sample])
            if limit.collapses and limit.mechanism:
                missed[sample] = weights[sample] / probabilities[sample]
                tally.add_members(missed[sample, None], member_shares(self._frame, [limit.mechanism]))
        tally.scores += Scores.of(scores + missed, count)
        tally.missed += Scores.of(missed, count)

    def _analysis_probabilities(self, least: Floats, weights: Floats, solves: float) -> Floats:
        """Each sample's probability of being analysed, in proportion to the scatter it would add (Neyman)."""
        wider = self._gaps.size - np.searchsorted(self._gaps, least)
        # Before any gap is seen, one is taken to be likelier the narrower it is.
        odds = (wider + 1 / (1 + np.maximum(least, 0) / 0.03) ** 2) / (self._gaps.size + 1)
        needs = np.where(least < 0, 0.0, np.minimum(weights, _HEAVIEST) * np.sqrt(odds))
        return np.asarray(np.minimum(needs * (solves / max(needs.sum(), 1e-300)), 1))

    def _analyse(self, values: Floats, known: float) -> LimitSolution:
        limit = min((analysis.at(values) for analysis in self._analyses), key=lambda limit: limit.margin)
        mechanism = limit.mechanism
        new = mechanism is not None and mechanism.key not in self._aim.keys and limit.margin < known - 1e-6
        if limit.margin < 0.2:
            self._new_gaps.append(round(known - limit.margin, 8) if new else 0.0)
        if mechanism and new and mechanism.key not in self._revealed:
            self._revealed[mechanism.key] = round(limit.margin, 8), mechanism
        return limit
