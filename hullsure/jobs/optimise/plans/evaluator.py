"""Evaluate designs as child plans, each only once, and all with the same random numbers."""

from collections.abc import Collection, Mapping, Sequence

import numpy as np

from hullsure.design.arrays import noise_factors, signal_to_noise
from hullsure.errors import AnalysisError, FieldError, InvalidJobError
from hullsure.formats.document import field_name
from hullsure.jobs.optimise.design_space import Design
from hullsure.jobs.optimise.goals import evaluated
from hullsure.jobs.optimise.parts import Robustness
from hullsure.jobs.optimise.plans.allowance import Allowance
from hullsure.jobs.optimise.plans.measuring import Depth, Measured, measure_plan
from hullsure.jobs.optimise.plans.standings import standings_of, standings_with_allowance, with_definitions
from hullsure.jobs.optimise.plans.trial import Trial
from hullsure.jobs.optimise.prepare import PreparedOptimise
from hullsure.planning.encoding import encode
from hullsure.planning.spans import Span, part_of
from hullsure.planning.steps import UNFINISHED, Failure, Plan, Round, is_out_of_time, replies
from hullsure.planning.together import together
from hullsure.probability.expression import Expression

_DESIGNS_AT_ONCE = 256
# The confirming analysis has a seed that no neighbour in a sweep of seeds has.
_STEP_TO_FRESH_SEED = 1_000_003
# A signal-to-noise ratio is held within this many decibels, so that it is finite.
_FARTHEST_RATIO = 300


