"""Searches that need no gradient: every combination, a designed experiment, and a genetic search."""

import itertools
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from hullsure.design.arrays import orthogonal_array
from hullsure.design.genetic import evolve
from hullsure.jobs.optimise.design_space import Design
from hullsure.jobs.optimise.parts import Genetic
from hullsure.jobs.optimise.plans.search_log import SearchLog
from hullsure.planning.spans import Span, part_of
from hullsure.planning.steps import Plan

# What the genetic search is told of a design whose analysis failed.
_WORST = 1e30


def exhaustive_plan(log: SearchLog, span: Span) -> Plan[None]:
    """Try every combination from the catalogues."""
    catalogues = log.evaluator.problem.space.catalogues
    rows = itertools.product(*catalogues.values())
    yield from log.evaluator.evaluate([dict(zip(catalogues, row, strict=True)) for row in rows], span)


def experiment_plan(log: SearchLog, span: Span) -> Plan[None]:
    """Try the runs of an orthogonal array, and find the main effect of each variable."""
    problem, space = log.evaluator.problem, log.evaluator.problem.space
    levels, runs = problem.experiment
    array = orthogonal_array(len(space.variables), levels, runs)
    designs = [space.design(point) for point in (array / (levels - 1)).tolist()]
    trials = yield from log.evaluator.evaluate(designs, span)
    log.notes.assume(
        f"Only the {runs} runs of an array of {levels} levels were tried, so a better design may lie "
        "between them."
    )
    if any(trial.error for trial in trials):
        log.notes.warn("With a failed run the array is not balanced, so no effects are given.")
        return
    values = np.array([trial.objectives for trial in trials])
    texts = [objective.text for objective in problem.objectives]
    for column, (name, variable) in zip(array.T, space.variables.items(), strict=True):
        for level in range(levels):
            means = dict(zip(texts, values[column == level].mean(axis=0).tolist(), strict=True))
            log.effects.append(
                {"variable": name, "level": variable.value(level / (levels - 1)), "objectives": means}
            )


def genetic_plan(log: SearchLog, method: Genetic, span: Span) -> Plan[None]:
    """Evolve a population of designs, a generation at a time."""
    evaluator = log.evaluator
    space, objectives = evaluator.problem.space, len(evaluator.problem.objectives)
    sizes = [len(variable.values) if variable.values else None for variable in space.variables.values()]
    seed = evaluator.seed % 2**32
    search = evolve(space.start, sizes=sizes, objectives=objectives, population=method.population, seed=seed)
    log.notes.assume("A genetic search cannot prove that no better design exists.")
    genes = next(search)
    for generation in range(method.generations):
        share = part_of(span, generation / method.generations, (generation + 1) / method.generations)
        trials = yield from evaluator.evaluate([space.design(point) for point in genes.tolist()], share)
        log.note_best()
        costs = [[_WORST] * objectives if trial.error else evaluator.costs(trial) for trial in trials]
        violations = [min(trial.violation, _WORST) for trial in trials]
        try:
            genes = search.send((np.array(costs), np.array(violations)))
        except StopIteration:
            break
    if objectives == 1 and all(sizes):
        yield from _polish(log, method.population * method.generations, (span[1], span[1]))


def _polish(log: SearchLog, most_trials: int, span: Span) -> Plan[None]:
    """Walk on while a neighbour is better, since a genetic search often ends a size or two from the best."""
    evaluator = log.evaluator
    last_trial, best = len(evaluator.trials) + most_trials, None
    while (leader := min(evaluator.trials, key=evaluator.rank)) is not best:
        best, trials_left = leader, max(last_trial - len(evaluator.trials), 0)
        neighbours = _neighbours(best.design, evaluator.problem.space.catalogues)
        yield from evaluator.evaluate(list(itertools.islice(neighbours, trials_left)), span)
    log.note_best()


def _neighbours(design: Design, catalogues: Mapping[str, Sequence[object]]) -> Iterator[Design]:
    """The designs with one variable a size away; then two, since what one gives up another may take."""
    moves = [
        (name, values[place])
        for name, values in catalogues.items()
        for step in (-1, 1)
        if 0 <= (place := values.index(design[name]) + step) < len(values)
    ]
    for name, value in moves:
        yield design | {name: value}
    for (name, value), (other_name, other_value) in itertools.combinations(moves, 2):
        if name != other_name:
            yield design | {name: value, other_name: other_value}
