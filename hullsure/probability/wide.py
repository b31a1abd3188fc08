"""A joint law of hundreds of variables, which maps all those of one family at once."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from hullsure.arrays import Floats, Indices
from hullsure.probability.joint import Joint, LawData, Pair, law_from_data
from hullsure.probability.laws import Law

# Variables of which every two have one correlation in normal space.
Group = tuple[Sequence[int], float]


@dataclass(frozen=True)
class WideJoint(Joint):
    """Unlike a Joint's, a point's last bits may depend on the points that it is mapped with."""

    families: Sequence[tuple[Indices, Law]] = ()

    @classmethod
    def of(cls, laws: Sequence[LawData], pairs: Sequence[Pair], groups: Sequence[Group]) -> Self:
        matrix = np.eye(len(laws))
        for members, correlation in groups:
            matrix[np.ix_(members, members)] = correlation
        for first, second, correlation in pairs:
            matrix[first, second] = matrix[second, first] = correlation
        np.fill_diagonal(matrix, 1)
        correlated = np.flatnonzero(np.count_nonzero(matrix, axis=1) > 1)
        factor = np.linalg.cholesky(matrix[np.ix_(correlated, correlated)]).astype(np.float64)

        forms: dict[tuple[str, int], list[int]] = {}
        for index, law in enumerate(laws):
            forms.setdefault((law[0], len(law)), []).append(index)
        families = [
            (np.array(rows), law_from_data([name, *np.array([laws[row][1:] for row in rows]).T[..., None]]))
            for (name, _), rows in forms.items()
        ]
        return cls(list(map(law_from_data, laws)), correlated.tolist(), factor, families)

    def correlate(self, u: Floats) -> Floats:
        return self._times(self.factor, u)

    def values(self, u: Floats) -> Floats:
        normals, x = self.correlate(u), np.empty_like(u)
        for rows, law in self.families:
            x[rows] = law.from_normal(normals[rows])
        return x

    def from_normal(self, u: Floats) -> tuple[Floats, Floats]:
        normals, x, slopes = self.correlate(u), np.empty_like(u), np.empty_like(u)
        for rows, law in self.families:
            own = normals[rows]
            x[rows] = values = law.from_normal(own)
            slopes[rows] = law.slope(own, values)
        return x, slopes

    def normal_gradient(self, gradient: Floats, slopes: Floats) -> Floats:
        return self._times(self.factor.T, gradient * slopes)

    def _times(self, matrix: Floats, values: Floats) -> Floats:
        if not self.correlated:
            return values
        mixed = values.copy()
        mixed[self.correlated] = np.tensordot(matrix, values[self.correlated], 1)
        return mixed
