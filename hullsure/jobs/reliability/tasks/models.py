"""Runs of users' models."""

from dataclasses import asdict
from typing import Any

import numpy as np

from hullsure.errors import AnalysisError
from hullsure.jobs.reliability.tasks.model_runs import Use
from hullsure.planning.response_models import supplied_model
from hullsure.planning.task import task
from hullsure.reliability.problem import CompiledProblem


@task("models.introduce_model", version=1, prepare=CompiledProblem)
def introduce_model(problem: CompiledProblem, *, output: str) -> dict[str, Any]:
    """What the worker's registry says of a model, once it has run at the medians."""
    call, use = problem.data["models"][output], Use()
    model = supplied_model(call["name"], list(call["inputs"]), None)
    with np.errstate(all="ignore"):
        medians = problem.values_at(np.zeros(len(problem.random)))
        inputs = {name: each(medians).reshape(1) for name, each in problem.calls[output].inputs.items()}
    if np.isnan(use.run(model, inputs)[0]):
        reason = use.first_failure or f"an input of {call['name']} is undefined"
        raise AnalysisError(f"a model fails at the medians of the variables: {reason}")
    return {"version": model.version, "seconds": model.seconds, "step": model.step, "use": asdict(use)}


@task("models.run_points", version=1)
def run_points(*, name: str, version: str, inputs: dict[str, list[float]]) -> dict[str, Any]:
    use, arrays = Use(), {key: np.array(values) for key, values in inputs.items()}
    return {
        "outputs": use.run(supplied_model(name, list(arrays), version), arrays).tolist(),
        "use": asdict(use),
    }
