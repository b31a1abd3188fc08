"""Parts of a ship's life at sea, and the extremes that they add up to."""

from typing import Any, Literal

import numpy as np

from hullsure.errors import AnalysisError
from hullsure.planning.task import task
from hullsure.sea.extremes import SENSES
from hullsure.sea.lifetime import Lifetime, Voyages, with_still_water
from hullsure.sea.moments import ratio
from hullsure.sea.service import Service
from hullsure.sea.upcrossings import Counts


@task("long_term.count_upcrossings", version=2, prepare=Service)
def count_upcrossings(service: Service, *, loading: int, part: int, parts: int) -> dict[str, Any]:
    return service.upcrossings(loading, part, parts)


@task("long_term.trace_level", version=2, prepare=Service)
def trace_level(service: Service, *, loading: int, part: int, parts: int, level: float) -> dict[str, Any]:
    """Where the upcrossings of a level come from."""
    return service.contributions(
        loading, part, parts, lambda stds: np.exp(-(np.minimum(ratio(np.array(level), stds), 30) ** 2) / 2)
    )


def _lifetime(curve: list[Any] | None) -> Lifetime:
    if curve is None:
        raise AnalysisError(
            "the response is zero in every sea state, heading and speed of a loading condition"
        )
    counts = Counts.from_plain(curve)
    return Lifetime.of(counts.levels, counts.counts)


@task("long_term.describe_waves", version=2)
def describe_waves(
    *,
    curves: dict[str, Any],
    unlimited: list[Any] | None,
    years: float,
    cycles: float,
    periods: list[float],
    per_cycle: list[float],
    levels: list[float] | None,
) -> dict[str, Any]:
    lifetimes = {name: _lifetime(curve) for name, curve in curves.items()}
    if cycles < 10:
        raise AnalysisError(f"the life has only {cycles:.3g} cycles, too few for an extreme")
    found: dict[str, Any] = {
        name: each.statistics()
        | {
            "return_values": [
                {
                    "years": period,
                    "level": float(each.level(years / period)) if years / period < cycles else None,
                }
                for period in periods
            ],
            "per_cycle": [{"probability": p, "level": float(each.level(p * cycles))} for p in per_cycle],
            "peaks": each.peak_law(cycles),
        }
        for name, each in lifetimes.items()
    }
    found["unlimited"] = float(_lifetime(unlimited).level(1))
    top = max(float(each.level(1e-6)) for each in lifetimes.values())
    step = float(f"{top / 40:.1g}")
    heights = np.array(levels or [float(f"{step * n:.12g}") for n in range(1, int(top / step) + 2)])
    counts = lifetimes["linear"].upcrossings(heights)
    columns = {
        "level": heights,
        "upcrossings": counts,
        "per_cycle": counts / cycles,
        "probability": -np.expm1(-counts),
    }
    for sense in lifetimes.keys() & SENSES and SENSES:
        columns[f"probability_{sense}"] = -np.expm1(-lifetimes[sense].upcrossings(heights))
    found["exceedance"] = [
        dict(zip(columns, row, strict=True)) for row in np.transpose(list(columns.values())).tolist()
    ]
    return found


@task("long_term.add_still_water", version=2)
def add_still_water(*, conditions: list[list[Any]], rule: Literal["product", "weighted"]) -> dict[str, Any]:
    """Each condition is its curve, its number of voyages, and its still-water mean and deviation."""
    return with_still_water(
        [Voyages(_lifetime(curve), *rest) for curve, *rest in conditions], rule
    ).statistics()
