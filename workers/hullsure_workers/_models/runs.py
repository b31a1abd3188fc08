"""The two ways in which a task gets the outputs of models: by running them, or from earlier tasks."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from hullsure._arrays import Floats
from hullsure._errors import AnalysisError
from hullsure.reliability._limit_state import describe_point
from hullsure.sections._girder import Girder


@dataclass
class Use:
    runs: int = 0
    failures: int = 0
    first_failure: str | None = None


def run_model(call: Mapping[str, Any], inputs: Mapping[str, Floats], use: Use) -> Floats:
    """NaN where the model fails, or an input is not finite."""
    from hullsure_workers._models.hosting import host_of  # most workers never need its readers

    points = np.array(list(inputs.values()), dtype=float)
    usable = np.flatnonzero(np.isfinite(points).all(axis=0))
    outputs = np.full(points.shape[1], np.nan)
    host = host_of(call["name"], list(inputs), version=call["version"])
    outcomes = host.run(dict(zip(inputs, points[:, usable].tolist(), strict=True)))
    outputs[usable] = [np.nan if isinstance(outcome, str) else outcome for outcome in outcomes]
    failed = np.flatnonzero(np.isnan(outputs[usable]))
    use.runs += usable.size
    use.failures += failed.size
    if failed.size and not use.first_failure:
        place = describe_point(dict(zip(inputs, points[:, usable[failed[0]]], strict=True)))
        use.first_failure = f"{call['name']} at {place}: {outcomes[failed[0]]}"
    return outputs


def run_section(girder: Girder, angle_deg: float, inputs: Mapping[str, Floats], use: Use) -> Floats:
    """NaN where there is no equilibrium, or no such section."""
    found = girder.collapse(angle_deg, {key: np.atleast_1d(values) for key, values in inputs.items()})
    failed = np.flatnonzero(np.isnan(found.moments))
    use.runs += found.moments.size
    use.failures += failed.size
    if failed.size and not use.first_failure:
        use.first_failure = f"the section's collapse: {found.reason}"
    return found.moments.reshape(np.shape(next(iter(inputs.values()))))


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
