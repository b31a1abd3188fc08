"""The check of a frame with brittle members: importance sampling of whole failure sequences."""

from collections.abc import Sequence

import numpy as np
from scipy import special

from hullsure._arrays import Flags, Floats
from hullsure.frames._exploring import leaders
from hullsure.frames._frame import Frame
from hullsure.frames._paths import stage_margins
from hullsure.frames._sequences import Outcomes, follow
from hullsure.frames._tally import Tally, mixture_around
from hullsure.reliability._mixture import Mixture, log_ratios
from hullsure.reliability._scores import Scores, log_sum

# A load case and a sequence of hinges.
Path = tuple[int, Sequence[int]]

_BLOCK = 2**19
_ALIKE, _MOST_CENTRES = 0.97, 300


def _outcomes(frame: Frame, cases: Sequence[int], values: Floats) -> Outcomes:
    """Each load case meets the frame intact."""
    collapsed, failed = (
        np.zeros(values.shape[1], dtype=bool),
        np.zeros((values.shape[1], frame.members), dtype=bool),
    )
    for case in cases:
        outcomes = follow(frame, case, values)
        collapsed |= outcomes.collapsed
        failed |= outcomes.failed & outcomes.collapsed[:, None]
    return Outcomes(collapsed, failed)


def adapted_mixture(
    frame: Frame, cases: Sequence[int], rng: np.random.Generator, *, points: Floats, count: int, steps: int
) -> tuple[Floats, Floats]:
    """Centres and their log probabilities, moved from these points towards where `count` samples collapse."""
    radii = np.linalg.norm(points, axis=0)
    order = np.argsort(radii.round(8), kind="stable")
    order = order[leaders((points / np.maximum(radii, 1e-9)).T[order], _ALIKE, _MOST_CENTRES)]
    points, logs = points[:, order], special.log_ndtr(-radii[order])
    for _ in range(steps):
        mixture = mixture_around(points, logs)
        u = mixture.draw(rng, count)
        u = u[:, _outcomes(frame, cases, frame.joint.values(u)).collapsed]
        if not u.size:
            continue
        # One step of expectation and maximisation, in which the old centres count as some samples.
        parts = log_ratios(mixture.parts[:-1], u) + np.log(mixture.shares[:-1, None])
        log_scores = parts - log_sum(parts) + mixture.log_weights(u)
        scores = np.exp(log_scores - log_scores.max(axis=1, keepdims=True))
        totals = scores.sum(axis=1)
        effective = totals**2 / (scores**2).sum(axis=1)
        moved = u @ scores.T / totals - points
        trust = np.maximum(1 - len(u) / effective / np.maximum((moved**2).sum(axis=0), 1e-300), 0)
        points = points + trust * effective / (effective + 10) * moved
        found = log_sum(log_scores.T) - np.log(count)
        logs = np.logaddexp(found, logs - log_sum(logs) + log_sum(found) - 1) - np.logaddexp(0, -1)
    return points, logs


class SequenceAim:
    def __init__(self, frame: Frame, mixture: Mixture, paths: Sequence[Path]) -> None:
        self.frame, self.mixture = frame, mixture
        stages = [stage_margins(frame, case, hinges) for case, hinges in paths]
        self._margins = np.vstack([np.zeros((0, frame.variables)), *stages])
        self._starts = np.cumsum([0, *map(len, stages)])[:-1]

    def _on_a_path(self, values: Floats) -> Flags:
        if not (len(self._starts) and values.size):
            return np.zeros(values.shape[1], dtype=bool)
        return np.asarray((np.maximum.reduceat(self._margins @ values, self._starts) < 0).any(axis=0))

    def sample(self, rng: np.random.Generator, cases: Sequence[int], *, count: int, log_unit: float) -> Tally:
        frame, tally = self.frame, Tally.empty(self.frame.members)
        size = max(_BLOCK // max(*self._margins.shape, len(self.mixture.parts)), 1024)
        for start in range(0, count, size):
            u = self.mixture.draw(rng, drawn := min(size, count - start))
            values = frame.joint.values(u)
            collapsed, failed = _outcomes(frame, cases, values)
            scores = np.exp(np.minimum(self.mixture.log_weights(u[:, collapsed]) - log_unit, 300))
            tally.scores += Scores.of(scores, drawn)
            tally.explained += float(scores[self._on_a_path(values[:, collapsed])].sum())
            tally.involved += scores @ failed[collapsed]
        tally.solves = count * len(cases)
        return tally
