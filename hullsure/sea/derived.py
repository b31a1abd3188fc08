"""Responses that are sums of the ship's motions (Pu, eq. 3.1 and 3.7 to 3.10), as each motion's factor."""

from typing import Literal, TypeAlias

SwathLoad: TypeAlias = Literal[
    "longitudinal_shear", "side_force", "vertical_shear", "prying_moment", "pitch_torsion", "yaw_splitting"
]


def vertical_motion(x_m: float, y_m: float) -> dict[str, float]:
    """The factors in the upward motion of a point that is so far forward and to port. Angles are radians."""
    return {"heave": 1, "roll": y_m, "pitch": -x_m}


def lateral_motion(x_m: float, z_m: float) -> dict[str, float]:
    """The factors in the motion to port of a point that is so far forward and up. Angles are radians."""
    return {"sway": 1, "roll": -z_m, "yaw": x_m}


def swath_load_unit(load: SwathLoad) -> str:
    """The unit of a load on the centreline cut, which is a force or a moment."""
    return "kN" if load in ("longitudinal_shear", "side_force", "vertical_shear") else "kN·m"


def swath_inertia(
    load: SwathLoad, *, mass_t: float, offset_m: float, roll_pitch_t_m2: float, pitch_yaw_t_m2: float
) -> dict[str, float]:
    """The factors of the accelerations in a load on the centreline cut.

    The rest of the load is half the fluid force on the starboard hull, less half that on the port hull.
    """
    lever = mass_t * offset_m / 2
    factors: dict[SwathLoad, dict[str, float]] = {
        "longitudinal_shear": {"yaw": -lever},
        "side_force": {},
        "vertical_shear": {"roll": lever},
        "prying_moment": {"heave": lever, "pitch": -roll_pitch_t_m2},
        "pitch_torsion": {"roll": -roll_pitch_t_m2, "yaw": -pitch_yaw_t_m2},
        "yaw_splitting": {"surge": -lever, "pitch": -pitch_yaw_t_m2},
    }
    return factors[load]
