"""Response models: whatever gives a limit state an output that no expression gives.

A user's function, an outside program and the collapse of a section are all called in the same way. A job
only names a user's model. Whoever runs its tasks supplies the model itself.
"""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NamedTuple, Protocol

from hullsure.arrays import Floats


class Outputs(NamedTuple):
    """What a response model gave at a batch of points."""

    # One for each point, and NaN where the model has no answer.
    values: Floats
    # The points at which it ran, and those of them at which it failed.
    runs: int
    failures: int
    # Where and why it first failed, in words.
    first_failure: str | None = None


class ResponseModel(Protocol):
    def __call__(self, inputs: Mapping[str, Floats]) -> Outputs:
        """Run at a batch of points. Each input has one value for each point."""


class SuppliedModel(ResponseModel, Protocol):
    """A response model that is a user's, with what a plan needs to know of it."""

    @property
    def version(self) -> str:
        """Changes whenever the model's outputs may, so that results of two versions are never mixed."""

    @property
    def seconds(self) -> float:
        """A guess at the time of one run."""

    @property
    def step(self) -> float:
        """The step of finite differences, in standard deviations."""


class ModelSupplier(Protocol):
    def __call__(self, name: str, inputs: Sequence[str], version: str | None) -> SuppliedModel:
        """The model of this name, of any version if that is None. Raises AnalysisError if there is none."""


_supplier: ContextVar[ModelSupplier] = ContextVar("supplier")


@contextmanager
def supplying(supplier: ModelSupplier) -> Iterator[None]:
    """Tasks that run inside get users' models from this supplier."""
    token = _supplier.set(supplier)
    try:
        yield
    finally:
        _supplier.reset(token)


def supplied_model(name: str, inputs: Sequence[str], version: str | None) -> SuppliedModel:
    """The user's model that a job names, from whoever is running the task."""
    return _supplier.get()(name, inputs, version)
