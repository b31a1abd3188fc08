"""Runs of users' models."""

from typing import TypedDict

import numpy as np

from hullsure.errors import AnalysisError
from hullsure.jobs.reliability.tasks.model_runs import RunCount, RunCountData
from hullsure.planning.response_models import supplied_model
from hullsure.planning.task import task
from hullsure.reliability.problem import CompiledProblem


class Introduction(TypedDict):
    """What a worker's registry says of a model: its version, time for a run, and step for differences."""

    version: str
    seconds: float
    step: float
    use: RunCountData


@task("models.introduce_model", version=1, prepare=CompiledProblem)
def introduce_model(problem: CompiledProblem, *, output: str) -> Introduction:
    """Look up the model that gives `output`, and make sure that it runs at the medians."""
    stated, count = problem.data["models"][output], RunCount()
    model = supplied_model(stated["name"], list(stated["inputs"]), None)
    with np.errstate(all="ignore"):
        medians = problem.values_at(np.zeros(len(problem.random)))
        expressions = problem.calls[output].inputs
        inputs = {name: expression(medians).reshape(1) for name, expression in expressions.items()}
    if np.isnan(count.run(model, inputs)[0]):
        reason = count.first_failure or f"an input of {stated['name']} is undefined"
        raise AnalysisError(f"a model fails at the medians of the variables: {reason}")
    return {"version": model.version, "seconds": model.seconds, "step": model.step, "use": count.data()}


class ModelOutputs(TypedDict):
    """A model's output at each point, which is NaN where it failed."""

    outputs: list[float]
    use: RunCountData


@task("models.run_points", version=1)
def run_points(*, name: str, version: str, inputs: dict[str, list[float]]) -> ModelOutputs:
    """Run a slow model at some of the points that an analysis needs."""
    count, arrays = RunCount(), {key: np.array(values) for key, values in inputs.items()}
    outputs = count.run(supplied_model(name, list(arrays), version), arrays)
    return {"outputs": outputs.tolist(), "use": count.data()}
