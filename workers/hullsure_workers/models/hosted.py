"""A registered function or program as a response model. It runs in a process beside the worker."""

from collections.abc import Mapping, Sequence

import numpy as np

from hullsure.arrays import Floats
from hullsure.planning.response_models import Outputs
from hullsure.reliability.limit_state import describe_point
from hullsure_workers.models.hosting import host_of


class HostedModel:
    def __init__(self, name: str, inputs: Sequence[str], version: str | None) -> None:
        self._name = name
        self._host = host_of(name, list(inputs), version=version)
        self.version: str = self._host.model["version"]
        self.seconds: float = self._host.model["seconds"]
        self.step: float = self._host.model["step"]

    def __call__(self, inputs: Mapping[str, Floats]) -> Outputs:
        """A point with an input that is not finite is not run, and its output is NaN."""
        points = np.array(list(inputs.values()), dtype=float)
        usable = np.flatnonzero(np.isfinite(points).all(axis=0))
        values = np.full(points.shape[1], np.nan)
        outcomes = self._host.run(dict(zip(inputs, points[:, usable].tolist(), strict=True)))
        values[usable] = [np.nan if isinstance(outcome, str) else outcome for outcome in outcomes]
        failed = np.flatnonzero(np.isnan(values[usable]))
        if not failed.size:
            return Outputs(values, usable.size, 0)
        place = describe_point(dict(zip(inputs, points[:, usable[failed[0]]], strict=True)))
        return Outputs(values, usable.size, failed.size, f"{self._name} at {place}: {outcomes[failed[0]]}")
