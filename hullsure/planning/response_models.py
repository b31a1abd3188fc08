"""Response models: whatever gives a limit state an output that no expression gives.

A user's function, an outside program and the collapse of a section are all called in the same way. A job
only names a user's model. Whoever runs its tasks supplies the model itself.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NamedTuple, Protocol

import numpy as np

from hullsure.arrays import Floats
from hullsure.errors import describe_point
from hullsure.planning.function_calls import Outcome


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


def outputs_at(
    inputs: Mapping[str, Floats], run: Callable[[dict[str, list[float]]], list[Outcome]], *, name: str
) -> Outputs:
    """Run a user's model. A point with an input that is not finite is not run, and its output is NaN."""
    points = np.array(list(inputs.values()), dtype=float)
    usable = np.flatnonzero(np.isfinite(points).all(axis=0))
    values = np.full(points.shape[1], np.nan)
    outcomes = run(dict(zip(inputs, points[:, usable].tolist(), strict=True)))
    values[usable] = [np.nan if isinstance(outcome, str) else outcome for outcome in outcomes]
    failed = np.flatnonzero(np.isnan(values[usable]))
    if not failed.size:
        return Outputs(values, usable.size, 0)
    place = describe_point(dict(zip(inputs, points[:, usable[failed[0]]], strict=True)))
    return Outputs(values, usable.size, failed.size, f"{name} at {place}: {outcomes[failed[0]]}")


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
