"""The `system` of a `reliability` job: how its limit states make the whole fail."""

from collections.abc import Sequence
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Discriminator, Tag, model_validator

from hullsure.errors import FieldError, unknown
from hullsure.formats.schema import NOT_EMPTY, Count, Formula, Name, Schema, require_known
from hullsure.limits import Limit
from hullsure.reliability.structure import StructureData

_FORMS = ("series", "parallel", "{k_of_n: ...}", "{cut_sets: ...}", "{daniels: ...}")


class KOfN(Schema):
    """The literature counts k both ways, so a job must say which."""

    failed: Count | None = None
    working: Count | None = None

    @classmethod
    def _expand_shorthand(cls, value: Any) -> Any:
        if not isinstance(value, KOfN) and not (isinstance(value, dict) and any(value.values())):
            raise FieldError(
                "must be {failed: k} if the system fails once k modes have, or {working: k} if it "
                "needs k to hold"
            )
        return value

    @model_validator(mode="after")
    def _check_one(self) -> Self:
        if self.failed and self.working:
            raise FieldError("give failed or working, not both", "working")
        return self


class Daniels(Schema):
    """Bars that share a load equally. Each has its own, independent value of the variable `strength`."""

    bars: Count
    strength: Name
    load: Formula
    behaviour: Literal["brittle", "ductile"]

    @model_validator(mode="after")
    def _check_size(self) -> Self:
        Limit.VARIABLES.check(self.bars, "bars")
        return self


class Arrangement(Schema):
    k_of_n: KOfN | None = None
    cut_sets: Annotated[list[Annotated[list[Name], NOT_EMPTY]], NOT_EMPTY] | None = None
    daniels: Daniels | None = None

    @model_validator(mode="after")
    def _check_one(self) -> Self:
        if sum(value is not None for value in vars(self).values()) != 1:
            raise FieldError("needs exactly one of k_of_n, cut_sets and daniels")
        return self


def _known(value: Any) -> Any:
    if not isinstance(value, dict | Arrangement) and value not in _FORMS[:2]:
        raise FieldError(unknown("system", value, _FORMS))
    return value


System = Annotated[
    Annotated[Literal["series", "parallel"], Tag("a name")] | Annotated[Arrangement, Tag("a mapping")],
    Discriminator(lambda value: "a name" if isinstance(value, str) else "a mapping"),
    BeforeValidator(_known),
]


def structure_of(system: str | Arrangement | None, modes: Sequence[str]) -> tuple[StructureData, str]:
    """The data of a system's Structure, which is empty for a series, and what it means in words."""
    count = len(modes)
    if isinstance(system, Arrangement) and system.cut_sets:
        cuts = [_cut(cut, modes, "system", "cut_sets", row) for row, cut in enumerate(system.cut_sets)]
        return {"cuts": cuts}, "The system fails when all that is listed in any one cut set holds."
    if isinstance(system, Arrangement) and (counts := system.k_of_n):
        least = counts.failed or count + 1 - (counts.working or 0)
        if not 1 <= least <= count:
            raise FieldError(f"k must be at most {count}, the number of limit states", "system", "k_of_n")
        meaning = f"The system fails when at least {least} of its {count} limit states do."
        return {"least_failed": least}, meaning
    if system == "parallel":
        return {"least_failed": count}, "The system is parallel: it fails only when all its limit states do."
    return {}, "The system is in series: it fails when any limit state does."


def _cut(entries: list[str], modes: Sequence[str], *path: str | int) -> list[tuple[int, bool]]:
    """The position of each mode of a cut set, and whether it fails there or survives."""
    states: dict[int, bool] = {}
    for place, entry in enumerate(entries):
        name = entry if entry in modes else entry.removeprefix("not ").strip()
        if name not in modes and name[:1] in ("-", "!", "~") and name[1:] in modes:
            raise FieldError(f"write `not {name[1:]}` for a limit state that survives", *path, place)
        require_known("limit state", name, modes, *path, place)
        if modes.index(name) in states:
            raise FieldError(f"names {name} twice", *path)
        states[modes.index(name)] = name == entry
    if not any(states.values()):
        raise FieldError("needs a limit state that fails", *path)
    return list(states.items())
