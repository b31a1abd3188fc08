"""A registered function or program as a response model. It runs in a process beside the worker."""

from collections.abc import Mapping, Sequence

from hullsure.arrays import Floats
from hullsure.planning.response_models import Outputs, outputs_at
from hullsure_workers.models.hosting import host_of


class HostedModel:
    def __init__(self, name: str, inputs: Sequence[str], version: str | None) -> None:
        self._name = name
        self._host = host_of(name, list(inputs), version=version)
        self.version: str = self._host.model["version"]
        self.seconds: float = self._host.model["seconds"]
        self.step: float = self._host.model["step"]

    def __call__(self, inputs: Mapping[str, Floats]) -> Outputs:
        return outputs_at(inputs, self._host.run, name=self._name)
