"""Hold a design's measures to the constraints, as they are and at the ends of their sampling intervals."""

from hullsure.jobs._common.measures import Measures
from hullsure.jobs.optimise.design_space import Design
from hullsure.jobs.optimise.goals import Standing, evaluated
from hullsure.jobs.optimise.plans.allowance import Allowance
from hullsure.jobs.optimise.plans.trial import Trial
from hullsure.jobs.optimise.prepare import PreparedOptimise


def with_definitions(problem: PreparedOptimise, design: Design, measures: Measures) -> Measures:
    """The measures, and those of the names in the job's `define` that follow from them."""
    measures = dict(measures)
    for name, expression in problem.defined.items():
        if set(expression.names) <= design.keys() | measures.keys():
            measures[name] = evaluated(expression, design | measures, name)
    return measures


def standings_of(
    problem: PreparedOptimise, design: Design, measures: Measures, *other_readings: Measures
) -> list[Standing]:
    """The worst standing in each constraint, by the measures and by other readings of some of them.

    A constraint that names a measure which is missing is left out.
    """
    readings = [measures, *(with_definitions(problem, design, measures | other) for other in other_readings)]
    names = design.keys() | measures.keys()
    constraints = [constraint for constraint in problem.constraints if constraint.names <= names]
    by_reading = [
        [standing for constraint in constraints for standing in constraint.standings(design | reading)]
        for reading in readings
    ]
    return [min(alike, key=lambda standing: standing.margin) for alike in zip(*by_reading, strict=True)]


def standings_with_allowance(problem: PreparedOptimise, trial: Trial, allowance: Allowance) -> list[Standing]:
    """A trial's standings once the allowance for sampling error is taken from its safety indices."""
    measures, ends = trial.measures, trial.interval_ends
    # Where no failure was sampled, the measures are at their worst already.
    is_at_worst = ends is not None and measures | ends.worst == measures
    if is_at_worst or not allowance.deductions:
        return standings_of(problem, trial.design, measures)
    return standings_of(problem, trial.design, measures, allowance.deducted_from(measures))


def standings_at_worst(problem: PreparedOptimise, trial: Trial) -> list[Standing]:
    """A trial's standing in each constraint, at whichever end of the sampling intervals is worse for that."""
    return standings_of(problem, trial.design, trial.measures, *(trial.interval_ends or ()))


def may_be_feasible(problem: PreparedOptimise, trial: Trial) -> bool:
    """Whether a trial would meet the constraints at the best end of its sampling intervals."""
    if not trial.interval_ends:
        return trial.feasible
    at_best = with_definitions(problem, trial.design, trial.measures | trial.interval_ends.best)
    return all(standing.met for standing in standings_of(problem, trial.design, at_best))
