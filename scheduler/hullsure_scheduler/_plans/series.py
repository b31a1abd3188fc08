"""What the plans that end in a series system share."""

from typing import Any

from hullsure.probability._multinormal import safety_index


def series_seconds(modes: int) -> float:
    return 0.02 + 1e-3 * modes


def series_result(system: dict[str, Any], *, left_out: float = 0.0) -> dict[str, Any]:
    """`left_out` is the most that further modes can add, which raises only the upper bounds."""

    def bounds(lower: float, upper: float) -> dict[str, float]:
        return {"lower": lower, "upper": min(upper + left_out, 1.0)}

    return {
        "pf": system["probability"],
        "beta": safety_index(system["probability"]),
        "bounds": bounds(*system["ditlevsen"]),
        "simple_bounds": bounds(*system["simple"]),
    }
