"""The deterministic measures of redundancy in SSC-354 (Das and Garside, 1991).

Loads are multiples of one pattern. A measure that divides by a load of zero or infinity is NaN or infinite.
"""

import math
from collections.abc import Sequence
from typing import TypedDict

import numpy as np


class ReserveIndices(TypedDict):
    """How far the intact frame's collapse load lies above its design load, and above its parent's."""

    reserve_strength: float
    reserve_strength_index: float
    redundancy_index: float | None


class ResidualIndices(TypedDict):
    """How much of the collapse load is left after damage."""

    residual_strength_index: float
    damaged_strength_ratio: float
    damaged_margin: float


class PanelContainment(TypedDict):
    """Whether the damage in a stiffened panel spreads."""

    contained: bool
    ductility_needed: float
    # The most stiffeners whose loss is contained; None if there is no end to them.
    most_lost: int | None


def _ratio(above: float, below: float) -> float:
    with np.errstate(all="ignore"):
        return float(np.float64(above) / below)


def reserve_indices(
    *, collapse: float, design: float, model_factor: float, parent: float | None
) -> ReserveIndices:
    """The reserve strength and the redundancy index of an intact frame (eqs. 2.1, 2.2 and 2.4).

    `parent` is the collapse load of the frame stripped to what it needs in order to stand.
    """
    return {
        "reserve_strength": model_factor * collapse - design,
        "reserve_strength_index": _ratio(model_factor * collapse, design),
        "redundancy_index": None if parent is None else _ratio(collapse, parent) - 1,
    }


def residual_indices(*, damaged: float, intact: float, demand: float, model_factor: float) -> ResidualIndices:
    """The residual strength (eqs. 2.5 and 2.6), and its margin over the `demand` (section 11.4)."""
    return {
        "residual_strength_index": _ratio(damaged, intact),
        "damaged_strength_ratio": _ratio(model_factor * damaged, intact),
        "damaged_margin": model_factor * damaged - demand,
    }


def case_of_least_reserve(collapse: Sequence[float], design: Sequence[float]) -> int:
    """The load case with the least ratio of collapse load to design load; of equal ones, the first."""

    def reserve(strength: float, load: float) -> float:
        if not strength:
            return 0.0
        return math.inf if math.inf in (strength, load) else strength / load

    ratios = [reserve(strength, load) for strength, load in zip(collapse, design, strict=True)]
    return min(range(len(ratios)), key=lambda case: float(f"{ratios[case]:.7e}"))


def panel_containment(*, lost: int, ductility: float, needed_per_stiffener: float) -> PanelContainment:
    """Whether a panel of this `ductility` contains the loss of `lost` stiffeners."""
    most = ductility / needed_per_stiffener if needed_per_stiffener else math.inf
    return {
        "contained": lost < most,
        "ductility_needed": lost * needed_per_stiffener,
        "most_lost": max(math.ceil(most) - 1, 0) if most < 1e15 else None,
    }


def ductility_to_contain(
    *, stress: float, residual_stress: float, plateau_stress: float, lost_width: float, span: float
) -> float:
    """Marshall's energy test (eq. 8.15): the plateau that the strips beside a hole in a panel must have.

    It is in multiples of the strain at which the plateau begins. The report drops the square of the residual
    stress, which makes any damage seem stable below twice that stress; here it is kept.
    """
    ratio = max(stress - residual_stress, 0) / plateau_stress
    return ratio * ratio * math.pi / 4 * lost_width / span
