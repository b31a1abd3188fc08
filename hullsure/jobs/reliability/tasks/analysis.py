"""Tasks on a reliability problem, whose limit states may call users' models."""

from collections.abc import Callable
from dataclasses import asdict
from functools import wraps
from typing import Any

import numpy as np

from hullsure.arrays import Floats
from hullsure.errors import AnalysisError
from hullsure.jobs.reliability.tasks.model_runs import (
    OutputsNeededError,
    Replay,
    SectionCollapse,
    Use,
)
from hullsure.planning.response_models import supplied_model
from hullsure.planning.task import TaskFunction, task
from hullsure.reliability.problem import CompiledProblem
from hullsure.reliability.space import Space

Analysis = Callable[..., dict[str, Any]]


def analysis_task(name: str, *, version: int) -> Callable[[Analysis], TaskFunction]:
    """The function takes a Space. With models, the result also has their `use`, and an `error` if it fails.

    Given `known` outputs, no model is run, and the result may instead be what the task `needs` next.
    """

    def register(function: Analysis) -> TaskFunction:
        @wraps(function)
        def run(
            problem: CompiledProblem, *, known: list[Any] | None = None, **arguments: Any
        ) -> dict[str, Any]:
            use, replay = Use(), None if known is None else Replay(known)

            def run_here(output: str, inputs: dict[str, Floats]) -> Floats:
                call = problem.data["models"][output]
                if "angle_deg" in call:
                    return use.run(SectionCollapse(problem.girder, call["angle_deg"]), inputs)
                if replay is not None:
                    return replay(output, inputs)
                return use.run(supplied_model(call["name"], list(inputs), call["version"]), inputs)

            try:
                with np.errstate(all="ignore"):
                    result = function(Space(problem, run_here), **arguments)
            except OutputsNeededError as needed:
                return {"needs": needed.request}
            except AnalysisError as error:
                if not use.runs:
                    raise
                result = {"error": str(error)}
            return result | {"use": asdict(use)} if use.runs else result

        return task(name, version=version, prepare=CompiledProblem)(run)

    return register
