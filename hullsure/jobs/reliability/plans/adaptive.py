"""Adaptive importance sampling: explore, sample, and explore again if a region turns out to be missed."""

import math
from dataclasses import dataclass, field

from scipy import special

from hullsure.jobs.reliability.plans.design_points import Located, design_points, nearest_beta
from hullsure.jobs.reliability.plans.sampling import Estimator, Patience, Sampled, Stop, sampling_plan
from hullsure.jobs.reliability.plans.work import Work
from hullsure.jobs.reliability.tasks.sampling import FindingsData, Points, explore, importance_batch
from hullsure.planning.steps import Plan, call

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
    """Importance sampling of failure, or of `survival`, from the mixture that exploring has fitted."""

    work: Work
    survival: bool
    findings: FindingsData
    explorations: int = field(default=1, init=False)

    def sample(self, stop: Stop, *, most_seconds: float) -> Plan[Sampled | None]:
        """The samples, or None if they would take longer than `most_seconds`, as foreseen or as they show."""
        while True:
            can_explore = self.explorations < _EXPLORATIONS and _allowance(self.work) >= LEAST_ALLOWANCE
            estimator = self._estimator(stop.target_cov or 1.0)
            if estimator.first * estimator.seconds > most_seconds:
                return None
            patience = Patience(_HOLE if can_explore and stop.target_cov else math.inf, most_seconds)
            sampled = yield from sampling_plan(self.work, estimator, stop, patience)
            if not sampled.abandoned:
                return sampled
            # The samples so far are dropped: they decided how to go on, so they are no longer unbiased.
            if sampled.batch.scores.dominance <= patience.dominance:
                return None
            yield from self._explore_again([sampled.batch.heaviest] if sampled.batch.heaviest else [])

    def _explore_again(self, hints: Points) -> Plan[None]:
        parts = self.findings["mixture"]["parts"]
        # The mixture has each region twice, and two parts at the origin.
        centres = [part[0] for part in parts[: len(parts) // 2 - 1]]
        findings = yield from explore_plan(self.work, [], centres, hints, survival=self.survival)
        self.explorations += 1
        self.findings = findings or self.findings

    def _estimator(self, target_cov: float) -> Estimator:
        work, findings, mixture = self.work, self.findings, self.findings["mixture"]
        # Enough for the scatter that is foreseen, and to meet even the heaviest part of the failures.
        foreseen = max(
            0.8 * (findings["mean_weight"] - 1) / target_cov**2, findings["high_weight"] / target_cov
        )
        return Estimator(
            lambda seconds, draw: call(
                importance_batch, seconds, work.model, mixture=mixture, survival=self.survival, **draw
            ),
            findings["log_probability"],
            seconds=work.transformed_seconds + len(mixture["shares"]) * _SECONDS_PER_DENSITY,
            first=math.ceil(min(max(foreseen, _FIRST_SAMPLES), 1e15)),
            of_survival=self.survival,
        )


def explore_plan(
    work: Work, points: Points, centres: Points, hints: Points, *, survival: bool
) -> Plan[FindingsData | None]:
    """Map the regions of failure from design `points`, `centres` of known regions, and failing `hints`."""
    allowance = _allowance(work)
    task = call(
        explore,
        0.01 + min(allowance, 100_000) * work.transformed_seconds,
        work.model,
        **work.stream(),
        survival=survival,
        allowance=allowance,
        design_points=points,
        centres=centres,
        hints=hints,
    )
    [explored] = yield from work.analyse([task], (0.05, 0.05))
    work.samples += explored["evaluations"]
    return explored["findings"]


def _allowance(work: Work) -> int:
    """The points that the next exploration may evaluate."""
    usual = max(int(_EXPLORING_SECONDS / work.transformed_seconds), _ALLOWANCE_WITH_MODELS)
    return usual if work.samples_left is None else min(usual, work.samples_left // 3)


def around_design_points(work: Work, located: Located) -> Estimator:
    """Importance sampling that does not adapt."""
    beta, points = nearest_beta(located), design_points(work.problem, located)
    survival = beta < 0 and work.problem.system is None
    return Estimator(
        lambda seconds, draw: call(
            importance_batch, seconds, work.model, design_points=points, survival=survival, **draw
        ),
        float(special.log_ndtr(-abs(beta))),
        seconds=work.transformed_seconds,
        first=_FIRST_SAMPLES * math.ceil(math.sqrt(len(points))) // (2 if work.problem.models else 1),
        of_survival=survival,
    )
