"""What a search leaves behind it besides its trials, which holds even if the time runs out."""

from dataclasses import dataclass, field

from hullsure.jobs._common.measures import least
from hullsure.jobs.optimise.answer import EffectEntry, StepEntry
from hullsure.jobs.optimise.plans.evaluator import Evaluator
from hullsure.jobs.optimise.plans.trial import Trial
from hullsure.notes import Notes


@dataclass
class SearchLog:
    """The record that a search keeps as it goes.

    Attributes:
        history: One entry for each iteration, cycle or generation.
        effects: The main effects, if the search is a designed experiment.
        component_targets: For each design of Pu's algorithm, the targets that led to it.
    """

    evaluator: Evaluator
    history: list[StepEntry] = field(default_factory=list)
    effects: list[EffectEntry] = field(default_factory=list)
    component_targets: dict[Trial, dict[str, float]] = field(default_factory=dict)
    notes: Notes = field(default_factory=Notes)

    def note_step(self, trial: Trial, analyses: int) -> None:
        """Add a step to the history that ended at this trial, after so many analyses."""
        beta = least(trial.measures["beta"]) if "beta" in trial.measures else None
        objectives = trial.entry(self.evaluator.problem.objectives)["objectives"]
        self._note(analyses, objectives, feasible=trial.feasible, beta=beta)

    def note_best(self) -> None:
        """Add a step to the history with the best feasible value of each objective so far."""
        evaluator = self.evaluator
        costs = [evaluator.costs(trial) for trial in evaluator.trials if trial.feasible]
        by_objective = zip(evaluator.problem.objectives, zip(*costs, strict=True), strict=False)
        best = {objective.text: objective.sign * min(column) for objective, column in by_objective}
        self._note(evaluator.analyses, best, feasible=bool(costs), beta=None)

    def _note(
        self, analyses: int, objectives: dict[str, float], *, feasible: bool, beta: float | None
    ) -> None:
        self.history.append(
            StepEntry(
                step=len(self.history), analyses=analyses, objectives=objectives, feasible=feasible, beta=beta
            )
        )
