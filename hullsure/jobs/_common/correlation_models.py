"""Correlations that a job gives by a physical model, and not pair by pair."""

import itertools
from collections.abc import Collection, Sequence
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import BeforeValidator, Field, model_validator

from hullsure.arrays import Floats
from hullsure.errors import FieldError
from hullsure.formats.schema import Name, Number, Positive, Schema, require_known
from hullsure.jobs._common.variables import NamedPair
from hullsure.limits import Limit
from hullsure.probability import correlation_models as formulas

NotNegative = Annotated[Number, Field(ge=0)]


class AlongMember(Schema):
    """Strengths, each at its position along a member."""

    model: Literal["strength"]
    variables: dict[Name, Number]
    length: Positive
    decay: Positive

    def _matrix(self) -> Floats:
        positions = np.array(list(self.variables.values()))
        return formulas.strength_correlations(positions, length=self.length, decay=self.decay)


class Corrosion(Schema):
    """Corrosion rates, each at its [y, z] in the cross-section."""

    model: Literal["corrosion"]
    variables: dict[Name, tuple[Number, Number]]
    farthest: tuple[Number, Number]
    exponent: Positive

    def _matrix(self) -> Floats:
        radii, largest = np.hypot(*np.array(list(self.variables.values())).T), float(np.hypot(*self.farthest))
        if not 0 < radii.max() <= largest:
            raise FieldError("must be at least as far from the origin as every variable", "farthest")
        return formulas.corrosion_correlations(radii, largest_radius=largest, exponent=self.exponent)


class TransferFunction(Schema):
    amplitude: list[NotNegative]
    phase_deg: list[Number]


class WaveLoad(Schema):
    """Load effects of one sea, each with its transfer function."""

    model: Literal["wave_load"]
    variables: dict[Name, TransferFunction]
    frequencies: list[NotNegative]
    spectrum: list[NotNegative]

    @model_validator(mode="after")
    def _check_lengths(self) -> Self:
        count = len(self.frequencies)
        if count < 2 or any(a >= b for a, b in itertools.pairwise(self.frequencies)):
            raise FieldError("must be two or more, in rising order", "frequencies")
        lists: dict[tuple[str, ...], list[float]] = {("spectrum",): self.spectrum}
        for name, function in self.variables.items():
            lists |= {("variables", name, key): values for key, values in vars(function).items()}
        for path, values in lists.items():
            if len(values) != count:
                raise FieldError(f"has {len(values)} values for {count} frequencies", *path)
        return self

    def _matrix(self) -> Floats:
        functions = [f.amplitude * np.exp(1j * np.radians(f.phase_deg)) for f in self.variables.values()]
        with np.errstate(all="ignore"):
            matrix = formulas.wave_load_correlations(
                np.array(functions), np.array(self.spectrum), frequencies=np.array(self.frequencies)
            )
        for name, variance in zip(self.variables, matrix.diagonal(), strict=True):
            if not variance > 0:
                raise FieldError("has no finite response to this spectrum", "variables", name)
        return matrix


def _named(value: Any) -> Any:
    if isinstance(value, dict):
        if "model" not in value:
            raise FieldError("is missing; choose from strength, corrosion, wave_load", "model")
        require_known("model", str(value["model"]), ("strength", "corrosion", "wave_load"), "model")
    return value


CorrelationModel = Annotated[
    AlongMember | Corrosion | WaveLoad, Field(discriminator="model"), BeforeValidator(_named)
]


def modelled_pairs(models: Sequence[CorrelationModel], variables: Collection[str]) -> list[list[NamedPair]]:
    """The correlations that each model gives, pair by pair."""
    Limit.CORRELATIONS.check(sum(len(m.variables) ** 2 // 2 for m in models), "correlation_models")
    pairs = []
    for row, model in enumerate(models):
        try:
            names = list(model.variables)
            if len(names) < 2:
                raise FieldError("needs at least two variables", "variables")
            for name in names:
                require_known("variable", name, variables, "variables", name)
            # Rounded, so that two variables that move as one are seen to.
            matrix = model._matrix().round(14).tolist()
        except FieldError as error:
            raise FieldError(error.problem, "correlation_models", row, *error.path) from None
        places = itertools.combinations(range(len(names)), 2)
        pairs.append([(names[i], names[j], matrix[i][j]) for i, j in places])
    return pairs
