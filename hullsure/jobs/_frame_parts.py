"""The parts from which a `frame` job is described."""

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Discriminator, Field, Tag

from hullsure._errors import FieldError, quoted
from hullsure.jobs._schema import NOT_EMPTY, ONE_OR_MORE, Count, Formula, Name, Number, Positive, Schema
from hullsure.jobs._variables import Variable
from hullsure.probability._parser import NAME


class Strength(Variable):
    """A plastic moment. `per` says which hinges share one draw of it."""

    per: Literal["hinge", "member", "section"] | None = None


def _strength_form(value: object) -> str:
    return "<name>" if isinstance(value, str) and NAME.fullmatch(value) else "<distribution>"


class Section(Schema):
    """`plastic_moment` is a number, a distribution, or the name of one of the job's variables."""

    modulus: Positive
    area: Positive
    inertia: Positive
    plastic_moment: Annotated[
        Annotated[Strength, Tag("<distribution>")] | Annotated[str, Tag("<name>")],
        Discriminator(_strength_form),
    ]


class Member(Schema):
    from_: Name = Field(alias="from")
    to: Name
    section: Name


class Load(Schema):
    """Forces along x and y and an anticlockwise moment, each linear in the job's variables."""

    node: Name
    fx: Formula | None = None
    fy: Formula | None = None
    mz: Formula | None = None


class Search(Schema):
    """How widely to unzip. `delta_beta` has a value for each level, and its last serves all deeper ones."""

    delta_beta: Annotated[list[Positive], ONE_OR_MORE, NOT_EMPTY] = Field(default_factory=lambda: [3.0])
    branches_per_level: Count = 400


def _coordinates(value: Any) -> Any:
    if not isinstance(value, list | tuple) or len(value) != 2:
        raise FieldError(f"must be two coordinates, as [0, 2.5], not {quoted(value)}")
    return value


Point = Annotated[tuple[Number, Number], BeforeValidator(_coordinates)]
Support = Literal["fixed", "pinned", "roller"]
