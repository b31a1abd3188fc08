"""From all the candidates to the front, and to the one that is preferred."""

import math
from typing import Any, NamedTuple

import numpy as np

from hullsure.design.preference import distances, pareto_front, saaty_priorities
from hullsure.jobs.optimise.parts import Choice
from hullsure.jobs.optimise.plans.candidates import Candidate, Evaluator
from hullsure.notes import Notes

# Saaty's limit.
_CONSISTENT = 0.1


class Chosen(NamedTuple):
    best: Candidate
    front: list[Candidate]
    preference: dict[str, Any] | None


def choose(evaluator: Evaluator, notes: Notes) -> Chosen:
    candidates = evaluator.analysed
    objectives, feasible = evaluator.problem.objectives, [each for each in candidates if each.feasible]
    if len(objectives) == 1 or not feasible:
        return Chosen(min(candidates, key=evaluator.rank), [], None)
    costs = np.array(list(map(evaluator.costs, feasible)))
    rows, texts = pareto_front(costs), [each.text for each in objectives]
    choice, ratio = evaluator.job.choose or Choice(), None
    weights = np.array([choice.weights[text] if choice.weights else 1.0 for text in texts])
    if choice.pairwise:
        weights, ratio = saaty_priorities(choice.comparisons(texts))
        if ratio > _CONSISTENT:
            notes.warn(
                f"The pairwise comparisons contradict one another: their consistency ratio is {ratio:.2f}, "
                "above 0.1."
            )
    goal = np.array([each.sign * choice.goal[each.text] for each in objectives]) if choice.goal else None
    norm = choice.norm or (1 if goal is None and (choice.weights or choice.pairwise) else 2)
    if not evaluator.job.choose:
        notes.assume(
            "Of the front, the design nearest to the best of every objective is chosen; `choose` changes "
            "that."
        )
    nearest = distances(costs[rows], weights, goal=goal, norm=math.inf if norm == "max" else norm).argmin()
    preference = {
        "weights": dict(zip(texts, (weights / weights.sum()).tolist(), strict=True)),
        "consistency_ratio": ratio,
    }
    return Chosen(feasible[rows[nearest]], [feasible[row] for row in rows], preference)
