"""The two ways in which a task gets the outputs of models: by running them, or from earlier tasks."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TypedDict

import numpy as np

from hullsure.arrays import Floats
from hullsure.errors import AnalysisError
from hullsure.planning.response_models import Outputs, ResponseModel
from hullsure.sections.girder import Girder


class RunCountData(TypedDict):
    """A RunCount as plain data."""

    runs: int
    failures: int
    first_failure: str | None


NO_RUNS: RunCountData = {"runs": 0, "failures": 0, "first_failure": None}


def added_runs(counts: Sequence[RunCountData]) -> RunCountData:
    """The sum of several counts, with the first failure of any."""
    return {
        "runs": sum(count["runs"] for count in counts),
        "failures": sum(count["failures"] for count in counts),
        "first_failure": next((count["first_failure"] for count in counts if count["first_failure"]), None),
    }


@dataclass
class RunCount:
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

    def data(self) -> RunCountData:
        return {"runs": self.runs, "failures": self.failures, "first_failure": self.first_failure}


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


class OutputRequest(TypedDict):
    """The points at which a task needs the model that gives `output`."""

    output: str
    inputs: dict[str, list[float]]


class KnownOutputs(TypedDict):
    """The answer to an OutputRequest. `first` is its first point, by which the request is recognised."""

    first: list[float]
    outputs: list[float]


class OutputsNeededError(Exception):
    """Ends a task that has come to a call of a model for which it was given no outputs."""

    def __init__(self, output: str, inputs: Mapping[str, Floats]) -> None:
        self.request: OutputRequest = {
            "output": output,
            "inputs": {name: values.tolist() for name, values in inputs.items()},
        }


class Replay:
    """Stands in for slow models, and gives the outputs that earlier tasks found, in their order.

    A task is a pure function, so it can start again with one more call answered each time.
    """

    def __init__(self, known: list[KnownOutputs]) -> None:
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
