"""What the two checks share: where they sample, and what they count."""

import math
from dataclasses import dataclass
from typing import Self, TypedDict

import numpy as np

from hullsure.arrays import Floats
from hullsure.reliability.mixture import Gaussian, Mixture
from hullsure.reliability.scores import Scores, ScoresData

# The shares of the samples that are spread evenly over the centres, and that are drawn plainly.
_EVEN, _PLAIN = 0.15, 0.05


def mixture_around(points: Floats, log_probabilities: Floats) -> Mixture:
    """Unit Gaussians on the columns. One more at the origin bounds every weight."""
    shares = np.exp(log_probabilities - log_probabilities.max())
    # A centre that is a thousand times less likely than the first needs little of the even part.
    even = np.minimum(1e3 * shares, 1) ** 0.5
    shares = (1 - _EVEN - _PLAIN) * shares / shares.sum() + _EVEN * even / even.sum()
    parts = [Gaussian.round(point) for point in (*points.T, np.zeros(len(points)))]
    return Mixture(parts, np.append(shares, _PLAIN))


class TallyData(TypedDict):
    """The fields of `Tally`, as plain data."""

    scores: ScoresData
    missed: ScoresData
    explained: float
    solves: int
    involved: list[float]
    work: list[float]


class Batch(TypedDict):
    """What one batch of samples has counted, in either check."""

    tally: TallyData


@dataclass
class Tally:
    """The sums of the scores of a check's samples."""

    scores: Scores
    # Those of the collapses that no known mechanism showed.
    missed: Scores
    # The sum over the collapses that unzipping had found.
    explained: float
    # The limit analyses solved, or the failure sequences followed.
    solves: int
    # By member: the sum over the collapses in which it fails, and the same weighted by its plastic work.
    involved: Floats
    work: Floats

    @classmethod
    def empty(cls, members: int) -> Self:
        """The tally of no samples, for a frame of this many members."""
        return cls(Scores(), Scores(), 0.0, 0, np.zeros(members), np.zeros(members))

    @classmethod
    def from_data(cls, data: TallyData) -> Self:
        """The tally that `data` gave."""
        scores, missed = Scores(**data["scores"]), Scores(**data["missed"])
        return cls(
            scores,
            missed,
            data["explained"],
            data["solves"],
            np.array(data["involved"]),
            np.array(data["work"]),
        )

    def data(self) -> TallyData:
        """The tally as a task returns it."""
        return TallyData(
            scores=self.scores.data(),
            missed=self.missed.data(),
            explained=self.explained,
            solves=self.solves,
            involved=self.involved.tolist(),
            work=self.work.tolist(),
        )

    def add_members(self, scores: Floats, shares: Floats) -> None:
        """Credit collapses to the members that fail in them. `shares` has a row for each score."""
        self.involved += scores @ (shares > 0)
        self.work += scores @ shares

    def probability(self, log_unit: float) -> tuple[float, tuple[float, float]]:
        """The probability of collapse and its 95% interval, if scores are in units of exp(`log_unit`)."""
        scores = self.scores
        pf = min(scores.mean * math.exp(log_unit), 1.0)
        # By the rule of three, what no sample showed may still be there, and so may what no analysis showed.
        width = max(scores.log_half_width(), 3 / scores.count)
        high = pf * math.exp(math.hypot(width, 3 / max(self.solves, 1)))
        return pf, (pf * math.exp(-width), min(high, 1.0))

    def best_effort(self, effort: float) -> float:
        """The best ratio of the time on limit analyses to that on drawing samples, if it has been `effort`.

        It is Neyman's allocation between the two sources of scatter: the samples, and which are analysed.
        """
        by_analyses = self.missed.squares
        by_samples = max(self.scores.squares - by_analyses - self.scores.total * self.scores.mean, 1e-300)
        return math.sqrt(effort * by_analyses / by_samples)

    def __add__(self, other: "Tally") -> "Tally":
        return Tally(
            *(mine + theirs for mine, theirs in zip(vars(self).values(), vars(other).values(), strict=True))
        )
