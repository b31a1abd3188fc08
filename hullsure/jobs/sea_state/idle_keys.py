"""Warnings of the keys that a `sea_state` job accepts, but that cannot change its answer."""

from collections.abc import Iterator, Mapping

from hullsure.jobs._common.sea.idle_keys import idle, idle_in_ship
from hullsure.jobs.sea_state.response import Response
from hullsure.jobs.sea_state.schema import SeaStateJob
from hullsure.jobs.sea_state.study import Study
from hullsure.sea.safeguards import NOT_INTERPOLATED

# The keys of `swath` that each load's inertia takes.
_SWATH_INERTIAS = {
    "longitudinal_shear": ("mass_t", "offset_m"),
    "side_force": (),
    "vertical_shear": ("mass_t", "offset_m"),
    "prying_moment": ("mass_t", "offset_m", "roll_pitch_t_m2"),
    "pitch_torsion": ("roll_pitch_t_m2", "pitch_yaw_t_m2"),
    "yaw_splitting": ("mass_t", "offset_m", "pitch_yaw_t_m2"),
}


def idle_in_sea_states(job: SeaStateJob, responses: Mapping[str, Response], study: Study) -> Iterator[str]:
    """A warning for each key of the job that has no effect."""
    slammings = [response.slamming for response in responses.values() if response.slamming]
    scales_slams = any(slamming.threshold_m_s is None for slamming in slammings)
    yield from idle_in_ship(job.ship, study.sources.values(), used=scales_slams)
    uses_motions = any(
        response.acceleration or response.relative_motion or response.swath for response in responses.values()
    )
    if job.motions and not uses_motions:
        yield idle("motions", "no response is an acceleration, a relative motion or a load of a SWATH")
    if job.interpolation and not study.is_interpolated:
        yield NOT_INTERPOLATED
    if job.combine and job.combine.method != "design_point":
        linear = not any(responses[name].nonlinear for name in job.combine.loads)
        if linear:
            yield idle("combine.method", "the loads are linear")
    for response in responses.values():
        yield from _idle_in_response(response)


def _idle_in_response(response: Response) -> Iterator[str]:
    if spot := response.acceleration:
        key = "z_m" if spot.direction == "vertical" else "y_m"
        if getattr(spot, key):
            yield idle(f"acceleration.{key}", f"a {spot.direction} acceleration does not change with it")
    if swath := response.swath:
        for key in ("mass_t", "offset_m", "roll_pitch_t_m2", "pitch_yaw_t_m2"):
            if getattr(swath, key) and key not in _SWATH_INERTIAS[swath.load]:
                yield idle(f"swath.{key}", f"it has no part in the {swath.load.replace('_', ' ')}")
