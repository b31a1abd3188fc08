"""The limit on the steepness of modelled seas, as a job sets it and as its result reports it."""

from typing import Annotated, Literal

from pydantic import BeforeValidator

from hullsure.errors import FieldError, quoted
from hullsure.formats.numbers import number_in
from hullsure.notes import Notes
from hullsure.sea.steepness import SteepnessLimit

_LOWEST, _HIGHEST = 0.04, 0.2
# The limit is warned of if an answer would be this much higher without it, or this much lower.
_NOTABLY_HIGHER, _NOTABLY_LOWER = 0.02, 0.1


def _limit(value: object) -> object:
    """The limit that a job's value stands for."""
    if value in ("dnv", "none"):
        return value
    if not _LOWEST <= (steepness := number_in(str(value))) <= _HIGHEST:
        raise FieldError(
            f"must be dnv, none, or the greatest 2π·Hs/(g·Tz²) from {_LOWEST:g} to {_HIGHEST:g}, and not "
            f"{quoted(value)}"
        )
    return steepness


Steepness = Annotated[Literal["dnv", "none"] | float, BeforeValidator(_limit)]


def remark_on_steepness(
    limit: SteepnessLimit, notes: Notes, *, what: str, held: float, unlimited: float, unit: str = ""
) -> None:
    """Say what the limit does to an answer, which is `held` with it and `unlimited` without."""
    if limit == "none":
        notes.warn("Modelled seas have no limit of steepness, so some may be steeper than waves can be.")
        return
    rule = "DNV-RP-C205's steepness of 1/10 up to Tz 6 s and 1/15 from 12 s"
    if limit != "dnv":
        rule = f"a steepness 2π·Hs/(g·Tz²) of 1/{1 / limit:.3g}"
    change = unlimited / held - 1 if held else 0.0
    amount = f"{unlimited:,.0f}" if unlimited >= 1e4 else f"{unlimited:.4g}"
    if unit:
        amount += f" {unit}"
    remark = notes.assume if -_NOTABLY_LOWER <= change <= _NOTABLY_HIGHER else notes.warn
    remark(
        f"Modelled seas are held to {rule}. With `steepness_limit: none`, {what} would be "
        f"{amount}, or {abs(change):.1%} {'lower' if change < 0 else 'higher'}."
    )


def remark_on_unused_limit(limit: SteepnessLimit | None, notes: Notes) -> None:
    """Warn if a job sets a limit, though none of its seas is modelled."""
    if limit is not None:
        notes.warn("`steepness_limit` has no effect: it is for modelled seas, and these are taken as given.")
