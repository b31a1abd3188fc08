"""Variables on which a user's model has no slope, and which FORM and SORM therefore leave out."""

from collections.abc import Iterator, Mapping

from hullsure.jobs.reliability.parts import SectionUse
from hullsure.jobs.reliability.problem import Problem
from hullsure.jobs.reliability.solution import Solution
from hullsure.probability.parser import parse_expression

# A share of the variance that is only the rounding of correlated variables.
_NO_IMPORTANCE = 1e-24
_MOST_NAMED = 5


def flat_input_warnings(problem: Problem, modes: Mapping[str, Solution], method: str) -> Iterator[str]:
    """A warning for each mode whose models take a variable that has no importance at any design point.

    An expression shows its jumps and branches. Of a model's, this is the only sign.
    """
    for name, mode in modes.items():
        inputs = _inputs_of_users_models(problem, name)
        points = mode.get("design_points", [mode])
        flat = [
            variable
            for variable in problem.random
            if variable in inputs and all(point["importance"][variable] < _NO_IMPORTANCE for point in points)
        ]
        if flat:
            listed = ", ".join(flat[:_MOST_NAMED])
            if len(flat) > _MOST_NAMED:
                listed += f" and {len(flat) - _MOST_NAMED} more"
            yield (
                f"{name} does not change with {listed} at its design point, so {method} leaves that scatter "
                "out. Pf may be far too low if a model rounds an input, reads it from a table, or uses it "
                "only in another branch. A longer step spans rounding, and method: auto needs no slope."
            )


def _inputs_of_users_models(problem: Problem, mode: str) -> set[str]:
    outputs = parse_expression(problem.modes[mode]).names
    return {
        variable
        for output, model in problem.models.items()
        if output in outputs and not isinstance(model, SectionUse)
        for text in model.inputs.values()
        for variable in parse_expression(text).names
    }
