"""Adaptive importance sampling: explore, sample, and explore again if a region turns out to be missed."""

import math
from dataclasses import dataclass, field

from scipy import special

from hullsure.jobs.reliability.plans.design_points import Located, design_points, nearest_beta
from hullsure.jobs.reliability.plans.sampling import Estimator, Patience, Sampled, Stop, sampling_plan
from hullsure.jobs.reliability.plans.work import Reply, Work
from hullsure.jobs.reliability.tasks.sampling import explore, importance_batch
from hullsure.planning.steps import Plan

# An exploration that may evaluate fewer points than this would see too little.
LEAST_ALLOWANCE = 10_000
_EXPLORING_SECONDS, _ALLOWANCE_WITH_MODELS = 10.0, 30_000
_EXPLORATIONS = 3
# One sample's share of the squared weights that shows a hole in the mixture.
_HOLE = 0.3
_FIRST_SAMPLES = 1000
_SECONDS_PER_DENSITY = 1.5e-8


@dataclass
class Adaptive:
    work: Work
    design_points: list[list[float]]
    survival: bool
    findings: Reply = field(default_factory=dict)
    explorations: int = 0

    @property
    def allowance(self) -> int:
        usual = max(int(_EXPLORING_SECONDS / self.work.transformed_seconds), _ALLOWANCE_WITH_MODELS)
        return usual if self.work.samples_left is None else min(usual, self.work.samples_left // 3)

    def explore(self, hints: list[list[float]]) -> Plan[bool]:
        """Whether anything was found."""
        parts = self.findings["mixture"]["parts"] if self.findings else []
        arguments = {
            **self.work.stream(),
            "survival": self.survival,
            "allowance": self.allowance,
            "design_points": [] if parts else self.design_points,
            # The mixture has each region twice, and two parts at the origin.
            "centres": [part[0] for part in parts[: len(parts) // 2 - 1]],
            "hints": hints,
        }
        seconds = 0.01 + min(self.allowance, 100_000) * self.work.transformed_seconds
        reply = yield from self.work.one(explore, arguments, seconds, at=0.05)
        self.work.samples += reply["evaluations"]
        self.explorations += 1
        self.findings = reply["findings"] or self.findings
        return bool(reply["findings"])

    def estimator(self, target_cov: float) -> Estimator:
        findings = self.findings
        # Enough for the scatter that is foreseen, and to meet even the heaviest part of the failures.
        foreseen = max(
            0.8 * (findings["mean_weight"] - 1) / target_cov**2, findings["high_weight"] / target_cov
        )
        parts = len(findings["mixture"]["shares"])
        return Estimator(
            importance_batch,
            {"mixture": findings["mixture"], "survival": self.survival},
            findings["log_probability"],
            seconds=self.work.transformed_seconds + parts * _SECONDS_PER_DENSITY,
            samples=1,
            first=math.ceil(min(max(foreseen, _FIRST_SAMPLES), 1e15)),
        )

    def sample(self, stop: Stop, *, most_seconds: float) -> Plan[Sampled | None]:
        """None if it would take longer than `most_seconds`, as foreseen or as the samples show."""
        while True:
            last = (
                self.explorations >= _EXPLORATIONS or self.allowance < LEAST_ALLOWANCE or not stop.target_cov
            )
            estimator = self.estimator(stop.target_cov or 1.0)
            if estimator.first * estimator.seconds > most_seconds:
                return None
            patience = Patience(math.inf if last else _HOLE, most_seconds)
            sampled = yield from sampling_plan(self.work, estimator, stop, patience)
            if not sampled.abandoned:
                return sampled
            # The samples so far are dropped: they decided how to go on, so they are no longer unbiased.
            if sampled.batch.scores.dominance <= patience.dominance:
                return None
            yield from self.explore([sampled.batch.heaviest] if sampled.batch.heaviest else [])


def around_design_points(work: Work, located: Located) -> Estimator:
    """Importance sampling that does not adapt."""
    beta, points = nearest_beta(located), design_points(work, located)
    arguments = {"design_points": points, "survival": beta < 0 and work.problem.system is None}
    first = _FIRST_SAMPLES * math.ceil(math.sqrt(len(points))) // (2 if work.problem.models else 1)
    log_unit = float(special.log_ndtr(-abs(beta)))
    return Estimator(importance_batch, arguments, log_unit, work.transformed_seconds, 1, first)
