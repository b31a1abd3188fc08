"""The optional parts of a `reliability` job."""

from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, model_validator

from hullsure.errors import FieldError
from hullsure.formats.schema import NOT_EMPTY, Formula, Name, Number, Schema
from hullsure.jobs._common.variables import Variables

LimitStates = Annotated[dict[Name, Formula], NOT_EMPTY]


def _same_names(value: Any) -> Any:
    listed = isinstance(value, list) and all(isinstance(name, str) for name in value)
    return {name: name for name in value} if listed else value


class ModelUse(Schema):
    """A model that the workers know by `name`, and an expression for each of its inputs."""

    name: Name
    inputs: Annotated[dict[Name, Formula], NOT_EMPTY, BeforeValidator(_same_names)]


class SectionUse(ModelUse):
    """An ultimate moment of the job's own section."""

    angle_deg: float


class Condition(Schema):
    """A loading condition: its share of the time, and what is different in it."""

    share: Annotated[Number, Field(gt=0, le=1)]
    variables: Variables = Field(default_factory=dict)
    limit_state: Formula | None = None
    limit_states: LimitStates | None = None


class Target(Schema):
    """Find the value of `vary`, a constant or a variable's parameter, that gives this `beta`."""

    beta: Annotated[Number, Field(ge=-30, le=30)]
    vary: Name
    nominal: dict[Name, Number] = Field(default_factory=dict)


class CorrelationSensitivities(Schema):
    """Entries are derivatives, times the change of each correlation and over the measure if so asked."""

    change: Number | None = None
    relative_change: Number | None = None
    per_measure: bool = False

    @classmethod
    def _expand_shorthand(cls, value: Any) -> Any:
        return {} if value is True else value

    @model_validator(mode="after")
    def _check_one(self) -> Self:
        if self.change is not None and self.relative_change is not None:
            raise FieldError("give change or relative_change, not both", "relative_change")
        return self
