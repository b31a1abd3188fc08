"""From all the trials to the Pareto front, and to the design that is preferred."""

import math
from typing import NamedTuple

import numpy as np

from hullsure.arrays import Floats
from hullsure.design.preference import distances, pareto_front, saaty_priorities
from hullsure.jobs.optimise.answer import PreferenceEntry
from hullsure.jobs.optimise.parts import Choice
from hullsure.jobs.optimise.plans.evaluator import Evaluator
from hullsure.jobs.optimise.plans.trial import Trial
from hullsure.notes import Notes

# Saaty's limit on the consistency ratio of pairwise comparisons.
_CONSISTENT = 0.1


class Selection(NamedTuple):
    """The best trial. With several objectives, also the front and the weights that chose from it."""

    best: Trial
    front: list[Trial]
    preference: PreferenceEntry | None


def choose(evaluator: Evaluator, notes: Notes) -> Selection:
    """Select the best feasible design so far, or else the one that comes nearest to its constraints."""
    job, objectives = evaluator.problem.job, evaluator.problem.objectives
    trials = evaluator.whole_trials
    feasible = [trial for trial in trials if trial.feasible]
    if len(objectives) == 1 or not feasible:
        return Selection(min(trials, key=evaluator.rank), [], None)
    if not job.choose:
        notes.assume(
            "Of the front, the design nearest to the best of every objective is chosen; `choose` changes "
            "that."
        )
    choice, texts = job.choose or Choice(), [objective.text for objective in objectives]
    weights, consistency_ratio = _weights(choice, texts, notes)
    goal = None
    if choice.goal:
        goal = np.array([objective.sign * choice.goal[objective.text] for objective in objectives])
    costs = np.array([evaluator.costs(trial) for trial in feasible])
    rows = pareto_front(costs)
    front = [feasible[row] for row in rows]
    nearest = distances(costs[rows], weights, goal=goal, norm=_norm(choice)).argmin()
    shares = dict(zip(texts, (weights / weights.sum()).tolist(), strict=True))
    return Selection(front[nearest], front, {"weights": shares, "consistency_ratio": consistency_ratio})


def _weights(choice: Choice, objectives: list[str], notes: Notes) -> tuple[Floats, float | None]:
    """The weight of each objective, and the consistency ratio if they come from pairwise comparisons."""
    if not choice.pairwise:
        return np.array([choice.weights[text] if choice.weights else 1.0 for text in objectives]), None
    weights, ratio = saaty_priorities(choice.comparisons(objectives))
    if ratio > _CONSISTENT:
        notes.warn(
            f"The pairwise comparisons contradict one another: their consistency ratio is {ratio:.2f}, "
            f"above {_CONSISTENT}."
        )
    return weights, ratio


def _norm(choice: Choice) -> float:
    """The order of the norm that measures distance. Weights with no goal ask for the best weighted sum."""
    if choice.norm:
        return math.inf if choice.norm == "max" else choice.norm
    return 1 if not choice.goal and (choice.weights or choice.pairwise) else 2
