"""Words on how far a result can be trusted, which several kinds of report share."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from hullsure.jobs._common.sea.voyage_result import Contributions

OF_THE_MODEL = (
    "These are probabilities of the model: they are no better than its distributions and limit states."
)


def interval_text(interval: tuple[float, float]) -> str:
    """The confidence interval of a probability, in words."""
    return "a 95% interval of {:.2e} to {:.2e}".format(*interval)


def trust_in_seas(contributions: "Contributions", what: str) -> Iterator[str]:
    """How much of an extreme or a damage, which `what` names, rests on extrapolated seas."""
    extrapolated, outside = contributions.extrapolated, contributions.energy_outside
    yield (
        f"Of the seas behind {what}, {extrapolated:.0%} are higher than any observed, and "
        f"{outside:.1%} of their energy lies outside the transfer function's frequencies."
    )
