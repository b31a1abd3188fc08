"""The parts from which a `frame` job is described, besides its sections and its redundancy."""

from typing import Annotated, Any, Literal, Self, TypeAlias, TypeVar

from pydantic import BeforeValidator, Discriminator, Field, Tag, model_validator

from hullsure.errors import FieldError, quoted
from hullsure.formats.schema import NOT_EMPTY, ONE_OR_MORE, Count, Formula, Name, Number, Positive, Schema
from hullsure.jobs.reliability.methods import Sampling
from hullsure.limits import Limit

T = TypeVar("T")


def _form(value: object) -> str:
    return "<word>" if isinstance(value, str | bool) else "<other>"


# For a key that is either a word, as `fixed` or `true`, or something else. A fault then names only one.
BY_FORM = Discriminator(_form)
Word: TypeAlias = Annotated[T, Tag("<word>")]
Other: TypeAlias = Annotated[T, Tag("<other>")]
# The parts themselves, or the name of a CSV file that lists them.
OrTable: TypeAlias = Annotated[Other[Annotated[T, NOT_EMPTY]] | Word[str], BY_FORM]


def _pair(what: str) -> BeforeValidator:
    def check(value: Any) -> Any:
        if not isinstance(value, list | tuple) or len(value) != 2:
            raise FieldError(f"must be {what}, not {quoted(value)}")
        return value

    return BeforeValidator(check)


Point = Annotated[tuple[Number, Number], _pair("two coordinates, as [0, 2.5]")]
Restraint = Annotated[Word[Literal["fixed", "free"]] | Other[Positive], BY_FORM]


class Restraints(Schema):
    """How a support holds its node. Each key is `fixed`, `free`, or the stiffness of a spring."""

    x: Restraint = "free"
    y: Restraint = "free"
    rotation: Restraint = "free"


Support = Annotated[Word[Literal["fixed", "pinned", "roller"]] | Other[Restraints], BY_FORM]


class Behaviour(Schema):
    """What a member does at its strength. `residual` is the share that a semi-brittle one keeps."""

    behaviour: Literal["ductile", "brittle", "semi_brittle"] | None = None
    residual: Annotated[Positive, Field(lt=1)] | None = None

    @model_validator(mode="after")
    def _check_residual(self) -> Self:
        if self.residual and self.behaviour != "semi_brittle":
            raise FieldError("applies only with behaviour: semi_brittle", "residual")
        if self.behaviour == "semi_brittle" and not self.residual:
            raise FieldError("is missing: the share of the strength that is left, as 0.4", "residual")
        return self


class Member(Behaviour):
    """A beam or a bar between two nodes.

    A bar is pinned at both ends, and carries axial force alone. `release` pins the ends of a beam.
    """

    from_: Name = Field(alias="from")
    to: Name
    section: Name
    type: Literal["beam", "bar"] | None = None
    release: Literal["from", "to", "both"] | None = None
    buckling_length: Positive | None = None
    # The variables that are the plastic moments at its two ends, in place of the section's.
    end_moments: Annotated[tuple[Name, Name], _pair("the names of two variables, as [M1, M2]")] | None = None


def _spread_form(value: object) -> str:
    return "<ends>" if isinstance(value, list | tuple) else "<uniform>"


Spread = Annotated[
    Annotated[Formula, Tag("<uniform>")]
    | Annotated[tuple[Formula, Formula], _pair("one value, or those at the two ends"), Tag("<ends>")],
    Discriminator(_spread_form),
]


class Load(Schema):
    """Forces and an anticlockwise moment on a node, or loads per length of a member; `qn` is to its left.

    Each is linear in the job's variables.
    """

    node: Name | None = None
    fx: Formula | None = None
    fy: Formula | None = None
    mz: Formula | None = None
    member: Name | None = None
    qx: Spread | None = None
    qy: Spread | None = None
    qn: Spread | None = None

    @model_validator(mode="after")
    def _check_place(self) -> Self:
        if (self.node is None) == (self.member is None):
            raise FieldError("needs either a node or a member")
        keys = {"node": ("fx", "fy", "mz"), "member": ("qx", "qy", "qn")}
        place, other = ("node", "member") if self.node else ("member", "node")
        wanted = "{}, {} or {}".format(*keys[place])
        for key in keys[other]:
            if getattr(self, key) is not None:
                raise FieldError(f"is for a {other}; a {place} takes {wanted}", key)
        if all(getattr(self, key) is None for key in keys[place]):
            raise FieldError(f"needs {wanted}")
        return self


def _level(value: object) -> object:
    if isinstance(value, bool) or value not in (1, 2, 3, "mechanism"):
        raise FieldError(f"must be 1, 2, 3 or mechanism, not {quoted(value)}")
    return int(value) if isinstance(value, float) else value


class Search(Schema):
    """How widely to unzip. `delta_beta` has a value for each level, and its last serves all deeper ones."""

    delta_beta: Annotated[list[Positive], ONE_OR_MORE, NOT_EMPTY] = Field(default_factory=lambda: [3.0])
    branches_per_level: Count | None = None
    discard_below: Annotated[Positive, Field(lt=1)] | None = None
    level: Annotated[Literal[1, 2, 3, "mechanism"], BeforeValidator(_level)] = "mechanism"

    @model_validator(mode="after")
    def _check_size(self) -> Self:
        Limit.BRANCHES.check(self.branches_per_level or 0, "branches_per_level")
        return self


class Check(Sampling):
    """When the sampled check of unzipping stops."""
