"""Loads that are spread along a member: their parts in its own axes, and how they bend a pin-ended one."""

import math
from collections import defaultdict
from collections.abc import Sequence

from hullsure.frames.data import FrameData, LoadingData

# A share below this is the rounding of a member's direction.
_ROUNDING = 1e-12


def in_member_axes(start: Sequence[float], end: Sequence[float]) -> list[tuple[float, float]]:
    """The parts along a member and towards its left of a unit load in x, and of one in y.

    >>> in_member_axes((0, 0), (0, 3))
    [(0.0, -1.0), (1.0, 0.0)]
    """
    cos, sin = ((last - first) / math.dist(start, end) for first, last in zip(start, end, strict=True))
    cos, sin = (share if abs(share) > _ROUNDING else 0.0 for share in (cos, sin))
    return [(cos, -sin), (sin, cos)]


def pin_ended_moments(data: FrameData, loading: LoadingData) -> dict[int, float]:
    """By loaded member: the moment at mid-span under its nominal spread load, if its ends were pinned."""
    mean_loads: dict[int, float] = defaultdict(float)
    for member, part, variable, coefficient in loading["spread"]:
        # The last two parts are the loads across the member, at its two ends.
        mean_loads[member] += coefficient * data["nominal"][variable] / 2 if part >= 2 else 0
    moments = {}
    for member, load in mean_loads.items():
        length = math.dist(*(data["nodes"][node] for node in data["members"][member]["ends"]))
        moments[member] = abs(load) * length**2 / 8
    return moments
