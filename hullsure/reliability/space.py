"""Limit states as functions of independent standard normal variables, with a column for each point.

Callers choose how numpy treats floating-point errors.
"""

from collections.abc import Callable, Collection

import numpy as np

from hullsure.arrays import Floats, Indices
from hullsure.probability.expression import Expression, Values
from hullsure.reliability.problem import CompiledProblem
from hullsure.reliability.structure import opposite

# A model's outputs, by the name that the job gives them, for arrays of its inputs. NaN where it fails.
RunModel = Callable[[str, dict[str, Floats]], Floats]
# A margin at a distance along each of the chosen lines.
AlongLines = Callable[[Floats, Indices], Floats]

_LARGEST = np.finfo(float).max


class Space:
    """One task's view of a problem. It counts the points that are evaluated."""

    def __init__(self, problem: CompiledProblem, run_model: RunModel) -> None:
        self.problem = problem
        self.dimension = len(problem.random)
        self.evaluations = 0
        # Whether the event that is sampled is survival, because that is the rare one.
        self.survival = False
        self._run_model = run_model

    def with_models(self, values: Values, outputs: Collection[str] | None = None) -> Values:
        """The variables' values together with the outputs of the models: all of them, or those named."""
        calls = {
            name: call for name, call in self.problem.calls.items() if outputs is None or name in outputs
        }
        return {**values, **{output: self._output(output, values) for output in calls}} if calls else values

    def of_expression(self, expression: Expression, u: Floats) -> Floats:
        """The value of one expression at each point."""
        self.evaluations += u.shape[1]
        return expression(self.with_models(self._variables(u), expression.names)) + np.zeros(u.shape[1])

    def of_modes(self, u: Floats) -> Floats:
        """The margins at each point, with a row for each mode."""
        return self._of_modes(self.with_models(self._variables(u)), u.shape[1])

    def depth(self, u: Floats) -> Floats:
        """The margin of the sampled event at each point. It is −∞ where an undefined one counts as failed."""
        return self.depth_of(self.of_modes(u))

    def depth_of(self, modes: Floats) -> Floats:
        """The depth, from the margins of the modes."""
        margin = self.problem.structure.margin(modes)
        if self.survival:
            return np.where(np.isnan(margin), np.inf, opposite(margin))
        return np.fmax(np.maximum(margin, -_LARGEST), -np.inf)

    def along(self, u: Floats, direction: Floats) -> AlongLines:
        """The depth on parallel lines through `u`. What does not change along them is evaluated once."""
        problem = self.problem
        normals, slopes = problem.correlate(u), problem.correlate(direction)
        moving = [name for name, slope in zip(problem.random, slopes, strict=True) if abs(slope) > 1e-12]
        rerun = [output for output, call in problem.calls.items() if call.names.intersection(moving)]
        fixed = self.with_models(problem.named(problem.x(normals)), problem.calls.keys() - rerun)

        def depth(distances: Floats, lines: Indices) -> Floats:
            values = {
                name: x[lines] if isinstance(x, np.ndarray) and x.ndim else x for name, x in fixed.items()
            }
            for name in moving:
                row = problem.rows[name]
                values[name] = problem.laws[name].from_normal(normals[row, lines] + slopes[row] * distances)
            return self.depth_of(self._of_modes(self.with_models(values, rerun), len(lines)))

        return depth

    def with_gradient(self, expression: Expression, u: Floats) -> tuple[Floats, Floats]:
        """An expression's value and gradient. That is exact but for models, which get central differences."""
        problem = self.problem
        self.evaluations += u.shape[1]
        normals = problem.correlate(u)
        x = problem.x(normals)
        models = {
            name: self._differences(name, normals) for name in expression.names if name in problem.calls
        }
        value, partials = expression.with_gradient(
            problem.named(x) | {name: output for name, (output, _) in models.items()}
        )
        gradient = np.zeros_like(u)
        for name, partial in partials.items():
            if name in problem.rows:
                gradient[problem.rows[name]] = partial
        slopes = problem.slopes(normals, x)
        gradient = np.where(slopes == 0, 0.0, gradient * slopes)
        for name, (_, model_gradient) in models.items():
            gradient += np.where(partials[name] == 0, 0.0, partials[name] * model_gradient)
        return value + np.zeros(u.shape[1]), problem.decorrelate_gradient(gradient)

    def _variables(self, u: Floats) -> Values:
        return self.problem.named(self.problem.x(self.problem.correlate(u)))

    def _of_modes(self, values: Values, points: int) -> Floats:
        self.evaluations += points
        margins = np.empty((len(self.problem.modes), points))
        for row, mode in enumerate(self.problem.modes):
            margins[row] = mode(values)
        return margins

    def _output(self, output: str, values: Values) -> Floats:
        inputs = self.problem.calls[output].inputs
        arrays = np.broadcast_arrays(*(expression(values) for expression in inputs.values()))
        return self._run_model(output, dict(zip(inputs, arrays, strict=True)))

    def _differences(self, output: str, normals: Floats) -> tuple[Floats, Floats]:
        """A model's output and gradient. All the points go in one call, so that they can run side by side."""
        problem, call = self.problem, self.problem.calls[output]
        rows = sorted(problem.rows[name] for name in call.names if name in problem.rows)
        steps = call.step * np.eye(self.dimension)[:, rows]
        shifted = normals[:, None] + np.hstack([np.zeros((self.dimension, 1)), steps, -steps])[:, :, None]
        points = shifted.reshape(self.dimension, -1)
        outputs = self._output(output, problem.named(problem.x(points))) + np.zeros(points.shape[1])
        centre, above, below = np.split(outputs.reshape(-1, normals.shape[1]), [1, 1 + len(rows)])
        gradient = np.zeros_like(normals)
        gradient[rows] = (above - below) / (2 * call.step)
        return centre[0], gradient
