"""Several variables together, and the plain data in which they travel to workers."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, fields
from functools import cached_property
from operator import itemgetter
from typing import Any, Self

import numpy as np

from hullsure.arrays import Floats, Indices
from hullsure.probability.laws import (
    Beta,
    Constant,
    Frechet,
    Gamma,
    Gumbel,
    InvertibleLaw,
    Law,
    Lognormal,
    Normal,
    RayleighExtreme,
    Uniform,
    Weibull,
)
from hullsure.probability.lent import LENT, Lent
from hullsure.probability.sampler import Sampler
from hullsure.probability.truncation import Truncated

# A law's name and then its parameters, followed by its cuts if it is truncated.
LawData = Sequence[Any]
# Two variables' positions and their correlation in normal space.
Pair = tuple[int, int, float]

_LAWS: dict[str, type[Any]] = {
    law.__name__: law
    for law in (Beta, Constant, Frechet, Gamma, Gumbel, Lognormal, Normal, RayleighExtreme, Uniform, Weibull)
}
_name_of, _positions_of = itemgetter(0), itemgetter(0, 1)
_PARAMETER_COUNTS = {name: len(fields(law)) for name, law in _LAWS.items()}


def law_data(law: Law) -> LawData:
    """A distribution as plain data."""
    if type(law) is Truncated:
        return (*law_data(law.parent), law.lower, law.upper)
    if type(law) is Lent:
        return (law.dist, law.shift, law.stretch)
    return (type(law).__name__, *vars(law).values())


def law_from_data(data: LawData) -> Law:
    """The distribution that `law_data` described. Its numbers may be arrays."""
    name, *numbers = data
    if name in LENT:
        return Lent(name, *numbers)
    count = _PARAMETER_COUNTS[name]
    law: InvertibleLaw = _LAWS[name](*numbers[:count])
    return Truncated(law, *numbers[count:]) if len(numbers) > count else law


def correlation_matrix(pairs: Sequence[Pair]) -> tuple[list[int], Floats]:
    """The variables that `pairs` mention, in order, and their correlation matrix."""
    members = sorted({index for pair in pairs for index in pair[:2]})
    row = {index: position for position, index in enumerate(members)}
    matrix = np.eye(len(members))
    for first, second, correlation in pairs:
        matrix[row[first], row[second]] = matrix[row[second], row[first]] = correlation
    return members, matrix


@dataclass(frozen=True)
class Joint:
    """Marginal laws tied by a Gaussian copula. Arrays have a row for each variable and a column a point."""

    laws: Sequence[Law]
    correlated: list[int]
    # The Cholesky factor of the correlated variables; with a third axis if it differs between cases.
    factor: Floats

    @classmethod
    def from_data(cls, laws: Sequence[LawData], pairs: Sequence[Pair]) -> Self:
        correlated, matrix = correlation_matrix(pairs)
        return cls(list(map(law_from_data, laws)), correlated, np.linalg.cholesky(matrix).astype(np.float64))

    @cached_property
    def _independent(self) -> list[int]:
        return sorted(set(range(len(self.laws))) - set(self.correlated))

    def draw(self, sampler: Sampler, out: Floats) -> None:
        """Fill `out` with random samples."""
        for index in self._independent:
            self.laws[index].draw(sampler, out[index])
        if self.correlated:
            count = len(self.correlated)
            normals = self.factor @ sampler.normal(np.empty(count * out.shape[1])).reshape(count, -1)
            for index, normal in zip(self.correlated, normals, strict=True):
                out[index] = self.laws[index].from_normal(normal)

    def correlate(self, u: Floats) -> Floats:
        """Each variable's own normal variable, from the independent ones."""
        return self._mixed(u, lambda column: self.factor[:, column])

    def from_normal(self, u: Floats) -> tuple[Floats, Floats]:
        """The values at independent standard normal `u`, and each one's slope on its own normal variable."""
        normals = self.correlate(u)
        x, slopes = np.empty_like(u), np.empty_like(u)
        for index, law in enumerate(self.laws):
            x[index] = law.from_normal(normals[index])
            slopes[index] = law.slope(normals[index], x[index])
        return x, slopes

    def normal_gradient(self, gradient: Floats, slopes: Floats) -> Floats:
        """Turn a gradient on the values into one on the independent normal variables."""
        return self._mixed(gradient * slopes, lambda row: self.factor[row])

    def _mixed(self, values: Floats, weights: Callable[[int], Floats]) -> Floats:
        if not self.correlated:
            return values
        # Term by term, so that a case gets the same bits whichever others it is solved with.
        mixed = values.copy()
        mixed[self.correlated] = sum(
            weights(position).reshape(len(self.correlated), -1) * values[index]
            for position, index in enumerate(self.correlated)
        )
        return mixed


class JointCases:
    """Joint laws of one form whose numbers differ from case to case."""

    def __init__(self, laws: Sequence[Sequence[LawData]], pairs: Sequence[Sequence[Pair]]) -> None:
        self._names = [law[0] for law in laws[0]]
        # For each variable, a row for each of its parameters and a column for each case.
        self._numbers = [np.array(list(zip(*cases, strict=True))[1:]) for cases in zip(*laws, strict=True)]
        self._correlated, matrix = correlation_matrix(pairs[0])
        shared = pairs.count(pairs[0]) == len(pairs)
        matrices = [matrix] if shared else [correlation_matrix(case)[1] for case in pairs]
        self._factors = np.moveaxis(np.linalg.cholesky(matrices), 0, -1).astype(np.float64)

    @staticmethod
    def form(laws: Sequence[LawData], pairs: Sequence[Pair]) -> Hashable:
        """What cases must have in common to be held together."""
        return (*map(_name_of, laws), *map(len, laws), *map(_positions_of, pairs))

    def take(self, cases: Indices) -> Joint:
        """The joint law of these cases, whose parameters are arrays."""
        laws = [
            law_from_data([name, *numbers.take(cases, axis=1)])
            for name, numbers in zip(self._names, self._numbers, strict=True)
        ]
        factors = self._factors if self._factors.shape[-1] == 1 else self._factors[..., cases]
        return Joint(laws, self._correlated, factors)
