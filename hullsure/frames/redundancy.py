"""The deterministic measures of redundancy in SSC-354 (Das and Garside, 1991).

Loads are multiples of one pattern. A measure that divides by a load of zero or infinity is NaN or infinite.
"""

import math

import numpy as np


def _ratio(above: float, below: float) -> float:
    with np.errstate(all="ignore"):
        return float(np.float64(above) / below)


def reserve_indices(
    *, collapse: float, design: float, model_factor: float, parent: float | None
) -> dict[str, float | None]:
    """Eqs. 2.1, 2.2 and 2.4. The parent is the frame stripped to what it needs in order to stand."""
    return {
        "reserve_strength": model_factor * collapse - design,
        "reserve_strength_index": _ratio(model_factor * collapse, design),
        "redundancy_index": None if parent is None else _ratio(collapse, parent) - 1,
    }


def residual_indices(
    *, damaged: float, intact: float, demand: float, model_factor: float
) -> dict[str, float]:
    """Eqs. 2.5 and 2.6, and the margin of section 11.4 over the load that the damaged frame must carry."""
    return {
        "residual_strength_index": _ratio(damaged, intact),
        "damaged_strength_ratio": _ratio(model_factor * damaged, intact),
        "damaged_margin": model_factor * damaged - demand,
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
