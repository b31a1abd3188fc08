"""Runs of users' models."""

from dataclasses import asdict
from typing import Any

import numpy as np

from hullsure._errors import AnalysisError
from hullsure.reliability._problem import CompiledProblem
from hullsure_workers._models.runs import Use, run_model
from hullsure_workers._task import task


@task("models.introduce_model", version=1, prepare=CompiledProblem)
def introduce_model(problem: CompiledProblem, *, output: str) -> dict[str, Any]:
    """What the worker's registry says of a model, once it has run at the medians."""
    from hullsure_workers._models.hosting import host_of

    call, use = problem.data["models"][output], Use()
    model = host_of(call["name"], list(call["inputs"]), version=None).model
    with np.errstate(all="ignore"):
        medians = problem.values_at(np.zeros(len(problem.random)))
        inputs = {name: each(medians).reshape(1) for name, each in problem.calls[output].inputs.items()}
    if np.isnan(run_model(call | {"version": model["version"]}, inputs, use)[0]):
        reason = use.first_failure or f"an input of {call['name']} is undefined"
        raise AnalysisError(f"a model fails at the medians of the variables: {reason}")
    return {key: model[key] for key in ("version", "seconds", "step")} | {"use": asdict(use)}


@task("models.run_points", version=1)
def run_points(*, name: str, version: str, inputs: dict[str, list[float]]) -> dict[str, Any]:
    use, arrays = Use(), {key: np.array(values) for key, values in inputs.items()}
    return {
        "outputs": run_model({"name": name, "version": version}, arrays, use).tolist(),
        "use": asdict(use),
    }
