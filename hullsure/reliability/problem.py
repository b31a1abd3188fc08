"""A reliability problem as a worker holds it: limit states, and the map from standard normal space."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import NamedTuple, NotRequired, TypedDict

import numpy as np

from hullsure.arrays import Floats, Indices
from hullsure.probability.expression import Expression
from hullsure.probability.joint import Joint, LawData, Pair, law_from_data
from hullsure.probability.laws import Constant, Law
from hullsure.probability.parser import parse_expression
from hullsure.reliability.structure import Structure, StructureData
from hullsure.sections.girder import Girder, PlainGirder


class ResponseModelData(TypedDict):
    """A response model as a problem uses it, with an expression for each of its `inputs`."""

    # That of its finite differences, in standard normal space.
    step: float
    name: str
    inputs: Mapping[str, str]
    # Present if the model is the ultimate moment of the problem's section.
    angle_deg: NotRequired[float]
    # Known once a worker has looked the model up. `seconds` is a guess at the time of one run.
    version: NotRequired[str]
    seconds: NotRequired[float]


class ProblemData(TypedDict):
    """A problem as plain data: its limit states, and the names and distributions of its variables."""

    modes: list[str]
    names: list[str]
    laws: list[LawData]
    pairs: Sequence[Pair]
    section: NotRequired[PlainGirder]
    system: NotRequired[StructureData]
    # By the name of the output.
    models: NotRequired[dict[str, ResponseModelData]]


class ModelCall(NamedTuple):
    """A user's model, whose output the limit states use as they do a variable."""

    inputs: Mapping[str, Expression]
    # The step of its finite differences, in standard normal space.
    step: float

    @property
    def names(self) -> set[str]:
        """The variables that its inputs use."""
        return {name for expression in self.inputs.values() for name in expression.names}


class CompiledProblem:
    """A problem that is ready to evaluate. Standard normal space has a row for each name in `random`."""

    def __init__(self, data: ProblemData) -> None:
        self.data = data
        self.modes = [parse_expression(text) for text in data["modes"]]
        self.names: list[str] = data["names"]
        self.joint = Joint.from_data(data["laws"], data["pairs"])
        self.structure = Structure.from_data(len(self.modes), data.get("system", {}))
        self.calls = {
            output: ModelCall({k: parse_expression(text) for k, text in call["inputs"].items()}, call["step"])
            for output, call in data.get("models", {}).items()
        }
        laws = dict(zip(self.names, self.joint.laws, strict=True))
        self.constants = {name: float(law.value) for name, law in laws.items() if isinstance(law, Constant)}
        self.laws = {name: law for name, law in laws.items() if name not in self.constants}
        self.random = list(self.laws)
        self.rows = {name: row for row, name in enumerate(self.random)}
        self.correlated = [self.rows[self.names[index]] for index in self.joint.correlated]

    @cached_property
    def girder(self) -> Girder:
        """The section whose ultimate moments the limit states use."""
        return Girder.from_plain(self.data["section"])

    @cached_property
    def _families(self) -> list[tuple[Indices, Law]]:
        """Laws of one form as one law of arrays, so that a hundred variables cost one call."""
        members: dict[tuple[str, int], list[tuple[int, LawData]]] = {}
        for name, law in zip(self.names, self.data["laws"], strict=True):
            if name in self.rows:
                members.setdefault((law[0], len(law)), []).append((self.rows[name], law[1:]))
        return [
            (np.array(rows), law_from_data([kind, *np.array(numbers).T[:, :, None]]))
            for (kind, _), family in members.items()
            for rows, numbers in [zip(*family, strict=True)]
        ]

    def correlate(self, u: Floats) -> Floats:
        """Each variable's own normal variable, from the independent ones."""
        return self._mixed(self.joint.factor, u)

    def decorrelate_gradient(self, gradient: Floats) -> Floats:
        """Turn a gradient on the variables' own normal variables into one on the independent ones."""
        return self._mixed(self.joint.factor.T, gradient)

    def own_gradient(self, gradient: Floats) -> Floats:
        """The inverse of `decorrelate_gradient`."""
        return self._mixed(self._inverse_factor.T, gradient)

    def importance(self, alpha: Floats) -> list[float]:
        """Each variable's share γ² of the variance of the plane with this α. A constant's is zero."""
        squares = self.own_gradient(alpha) ** 2
        shares = dict(zip(self.random, (squares / squares.sum()).tolist(), strict=True))
        return [shares.get(name, 0.0) for name in self.names]

    def direction_of(self, name: str) -> Floats:
        """The unit vector along which this variable alone changes."""
        direction = self._mixed(self._inverse_factor, np.eye(1, len(self.random), self.rows[name])[0])
        return direction / np.linalg.norm(direction)

    def x(self, normals: Floats) -> Floats:
        """The values of the random variables, from their own normal variables."""
        if len(self._families) == 1:
            return self._families[0][1].from_normal(normals)
        x = np.empty_like(normals)
        for rows, law in self._families:
            x[rows] = law.from_normal(normals[rows])
        return x

    def slopes(self, normals: Floats, x: Floats) -> Floats:
        """The slope of each random variable on its own normal variable."""
        slopes = np.empty_like(normals)
        for rows, law in self._families:
            slopes[rows] = law.slope(normals[rows], x[rows])
        return slopes

    def named(self, x: Floats) -> dict[str, Floats | float]:
        """The rows of `x` and the constants by name, as an expression takes them."""
        return {**self.constants, **dict(zip(self.random, x, strict=True))}

    def values_at(self, u: Floats) -> dict[str, float]:
        """Every variable at one point."""
        values = self.constants | dict(
            zip(self.random, self.x(self.correlate(u[:, None]))[:, 0].tolist(), strict=True)
        )
        return {name: values[name] for name in self.names}

    @cached_property
    def _inverse_factor(self) -> Floats:
        return np.linalg.inv(self.joint.factor).astype(np.float64)

    def _mixed(self, matrix: Floats, values: Floats) -> Floats:
        if not self.correlated:
            return values
        mixed = values.copy()
        mixed[self.correlated] = matrix @ values[self.correlated]
        return mixed
