"""Searches that need no gradient: every combination, a designed experiment, and a genetic search."""

import itertools
from collections.abc import Iterator
from typing import Any

import numpy as np

from hullsure.design.arrays import orthogonal_array
from hullsure.design.genetic import evolve
from hullsure.jobs.frame.plans.work import part_of
from hullsure.jobs.optimise.design_space import Design
from hullsure.jobs.optimise.parts import Genetic
from hullsure.jobs.optimise.plans.candidates import Span
from hullsure.jobs.optimise.plans.trail import Trail
from hullsure.planning.steps import Plan

# What the genetic search is told of a design whose analysis failed.
_WORST = 1e30


def exhaustive_plan(trail: Trail, span: Span) -> Plan[None]:
    variables = trail.evaluator.problem.space.variables
    rows = itertools.product(*(each.values or () for each in variables.values()))
    yield from trail.evaluator.evaluate([dict(zip(variables, row, strict=True)) for row in rows], span)


def experiment_plan(trail: Trail, span: Span) -> Plan[None]:
    evaluator = trail.evaluator
    problem, (levels, runs) = evaluator.problem, evaluator.problem.array
    array = orthogonal_array(len(problem.space.variables), levels, runs)
    found = yield from evaluator.evaluate(
        [problem.space.design(row) for row in (array / (levels - 1)).tolist()], span
    )
    trail.notes.assume(
        f"Only the {runs} runs of an array of {levels} levels were tried, so a better design may lie "
        "between them."
    )
    if any(each.error for each in found):
        trail.notes.warn("With a failed run the array is not balanced, so no effects are given.")
        return
    values, texts = np.array([each.objectives for each in found]), [each.text for each in problem.objectives]
    for column, (name, variable) in zip(array.T, problem.space.variables.items(), strict=True):
        for level in range(levels):
            means = dict(zip(texts, values[column == level].mean(axis=0).tolist(), strict=True))
            trail.effects.append(
                {"variable": name, "level": variable.value(level / (levels - 1)), "objectives": means}
            )


def genetic_plan(trail: Trail, method: Genetic, span: Span) -> Plan[None]:
    evaluator = trail.evaluator
    space, count = evaluator.problem.space, len(evaluator.problem.objectives)
    sizes = [len(each.values) if each.values else None for each in space.variables.values()]
    search = evolve(
        space.start, sizes=sizes, objectives=count, population=method.population, seed=evaluator.seed % 2**32
    )
    trail.notes.assume("A genetic search cannot prove that no better design exists.")
    genes = next(search)
    for generation in range(method.generations):
        share = part_of(span, generation / method.generations, (generation + 1) / method.generations)
        found = yield from evaluator.evaluate([space.design(row) for row in genes.tolist()], share)
        trail.note_best()
        costs = np.array([[_WORST] * count if each.error else evaluator.costs(each) for each in found])
        try:
            genes = search.send((costs, np.array([min(each.violation, _WORST) for each in found])))
        except StopIteration:
            break
    if count == 1 and all(sizes):
        yield from _polish(trail, method.population * method.generations, (span[1], span[1]))


def _polish(trail: Trail, most: int, span: Span) -> Plan[None]:
    """A genetic search often ends a size or two from the best, so walk on while a neighbour is better."""
    evaluator = trail.evaluator
    catalogues = {name: each.values or [] for name, each in evaluator.problem.space.variables.items()}
    end, best = len(evaluator.candidates) + most, None
    while (leader := min(evaluator.candidates, key=evaluator.rank)) is not best:
        best, left = leader, max(end - len(evaluator.candidates), 0)
        yield from evaluator.evaluate(
            list(itertools.islice(_neighbours(best.design, catalogues), left)), span
        )
    trail.note_best()


def _neighbours(design: Design, catalogues: dict[str, list[Any]]) -> Iterator[Design]:
    """One variable a size away; then two, since what one gives up another may have to take."""
    moves = [
        (name, values[place])
        for name, values in catalogues.items()
        for step in (-1, 1)
        if 0 <= (place := values.index(design[name]) + step) < len(values)
    ]
    yield from (design | dict([move]) for move in moves)
    yield from (design | dict(pair) for pair in itertools.combinations(moves, 2) if pair[0][0] != pair[1][0])
