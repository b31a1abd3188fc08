"""The nominal bending moments on a hull girder, by loading condition."""

from collections.abc import Mapping
from dataclasses import dataclass

from hullsure.ship.terms import Exposure, Sense


@dataclass(frozen=True, kw_only=True)
class ConditionLoads:
    """The nominal loads in one loading condition.

    Attributes:
        share: The share of its time that the ship spends in this condition.
        still_water_knm: The still-water moment, which is positive in hogging.
        wave_knm: By exposure and sense, the size of the extreme wave moment that is exceeded with a
            probability of one half. That of the lifetime is as if the whole life were spent in this
            condition. That of the storm is absent if there is no design storm.
    """

    share: float
    still_water_knm: float
    wave_knm: Mapping[Exposure, Mapping[Sense, float]]
