"""The check of a frame with brittle members: importance sampling of whole failure sequences."""

from collections.abc import Sequence

import numpy as np
from scipy import special

from hullsure.arrays import Floats
from hullsure.frames.exploring import leaders
from hullsure.frames.frame import Frame
from hullsure.frames.paths import Path, PathSet
from hullsure.frames.sequences import Outcomes, follow
from hullsure.frames.tally import Tally, mixture_around
from hullsure.reliability.mixture import Gaussian, Mixture, log_ratios
from hullsure.reliability.scores import Scores, log_sum

_BLOCK = 2**19
_ALIKE, _MOST_CENTRES = 0.97, 300
_SHARES, _FIRST_SPREAD, _WIDEST = (0.1, 0.5, 0.9), 2.0, 6.0
_FEW, _ENOUGH = 10, 150


def _outcomes(frame: Frame, cases: Sequence[int], values: Floats) -> Outcomes:
    """What becomes of each sample under any of the load cases, each of which meets the frame intact."""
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
) -> tuple[Mixture, float]:
    """Where to sample, moved from these points towards collapses; and about the logarithm of Pf.

    Beside a Gaussian on each point there is a pooled one, for when there are far more ways to collapse than
    points, as when any five of twelve alike members will do. It starts wide on the origin and learns from
    its own samples alone, so that it favours no way for having been found first.
    """
    radii = np.linalg.norm(points, axis=0)
    order = np.argsort(radii.round(8), kind="stable")
    order = order[leaders((points / np.maximum(radii, 1e-9)).T[order], _ALIKE, _MOST_CENTRES)]
    points, logs = points[:, order], special.log_ndtr(-radii[order])
    pooled, share = Gaussian.round(np.zeros(frame.variables), _FIRST_SPREAD), _SHARES[0]
    for _ in range(steps):
        around, alone = mixture_around(points, logs), Mixture([pooled], np.ones(1))
        drawn = (mixture.draw(rng, count // 2) for mixture in (around, alone))
        near, far = (u[:, _outcomes(frame, cases, frame.joint.values(u)).collapsed] for u in drawn)
        if (u := np.hstack([near, far])).shape[1] >= _FEW:
            log_weights = _blend(around, pooled, 0.5).log_weights(u)
            points, logs = _moved(points, logs, u, log_weights - np.log(count))
            # The share that would have given these collapses the least variance.
            squares = [
                log_sum(log_weights + _blend(around, pooled, trial).log_weights(u)) for trial in _SHARES
            ]
            share = _SHARES[int(np.argmin(squares))]
        if far.shape[1] >= _FEW:
            pooled = _refitted(far, alone.log_weights(far))
        else:
            pooled = pooled._replace(spread=min(1.5 * pooled.spread, _WIDEST))
    return _blend(mixture_around(points, logs), pooled, share), float(log_sum(logs))


def _blend(around: Mixture, pooled: Gaussian, share: float) -> Mixture:
    return Mixture([*around.parts, pooled], np.append((1 - share) * around.shares, share))


def _moved(points: Floats, logs: Floats, u: Floats, log_weights: Floats) -> tuple[Floats, Floats]:
    """One step of expectation and maximisation, in which the old centres count as some samples."""
    around = mixture_around(points, logs)
    parts = log_ratios(around.parts[:-1], u) + np.log(around.shares[:-1, None])
    log_scores = parts - log_sum(parts) + log_weights
    scores = np.exp(log_scores - log_scores.max(axis=1, keepdims=True))
    totals = scores.sum(axis=1)
    effective = totals**2 / (scores**2).sum(axis=1)
    moved = u @ scores.T / totals - points
    trust = np.maximum(1 - len(u) / effective / np.maximum((moved**2).sum(axis=0), 1e-300), 0)
    log_totals = log_sum(log_scores.T)
    logs = np.logaddexp(log_totals, logs - log_sum(logs) + log_sum(log_totals) - 1) - np.logaddexp(0, -1)
    return points + trust * effective / (effective + 10) * moved, logs


def _refitted(u: Floats, log_weights: Floats) -> Gaussian:
    """The Gaussian that fits these weighted samples of collapse."""
    # Weights that a few samples would decide are flattened, so that the fit goes only part of the way.
    for power in (*0.7 ** np.arange(12), 0.0):
        weights = np.exp(power * (log_weights - log_weights.max()))
        if (effective := weights.sum() ** 2 / (weights @ weights)) >= min(u.shape[1] / 2, _ENOUGH):
            break
    return Gaussian.round(np.zeros(len(u))).refitted(u, weights, effective).widened()


class SequenceAim:
    """Where to sample a frame that is not ductile, and the failure paths that unzipping found."""

    def __init__(self, frame: Frame, mixture: Mixture, paths: Sequence[Path]) -> None:
        self.frame, self.mixture, self._paths = frame, mixture, PathSet(frame, paths)

    def sample(self, rng: np.random.Generator, cases: Sequence[int], *, count: int, log_unit: float) -> Tally:
        """Draw `count` samples and follow each. Scores are in units of exp(`log_unit`)."""
        frame, tally = self.frame, Tally.empty(self.frame.members)
        size = max(_BLOCK // max(*self._paths.margins.shape, len(self.mixture.parts)), 1024)
        for start in range(0, count, size):
            u = self.mixture.draw(rng, drawn := min(size, count - start))
            values = frame.joint.values(u)
            collapsed, failed = _outcomes(frame, cases, values)
            scores = np.exp(np.minimum(self.mixture.log_weights(u[:, collapsed]) - log_unit, 300))
            tally.scores += Scores.of(scores, drawn)
            tally.explained += float(scores[self._paths.taken(values[:, collapsed]).any(axis=0)].sum())
            tally.involved += scores @ failed[collapsed]
        tally.solves = count * len(cases)
        return tally
