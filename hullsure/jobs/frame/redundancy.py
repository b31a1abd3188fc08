"""The `redundancy` part of a `frame` job."""

import itertools
from collections.abc import Collection, Iterator, Sequence
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from hullsure.errors import FieldError
from hullsure.formats.schema import (
    NOT_EMPTY,
    ONE_OR_MORE,
    Count,
    Name,
    Number,
    Positive,
    Schema,
    require_known,
)
from hullsure.jobs.frame.parts import BY_FORM, Other, Word
from hullsure.jobs.reliability.methods import TargetCov
from hullsure.limits import Limit

Members = Annotated[list[Name], ONE_OR_MORE, NOT_EMPTY]


class Damage(Schema):
    """The cases of damage to assess.

    They are each of `members` in turn, and each pair of them if `pairs`; or else the named `cases`.
    """

    members: Members | None = None
    pairs: bool = False
    cases: Annotated[dict[Name, Members], NOT_EMPTY] | None = None
    # The share of a damaged member's strength and stiffness that is left.
    remaining: Annotated[Number, Field(ge=0, lt=1)] = 0.0
    # The share of the design load that the frame must carry until it is repaired.
    demand: Positive = 1.0
    probabilities: bool = True
    target_cov: TargetCov = 0.03

    @model_validator(mode="after")
    def _check_choice(self) -> Self:
        if self.cases and (self.members or self.pairs):
            raise FieldError("takes the place of members and pairs; give one or the other", "cases")
        if 0 < self.remaining < 1e-3:
            raise FieldError("must be 0, for a member that is lost, or at least 0.001", "remaining")
        return self


class Panel(Schema):
    """A stiffened panel that has lost some stiffeners. `ductility` is its plateau over its first strain."""

    stress: Positive
    residual_stress: Annotated[Number, Field(ge=0)] = 0.0
    plateau_stress: Positive
    ductility: Positive
    spacing: Positive
    span: Positive
    lost: Annotated[Count, Field(le=10_000)] = 1


class Redundancy(Schema):
    """The reserve of the intact frame, and what is left of it after damage.

    `design_load` is a multiple of the nominal loads. `parent` lists the members of the stripped frame.
    `lost_loads` says what becomes of the spread load on a beam that is taken away.
    """

    design_load: Annotated[Word[Literal["allowable_stress"]] | Other[Positive], BY_FORM] = 1.0
    model_factor: Positive = 1.0
    parent: Members | None = None
    lost_loads: Literal["unsupported", "to_nodes"] = "unsupported"
    damage: Annotated[Word[bool] | Other[Damage], BY_FORM] = True
    containment: dict[Name, Panel] = Field(default_factory=dict)


def damage_of(redundancy: Redundancy) -> Damage | None:
    """The damage that is to be assessed, if any is."""
    return Damage() if redundancy.damage is True else redundancy.damage or None


def damage_count(damage: Damage, members: int) -> int:
    """The number of damage cases in a frame of this many members."""
    singles = len(damage.cases or damage.members or range(members))
    return singles + singles * (singles - 1) // 2 if damage.pairs else singles


def damage_cases(damage: Damage, members: Sequence[str]) -> Iterator[tuple[str, Sequence[str]]]:
    """The name and the members of each damage case."""
    if damage.cases:
        return iter(damage.cases.items())
    chosen = damage.members or members
    sets = itertools.chain(zip(chosen), itertools.combinations(chosen, 2) if damage.pairs else ())
    return ((" + ".join(names), names) for names in sets)


def check_redundancy(redundancy: Redundancy, members: Collection[str]) -> None:
    """Raise FieldError if there are too many damage cases, or a member is unknown or is named twice."""
    lists: dict[tuple[str, ...], list[str] | None] = {("parent",): redundancy.parent}
    if damage := damage_of(redundancy):
        Limit.DAMAGE_CASES.check(damage_count(damage, len(members)), "redundancy", "damage")
        lists["damage", "members"] = damage.members
        lists |= {("damage", "cases", case): names for case, names in (damage.cases or {}).items()}
    for path, names in lists.items():
        seen = set()
        for row, name in enumerate(names or ()):
            require_known("member", name, members, "redundancy", *path, row)
            if name in seen:
                raise FieldError(f"names {name} twice", "redundancy", *path, row)
            seen.add(name)
