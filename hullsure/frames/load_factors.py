"""The multiples of its nominal loads at which a frame of nominal strengths first yields, and collapses."""

from collections.abc import Sequence
from typing import NotRequired, TypedDict

import numpy as np

from hullsure.frames.first_hinges import allowable_load_factor, first_hinge_load_factor
from hullsure.frames.frame import Frame
from hullsure.frames.limit_analysis import plastic_load_factor
from hullsure.frames.sequences import sequence_load_factor

# A member's axial force and bending moment at first yield.
YieldLoads = tuple[float, float]


class LoadFactors(TypedDict):
    """The load factors of one load case. They are 0 for a frame that is already a mechanism."""

    first_hinge: float
    collapse: float
    # Where the allowable stress is reached, if the loads at first yield were given.
    allowable: NotRequired[float]


def load_factors_of(frame: Frame, case: int, yield_loads: Sequence[YieldLoads] | None) -> LoadFactors:
    """The load factors of one load case. `yield_loads` are by member."""
    if not frame.stands(case):
        return LoadFactors(first_hinge=0.0, collapse=0.0)
    first_hinge = first_hinge_load_factor(frame, case)
    if frame.ductile:
        collapse = plastic_load_factor(frame, case)
    else:
        collapse = sequence_load_factor(frame, case, first_hinge=first_hinge)
    factors = LoadFactors(first_hinge=first_hinge, collapse=collapse)
    if yield_loads:
        squash, moments = np.array(yield_loads).T
        factors["allowable"] = allowable_load_factor(frame, case, squash_loads=squash, yield_moments=moments)
    return factors
