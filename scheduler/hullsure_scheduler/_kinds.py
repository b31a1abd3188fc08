"""The one place where a kind of job is registered."""

from collections.abc import Callable
from importlib.resources import files
from typing import Any, NamedTuple

from hullsure import jobs
from hullsure._errors import InvalidJobError, unknown
from hullsure_scheduler._plans.calibration import calibration_plan
from hullsure_scheduler._plans.frame.job import frame_plan
from hullsure_scheduler._plans.optimise.job import optimise_plan
from hullsure_scheduler._plans.reliability.job import reliability_plan
from hullsure_scheduler._plans.sea.fatigue import fatigue_plan
from hullsure_scheduler._plans.sea.long_term import long_term_plan
from hullsure_scheduler._plans.sea.route import route_plan
from hullsure_scheduler._plans.sea.sea_state import sea_state_plan
from hullsure_scheduler._plans.section import section_plan
from hullsure_scheduler._plans.ship.job import ship_plan
from hullsure_scheduler._steps import Answer, Plan


class Kind(NamedTuple):
    schema: type[jobs.Job]
    plan: Callable[[Any], Plan[Answer]]
    result: type[jobs.Result]


KINDS = {
    "ship": Kind(jobs.ShipJob, ship_plan, jobs.ShipResult),
    "reliability": Kind(jobs.ReliabilityJob, reliability_plan, jobs.ReliabilityResult),
    "frame": Kind(jobs.FrameJob, frame_plan, jobs.FrameResult),
    "route": Kind(jobs.RouteJob, route_plan, jobs.RouteResult),
    "sea_state": Kind(jobs.SeaStateJob, sea_state_plan, jobs.SeaStateResult),
    "long_term": Kind(jobs.LongTermJob, long_term_plan, jobs.LongTermResult),
    "fatigue": Kind(jobs.FatigueJob, fatigue_plan, jobs.FatigueResult),
    "section": Kind(jobs.SectionJob, section_plan, jobs.SectionResult),
    "calibration": Kind(jobs.CalibrationJob, calibration_plan, jobs.CalibrationResult),
    "optimise": Kind(jobs.OptimiseJob, optimise_plan, jobs.OptimiseResult),
}


def template(kind: str) -> str:
    """A commented job file of this kind."""
    if kind not in KINDS:
        raise InvalidJobError(unknown("kind", kind, KINDS))
    return files(jobs).joinpath("templates", f"{kind}.yaml").read_text(encoding="utf-8")
