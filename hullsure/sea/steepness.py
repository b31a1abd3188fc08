"""The steepest seas that a modelled climate may hold. Steepness is 2π·Hs/(g·Tz²).

A distribution of periods is fitted to the common seas. Carried on to the highest, it gives seas that
would break.
"""

from typing import Literal, TypeAlias

import numpy as np

from hullsure.arrays import Floats
from hullsure.sea.waves import GRAVITY

SteepnessLimit: TypeAlias = Literal["dnv", "none"] | float

# The greatest that DNV-RP-C205 allows at any period. Its lower limit for long seas cuts off some that
# hindcasts hold, such as that of IACS Recommendation 34, revision 2, and so would err on the unsafe side.
DEFAULT_LIMIT = 1 / 10
# DNV-RP-C205's limit is linear between these zero-upcrossing periods, and level beyond them.
_DNV_PERIODS_S, _DNV_STEEPNESS = (6, 12), (1 / 10, 1 / 15)


def shortest_period_s(heights_m: Floats, limit: SteepnessLimit) -> Floats:
    """The least zero-upcrossing period that a sea of each significant height can have.

    >>> shortest_period_s(np.array([4.0, 10.0, 16.0]), "dnv").round(2)
    array([ 5.06,  8.67, 12.4 ])
    """
    if limit == "none":
        return np.zeros_like(heights_m)
    periods_s = np.linspace(0, 40, 4001)
    steepest = np.interp(periods_s, _DNV_PERIODS_S, _DNV_STEEPNESS) if limit == "dnv" else limit
    return np.asarray(np.interp(heights_m, steepest * GRAVITY * periods_s**2 / (2 * np.pi), periods_s))
