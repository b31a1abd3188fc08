"""What a search leaves behind it besides its candidates, which holds even if the time runs out."""

from dataclasses import dataclass, field
from typing import Any

from hullsure.jobs._common.measures import least
from hullsure.jobs.optimise.plans.candidates import Candidate, Evaluator
from hullsure.notes import Notes


@dataclass
class Trail:
    evaluator: Evaluator
    history: list[dict[str, Any]] = field(default_factory=list)
    effects: list[dict[str, Any]] = field(default_factory=list)
    # Those of Pu's algorithm that led to each design, by the design's place in memory.
    targets: dict[int, dict[str, float]] = field(default_factory=dict)
    notes: Notes = field(default_factory=Notes)

    def note_step(self, candidate: Candidate, analyses: int) -> None:
        beta = candidate.measures.get("beta")
        objectives = self.evaluator.record(candidate)["objectives"]
        self._note(analyses, objectives, candidate.feasible, None if beta is None else least(beta))

    def note_best(self) -> None:
        evaluator = self.evaluator
        costs = [evaluator.costs(each) for each in evaluator.candidates if each.feasible]
        pairs = zip(evaluator.problem.objectives, zip(*costs, strict=True), strict=False)
        self._note(
            evaluator.analyses, {each.text: each.sign * min(own) for each, own in pairs}, bool(costs), None
        )

    def _note(self, analyses: int, objectives: dict[str, float], feasible: bool, beta: float | None) -> None:
        step = {"step": len(self.history), "analyses": analyses, "objectives": objectives}
        self.history.append(step | {"feasible": feasible, "beta": beta})
