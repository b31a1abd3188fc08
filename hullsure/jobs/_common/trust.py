"""Words on how far a result can be trusted, which several kinds of report share."""

from collections.abc import Iterator

from hullsure.jobs._common.sea.voyage_result import Contributions

OF_THE_MODEL = (
    "These are probabilities of the model: they are no better than its distributions and limit states."
)


def interval_text(interval: tuple[float, float]) -> str:
    return "a 95% interval of {:.2e} to {:.2e}".format(*interval)


def trust_in_seas(found: Contributions, what: str) -> Iterator[str]:
    yield (
        f"Of the seas behind {what}, {found.extrapolated:.0%} are higher than any observed, and "
        f"{found.energy_outside:.1%} of their energy lies outside the transfer function's frequencies."
    )