class Evaluator:
    """Evaluates the designs of one job, and remembers those of its search.

    Attributes:
        seed: The seed of every analysis in the search.
        fresh_seed: The seed of the latest confirmation.
        allowance: What the search takes from sampled safety indices.
        analyses: The number of whole analyses that the search has made.
    """

    def __init__(self, problem: PreparedOptimise) -> None:
        self.problem = problem
        self.seed = problem.job.seed + problem.space.first.job.seed
        self.fresh_seed = self.seed
        self.allowance = Allowance()
        self.analyses = 0
        # By the text of the design, and by whether it was held to all the constraints.
        self._trials: dict[tuple[str, bool], Trial] = {}
        robustness = problem.job.robustness
        self._noise_runs = noise_factors(robustness.noise) if robustness else []

    @property
    def trials(self) -> list[Trial]:
        """All the trials of the search, in the order in which they were made."""
        return list(self._trials.values())

    @property
    def whole_trials(self) -> list[Trial]:
        """The trials that were held to all the constraints."""
        return [trial for trial in self._trials.values() if trial.whole]

    def costs(self, trial: Trial) -> list[float]:
        """A trial's objectives, each turned so that less is better."""
        pairs = zip(self.problem.objectives, trial.objectives, strict=True)
        return [objective.sign * value for objective, value in pairs]

    def rank(self, trial: Trial) -> tuple[float, ...]:
        """A key that sorts the best trial first: by its violation, and then by its costs."""
        return (trial.violation,) if trial.error else (trial.violation, *self.costs(trial))

    def evaluate(
        self, designs: Sequence[Design], span: Span, *, whole: bool = True, keep_answers: bool = False
    ) -> Plan[list[Trial]]:
        """A trial of each design, by the job as it is during the search.

        When the time is up, those that are done are kept, and AnalysisError is raised.
        """
        keys = [(encode(design), whole) for design in designs]
        untried = {key: design for key, design in zip(keys, designs, strict=True) if key not in self._trials}
        queue = list(untried)
        for start in range(0, len(queue), _DESIGNS_AT_ONCE):
            batch = queue[start : start + _DESIGNS_AT_ONCE]
            share = part_of(span, start / len(queue), (start + len(batch)) / len(queue))
            trials = yield from self._trials_plan(
                [untried[key] for key in batch], share, whole=whole, keep_answers=keep_answers, searching=True
            )
            pairs = zip(batch, trials, strict=True)
            finished = {key: trial for key, trial in pairs if not is_out_of_time(trial.error)}
            self._trials |= finished
            if whole:
                self.analyses += len(finished) * self._analyses_per_design()
            if len(finished) < len(batch):
                raise AnalysisError(UNFINISHED.reason)
        return [self._trials[key] for key in keys]

    def confirm(self, designs: Sequence[Design], span: Span) -> Plan[list[Trial]]:
        """A trial of each design, by the job as it is written, on random numbers that no analysis has had."""
        self.fresh_seed += _STEP_TO_FRESH_SEED
        return (yield from self._trials_plan(designs, span, whole=True, keep_answers=True, searching=False))

    def allow(self, allowance: Allowance) -> None:
        """Judge the designs of the search with this allowance, those that were tried already too."""
        self.allowance = allowance
        for trial in self._trials.values():
            if not trial.error:
                trial.standings = standings_with_allowance(self.problem, trial, allowance)

    def _analyses_per_design(self) -> int:
        problem = self.problem
        analyses = 1 if problem.needs_analysis(problem.used) else 0
        if problem.robust and problem.needs_analysis(problem.robust.names):
            analyses += len(self._noise_runs)
        return analyses

    def _progress(self, _: object) -> dict[str, int]:
        return {"designs": len(self._trials), "feasible": sum(trial.feasible for trial in self.whole_trials)}

    def _trials_plan(
        self, designs: Sequence[Design], span: Span, *, whole: bool, keep_answers: bool, searching: bool
    ) -> Plan[list[Trial]]:
        """Try the designs side by side. One whose analysis fails or is unfinished has an `error`."""
        plans = [
            self._trial_plan(design, whole=whole, keep_answer=keep_answers, searching=searching)
            for design in designs
        ]
        outcomes: list[Trial | Failure]
        [outcomes] = yield Round([together(plans)], span, estimate=self._progress)
        return [
            Trial(design, whole, error=outcome.reason) if isinstance(outcome, Failure) else outcome
            for design, outcome in zip(designs, outcomes, strict=True)
        ]

    def _trial_plan(self, design: Design, *, whole: bool, keep_answer: bool, searching: bool) -> Plan[Trial]:
        problem = self.problem
        wanted = problem.used if whole and searching else problem.used | set(problem.offered.quick)
        depth = Depth.WHOLE if keep_answer else Depth.FIGURES
        if searching and not (whole and problem.needs_analysis(problem.used)):
            depth = Depth.QUICK
        measures, answer, ends = yield from self._measure_plan(design, wanted, {}, depth, searching=searching)
        if problem.job.robustness and problem.robust:
            measures["signal_to_noise"] = yield from self._robustness_plan(
                design, problem.job.robustness, problem.robust, searching=searching
            )
        values = design | measures
        if whole and (missing := problem.used - values.keys()):
            raise AnalysisError(f"the analysis gives no {min(missing)}")
        objectives = [evaluated(goal.expression, values, goal.text) for goal in problem.objectives]
        trial = Trial(
            design, whole, measures, objectives, answer=answer if keep_answer else None, interval_ends=ends
        )
        if searching:
            trial.standings = standings_with_allowance(problem, trial, self.allowance)
        else:
            trial.standings = standings_of(problem, design, measures)
        return trial

    def _robustness_plan(
        self, design: Design, robustness: Robustness, signal: Expression, *, searching: bool
    ) -> Plan[float]:
        """Taguchi's signal-to-noise ratio of a design, over the runs of the outer array."""
        names = self.problem.needs(signal.names)
        depth = Depth.FIGURES if self.problem.needs_analysis(names) else Depth.QUICK
        runs = yield from replies(
            [
                self._measure_plan(design, names, noise, depth, searching=searching)
                for noise in self._noise_runs
            ]
        )
        values = [evaluated(signal, design | run.measures, "robustness.of") for run in runs]
        ratio = signal_to_noise(np.array(values), robustness.aim)
        return float(np.clip(np.nan_to_num(ratio, nan=-_FARTHEST_RATIO), -_FARTHEST_RATIO, _FARTHEST_RATIO))

    def _measure_plan(
        self,
        design: Design,
        wanted: Collection[str],
        noise: Mapping[str, float],
        depth: Depth,
        *,
        searching: bool,
    ) -> Plan[Measured]:
        seed = self.seed if searching else self.fresh_seed
        try:
            prepared = self.problem.space.job(design, seed=seed, searching=searching, noise=noise)
        except FieldError as error:
            raise AnalysisError(f"{field_name(error.path)}: {error.problem}") from None
        except InvalidJobError as error:
            raise AnalysisError(str(error)) from None
        measured = yield from measure_plan(self.problem, prepared, wanted, depth)
        return measured._replace(measures=with_definitions(self.problem, design, measured.measures))
