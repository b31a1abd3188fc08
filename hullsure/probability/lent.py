"""Laws that a caller lends to a job as objects. They exist only in its process, and only while it runs."""

import itertools
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from hullsure.arrays import Floats
from hullsure.probability.laws import InvertibleLaw, Parameter, log_normal_density


class Marginal(Protocol):
    """A continuous distribution that is not one of Hullsure's. Arrays have any shape."""

    @property
    def name(self) -> str: ...
    @property
    def has_variance(self) -> bool: ...
    def from_normal(self, u: Floats) -> Floats: ...
    def to_normal(self, x: Floats) -> Floats: ...
    def log_density(self, x: Floats) -> Floats: ...


LENT: dict[str, Marginal] = {}
_loans = itertools.count(1)


@contextmanager
def lending(marginal: Marginal) -> Iterator[str]:
    """Gives the `dist` by which a job names it. It is never reused, so no cache can mistake it."""
    dist = f"{marginal.name} #{next(_loans)}"
    LENT[dist] = marginal
    try:
        yield dist
    finally:
        del LENT[dist]


@dataclass(frozen=True)
class Lent(InvertibleLaw):
    """`shift + stretch·X` for a lent marginal X. Only sensitivities shift and stretch it."""

    dist: str
    shift: Parameter = 0.0
    stretch: Parameter = 1.0

    def from_normal(self, u: Floats) -> Floats:
        return self.shift + self.stretch * LENT[self.dist].from_normal(u)

    def to_normal(self, x: Parameter) -> Floats:
        return LENT[self.dist].to_normal(np.asarray((x - self.shift) / self.stretch))

    def slope(self, u: Floats, x: Floats) -> Parameter:
        log_density = LENT[self.dist].log_density((x - self.shift) / self.stretch)
        # Where x has been rounded to an end of the support, it no longer moves.
        return np.where(
            np.isinf(log_density), 0.0, self.stretch * np.exp(log_normal_density(u) - log_density)
        )

    @property
    def has_variance(self) -> bool:
        return LENT[self.dist].has_variance
