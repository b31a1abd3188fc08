"""Slices of a sweep over routes, wave heights and correlations."""

from typing import Any

import numpy as np

from hullsure.sea._encounter import Exposure
from hullsure_workers._task import task


def _exposure(data: dict[str, Any]) -> Exposure:
    years, scale_m, shape = np.array(data["zones"]).T
    return Exposure(
        years=years, scale_m=scale_m, shape=shape, sea_states_per_year=data["sea_states_per_year"]
    )


@task(version=1, prepare=_exposure)
def meet_height(route: Exposure, *, height_m: float, correlations: list[float]) -> dict[str, Any]:
    return {
        "bounds": route.bounds(height_m),
        "probabilities": [route.encounter(height_m, correlation) for correlation in correlations],
        "return_periods": route.return_periods_years(height_m).tolist(),
        "zone_probabilities": route.zone_encounters(height_m).tolist(),
    }


@task(version=1, prepare=_exposure)
def find_design_height(route: Exposure, *, target: float, correlation: float) -> float:
    return route.design_height_m(target, correlation)
