"""The two ways in which a task gets the outputs of models: by running them, or from earlier tasks."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from hullsure.arrays import Floats
from hullsure.errors import AnalysisError
from hullsure.planning.response_models import Outputs, ResponseModel
from hullsure.sections.girder import Girder


@dataclass
class Use:
    """How often a task ran response models, and how often they failed."""

    runs: int = 0
    failures: int = 0
    first_failure: str | None = None

    def run(self, model: ResponseModel, inputs: Mapping[str, Floats]) -> Floats:
        """The model's outputs, which are NaN where it fails. Its runs are counted."""
        outputs = model(inputs)
        self.runs += outputs.runs
        self.failures += outputs.failures
        self.first_failure = self.first_failure or outputs.first_failure
        return outputs.values


@dataclass(frozen=True)
class SectionCollapse:
    """The ultimate moment of a random section as a response model. It fails without an equilibrium."""

    girder: Girder
    angle_deg: float

    def __call__(self, inputs: Mapping[str, Floats]) -> Outputs:
        points = {key: np.atleast_1d(values) for key, values in inputs.items()}
        collapse = self.girder.collapse(self.angle_deg, points)
        failures = int(np.isnan(collapse.moments).sum())
        return Outputs(
            collapse.moments.reshape(np.shape(next(iter(inputs.values())))),
            runs=collapse.moments.size,
            failures=failures,
            first_failure=f"the section's collapse: {collapse.reason}" if failures else None,
        )


class OutputsNeededError(Exception):
    def __init__(self, output: str, inputs: Mapping[str, Floats]) -> None:
        self.request = {
            "output": output,
            "inputs": {name: values.tolist() for name, values in inputs.items()},
        }


class Replay:
    """A task is a pure function, so it can start again with one more call answered each time.

    That lets the runs of a slow model go out as tasks of their own, side by side and journalled.
    """

    def __init__(self, known: list[dict[str, Any]]) -> None:
        self._known = iter(known)

    def __call__(self, output: str, inputs: dict[str, Floats]) -> Floats:
        first = next(iter(inputs.values()))
        if not first.size:
            return np.zeros(0)
        if (answer := next(self._known, None)) is None:
            raise OutputsNeededError(output, inputs)
        starts = [values[0] for values in inputs.values()]
        if len(answer["outputs"]) != first.size or not np.allclose(starts, answer["first"], 1e-9, 0, True):
            raise AnalysisError(
                "two workers took different steps on this problem; give them the same libraries"
            )
        return np.array(answer["outputs"], dtype=float)
