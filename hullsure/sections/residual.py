"""How much of its strength a corroded or damaged section has left."""

from typing import TypedDict


class ResidualIndices(TypedDict):
    """SSC-354's indices in one sense. The last two are None without a design moment."""

    intact_knm: float
    residual_index: float
    damaged_strength_ratio: float
    reserve_index: float | None
    margin_knm: float | None


def residual_indices(
    ultimate_knm: float, *, intact_knm: float, design_knm: float | None, bias: float
) -> ResidualIndices:
    """The indices of residual and reserve strength (SSC-354, eq. 2.4 to 2.6).

    `bias` is the tested moment over the predicted one.
    """
    return ResidualIndices(
        intact_knm=intact_knm,
        residual_index=ultimate_knm / intact_knm,
        damaged_strength_ratio=bias * ultimate_knm / intact_knm,
        reserve_index=bias * intact_knm / design_knm if design_knm else None,
        margin_knm=ultimate_knm - design_knm if design_knm else None,
    )
